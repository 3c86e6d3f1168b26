"""An object that is changed after it was read is never taken for what it was."""

import pickle

import pandas as pd
import polars as pl
import pytest
from pm4py.objects.log.obj import Event, EventLog, Trace

import poql
from support import orders

pytestmark = pytest.mark.filterwarnings("ignore:The inplace keyword")
COLUMNS = {"case": ["1", "1", "2"], "activity": ["A", "B", "A"], "time": [1, 2, 3], "n": [4, 5, 6]}


def refused(result, folder):
    for again in (lambda: result.write(folder / "out.csv"), lambda: result.log.query("*[n=4] isC")):
        with pytest.raises(poql.LogError, match="has changed since it was read"):
            again()
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame.replace({"activity": {"B": "C"}}, inplace=True),
        lambda frame: frame.replace({"time": {1: 9}}, inplace=True),
        lambda frame: frame.replace({"case": {"2": "1"}}, inplace=True),
        lambda frame: frame.sort_index(ascending=False, inplace=True),
        lambda frame: frame.drop(index=1, inplace=True),
        lambda frame: frame.insert(0, "start", 0),
        lambda frame: frame.pop("time"),
    ],
)
def test_a_changed_frame_is_refused(change, tmp_path):
    result = poql.read_log(frame := pd.DataFrame(COLUMNS)).query("'A' isDF 'B'")
    change(frame)
    refused(result, tmp_path)


def test_a_changed_polars_frame_or_scanned_file_is_refused(tmp_path, tmp_path_factory):
    (frame := pl.DataFrame(COLUMNS)).write_csv(path := tmp_path_factory.mktemp("in") / "log.csv")
    results = [poql.read_log(each).query("'B' isC") for each in (frame, pl.scan_csv(path))]
    frame[1, "activity"] = "C"
    frame.write_csv(path)
    for result in results:
        refused(result, tmp_path)


@pytest.mark.parametrize(
    "change",
    [lambda log: log[0][0].__setitem__("concept:name", "B"), lambda log: log.append(Trace())],
)
def test_a_changed_event_log_is_refused(change, tmp_path):
    log = EventLog([Trace([Event({"concept:name": "A", "time:timestamp": 1, "n": 4})])])
    result = poql.read_log(log).query("'A' isC")
    change(log)
    refused(result, tmp_path)


def test_an_attribute_may_change_until_it_is_read(tmp_path):
    log = poql.read_log(frame := pd.DataFrame(COLUMNS).astype({"activity": "category"}))
    frame["n"], frame["more"] = [7, 8, 9], 0
    result = log.query("*[n = 9] isC")
    pickle.loads(pickle.dumps(result)).write(tmp_path / "out.csv")
    assert orders(tmp_path / "out.csv") == {"2": "A"}
    frame["n"] = 0
    with pytest.raises(poql.LogError, match="has changed"):
        result.write(tmp_path / "out.csv")


def test_a_lazy_frame_may_give_its_rows_in_any_order():
    lazy = pl.LazyFrame({name: values * 9 for name, values in COLUMNS.items()})
    shuffled = lazy.map_batches(lambda frame: frame.sample(fraction=1, shuffle=True))
    assert poql.filter_log(shuffled, "'B' isC").collect()["case"].to_list() == ["1"] * 18
