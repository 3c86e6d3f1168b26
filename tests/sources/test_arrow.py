"""Parquet's and Arrow's less usual types, and names that polars would take for patterns."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from uuid import UUID

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import poql
from support import event, orders, trace, xes

ID = UUID(int=2**100)
INDIA = pa.timestamp("ms", "+05:30")
COLUMNS = {
    "zone": lambda: pa.array([0, None], INDIA),
    "zone in a list": lambda: pa.array([[0], None], pa.list_(INDIA)),
    "zone in a struct": lambda: pa.array([{"a": 0}, None], pa.struct({"a": INDIA})),
    "half float": lambda: pa.array(np.array([1.5, 2], "f2")),
    "wide decimal": lambda: pa.array([Decimal(10**50), None], pa.decimal256(60)),
    "map": lambda: pa.array([[("a", 1)], None], pa.map_(pa.string(), pa.int8())),
    "fixed bytes": lambda: pa.array([b"\xff\0", None], pa.binary(2)),
    "fixed list": lambda: pa.array([[1, 2], [3, 4]], pa.list_(pa.int8(), 2)),
    "coded numbers": lambda: pa.array([5, None]).dictionary_encode(),
    "coded text": lambda: pa.array(["a", None]).dictionary_encode(),
    "date64": lambda: pa.array([date(2024, 1, 1), None], pa.date64()),
    "time32": lambda: pa.array([5, None], pa.time32("s")),
    "seconds": lambda: pa.array([timedelta(1), None], pa.duration("s")),
    "period": lambda: pa.array(pd.Series(pd.PeriodIndex(["2024-03", None], freq="M"))),
    "interval": lambda: pa.array(pd.Series(pd.interval_range(0, 2))),
    "tensor": lambda: pa.FixedShapeTensorArray.from_numpy_ndarray(np.ones((2, 2, 2))),
}


@pytest.fixture
def parquet(tmp_path):
    def write(options=None, **columns):
        table = pa.table({"case": ["c", "c"], "activity": ["A", "B"], "time": [1, 2]} | columns)
        pq.write_table(table, path := tmp_path / "log.parquet", **options or {})
        return path

    return write


@pytest.mark.parametrize("kind", COLUMNS)
def test_an_attribute_of_any_type(parquet, tmp_path, kind):
    log = poql.read_log(parquet(other=COLUMNS[kind]()))
    assert log.attributes["other"].present
    for ending in ("csv", "xes", "parquet"):
        log.query("'A' isC").write(path := tmp_path / f"out.{ending}")
        assert orders(path) == {"c": "A → B"}
    if kind == "period":
        assert "2024-03" in (tmp_path / "out.csv").read_text()


def test_a_zone_that_polars_lacks(parquet):
    log = poql.read_log(parquet(time=pa.array([0, 1], INDIA)))
    assert log.query("'A' isC").explain("c").instances[0].complete.timestamp() == 0


@pytest.mark.skipif(not hasattr(pa, "uuid"), reason="this pyarrow cannot write one")
@pytest.mark.parametrize("store_schema", [True, False])
def test_a_uuid_is_its_usual_text(parquet, store_schema):
    path = parquet({"store_schema": store_schema}, case=pa.array([ID.bytes] * 2, pa.uuid()))
    assert orders(path) == {str(ID): "A → B"}


def test_int96_is_utc_and_neither_wraps_nor_loses_digits(parquet):
    options = {"use_deprecated_int96_timestamps": True}
    far = pa.array([datetime(2024, 1, 1), datetime(9999, 12, 31)])
    log = poql.read_log(parquet(options, time=far), timezone="Asia/Tokyo")
    times = [each.complete for each in log.query("'A' isC").explain("c").instances]
    assert times == [each.replace(tzinfo=UTC) for each in far.to_pylist()]
    close = pa.array([2, 1], pa.timestamp("ns"))
    assert orders(parquet(options, time=close, until=far)) == {"c": "B → A"}


@pytest.mark.parametrize("name", ["^a.*$", "*"])
@pytest.mark.parametrize("kind", ["csv", "parquet", "parts", "xes"])
def test_a_name_like_a_pattern(file, tmp_path, name, kind):
    values = ["2024-01-02", "2024-01-01"]
    frame = pl.DataFrame({"case": "c", "activity": ["A", "B"], "time": [1, 2], name: values})
    if kind == "xes":
        extras = (f'<string key="{name}" value="{each}"/>' for each in values)
        path = file(xes(trace("c", *map(event, "AB", (1, 2), (None, None), extras))))
    else:
        write = frame.write_csv if kind == "csv" else frame.write_parquet
        write(path := tmp_path / "log.parquet")
        path = tmp_path if kind == "parts" else path
    assert poql.read_log(path).attributes[name].present == 2
    assert orders(path, complete=name) == {"c": "B → A"}
    assert orders(path, activity=name) == {"c": " → ".join(values)}
    assert orders(path, case=name) == dict(zip(values, "AB", strict=True))
