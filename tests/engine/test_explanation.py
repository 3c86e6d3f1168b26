import html
import io
import json
import pickle
import re
from dataclasses import asdict
from datetime import UTC, datetime

import polars as pl
import pytest

import poql
from poql.engine.explaining import pairs
from poql.engine.explaining.pairs import Encounters
from poql.reading.partitioned import parts
from support import CREDIT_REQUEST, FIGURE_2, HOSTILE, LOANS, loans, run


def test_the_running_example():
    explanation = poql.read_log(CREDIT_REQUEST).query(FIGURE_2).explain("1")
    assert explanation.instances[0] == ("CRR", None, datetime(2021, 6, 16, 12, 43, 35, tzinfo=UTC))
    text = run("explain", CREDIT_REQUEST, FIGURE_2, "--case", 1).stdout
    assert text == f"{explanation}\n"
    for line in [
        "Case '1' matches.",
        "✗ 'DC' isC = 1",
        "2 instances of 'DC'; needs = 1",
        "directly followed by DC #2 (from 2021-06-17 08:32:23)",
        "breaks:    DC #5 (at 2021-06-28 14:23:59)",
    ]:
        assert line in text


@pytest.mark.parametrize("column", [["--case-column", "nr"], ["--case", "nr"]])
def test_the_case_column_can_still_be_named(file, column):
    done = run(
        "explain",
        file("nr,activity,time\n7,A,1.5\n"),
        "'A' isE",
        *column,
        "--case",
        7,
        "--format",
        "json",
    )
    shown = json.loads(done.stdout)
    assert (shown["holds"], shown["tree"]["tallies"][0]["count"]) == (True, 1)
    assert shown["instances"] == [{"activity": "A", "start": None, "complete": 1.5}]


def test_an_unknown_case():
    done = run("explain", CREDIT_REQUEST, FIGURE_2, "--case", 2)
    assert (done.exit_code, "the log has no case '2'" in done.stderr) == (2, True)


def test_long_traces_and_hostile_labels():
    frame = pl.DataFrame({"case": "\x1b", "activity": HOSTILE * 200, "time": range(2000)})
    query = poql.activity(HOSTILE[5]).is_directly_followed(HOSTILE[6])
    explanation = poql.read_log(frame).query(query).explain("\x1b")
    assert explanation.tree.tallies[0].count == 200
    assert "\x1b" not in str(explanation)
    assert "188 more" in str(explanation)


ROWS = """case,activity,start,complete,who,n,case:size
1,A,2024-01-01 10:00,2024-01-01 10:10,x,1,big
1,B,2024-01-01 10:10,2024-01-01 10:20,x,many,big
1,C,,2024-01-01 11:10,x,5,big
1,D,,2024-01-01 11:10,,,big
1,E,,2024-01-03 12:10,y,7,big
2,F,,2024-01-01 10:00,,,
"""


