"""Instances and gaps as answers: frames, figures, files and notes."""

import io
import json
import shlex
from collections import Counter
from dataclasses import replace
from decimal import Decimal

import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
from poql.language.tree import LabelSet
from random_data import any_leaves, expected_with_data, log_with_data, logs
from support import LOANS, SEMANTICS, SHARED, loans, needs_shared, run

TYPED = """case,activity,complete,big,huge,price,ok,due,took,who,gap
1,A,2024-01-01T10:00Z,9007199254740993,18446744073709551617,0.1,true,2024-02-01,1h,ann,x
1,B,2024-01-01T11:00Z,,1,0.2,,,,,y
2,A,2024-01-02T10:00Z,,,,false,2024-03-01,30m,bob,x
2,A,2024-01-02T10:30Z,2,,7,false,,,,x
2,B,2024-01-02T12:00Z,3,,,,,,,y
"""
NAMES = ["big", "huge", "price", "ok", "due", "took", "who", "date(due)", "hour(complete)", "gap"]


def answer(command, *arguments):
    done = run(command, *arguments, "--format", "json")
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


@pytest.fixture(scope="module")
def source():
    """The example log as pandas alone reads it, a row for each instance."""
    events = pd.read_csv(LOANS, parse_dates=["start", "complete"])
    complete = events["complete"].dt.tz_localize("UTC")
    start = events["start"].dt.tz_localize("UTC").fillna(complete)
    return events.assign(
        start=start, complete=complete, duration=(complete - start).dt.total_seconds()
    )


@settings(max_examples=15)
@given(logs, any_leaves(depth=1, counted=False), st.sampled_from(SEMANTICS), st.booleans())
def test_as_many_instances_as_the_reference_counts(cases, leaf, semantics, scoped):
    log = log_with_data(cases)
    left = poql.anything() if isinstance(leaf.left, LabelSet | str) else leaf.left
    selector = left if leaf.operator == "isC" else left.where(replace(leaf, left=poql.this()))

    def inside(query):
        return poql.without(["B"], query) if scoped else query

    text = f"WITHOUT{{'B'}}({selector})" if scoped else str(selector)
    frame = log.instances(text, semantics)
    pd.testing.assert_frame_equal(frame, log.instances(inside(selector.is_contained()), semantics))
    counts = Counter(frame["case_id"])
    for number, case in enumerate(cases):
        counted = inside(selector.is_contained().exactly(counts[str(number)]))
        assert expected_with_data(counted, case, str(number), list(log.activities), semantics)


@pytest.mark.parametrize("selector", ["ANY{'CA', 'PI'}", "ONLY{'CA', 'PI'}(*)"])
def test_the_frame_has_the_rows_of_the_source(source, selector):
    frame = loans().instances(selector, attributes=["clerk", "score", "amount", "duration"])
    assert list(frame) == [
        *("case_id", "activity", "start", "complete", "duration"),
        *("clerk", "score", "amount"),
    ]
    own = source[source["activity"].isin(["CA", "PI"])].sort_values(["case", "activity"])
    frame = frame.sort_values(["case_id", "activity"])
    frame["duration"] = frame["duration"].dt.total_seconds()
    for name in frame:
        theirs = own[{"case_id": "case", "amount": "case:amount"}.get(name, name)]
        assert frame[name].dropna().tolist() == theirs.dropna().tolist()


@pytest.mark.parametrize("measure", ["duration", "score"])
def test_figures_are_those_of_pandas(source, measure):
    where = "CASE[amount > 50000]"
    by = ["--by", "clerk", "--by", "channel", "--by", "weekday(start)"]
    found = answer("instances", LOANS, "*", "--where", where, "--measure", measure, *by)
    kept = source[source["case:amount"] > 50000]
    keys = [kept["clerk"], kept["case:channel"], (kept["start"].dt.day_of_week + 1).astype(str)]
    groups = dict(list(kept.groupby(keys)))
    assert sorted(tuple(each["value"]) for each in found["by"]) == sorted(groups)
    for ours, rows in [(found, kept), *((g, groups[tuple(g["value"])]) for g in found["by"])]:
        values = rows[measure].dropna()
        counts = [len(rows), rows["case"].nunique(), len(values)]
        assert [ours[key] for key in ("count", "cases", "measured")] == counts
        figures = [values.median(), values.mean(), values.quantile(0.9), values.sum()]
        expected = pytest.approx(figures) if len(values) else [None] * 4
        assert [ours[key] for key in ("median", "mean", "p90", "sum")] == expected
    assert (found["selector"], found["notes"]) == ("*", [])


