"""XES, MXML and pm4py's EventLog."""

import io

import pm4py
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import poql
from poql.sources.file import File
from poql.sources.source import Request
from poql.sources.xml import stream, xes_plain
from poql.sources.xml import xes as xes_reader
from poql.writing import output
from support import event, mutated, orders, trace, xes

BODY = trace(
    "1", event("Prüfen", 1, "start"), event("B", 2, "complete"), event("Prüfen", 3, "complete")
)
CLEAN = xes(BODY, trace("empty"))
ORDERS = {"1": "B ‖ Prüfen", "empty": "(empty trace)"}
NESTED = (
    '<string key="note" value="x"><string key="concept:name" value="no"/></string>'
    '<list key="parts"><values><date key="time:timestamp" value="1999-01-01"/></values></list>'
)
PREFIXED = CLEAN.replace("<", "<x:").replace("<x:/", "</x:").replace("<x:?", "<?")
FORMS = {
    "default namespace": CLEAN.replace("<log>", '<log xmlns="http://www.xes-standard.org/">'),
    "prefixed namespace": PREFIXED.replace("<x:log>", '<x:log xmlns:x="urn:xes">'),
    "nested attributes": CLEAN.replace("</event>", NESTED + "</event>").replace(
        "</trace>", NESTED + "</trace>"
    ),
    "character reference": CLEAN.replace("ü", "&#252;"),
    "internal entity": CLEAN.replace("<log>", '<!DOCTYPE log [<!ENTITY u "ü">]><log>').replace(
        "Prü", "Pr&u;"
    ),
    "Latin-1": CLEAN.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "GB18030": CLEAN.replace("UTF-8", "GB18030").encode("gb18030"),
    "UTF-16": CLEAN.replace("UTF-8", "UTF-16").encode("utf-16"),
    "UTF-16 in name only": CLEAN.replace("UTF-8", "UTF-16"),
    "blank line first": "\n" + CLEAN,
    "single quotes": CLEAN.replace('"', "'"),
    "traces in a comment": CLEAN.replace("</log>", f"<!-- <events> {BODY * 9} --></log>"),
}


@pytest.fixture(params=[2**18, 64], ids=["whole", "in blocks"])
def blocks(request, monkeypatch):
    monkeypatch.setattr(stream, "_BLOCK", request.param)


@pytest.mark.usefixtures("blocks")
@pytest.mark.parametrize("form", FORMS)
def test_forms(file, form):
    assert orders(file(FORMS[form])) == ORDERS


def test_defaults_fill_labels_and_transitions_but_never_times(file):
    head = (
        '<global scope="event"><string key="concept:name" value="?"/>'
        '<string key="lifecycle:transition" value="start"/>'
        '<date key="time:timestamp" value="1970-01-01T00:00:00Z"/></global>'
    )
    events = [event(None, 1), event("B", 2, "complete"), event(None, 3, "complete")]
    assert orders(file(xes(trace("1", *events), head=head))) == {"1": "? ‖ B"}
    with pytest.raises(
        poql.LogError, match=r"line 5 \(event 2 of trace '1'\): the time is missing"
    ):
        poql.read_log(file(xes(trace("1", events[1], event("A", None)), head=head)))


def test_a_default_is_no_attribute(file):
    head = '<global scope="event"><string key="lifecycle:transition" value="complete"/></global>'
    for first, ids in ("complete", ["1"]), (None, []):
        log = poql.read_log(
            file(xes(trace("1", event("A", 1, first)), trace("2", event("A", 1)), head=head))
        )
        assert log.query("'A'[lifecycle:transition = 'complete'] isC").case_ids == ids


def test_classifiers_and_other_attributes(file):
    extra = (
        '<string key="org unit" value="{}"/><date key="startTime" value="2024-01-01T10:00:00Z"/>'
    )
    events = [event("A", 1, extra=extra.format("x")), event("B", 2, extra=extra.format("y"))]
    head = """<classifier name="Both" keys="concept:name 'org unit'"/>"""
    path = file(xes(trace("1", '<int key="ref" value="9"/>', *events), head=head))
    assert orders(path, classifier="Both") == {"1": "A+x ‖ B+y"}
    assert orders(path, activity="org unit", start="") == {"1": "x → y"}
    assert orders(path, case="org unit") == {"x": "A", "y": "B"}
    assert orders(path, case="ref") == {"9": "A ‖ B"}
    with pytest.raises(poql.LogError, match="the log declares 'Both'"):
        poql.read_log(path, classifier="Other")


