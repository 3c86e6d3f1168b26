"""Warnings of a misreading: each names a remedy that works, and a good file gets none."""

import shlex

import polars as pl
import pytest

import poql
from support import ROOT, SHARED, SHARED_OPTIONS, needs_shared, orders

# The rows, and the advice after which they read as A → B.
DOUBTFUL = {
    "a date beside the clock": (
        "case,activity,Activity_Date,Activity_Time 1,A,20230930,235900 1,B,20231001,80000",
        "--complete 'Activity_Date+Activity_Time'",
    ),
    "a clock beside the date": (
        "case,activity,finished,hour 1,A,3.5.2023,9:05 1,B,3.5.2023,14:00",
        "--complete 'finished+hour'",
    ),
    "a date beside two clocks": (
        "case,activity,day,begin,stop 1,A,2023-05-03,1500,1530 1,B,2023-05-04,800,815",
        "--complete 'day+stop' --start 'day+begin'",
    ),
    "day first as a number": (
        "case,activity,time 1,A,30092023 1,B,1102023",
        "--time-format %d%m%Y",
    ),
    "month first as a number": (
        "case,activity,time 1,A,123120231015 1,B,010220240900",
        "--time-format %m%d%Y%H%M",
    ),
    "the year first": ("case,activity,time 1,A,23.09.30 1,B,23.10.01", "%y.%m.%d"),
    "the start of the case": (
        "case,activity,started,time 1,A,1,5 1,B,1,6 2,A,3,4",
        "--start ''",
    ),
    "lifecycle words": (
        "case,activity,name,time 1,A,Begin,1 1,A,End_Time,2 1,B,Begin,3 1,B,End_Time,4",
        "--lifecycle 'name' --lifecycle-map 'end_time=complete,begin=start'",
    ),
}


@pytest.fixture(params=["one file", "a part for each row"])
def table(request, tmp_path):
    def write(text):
        header, *rows = text.split(" ")
        parts = [rows] if request.param == "one file" else [[row] for row in rows]
        for number, part in enumerate(parts):
            (path := tmp_path / f"part-{number}.csv").write_text("\n".join([header, *part, ""]))
        return path if request.param == "one file" else tmp_path

    return write


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_the_advice_settles_the_doubt(table, kind):
    text, advice = DOUBTFUL[kind]
    (notice,) = poql.read_log(path := table(text)).report.notices
    assert advice in notice
    words = shlex.split(advice if advice[0] == "-" else f"--time-format {advice}")
    options = {words[n][2:].replace("-", "_"): words[n + 1] for n in range(0, len(words), 2)}
    if mapping := options.get("lifecycle_map"):
        options["lifecycle_map"] = dict(pair.split("=") for pair in mapping.split(","))
    log = poql.read_log(path, **options)
    assert (orders(log)["1"], log.report.notices) == ("A → B", [])


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("case,what,label,time 1,A,late,1 1,B,late,2", "'label'.*never changes.*--activity"),
        ("case,activity_code,label,time 1,A,late,1 2,B,early,2", "may be 'activity_code'"),
        ("case,activity,time 1,Caf\u00e9,1 2,Cafe\u0301,2", r"'Cafe\\u0301' and 'Caf\\xe9'"),
        ("case,activity,time 1,Pay,1 2,P\u0430y,2 3,Pay\u200b,3", r"'Pay\\u200b' and 'P\\u0430y'"),
        ("case,activity,time 1,'=A,1 1,=A,2", "'activity' has both '=A and =A"),
        ("case,activity,time 1,A,2024-01-01T10:00IST", "IST is taken as .*India.*--timezone"),
    ],
)
def test_other_doubts(table, text, notice):
    with pytest.warns(poql.PoqlWarning, match=notice):
        poql.read_log(table(text))


def test_ids_that_look_alike(file):
    with pytest.warns(poql.PoqlWarning, match="case ids look alike.*'7' and '7 '"):
        poql.read_log(file('case,activity,time\n7,A,1\n"7 ",B,2\n'))