def test_a_result_keeps_to_its_cases():
    result = loans().query("CASE[channel = 'web'] AND 'PI' isC")
    for method, asked in (("instances", "'DC'"), ("gaps", "ONLY{'DC'}('DC' isDP 'DC')")):
        whole = getattr(loans(), method)(asked, attributes="clerk")
        kept = whole[whole["case_id"].isin(result.case_ids)].reset_index(drop=True)
        assert 0 < len(kept) < len(whole)
        pd.testing.assert_frame_equal(getattr(result, method)(asked, attributes="clerk"), kept)
        assert answer(method, LOANS, asked, "--where", result.query)["count"] == len(kept)


def test_a_selector_may_hold_rules_of_one_s_own(file):
    rules = file("again(T,I) :- label(T,I,A), label(T,J,A), before(T,J,I).", "again.lp")
    result = loans().query("'DM' isC", poql.Semantics(files=[rules]))
    expected = result.instances("*[isEP * SAME activity]")
    pd.testing.assert_frame_equal(result.instances("*[@again]"), expected)
    asked = ["*[@again]", "--where", result.query, "--asp", rules]
    assert answer("instances", LOANS, *asked)["count"] == len(expected) > 0


def test_gaps_in_a_scope_lead_to_the_next_instance_that_is_kept(source):
    checks = source[source["activity"] == "DC"].sort_values(["case", "start"])
    expected = (checks.groupby("case")["start"].shift(-1) - checks["complete"]).dropna()
    assert loans().gaps("ONLY{'DC'}('DC' isDF 'DC')")["gap"].tolist() == expected.tolist()


@pytest.mark.parametrize(
    "text",
    [TYPED, "case,activity,complete,big\n1,A,1,\n1,B,2.5,1\n", "case,activity,big\n1,A,\n1,B,1\n"],
    ids=["dates", "numbers", "no times"],
)
def test_types_do_not_depend_on_the_answer(text):
    log, names = poql.read_log(io.StringIO(text), ties="rows"), NAMES if text is TYPED else ["big"]
    frames = [
        log.instances(each, attributes=names) for each in ("*", "'A'", "'B'", "*[NOT isE AND isE]")
    ]
    assert len({str(frame.dtypes.to_dict()) for frame in frames}) == 1
    if log.report.timed:
        frames = [log.gaps(f"'A' {each} 'B'", attributes=names) for each in ("isEF", "isEP")]
        assert frames[0].dtypes.to_dict() == frames[1].dtypes.to_dict()
        assert [len(frame) > 0 for frame in frames] == [True, False]


def test_values_and_sums_are_exact(file):
    frame = poql.read_log(file(TYPED)).gaps("'A' isEF 'B'", attributes=NAMES)
    assert frame["big"].tolist() == [2**53 + 1, pd.NA, 2]
    assert frame["huge"].tolist() == [2**64 + 1, None, None]
    assert frame.loc[0, ["due", "took", "`gap`", "partner_`gap`"]].tolist() == [
        *(pd.Timestamp("2024-02-01", tz="UTC"), pd.Timedelta(hours=1), "x", "y")
    ]
    sums = {"big": 2**53 + 6, "huge": 2**64 + 2, "price": 7.3, "took": 5400}
    for name, total in sums.items():
        assert answer("instances", file(TYPED), "*", "--measure", name)["sum"] == total