def test_traces_with_no_name_or_the_same_name_stay_apart(file):
    names = ["x", None, "x", "x (2)", "trace 2"]
    log = poql.read_log(file(xes(*(trace(name, event("A", 1)) for name in names))))
    assert log.case_ids == ["x", "trace 2 (2)", "x (3)", "x (2)", "trace 2"]
    assert ["same name" in log.report.notices[0], "no name" in log.report.notices[1]] == [
        True,
        True,
    ]


LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
REVERSED = "".join(f"<{part}" for part in reversed(LAUGHS.split("<")[1:]))


@pytest.mark.usefixtures("blocks")
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.removesuffix("</log>\n"), "line 10: .* truncated"),
        (CLEAN[:-60], "truncated"),
        (
            xes(BODY * 5, trace("2", event("A", "soon"))),
            r"line 29 \(event 1 of trace '2'\): cannot read",
        ),
        (xes(BODY * 5, "<trace></event>"), "line 28: malformed XML: mismatched tag"),
        (xes(BODY, event("A", 1)), "outside any trace.*case id is missing"),
        (xes(f"<group>{BODY}</group>"), "where XES has none"),
        (xes(trace("1", BODY)), "where XES has none"),
        (xes("<a>" * 200), "limit of 100"),
        (CLEAN.encode("latin-1"), "line 4 is not utf-8"),
        (CLEAN.replace("UTF-8", "EBCDIC-9"), "unknown text encoding"),
        ('<!DOCTYPE log [<!ENTITY x SYSTEM "secret.txt">]><log>&x;</log>', "never resolved"),
        ('<!DOCTYPE log SYSTEM "log.dtd"><log/>', "never loaded"),
        (f'<!DOCTYPE log [{LAUGHS}]><log a="&e10;"/>', "past the limit"),
        (f'<!DOCTYPE log [{REVERSED}]><log a="&e10;"/>', "past the limit"),
    ],
    ids=lambda value: "" if len(value) > 40 else None,
)
def test_refusals(file, text, message):
    with pytest.raises(poql.LogError, match=message):
        poql.read_log(file(text))


MANY = xes(
    *(
        trace(f"c{n}", event("R&D <1>", n, "start"), event("R&D <1>", 59, "complete"))
        + trace(None) * (n % 8 == 7)
        for n in range(40)
    )
)


def outcome(data, block):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stream, "_BLOCK", block)
        try:
            return orders(io.BytesIO(data))
        except poql.LogError:
            return "refused"


def test_plain_traces_take_the_fast_path(monkeypatch):
    taken, read = [], xes_plain.read
    monkeypatch.setattr(xes_plain, "read", lambda *a: taken.append(read(*a)) or taken[-1])
    assert outcome(MANY.encode(), 700) == {f"c{n}": "R&D <1>" for n in range(40)} | {
        f"trace {n}": "(empty trace)" for n in range(9, 46, 9)
    }
    assert sum(len(plain.names) for plain in taken if plain) > 30


@settings(max_examples=150)
@given(mutated(MANY.encode()), st.sampled_from([450, 700]))
def test_the_fast_path_reads_and_refuses_as_the_parser_does(data, block):
    assert outcome(data, block) == outcome(data, 2**18)


@settings(max_examples=150)
@given(mutated(MANY.encode()))
@example(MANY.encode())
@example(MANY.replace("</trace>", "<!--</trace><trace></trace>--></trace>").encode())
def test_the_fast_path_gives_the_elements_that_the_parser_gives(data):
    def written(with_lines):
        document = xes_reader.elements(File("log", data), Request(), with_lines)
        try:
            return [output._written(child, "") for child in list(document)[1:]]
        except poql.LogError:
            return "refused"

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stream, "_BLOCK", 450)
        assert written(with_lines=False) == written(with_lines=True)


MXML = """<WorkflowLog><Source program="x"/><Process id="p">
<ProcessInstance id="1"><Data><Attribute name="amount">5</Attribute></Data>{}</ProcessInstance>
<ProcessInstance id="empty"/></Process></WorkflowLog>""".format(
    "".join(
        f"<AuditTrailEntry><WorkflowModelElement> {label} </WorkflowModelElement><EventType>{kind}"
        f"</EventType><Timestamp>2024-01-01T10:0{n}:00.000+09:00</Timestamp></AuditTrailEntry>\n"
        for n, (label, kind) in enumerate(
            [("Prüfen", "start"), ("B", "complete"), ("Prüfen", "complete")]
        )
    )
)


def test_mxml(file):
    assert orders(file(MXML)) == ORDERS
    with pytest.raises(poql.LogError, match=r"line 3 \(event 2 of trace '1'\)"):
        poql.read_log(file(MXML.replace("10:01:00", "ten")))


def test_event_logs_of_pm4py(file):
    path = file(FORMS["nested attributes"], "log.xes")
    assert orders(pm4py.read_xes(str(path), return_legacy_log_object=True)) == ORDERS
