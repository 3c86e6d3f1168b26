"""How attributes are found, read and kept."""

import io
import json
from datetime import date, timedelta

import pandas as pd
import polars as pl
import pytest

import poql
from poql.reading.attributes import gathering
from poql.sources.xml import stream
from support import HOSTILE, LOANS, event, loans, run, shown_matches, trace, xes


def with_values(*values, name="v", **options):
    """Case N has one instance, with the Nth value."""
    frame = {"case": range(len(values)), "activity": "A", "time": "2024-01-01", name: list(values)}
    return poql.read_log(pl.DataFrame(frame), **options)


def passing(log, test):
    return [int(case) for case in log.query(f"*[{test}] isC")]


@pytest.mark.parametrize(
    ("values", "test", "cases"),
    [
        (["20000", "2e4", " 20000.0", "3", "", None], "v = 20000", [0, 1, 2]),
        (["20000", "2e4", "3", " ", None], "v != '20000'", [1, 2]),
        (["a", "", None], "v LIKE '*'", [0]),
        (["a", "", None], "NOT v = 'a'", [1, 2]),
        (["0.1", "0.10000000000000001"], "v <= 0.1", [0]),
        ([2**62, 2**62 + 1], f"v > {2**62}", [1]),
        ([112.0, float("nan"), 1.5], "v IN {'112', 1.5}", [0, 2]),
        (["1,5", "1.234,5", "2"], "v > 1.4 AND v != 2", [0, 1]),
        (["1,234.5", "1,234", "7"], "v > 1000", [0, 1]),
        (["277.000", "1.250.000"], "v > 1000", [0, 1]),
        (["277.000", "0.500"], "v < 1000", [0, 1]),
        ([1.125, 2.375], "v < 2", [0]),
        (["True", "FALSE", "true"], "v = TRUE", [0, 2]),
        ([True, False, None], "v != TRUE", [1]),
        (["2014-01-01T00:30+01:00", "2014-01-01"], "v < 2014-01-01", [0]),
        (["13/01/2014", "02/03/2014"], "v >= 2014-03-01", [1]),
        ([date(2014, 1, 1), date(2015, 1, 1)], "v = 2015-01-01", [1]),
        (["1h30m", "PT1H30M", "0 days 01:30:00", "89m"], "v >= 90m", [0, 1, 2]),
        ([timedelta(hours=1), timedelta(hours=2)], "v = 2h", [1]),
        ([[1], [2]], "v = '[2]'", [1]),
    ],
)
def test_the_literal_sets_the_type(values, test, cases):
    log = with_values(*values)
    assert (passing(log, test), log.query(f"*[{test}] isC").warnings) == (cases, [])


@pytest.mark.parametrize(
    "values", [["5", "many", "many"], ["5.5", "1,5", "1,5"], ["5", "1,234", "2,345"]]
)
def test_unreadable_values_fail_every_test_and_are_counted(values):
    with pytest.warns(poql.PoqlWarning, match=f"2 values of 'v' cannot be read .* '{values[1]}'"):
        assert passing(with_values(*values), "v != 0") == [0]


def test_a_point_that_may_mark_thousands_is_named():
    with pytest.warns(poql.PoqlWarning, match="'v' such as '277.000' is read as a decimal point"):
        assert passing(with_values("950", "277.000", "1.234"), "v > 300") == [0]


def test_dates_that_read_both_ways_need_an_option():
    with pytest.raises(poql.QueryError, match="--day-first"):
        passing(with_values("01/02/2014"), "v > 2014-01-15")
    assert passing(with_values("01/02/2014", day_first=True), "v > 2014-01-15") == [0]


def test_dates_with_no_offset_are_in_the_logs_zone():
    log = with_values("2014-07-01T12:00", "2014-07-01T12:00Z", timezone="Europe/Oslo")
    assert passing(log, "v = 2014-07-01T12:00") == passing(log, "v = 2014-07-01T10:00Z") == [0]
    assert passing(log, "complete = 2024-01-01 AND start < 2024-01-01T00:00Z") == [0, 1]


def test_times_are_those_that_order_the_log(file):
    path = file("case,activity,time\n1,A,2024-01-01T23:50\n1,B,2024-01-02T00:10\n")
    asked = "'A' isDF 'B' WITHIN 1d..1d AND CASE[duration = 1d]"
    assert [len(poql.read_log(path, granularity=g).query(asked)) for g in (None, "day")] == [0, 1]


@pytest.mark.parametrize(
    ("times", "gap", "less"),
    [
        (["0.1", "0.3"], "0.2", "0.199999999"),
        (["1700000000000000000", "1700000000000000001"], "1", "0.9"),
        (
            ["-9000000000000000000.5", "9000000000000000000"],
            "18000000000000000000.5",
            "18000000000000000000",
        ),
        (
            ["0001-01-01T00:00:00.000000001", "0001-01-02T00:00:00"],
            "86399.999999999s",
            "86399.999999998s",
        ),
    ],
)
def test_gaps_are_exact(times, gap, less):
    log = poql.read_log(pl.DataFrame({"case": "1", "activity": ["A", "B"], "time": times}))
    windows = [f"WITHIN {gap}", f"AFTER {gap}", f"WITHIN {less}", f"AFTER {less}"]
    assert [len(log.query(f"'B' isDP 'A' {each}")) for each in windows] == [1, 0, 0, 1]
    assert len(log.query(f"CASE[duration = {gap} AND duration > {less}]")) == 1