def test_whose_value_divides(file):
    def counts(selector, name):
        found = answer("instances", file(TYPED), selector, "--by", name)["by"]
        return {each["value"]: each["count"] for each in found}

    assert counts("'A'", "who") == {"ann": 1, "bob": 1, None: 1}
    assert counts("'A'", "case:who") == {"bob": 2, "ann": 1}
    assert counts("'B'", "who") == {"ann": 1, "bob": 1}
    assert "who of the case" in run("instances", file(TYPED), "'B'", "--by", "who").stdout
    assert counts("*", "who") == {"bob": 3, "ann": 2}  # only two of five have their own
    divided = answer("instances", file(TYPED), "*", "--by", "who", "--by", "gap")["divided_by"]
    assert divided == [{"name": "who", "of_case": True}, {"name": "gap", "of_case": False}]
    assert counts("*", "id") == {"2": 3, "1": 2}
    assert counts("*", "duration") == {"0s": 5}
    assert counts("'B'", "start") == {f"2024-01-0{n}T1{n}:00:00+00:00": 1 for n in (1, 2)}
    assert list(counts("*", "hour(start)").items()) == [("10", 3), ("11", 1), ("12", 1)]


def test_a_column_may_be_called_like_a_calendar_part():
    log = poql.read_log(io.StringIO("case,activity,complete,hour(s)\n1,A,1,3\n1,B,2,\n"))
    assert log.gaps("'A' isEF 'B'", attributes="hour(s)")["hour(s)"].tolist() == [3]
    assert log.query("'A' isC").by("hour(s)")["value"].tolist() == ["3"]


def test_output(file, tmp_path):
    log, columns = file(TYPED), [word for name in NAMES for word in ("--attribute", name)]
    frame = poql.read_log(log).gaps("'A' isEF 'B'", attributes=NAMES)
    for name in ("gaps.parquet", "gaps.csv"):
        assert (
            "wrote 3 gaps"
            in run("gaps", log, "'A' isEF 'B'", "-o", tmp_path / name, *columns).stderr
        )
    stored, text = (
        pl.read_parquet(tmp_path / "gaps.parquet"),
        pl.read_csv(tmp_path / "gaps.csv", infer_schema=False),
    )
    assert stored.columns == text.columns == list(frame)
    for name in ("gap", "start", "big", "due", "took", "ok", "price"):
        assert stored[name].drop_nulls().to_list() == frame[name].dropna().tolist()
    assert list(map(Decimal, text["gap"])) == [3600, 7200, 5400]
    assert text.row(0, named=True).items() >= {
        ("big", str(2**53 + 1)),
        ("huge", str(2**64 + 1)),
        ("date(due)", "2024-02-01"),
    }
    run("instances", log, "'B'[isS]", "--by", "who", "-o", tmp_path / "none.csv")
    assert pl.read_csv(tmp_path / "none.csv").shape == (0, 6)
    assert "is the log" in run("instances", log, "*", "-o", log).stderr
    assert log.read_text() == TYPED


def test_the_histogram_holds_every_amount():
    for measure in ("duration", "score", "amount"):
        text = run("instances", LOANS, "*", "--measure", measure).stdout.split("\n\n")[1]
        bars = [line.rstrip("█▏ ").split()[-1] for line in text.splitlines()[1:]]
        assert len(bars) > 4
        assert sum(int(each.replace(",", "")) for each in bars) == len(
            loans().instances("*", attributes=measure)[measure].dropna()
        )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("instances \"'DC' isEF 'DM'\"", "not a query"),
        ("instances 'CASE[amount > 1]'", "use --where"),
        ("instances DC", "needs quotes"),
        ("instances ''", "the selector is empty"),
        ("instances \"ALL{'DC', 'DM'}\"", "write ANY{'DC', 'DM'}"),
        ("instances * --measure start", "numbers or durations"),
        ("instances * --measure clerk", "numbers or durations"),
        ("instances * --by clark", "the nearest: 'clerk'"),
        ("instances * -o all.xes", "end the name in .csv"),
        ("instances * --attribute clerk", "--output"),
        ("gaps \"'DC' @next 'DM'\"", "gaps takes one leaf"),
        ("query \"'DC' isC\" --by clerk", "poql instances"),
        ("query \"'DC' isC\" --by activity", "poql instances"),
    ],
)
def test_what_is_refused(arguments, words):
    command, *rest = shlex.split(arguments)
    done = run(command, LOANS, *rest)
    assert (done.exit_code, words in done.stderr) == (2, True), done.output