def said(explanation):
    return " ".join(str(explanation).split())


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("'A' isDF 'E'", "directly followed by C #3 and D #4 instead"),
        ("'A' isDF 'E'", "E #5 (at 2024-01-03 12:10:00) comes later, but not directly"),
        ("'E' isDF 'A'", "nothing follows it A #1 (until 2024-01-01 10:10:00) comes earlier"),
        ("'A' isEP 'E'", "E #5 (at 2024-01-03 12:10:00) comes later"),
        ("'A' isEF 'F'", "the case has no instance of 'F'"),
        ("WITHOUT{'E'}('A' isEF 'E')", "the scope has no instance of 'E'"),
        ("ONLY{'A', 'E'}('A' isDF 'E')", "keeps 2 of the case's 5 instances A #1 → E #5"),
        ("ONLY{*[n > 6]}('E' isS)", "picked: E #5 (at 2024-01-03 12:10:00) ✓ n > 6: it is 7"),
        ("'A' isEF 'B'", "to 10:20:00) is parallel to it, not later a tie: one completes"),
        ("'A' isEF 'B'", "--ties touching would order them"),
        ("'C' isP 'D'", "--ties rows would order them"),
        ("'A' isP 'A'", "parallel to itself"),
        ("'A' isEF 'A'", "no other instance is a candidate"),
        ("'C' isS", "directly preceded by A #1 and B #2"),
        ("'A' isEF 'C' WITHIN 45m", "1h later ✗ 15m too late"),
        ("'C' isEP 'A' WITHIN 45m", "1h earlier ✗ 15m too long ago"),
        ("'A' isEF 'E' AFTER 3d", "2d 2h later ✗ 22h too soon"),
        ("'A' isEF 'C' AFTER 1h", "exactly on the bound"),
        ("'A' isEF 'C' DIFFERENT who", "✗ DIFFERENT who: both have 'x'"),
        ("'A' isEF 'E' SAME who", "✗ SAME who: 'x', against the other's 'y'"),
        ("'A' isEF 'D' SAME who", "✗ SAME who: the other has no value"),
        ("'D' isEF 'E' SAME who", "✗ SAME who: this instance has no value"),
        ("'A' isEF 'C'[n > 5]", "✗ n > 5: it is 5"),
        ("'B'[n > 5] isC", "✗ n > 5: it is 'many', which cannot be read as that type"),
        ("'A' isEF 'C'[isDF 'E' WITHIN 2d]", "✗ isDF 'E' WITHIN 2d directly followed by E #5"),
        ("'A' isEF ALL{'C', 'F'}", "C #3 (at 2024-01-01 11:10:00) the case has no instance of 'F'"),
        ("CASE[size = 'big' AND duration < 1d]", "✗ duration < 1d: it is 2d 2h"),
    ],
)
@pytest.mark.filterwarnings("ignore::poql.PoqlWarning")
def test_the_reason_is_given(query, words):
    explanation = poql.read_log(io.StringIO(ROWS)).query(query).explain("1")
    assert words in said(explanation)
    assert words.split()[-1] in html.unescape(explanation._repr_html_())


def test_the_named_option_orders_a_tie():
    for query, option in (("'A' isEF 'B'", "touching"), ("'C' isEF 'D'", "rows")):
        assert poql.read_log(io.StringIO(ROWS), ties=option).query(query).explain("1").holds


def test_times_are_in_the_zone_of_the_log_or_numbers_or_absent(file):
    rows = "case,activity,time\n1,A,2024-07-01T10:00Z\n"
    log = poql.read_log(io.StringIO(rows), timezone="Europe/Amsterdam")
    text = said(log.query("'A'[complete > 2024-01-01] isC").explain("1"))
    assert "Times are in Europe/Amsterdam." in text
    assert text.count("2024-07-01 12:00:00") == 2

    log = poql.read_log(io.StringIO("case,activity,time\n1,A,1\n1,B,3.5\n"))
    assert "(at 3.5), 2.5 later ✗ 0.5 too late" in said(
        log.query("'A' isEF 'B' WITHIN 2").explain("1")
    )

    untimed = file("case,activity\n1,A\n1,B\n")
    text = run("explain", untimed, "'B' isEF 'A'", "--case", 1, "--ties", "rows").stdout
    assert ("breaks:    B #2\n" in text, "A #1 comes earlier" in text) == (True, True)
    assert "Times" not in text


def test_lines_wrap_and_have_colour(file, monkeypatch):
    arguments = ("explain", file(ROWS), "'A' isDF ANY{'B', 'E'} WITHIN 1m SAME who", "--case", 1)
    monkeypatch.setenv("COLUMNS", "200")
    wide = run(*arguments).stdout
    monkeypatch.setenv("COLUMNS", "50")
    narrow = run(*arguments).stdout
    assert max(map(len, narrow.splitlines())) <= 50 < max(map(len, wide.splitlines()))
    assert narrow.split() == wide.split()
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.delenv("NO_COLOR", raising=False)
    coloured = run(*arguments).stdout
    assert re.sub(r"\x1b\[\d+m", "", coloured) == narrow != coloured
    monkeypatch.setenv("NO_COLOR", "1")
    assert run(*arguments).stdout == narrow