def test_plain_numbers_take_no_unit(file):
    log = poql.read_log(file("case,activity,time\n1,A,1\n1,B,4\n"))
    assert len(log.query(f"'A'[start = 1] isDF 'B' WITHIN {'9' * 40}")) == 1
    assert log.gaps("'A' isEF 'B'")["gap"].tolist() == [3]
    with pytest.raises(poql.QueryError, match="plain numbers"):
        log.query("'A' isEF 'B' WITHIN 3s")


def test_names(file):
    header = "case,activity,time,org:resource,(case) Kind,duration,Cost,cost,a:x,b:x"
    log = poql.read_log(file(f"{header}\n1,A,1,r,k,7,1,2,3,4\n"))
    tests = "RESOURCE = 'r' AND kind = 'k' AND `duration` = 7 AND duration = 0"
    tests += " AND Cost = 1 AND cost = 2"
    assert len(log.query(f"*[{tests}] isC AND CASE[{tests} AND id = 1 AND b:x = 4]")) == 1
    with pytest.raises(poql.QueryError, match="could be each of 'a:x', 'b:x'"):
        log.query("CASE[x = 3]")


def test_an_instance_has_the_values_of_its_completion_and_then_of_its_start(file):
    rows = ["start,1,a,s1", "start,1,b,s2", "complete,2,,c1", "complete,2,,", "schedule,0,z,z"]
    log = poql.read_log(
        file("case,activity,lifecycle,time,who,note\n" + "".join(f"1,A,{r}\n" for r in rows))
    )
    assert log._backing.case("1").values == [{"who": "a", "note": "c1"}, {"who": "b", "note": "s2"}]


def test_same_compares_values_and_not_spellings(file):
    rows = "1,A,1,10,007\n1,B,2,10.0,7\n"
    log = poql.read_log(file(f"case,activity,time,cost,code\n{rows}"))
    assert len(log.query("'A' isDF 'B' SAME cost DIFFERENT code")) == 1


@pytest.mark.parametrize("block", [300, 2**16])
def test_attributes_of_traces(block, monkeypatch):
    monkeypatch.setattr(stream, "_BLOCK", block)
    head = '<global scope="event"><string key="who" value="all"/></global>'
    who = '<string key="who" value="w"/>'
    traces = [
        trace(
            str(n),
            f'<string key="kind" value="R&amp;D {n % 2}"/>',
            *[event("A", 1, extra=who * (n < 9))] * (n % 3),
        )
        for n in range(30)
    ]
    log = poql.read_log(io.StringIO(xes(*traces, head=head)))
    assert log.query("CASE[kind = 'R&D 1']").case_ids == [str(n) for n in range(1, 30, 2)]
    assert len(log.query("CASE[who LIKE '*']")) == len(log.query("*[who LIKE '*'] isC")) == 6
    assert len(log.query("CASE[duration >= 0s]")) == 20


def test_every_kind_of_object_has_them(tmp_path):
    import pm4py

    asked = "'CA'[score > 700] isEF 'DM' DIFFERENT clerk >= 1 AND CASE[channel = 'web']"
    ids = loans().query(asked).case_ids
    frame = pd.read_csv(LOANS)
    assert set(poql.filter_log(frame, asked)["case"]) == set(ids) != set()
    assert poql.read_log(pl.read_csv(LOANS).lazy()).query(asked).case_ids == ids
    for name in ("all.xes", "all.parquet"):
        loans().query("CASE[amount > 0]").write(tmp_path / name)
        assert poql.read_log(tmp_path / name).query(asked).case_ids == ids
    event_log = pm4py.read_xes(str(tmp_path / "all.xes"), return_legacy_log_object=True)
    assert [case.attributes["concept:name"] for case in poql.filter_log(event_log, asked)] == ids


def test_output_and_invert_split_a_variant(tmp_path):
    asked = "CASE[amount > 50000]"
    run("query", LOANS, asked, "--output", tmp_path / "yes.csv")
    run("query", LOANS, asked, "--output", tmp_path / "no.xes", "--invert")
    yes, no = (poql.read_log(tmp_path / name) for name in ("yes.csv", "no.xes"))
    assert (len(yes) + len(no), len(yes.query(asked)), len(no.query(asked))) == (500, len(yes), 0)
    assert set(yes.variants) & set(no.variants)


