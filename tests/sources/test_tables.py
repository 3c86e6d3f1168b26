"""Delimited text, workbooks, Parquet and frames."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal

import pandas as pd
import polars as pl
import pytest

import poql
from poql.sources.sheets import rows
from support import orders

CLEAN = (
    "case,activity,start,end\n007,Prüfen,1,3\n007,NA,2,2\n7,null,,5\nNA,Prüfen,1,1\nNA,null,2,2\n"
)
ORDERS = {"007": "NA ‖ Prüfen", "7": "null", "NA": "Prüfen → null"}
QUOTED = "".join(",".join(f' "{cell}" ' for cell in row.split(",")) + "\n" for row in CLEAN.split())
FORMS = {
    "clean": CLEAN,
    "no last line end": CLEAN.strip(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "sep=": "sep=^\r\n" + CLEAN.replace(",", "^"),
    "title": "Export of cases, activities, times\nCase,all\n\n" + CLEAN.replace(",", ";"),
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,,\n  \n"),
    "spaces": CLEAN.replace(",", " ,\u00a0"),
    "quotes": QUOTED,
    "trailing separators": CLEAN.replace("\n", ",,\n").replace("end,,", "end"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_text(file, form):
    assert orders(file(FORMS[form])) == ORDERS


@pytest.mark.parametrize(
    "header",
    [
        "Case ID,Activity,Start Timestamp,Complete Timestamp",
        "case:concept:name,concept:name,start_timestamp,time:timestamp",
        "_CASE_KEY,ACTIVITY_EN,START_TIME,EVENTTIME",
        "case_id,activity,start_time,end_time",
        "CaseId,Activity Name,Started At,Finished At",
        "trace id,task,startDate,Timestamp",
    ],
)
def test_column_names(file, header):
    log = poql.read_log(file(CLEAN.replace("case,activity,start,end", header)))
    assert orders(log) == ORDERS
    assert ",".join(log.report.columns.values()) == header


def test_quoted_cells_are_kept_exactly(file):
    path = file('case,activity,time\n" 1","a, ""b""\r\nc",1\n1,5" pipe,1\n1,"Big" order,2\n')
    log = poql.read_log(path)
    assert log.case_ids == [" 1", "1"]
    assert list(log.activities) == ['"Big" order', '5" pipe', 'a, "b"\r\nc']


def test_options_name_and_join_columns(file):
    path = file("nr,what,who,date,time\n1,A,x,2.1.2024,9:00\n1,A,y,1.1.2024,10:00\n")
    assert orders(path, case="NR", activity="what+who", complete="date+time") == {"1": "A+y → A+x"}


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("case,activity,time,work begins\n1,A,2,1", "'work begins' may hold start times"),
        ("case,activity,time,plannedStart\n1,A,2,1", "'plannedStart' may hold start times"),
        ("case,activity,start_timestamp,time,Start\n1,A,2,2,1", "'Start' may hold start times"),
        ("case,activity,start\n1,A,2", "'start' is the only time"),
        ("case,activity,time,status\n1,A,1,start\n1,A,2,end", "pass --lifecycle 'status'"),
        ("case,activity,time", "no events"),
    ],
)
def test_nothing_is_passed_over_silently(file, text, notice):
    with pytest.warns(poql.PoqlWarning, match=notice):
        poql.read_log(file(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,activity,time\n1,A,1", "--case. The columns are 'id', 'activity', 'time'"),
        ("a;b;c\n1;A;1", "The columns are 'a', 'b', 'c'"),
        ("case,Case ID,activity,time\n1,1,A,1", "each of 'case', 'Case ID' could be"),
        ("case,activity,time,time\n1,A,1,2", "--complete"),
        ("case,activity,timestamp,end\n1,A,1,2", "--complete"),
        ('case,activity,time\n1,"A\n\nB",1\n\n,A,1', "line 6: the case id is missing"),
        ("sep=,\ncase,activity,time\n1, ,1", "line 3: the activity is missing"),
        ("case,activity,start,end\n1,A,3,2", "line 2: the start '3' is after the completion '2'"),
        ("case,activity,start,end\n1,A,x,2", "line 2: cannot read the start time 'x'"),
        ("case,time,activity\n1,1,A, or B", "line 2: it has more cells"),
        ('case,activity,time\n1,A,1\n1,"B,2\n1,C,3', "line 3: a cell opens a quote"),
        ('case,activity,time\n1,"B,2\n1,"C",3', "line 2: a cell opens a quote"),
        (b"case,activity,time\n1,\xc3\xbc,1\n1,\xfc,2", "line 3 is not utf-8"),
        ("ocel:eid,ocel:activity,ocel:timestamp\n1,A,1", "object-centric"),
    ],
)
def test_errors_name_the_cause_and_the_place(file, text, message):
    with pytest.raises(poql.LogError, match=rf"log\.csv: .*{message}"):
        poql.read_log(file(text))


def test_skipping_invalid_rows(file):
    path = file(CLEAN + "x,A,9,1\n,A,1,1\nTotal\n7,A,1,never\n")
    with pytest.warns(poql.PoqlWarning, match="skipped 4 invalid rows; the first is line 7"):
        assert orders(path, skip_invalid=True) == ORDERS


def test_batches_join_up(file, monkeypatch):
    monkeypatch.setattr(rows, "BATCH_ROWS", 2)
    assert orders(file(CLEAN)) == ORDERS


def test_frames_and_parquet(file, tmp_path):
    frame = pl.read_csv(file(CLEAN), schema_overrides={"case": pl.String})
    frame.write_parquet(path := tmp_path / "log.xes")
    typed = frame.with_columns(pl.col("start", "end").cast(pl.Datetime("ns", "Asia/Tokyo")))
    categorical = frame.to_pandas().astype({"case": "category", "activity": object})
    for source in (
        path,
        frame,
        frame.lazy(),
        typed,
        typed.to_pandas(),
        categorical.set_index("case"),
    ):
        assert orders(source) == ORDERS


def test_pandas_objects_of_mixed_types():
    east = timezone(timedelta(hours=5))
    times = [datetime(2024, 1, 1, 6), datetime(2024, 1, 1, 10, tzinfo=east), "2024-01-02"]
    frame = pd.DataFrame({"case": [1.0, 1, "1"], "activity": ["A", "B", 3], "time": times})
    assert orders(frame) == {"1": "B → A → 3"}
    assert orders(frame.assign(case=2.0, start=pd.NaT)) == {"2": "B → A → 3"}
    with pytest.raises(poql.LogError, match=r"row 1 \(counting from 0\): the case id is missing"):
        poql.read_log(frame.assign(case=[1, None, 1]))


COLUMNS = {
    "duration": [timedelta(hours=2), timedelta(hours=1)],
    "date": [date(2024, 1, 2), date(2024, 1, 1)],
    "decimal": [Decimal("2.5"), Decimal("2.25")],
    "float": [2.5, 1e-30],
    "category": pl.Series(["2", "1"], dtype=pl.Categorical),
    "time of day": [time(2), time(1)],
    "boolean": [True, False],
    "bytes": [b"\xff", b"1"],
    "list": [[2], [1]],
    "struct": [{"a": 2}, {"a": 1}],
    "null": [None, None],
}


@pytest.mark.parametrize("kind", COLUMNS)
def test_a_column_of_any_type_in_any_role(kind, tmp_path):
    frame = pl.DataFrame({"case": "c", "activity": ["A", "B"], "time": COLUMNS[kind]})
    if kind in ("duration", "date", "decimal", "float", "category"):
        assert orders(frame) == orders(frame.to_pandas()) == {"c": "B → A"}
    else:
        with pytest.raises(poql.LogError, match=r"row 0|does not hold text"):
            poql.read_log(frame)
    frame = frame.with_columns(other="time", time=1)
    for ending in ("xes", "csv", "parquet"):
        poql.read_log(frame).query("'A' isC").write(path := tmp_path / f"out.{ending}")
        assert orders(path) == {"c": "A ‖ B"}
    for role in ("case", "activity", "start", "lifecycle", "instance"):
        with suppress(poql.LogError):
            assert sum(poql.read_log(frame, **{role: "other"}).activities.values()) == 2


@pytest.mark.parametrize(
    "header",
    [
        "PROC_INST_ID_,ACT_ID_,ACT_NAME_,START_TIME_,END_TIME_",
        "processInstanceKey,flowNodeId,flowNodeName,startDate,endDate",
        "case,act_name,activity,start,end",
    ],
)
def test_camundas_names(file, header):
    assert orders(file(f"{header}\n1,a1,A,1,2\n1,b1,B,3,4\n")) == {"1": "A → B"}


def test_durations_beyond_pythons_are_text_wherever_they_stand():
    spans = pl.Series([2**62, -(2**62), 5]).cast(pl.Duration("ms"))
    listed = pl.Series([[2**62], [None], [5]]).cast(pl.List(pl.Duration("ms")))
    log = poql.read_log(pl.DataFrame({"case": spans, "activity": spans, "time": 1, "x": listed}))
    assert set(log.activities) == {f"{2**62}ms", f"-{2**62}ms", "0:00:00.005000"}
    assert log.query(f"*[x LIKE '*{2**62}ms*'] isC").case_ids == [f"{2**62}ms"]