def test_a_shared_partner_is_noted_and_the_offer_keeps_its_promise(file):
    (note,) = answer("gaps", file(TYPED), "'A' isEF 'B'")["notes"]
    assert (note["kind"], note["cases"], note["query"]) == ("shared", 1, "'B' isEP 'A'")
    assert "(3 gaps, 2 partners)" in note["text"]
    assert "2 gaps with a mean of 1h 15m" in note["text"]
    other = answer("gaps", file(TYPED), note["query"])
    assert (other["count"], other["mean"], other["notes"]) == (2, 4500, [])
    assert "Note" not in run("gaps", file(TYPED), "'A' isEF 'B'", "--no-notes").stdout
    assert "notes" not in answer("gaps", file(TYPED), "'A' isEF 'B'", "--no-notes")


@pytest.mark.parametrize(
    ("arguments", "kind", "before", "after"),
    [
        (["instances", "'A'[isEF 'B']"], "ties", 1, 2),
        (["gaps", "'A' isEF 'B'"], "ties", 1, 2),
        (["instances", "'A'", "--where", "'A' isEF 'B'"], "ties", 1, 2),
        (["instances", "'A'[n > 0]"], "missing", 1, 2),
        (["instances", "'B'[complete <= 2024-01-02]", "--timezone", "UTC"], "day", 1, 2),
        (["instances", "*[hour(start) = 0]"], "zone", 0, 2),
    ],
)
def test_notes_offer_what_they_promise(file, arguments, kind, before, after):
    log = file(
        "case,activity,start,complete,n\n"
        "1,A,2024-01-01T00:00+01:00,2024-01-01T10:00+01:00,1\n"
        "1,B,2024-01-01T10:00+01:00,2024-01-01T11:00+01:00,\n"
        "2,A,2024-01-02T00:00+01:00,2024-01-02T10:00+01:00,\n"
        "2,B,2024-01-02T12:00+01:00,2024-01-02T13:00+01:00,\n"
    )
    command, asked, *more = arguments
    found = answer(command, log, asked, *more)
    (note,) = found["notes"]
    other = answer(command, log, note["query"] or asked, *more, *(note["option"] or "").split())
    assert (note["kind"], found["count"], other["count"], other["notes"]) == (
        kind,
        before,
        after,
        [],
    )
    assert f"Note: {note['text']}" in run(command, log, asked, *more).stdout
    assert answer("instances", log, "'A'")["notes"] == []


@needs_shared
@pytest.mark.exhaustive
def test_known_counts_of_public_logs():
    fines = [SHARED / "logs/rtfm.xes.gz", "'Create Fine'", "--timezone", "Europe/Rome"]
    days = answer("instances", *fines, "--by", "weekday(complete)")["by"]
    assert (days[5]["value"], days[5]["count"]) == ("6", 25_092)
    offers = answer("gaps", SHARED / "logs/bpic2012.xes.gz", "'O_SENT' isEF 'O_SENT_BACK'")
    assert "(4,539 gaps, 3,454 partners)" in offers["notes"][0]["text"]


def test_the_value_of_a_case_never_passes_for_that_of_an_instance(file, tmp_path):
    log = file("case,activity,time,clerk,age\n1,Order,1,ann,70\n1,Approve,2,,\n1,Approve,3,,\n")
    out = tmp_path / "rows.csv"
    run("instances", log, "'Approve'", "--by=clerk", "--attribute=clerk", "-o", out)
    rows = pd.read_csv(out)
    assert (rows["case:clerk"].tolist(), rows["clerk"].isna().all()) == (["ann", "ann"], True)
    done = run("instances", log, "'Approve'", "--measure=case:age", "--format=json")
    assert json.loads(done.stdout)["sum"] == 140
    frame = poql.read_log(log).instances("'Approve'", attributes=["case:age"])
    assert frame["case:age"].tolist() == [70, 70]