def test_each_is_read_once_when_it_is_named_and_then_cached(monkeypatch, own_cache):
    reads, gather = [], gathering.gather
    monkeypatch.setattr(gathering, "gather", lambda *a: reads.append(gather(*a)) or reads[-1])
    asked = "*[score > 700 AND clerk != 'clerk 3'] isC"
    log = poql.read_log(LOANS, cache=True)
    log.query("'DC' isEF 'DM' WITHIN 1d AND CASE[id = 'L001'] AND *[activity LIKE 'D*'] isC")
    assert reads == []
    ids = log.query(asked).case_ids
    assert (
        poql.read_log(LOANS, cache=True).query(asked).case_ids == log.query(asked).case_ids == ids
    )
    assert [set(stored) for _, stored in reads] == [{"score", "clerk"}]
    for entry in (own_cache / "poql").iterdir():
        entry.write_bytes(entry.read_bytes()[:-1])
    assert (poql.read_log(LOANS, cache=True).query(asked).case_ids, len(reads)) == (ids, 2)


def test_a_file_that_has_changed_gives_no_attribute(file):
    log = poql.read_log(file("case,activity,time,v\n1,A,1,x\n"))
    file("case,activity,time,v\n1,A,1,changed\n")
    with pytest.raises(poql.LogError, match="has changed"):
        log.query("CASE[v = 'x']")


def test_the_list_of_attributes():
    listed, assessed = loans().attributes, loans().activities["CA"]
    assert {name: each[:3] for name, each in listed.items()} == {
        "desk": ("text", False, 3333),
        "clerk": ("text", False, 3333),
        "score": ("number", False, assessed),
        "case:amount": ("number", True, 500),
        "case:channel": ("text", True, 500),
    }
    assert (listed["score"].share, listed["desk"].values) == (
        assessed / 3333,
        ("intake", "risk", "board"),
    )


@pytest.mark.parametrize("text", [*HOSTILE, "^a.*$"])
def test_names_and_values_never_become_program_text(text):
    log = with_values(*HOSTILE, "^a.*$", name=text)
    place = str([*HOSTILE, "^a.*$"].index(text))
    pattern = "".join(f"\\{each}" for each in text)
    test = (poql.attribute(text) == text) & poql.attribute(text).like(pattern)
    query = poql.anything().where(test).is_parallel("A").same(text).at_least(1) & poql.case(test)
    query = poql.only(["A"], query)
    assert shown_matches(poql.to_asp(query, log)) == log.query(str(query)).case_ids == [place]


def test_by():
    source = pd.read_csv(LOANS, parse_dates=["complete"]).groupby("case")
    cases = source.agg(
        channel=("case:channel", "first"), end=("complete", "max"), begin=("complete", "min")
    )
    cases["length"] = cases["end"] - cases["begin"]
    result = loans().query("'CA'[score > 600] isC")
    matching = cases.loc[result.case_ids].groupby("channel")["length"]
    found = result.by("channel").set_index("value").sort_index()
    assert found["cases"].tolist() == cases.groupby("channel").size().tolist()
    assert found["matches"].tolist() == matching.size().tolist()
    assert found["share"].tolist() == (found["matches"] / found["cases"]).tolist()
    assert found["median_duration"].tolist() == matching.median().tolist()
    printed = run("query", LOANS, result.query, "--by", "channel", "--format", "json").stdout
    assert {each["value"]: each["matches"] for each in json.loads(printed)["by"]} == dict(
        matching.size()
    )


def test_by_counts_cases_with_no_value():
    frame = with_values("a", None, "a").query("CASE[id != '2']").by("v")
    assert frame[["cases", "matches"]].to_numpy().tolist() == [[2, 1], [1, 1]]
    assert frame["value"].isna().tolist() == [False, True]


def test_the_gaps_command():
    frame = loans().gaps("'DM' isEP 'CA'", attributes=["clerk", "score", "amount"])
    assert frame["score"].isna().all()
    assert frame["partner_score"].between(300, 850).all()
    for by, column in (("clerk", frame["clerk"]), ("amount", frame["amount"].astype(str))):
        found = json.loads(
            run("gaps", LOANS, "'DM' isEP 'CA'", "--by", by, "--format", "json").stdout
        )
        seconds = frame["gap"].dt.total_seconds()
        figures = [len(frame), seconds.median(), seconds.mean(), seconds.quantile(0.9)]
        assert [found[key] for key in ("count", "median", "mean", "p90")] == pytest.approx(figures)
        assert {each["value"]: each["median"] for each in found["by"]} == dict(
            seconds.groupby(column).median()
        )
    bars = [
        line.split("  █")[0].split()[-1]
        for line in run("gaps", LOANS, "'DM' isEP 'CA'").stdout.splitlines()[4:]
    ]
    assert sum(map(int, bars)) == len(frame)
    assert "No instance" in run("gaps", LOANS, "'DM' isEF 'CA'").stdout
    assert loans().gaps("'DM' isEF 'CA'", attributes="score").shape == (0, 10)


@pytest.mark.parametrize(
    "leaf", ["'CA' isP 'PI'", "'CA' isC", "NOT 'CA' isEF 'DM'", "'CA' isEF 'DM' = 1"]
)
def test_gaps_need_a_leaf_that_has_them(leaf):
    with pytest.raises(poql.QueryError, match="gaps"):
        loans().gaps(leaf)