def test_json_has_the_findings(file):
    query = (
        "ONLY{'A', 'C'}('A'[n = 1] isDF 'C' WITHIN 45m DIFFERENT who) OR CASE[start > 2025-01-01]"
    )
    done = run("explain", file(ROWS), query, "--case", 1, "--format", "json")
    scope, case = json.loads(done.stdout)["tree"]["children"]
    (tally,) = scope["children"][0]["tallies"]
    (finding,) = tally["findings"]
    (link,) = finding["obstacles"][0]["closest"]
    assert (scope["kept"], tally["breaking"], finding["checks"][0]["value"]) == (
        [0, 2],
        {"0": []},
        "1",
    )
    assert (link["instance"], link["gap"], link["late"]) == (2, 3600, 900)
    assert link["comparisons"] == [
        {"pairing": "DIFFERENT who", "holds": False, "own": "x", "other": "x"}
    ]
    assert case["checks"][0]["value"] == "2024-01-01T10:00:00+00:00"


def blocks(size):
    """Two blocks of tied events."""
    times = [0] * size + [1] * size
    return poql.read_log(
        pl.DataFrame({"case": "1", "activity": ["AB"[t] for t in times], "time": times})
    )


def test_only_the_pairs_that_are_shown_are_derived(monkeypatch):
    asked, verdicts = [], Encounters.verdicts
    monkeypatch.setattr(
        Encounters, "verdicts", lambda *given: asked.append(len(given[1])) or verdicts(*given)
    )
    work, query = [], "'A' isDF 'B' AND 'A' isP 'A' AND 'B' isEP 'A'[isEF 'B'] AND 'A' isE"
    for size in (100, 400):
        asked.clear()
        explanation = blocks(size).query(query, "cortado").explain("1")
        text, _ = str(explanation), repr(explanation)
        work.append((sum(asked), len(text)))
    assert "and 397 more partners" in text
    assert work[1][0] <= 4 * work[0][0]
    assert work[1][1] <= 1.1 * work[0][1]


def test_every_partner_is_given_when_asked(monkeypatch, file):
    monkeypatch.setattr(pairs, "_PAIRS_AT_ONCE", 70)
    explanation = blocks(20).query("'A' isDF 'B' SAME start OR 'A' isDF 'B'").explain("1")
    for each in (pickle.loads(pickle.dumps(explanation)), explanation):
        tally = each.tree.children[1].tallies[0]
        assert type(tally.satisfying) is dict
        assert (
            tally.satisfying
            == asdict(tally)["satisfying"]
            == {a: [*range(20, 40)] for a in range(20)}
        )
        assert (each, tally.breaking) == (explanation, {})
    rows = file("case,activity,time\n" + "1,A,0\n" * 20 + "1,B,1\n" * 20)
    text = run("explain", rows, "'A' isDF 'B'", "--case", 1, "--all").stdout
    assert (text.count("directly followed by"), "more" in text) == (400, False)


@pytest.mark.filterwarnings("ignore::poql.PoqlWarning")
def test_values_come_from_parts(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "EVENTS_A_BUCKET", 700)
    frame = pl.read_csv(LOANS, infer_schema=False)
    for number, part in enumerate(frame.iter_slices(1200)):
        part.write_parquet(tmp_path / f"{number}.parquet")
    query = "'DC' isEF 'CA'[score > 500] WITHIN 1d DIFFERENT clerk AND CASE[amount > 1000]"
    parted, whole = poql.read_log(tmp_path).query(query), loans().query(query)
    assert len(parted.log._backing.contents.buckets) > 2
    for case in whole.log.case_ids[::97]:
        assert (parted.explain(case), str(parted.explain(case))) == (
            whole.explain(case),
            str(whole.explain(case)),
        )


def test_the_one_that_breaks_stands_out_of_a_crowd():
    labels = "AB" * 100 + "AC" + "AB" * 100
    log = poql.read_log(pl.DataFrame({"case": "1", "activity": list(labels), "time": range(402)}))
    explanation = log.query("'A' isDF 'B'").explain("1")
    assert "→ A #201 → C #202 →" in str(explanation).splitlines()[1]
    marks = re.findall(r'class="instance (\w+)" data-instances="20[01]"', explanation._repr_html_())
    assert marks == ["breaks", "obstacle"]


def test_a_reason_that_repeats_is_given_once():
    text = str(blocks(3).query("'B' isS").explain("1"))
    assert (text.count("directly preceded by"), text.count("likewise")) == (1, 2)
