import io
import shlex
import socket
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from explorer.browsing import chains

import poql
from poql.explorer import server
from poql.explorer.server import MAX_REQUEST_BYTES, create_app
from support import LOANS, event, loans, run, trace, xes


@pytest.fixture
def client():
    return create_app(loans(), "loans.csv").test_client()


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "127.0.0.1:8765", "Origin": "http://127.0.0.1:8765"}, 200),
        ({"Host": "localhost:9000"}, 200),
        ({"Host": "[::1]:8765"}, 200),
        ({"Host": "foreign.example:8765"}, 403),
        ({"Host": "localhost.foreign.example"}, 403),
        ({"Host": "foreign.example@localhost"}, 403),
        ({"Origin": "http://foreign.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "localhost:8765", "Origin": "http://localhost:3000"}, 403),
    ],
)
def test_hosts_and_origins(client, headers, status):
    assert client.get("/", headers=headers).status_code == status
    assert client.post("/api/query", json={}, headers=headers).status_code == status


@pytest.mark.parametrize(
    "path", ["/server.py", "/../api.py", "/%2e%2e%2fapi.py", "/static/index.html"]
)
def test_only_the_page_is_served(client, path):
    assert client.get(path).status_code == 404


@pytest.mark.parametrize(
    ("route", "body", "status"),
    [
        ("query", '{"query": "\'A\' is"}', 400),
        ("query", '{"query": 5}', 400),
        ("query", '{"semantics": "other"}', 400),
        ("query", "[1]", 400),
        ("query", "[" * 100_000, 400),
        ("query", " " * (MAX_REQUEST_BYTES + 1), 413),
        ("explanation", '{"variant": -1}', 404),
        ("explanation", '{"case": "nobody"}', 400),
        ("explanation", '{"query": "\'CA\' isC", "grouped": true, "group": 99}', 404),
        ("gaps", '{"query": "\'CA\' isC"}', 404),
        ("groups", '{"by": "nothing"}', 400),
        ("case", '{"case": "nobody"}', 400),
        ("variants", '{"sort": "best"}', 400),
        ("variants", '{"hide": [["CA"]]}', 400),
        ("download", '{"format": "../x.csv"}', 400),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_requests_are_refused_and_serving_goes_on(client, route, body, status):
    refused = client.post(f"/api/{route}", data=body, content_type="application/json")
    assert (refused.status_code, "error" in refused.json) == (status, True)
    assert client.post("/api/query", json={}).json["headline"] == "500 cases, in 106 variants"


def test_the_deepest_query_is_served(client):
    body = {"query": "NOT " * 250 + "'CA' isC"}
    assert [
        client.post(f"/api/{route}", json=body).status_code for route in ("query", "explanation")
    ] == [200, 200]


def test_an_unusual_end_is_a_rare_one():
    log = chains(*[["A", end] for end in "BBBBBCCCCDDDEEEFG"], ["B", "H"])
    examples = create_app(log, "log.csv").test_client().get("/api/log").json["examples"]
    (query,) = (each["query"] for each in examples if "unusual" in each["about"])
    assert len(log.query(query)) == 3


def test_a_request_that_does_not_put_notes_off_gets_them(client):
    query = "'RIP' isP 'RIT'"
    (text,) = (note.text for note in loans().query(query).notes if note.kind == "absent")
    assert text in client.post("/api/query", json={"query": query}).json["notes"]


@pytest.fixture
def served(monkeypatch):
    """Runs the command, and gives the address that it prints and a client of its server."""
    apps = []

    def create_server(app, sockets, **_):
        apps.append(app)
        return SimpleNamespace(task_dispatcher=SimpleNamespace(), run=sockets[0].close)

    monkeypatch.setattr(server, "create_server", create_server)
    return lambda *given: (run("serve", *given).stdout.split()[1], apps[-1].test_client())


def test_the_command_to_restart_with_keeps_what_was_typed_and_the_port(served, file):
    path = file("case,activity,time\nc,A,1\nc,B,1\n")
    address, client = served("--port=0", "--start", "", "--", path)
    (note,) = client.post("/api/notes", json={"query": "'A' isEF 'B'"}).json["notes"]
    options = ["--start", "", "--port", str(urlsplit(address).port), "--ties", "rows"]
    assert shlex.split(note["command"]) == ["poql", "serve", *options, "--", str(path)]


def test_own_rules_come_from_the_command_and_go_with_either_semantics(served, tmp_path):
    (rules := tmp_path / "mine.lp").write_text(asp := "next(T,I,J) :- directly(T,I,J).")
    address, client = served(LOANS, "--port=0", "--asp", rules, "--semantics", "cortado")
    assert address.endswith("/#semantics=cortado")
    assert client.get("/api/log").json["own"] == [{"name": "next", "arity": 3}]
    for name in ("paper", "cortado"):
        asked = {"query": "'RIP' @next 'DC'", "semantics": name}
        cases = len(loans().query("'RIP' isDF 'DC'", name))
        assert client.post("/api/query", json=asked).json["headline"].startswith(f"{cases} of")
    assert client.post("/api/query", json={"query": "'RIP' @next ?x"}).json["pattern"]["total"]

    assert client.post("/api/status", json={}).json["changed"] is None
    rules.write_text(f"{asp} every(T) :- trace(T).")
    assert "mine.lp has changed" in client.post("/api/status", json={}).json["changed"]["text"]
    asked = {"query": "@every", "asp": rules.read_text(), "files": [str(rules)]}
    assert "no rule derives every(T)" in client.post("/api/query", json=asked).json["error"]


def test_gaps_say_when_instances_share_a_partner():
    client = create_app(chains("AAB", "AB"), "log.csv").test_client()
    shared, alone = (
        client.post("/api/gaps", json={"query": f"'A' {operator} 'B'"}).json["html"]
        for operator in ("isEF", "isDF")
    )
    assert "(3 gaps, 2 partners)" in shared
    assert "share" not in alone


def test_a_port_in_use():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run("serve", LOANS, "--port", taken.getsockname()[1])
    assert (done.exit_code, "cannot listen" in done.stderr) == (2, True)


def test_a_case_of_a_log_with_no_times():
    log = poql.read_log(io.StringIO(xes(trace("c", event("A", None), event("B", None)))))
    client = create_app(log, "log.xes").test_client()
    assert client.get("/api/log").status_code == 200
    told = client.post("/api/case", json={"case": "c"}).json
    assert (told["duration"], told["html"].count("<tbody>")) == ("", 2)
    assert "The log has no times" in told["html"]
