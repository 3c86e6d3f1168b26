"""A frame gives the same answers as the files that pandas and pm4py write from it."""

from datetime import datetime, timedelta

import pandas as pd
import pm4py
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import poql
from support import SHARED, conformance, digest, needs_shared

pytestmark = pytest.mark.filterwarnings("ignore:Install the optional requirement")

DAY = datetime(2024, 2, 1)
# For each column its type, its values, and a literal.
COLUMNS = {
    "text": ("str", ["Ann", "Bob", "007"], "'Ann'"),
    "objects": (object, ["Ann", "1,5"], "'Ann'"),
    "category": ("category", ["Gold", "Basic"], "'Gold'"),
    "wide": ("float64", [1.125, 2.5, -1e-7, 1e23], "1.125"),
    "whole": ("float64", [112, 113], "112"),
    "narrow": ("float32", [19.99, 0.1], "19.99"),
    "integer": ("Int64", [1200, -3, 2**40], "1200"),
    "nullable": ("Float64", [0.25, 3], "0.25"),
    "truth": ("boolean", [True, False], "TRUE"),
    "flag": (object, [True, False], "TRUE"),
    "moment": ("datetime64[us]", [DAY, DAY + timedelta(seconds=61.5)], "2024-02-01"),
    "length": ("timedelta64[us]", [timedelta(hours=36), timedelta(hours=-6)], "36h"),
}
CELLS = st.tuples(*(st.sampled_from([None, *values]) for _, values, _ in COLUMNS.values()))
ROWS = st.lists(st.tuples(st.sampled_from("xyz"), CELLS), min_size=4, max_size=10)
EVERY_VALUE = [
    (case, [[None, *values][n % (len(values) + 1)] for _, values, _ in COLUMNS.values()])
    for case, n in zip("wwxxyyzz", [0, 0, 1, 1, 2, 0, 3, 4], strict=True)
]


def frame_of(rows):
    cases, cells = zip(*sorted(rows, key=lambda row: row[0]), strict=True)
    times = pd.date_range(DAY, periods=len(rows), freq="h")
    roles = {"case:concept:name": cases, "concept:name": "A", "time:timestamp": times}
    columns = zip(COLUMNS.items(), zip(*cells, strict=True), strict=True)
    frame = pd.DataFrame(roles | {n: pd.Series(v, dtype=kind) for (n, (kind, *_)), v in columns})
    return frame.dropna(axis="columns", how="all")  # XES has no column without a value


def answers(source, names):
    # pandas writes a duration to a workbook as a plain number of days.
    literals = {"length": "1.5"} if str(source).endswith(".xlsx") else {}
    log, found = poql.read_log(source), {}
    assert set(names) <= set(log.attributes)  # which loads them all at once
    for name in names:
        literal = literals.get(name, COLUMNS[name][2])
        tests = [f"{name} = {literal}", f"{name} != {literal}", f"isDF * SAME {name}"]
        found[name] = [log.query(f"*[{t}] isC").case_ids for t in [f"NOT {name} LIKE '*'", *tests]]
    return found


def files_of(frame, folder):
    frame.to_csv(folder / "log.csv", index=False)
    frame.to_parquet(folder / "log.parquet")
    # Excel and XES have no 32-bit float, so their writers would store 19.989999771 for 19.99.
    if "narrow" in frame:
        frame = frame.assign(narrow=frame["narrow"].map(lambda x: round(x, 2)).astype(float))
    frame.to_excel(folder / "log.xlsx", index=False)
    pm4py.write_xes(frame.copy(), str(folder / "log.xes"), show_progress_bar=False)
    return [folder / f"log.{ending}" for ending in ("csv", "parquet", "xlsx", "xes")]


@pytest.mark.parametrize("examples", [1, pytest.param(20, marks=pytest.mark.exhaustive)])
def test_missing_values_of_every_type(tmp_path, examples):
    @settings(max_examples=examples)
    @given(ROWS)
    @example(EVERY_VALUE)
    def check(rows):
        frame = frame_of(rows)
        names = [name for name in COLUMNS if name in frame]
        expected = answers(frame, names)
        for name in names:
            lacking = frame["case:concept:name"][frame[name].isna()].unique().tolist()
            assert expected[name][0] == lacking
        for path in files_of(frame, tmp_path):
            assert answers(path, names) == expected, path.name

    check()


@needs_shared
@pytest.mark.exhaustive
def test_sepsis_after_pm4py(tmp_path):
    original = SHARED / "logs" / "sepsis.xes.gz"
    pm4py.write_xes(pm4py.read_xes(str(original)), str(tmp_path / "again.xes"))
    before, after = poql.read_log(original), poql.read_log(tmp_path / "again.xes")
    asked = [line["query"] for line in conformance("conditions/sepsis.parallel")[1]]
    for name in before.attributes:
        asked += [f"*[`{name}` LIKE '*'] isC >= 2", f"* isEF * DIFFERENT `{name}` >= 1"]
    for query in asked:
        assert digest(after.query(query)) == digest(before.query(query)), query
    assert {n: a[:3] for n, a in after.attributes.items()} == {
        n: a[:3] for n, a in before.attributes.items()
    }