@pytest.mark.parametrize(
    ("before", "last", "is_cut"),
    [
        (["2024-01-01 10:00:00"], "2024-01-01 11:00", True),
        (["2024-01-01 10:00:00.125", "2024-01-01 10:00:00.250"], "2024-01-01 10:00:00.3", True),
        (["1700000000"], "17000", True),
        (["19.3.10 18:05", "9.3.10 8:05"], "20.3.10 1", True),
        (["19.3.10 18:05", "19.3.10 19:05"], "1.4.10 8:05", False),
        (["2024-01-01 10:00:00", "2024-01-02"], "2024-01-03", False),
        (["100"], "5", False),
    ],
)
def test_a_last_line_cut_short(file, tmp_path, before, last, is_cut):
    text = "\n".join(["case,activity,time", *(f"1,A,{time}" for time in (*before, last))])
    for source in (file(text), tmp_path):
        notices = poql.read_log(source).report.notices
        assert [f"line {len(before) + 2}: the file ends" in n for n in notices] == [True] * is_cut
    assert not poql.read_log(file(text + "\n")).report.notices


def test_a_doubt_explains_an_error(table):
    with pytest.raises(poql.LogError, match=r"line 2.*--complete 'date\+end'$"):
        poql.read_log(table("case,activity,date,end 1,A,2023-05-03,15:00 1,B,2023-05-03,16:00"))


def test_a_column_of_dates_joins_a_clock():
    frame = pl.DataFrame({"case": 1, "activity": ["A", "B"], "time": ["09:00", "10:00"]})
    frame = frame.with_columns(pl.col("time").str.to_time("%H:%M"), end=pl.datetime(2024, 1, 1))
    with pytest.warns(poql.PoqlWarning, match=r"--complete 'end\+time'"):
        poql.read_log(frame)
    assert orders(frame, complete="end+time") == {"1": "A → B"}


@pytest.mark.parametrize("missing", ["NaT", "nan", "NA", "NULL", r"\N", "0000-00-00T00:00:00"])
def test_missing_values(table, missing):
    path = table(f"case,activity,start,end NA,NULL,{missing},1 NA,nan,2,3")
    assert orders(path) == {"NA": "NULL → nan"}
    path = table(f"case,activity,lifecycle,end 1,A,{missing},1 1,B,complete,3")
    assert orders(path) == {"1": "A → B"}


@pytest.mark.parametrize(
    "text",
    [
        "case,activity,time,@@startevent_time,@@start_time 1,A,2,1,1 1,B,3,1,1",
        "case,activity,time,(case)start,(case)name,case:start 1,A,2,1,x,1 1,B,3,1,x,1",
        "case,activity,start_timestamp,time,work_begins 1,A,1,2,1",
        "case,activity,time,started_by 1,A,2,Ann 1,B,3,Bo",
        "case,activity,timestamp,date 1,A,2024-01-01T10:00,2024-01-01 1,B,2024-01-02,2024-01-02",
        "case,activity,date,day 1,A,2024-01-01,1 1,B,2024-01-02,2",
        "case,activity,time 1,A,20240131 1,B,20240201",
        "case,activity,time 1,A,1700000000 1,B,1700000001",
        "case,activity,time 1,A,30.01.24 1,B,31.01.24",
        "case,activity,start,end 1,A,1,3 1,B,1,2",
        "case,activity,start,end 1,A,1,3 1,B,1,2 2,A,1,2 2,B,1,3 2,C,4,5",
        "case,task,time 1,A,1 1,A,2 2,a,1 2,B,2",
        "case,activity,time '-1,'=A,1 '-1,'+B,2",
    ],
)
def test_a_good_table_gets_no_warning(table, text):
    assert poql.read_log(table(text)).report.notices == []


@needs_shared
@pytest.mark.parametrize("name", ["callcenter.csv", "patients.csv", "receipt.parquet"])
def test_a_public_log_gets_no_warning(name):
    assert not poql.read_log(SHARED / "logs" / name, **SHARED_OPTIONS.get(name, {})).report.notices


def test_the_examples_get_no_warning():
    notices = [poql.read_log(path).report.notices for path in ROOT.glob("examples/*.csv")]
    assert notices
    assert not any(notices)
