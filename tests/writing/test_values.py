"""No value is lost in writing, no type or name stops it, and pm4py finds the same order."""

import csv
import resource
import signal
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from uuid import UUID

import pandas as pd
import pm4py
import polars as pl
import pytest

import poql
from support import event, loans, orders, trace, xes

ENDINGS = ["csv", "parquet", "xes"]
ROLES = {"case": ["1", "1"], "activity": ["A", "B"], "time": [1, 2]}


def written(source, path):
    poql.read_log(source).query("ALL{} isC").write(path)
    return path


def first_row(path):
    with path.open(newline="") as text:
        return next(csv.DictReader(text))


@pytest.mark.parametrize("ending", ["parquet", "xes"])
def test_pm4py_finds_the_order_that_poql_found(file, tmp_path, ending):
    rows = ["1,C,2024-01-05,2024-01-06", "1,B,2024-01-03,2024-01-04", "1,A,,2024-01-02"]
    path = written(file("\n".join(["case,activity,start,end", *rows])), tmp_path / f"out.{ending}")
    frame = pm4py.read_xes(str(path)) if ending == "xes" else pd.read_parquet(path)
    assert list(frame["concept:name"]) == ["A", "B", "C"]
    assert pm4py.discover_dfg(frame)[0] == {("A", "B"): 1, ("B", "C"): 1}


@pytest.mark.parametrize(
    "dues",
    [
        ["2024-06-01T00:00:00.123456789+02:00", "2024-06-02T00:00:00+02:00"],
        ["2024-06-01T00:00:00.250-03:00", "2024-12-01T00:00:00+01:00"],
        ["2024-06-01T00:00:00+05:30"] * 2,
        ["2024-06-01T00:00:00.001"] * 2,
    ],
)
def test_offsets_and_fractions_survive(file, tmp_path, dues):
    log = file(
        xes(trace("1", *(event("A", d, None, f'<date key="due" value="{d}"/>') for d in dues)))
    )
    for source in (log, written(log, tmp_path / "between.parquet")):
        row = first_row(written(source, tmp_path / "out.csv"))
        assert row["due"] == dues[0]
        assert row.get("original:time:timestamp") == (dues[0] if dues[0][-3] == ":" else None)


OF_PANDAS = {
    "period": (pd.period_range("2024-01", periods=2, freq="M"), "2024-01"),
    "zoned": (
        pd.date_range("2024-06-01", periods=2, tz="Europe/Paris"),
        "2024-06-01T00:00:00+02:00",
    ),
    "fixed": (pd.to_datetime(["2024-06-01 00:00:00.5-03:30"] * 2), "2024-06-01T00:00:00.500-03:30"),
    "interval": (pd.interval_range(0, 2), '{"left": 0, "right": 1}'),
    "category": (pd.Categorical([7, 8]), "7"),
    "complex": ([1j, 2j], "1j"),
    "sparse": (pd.arrays.SparseArray([3, 0]), "3"),
    "mixed": ([UUID(int=1), 5], str(UUID(int=1))),
    "lists": ([[1, "a"], [2]], "[1, 'a']"),
    "nothing": ([None, None], ""),
}
OF_POLARS = {
    "clock": (pl.Series([time(1, 2, 3, 456), None]), "01:02:03.000456"),
    "length": (pl.Series([timedelta(seconds=1.5), None]), "PT1.5S"),
    "day": (pl.Series([date(2024, 1, 2), None]), "2024-01-02T00:00:00"),
    "decimal": (pl.Series([Decimal("1.50"), None]), "1.50"),
    "huge": (pl.Series([2**100, 1], dtype=pl.Int128), str(2**100)),
    "bytes": (pl.Series([b"\xff", None]), "ff"),
    "enum": (pl.Series(["a", "b"], dtype=pl.Enum(["a", "b"])), "a"),
    "nested": (
        pl.Series([{"at": [datetime(2024, 1, 2)]}, None]),
        '{"at": ["2024-01-02T00:00:00"]}',
    ),
    "array": (pl.Series([[1], [2]], dtype=pl.Array(pl.Int8, 1)), "[1]"),
    "hollow": (pl.Series([{}, {}]), "{}"),
    "object": (pl.Series([UUID(int=1), None], dtype=pl.Object), str(UUID(int=1))),
    "nothing": (pl.Series([None, None]), ""),
}


@pytest.mark.parametrize(("library", "columns"), [(pd, OF_PANDAS), (pl, OF_POLARS)])
def test_no_type_stops_a_write(tmp_path, library, columns):
    frame = library.DataFrame(ROLES | {name: values for name, (values, _) in columns.items()})
    paths = [written(frame, tmp_path / f"out.{ending}") for ending in ENDINGS]
    assert list(map(orders, paths)) == [{"1": "A → B"}] * 3
    for path in (paths[0], written(paths[1], tmp_path / "again.csv")):
        row = first_row(path)
        assert {name: row[name] for name in columns} == {n: t for n, (_, t) in columns.items()}


def test_parts_may_differ_on_a_type(tmp_path):
    for number, values in enumerate([[[1], [2]], [3, 4]]):
        pl.DataFrame(ROLES | {"x": values}).write_parquet(tmp_path / f"part-{number}.parquet")
    path = written(tmp_path / "part-*", tmp_path / "out.csv")
    assert pl.read_csv(path)["x"].to_list() == ["[1]", "3", "[2]", "4"]


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("name", ["^a.*$", "*", "^.*status$"])
def test_a_name_is_never_taken_for_a_pattern(file, tmp_path, name, ending):
    text = f"case,activity,time,{name}\n1,A,1,=x\n1,B,2,y"
    dated = xes(trace("1", event("A", 1, None, f'<date key="{name}" value="2024-01-01"/>')))
    for source in (file(text), file(text, "part-0.csv").with_name("part-*"), file(dated, "a.xes")):
        again = poql.read_log(written(source, tmp_path / f"{source.suffix}out.{ending}"))
        assert len(again.query(f"'A'[`{name}` != 'y'] isC")) == 1
    log = poql.read_log(file(text), activity=name)
    log.query("'y' isC").write(tmp_path / f"labels.{ending}")
    assert orders(tmp_path / f"labels.{ending}") == {"1": "=x → y"}


@pytest.mark.parametrize("ending", [*ENDINGS, "csv.gz"])
def test_a_full_disk_is_an_error_of_ours(tmp_path, ending):
    result, limits = loans().query("ALL{} isC"), resource.getrlimit(resource.RLIMIT_FSIZE)
    assert signal.getsignal(signal.SIGXFSZ) == signal.SIG_IGN  # as Python has it
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, limits[1]))
    try:
        with pytest.raises(poql.PoqlError, match=r"cannot write .*out.* File too large"):
            result.write(tmp_path / f"out.{ending}")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert list(tmp_path.iterdir()) == []
