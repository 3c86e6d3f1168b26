import csv
import gzip
from datetime import UTC, datetime
from xml.etree import ElementTree

import pandas as pd
import pm4py
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
from support import LOANS, event, instances, loans, log_of, orders, trace, xes

FORMATS = ["xes", "xes.gz", "csv", "csv.gz", "parquet"]
EVERYTHING = "ALL{} isC"
EXTRAS = (
    '<int key="cost" value="5"/><boolean key="ok" value="true"/>'
    '<string key="note" value="=1+1"><float key="weight" value="0.5"/></string>'
    '<list key="tags"><values>'
    '<string key="tag" value="a"/><string key="tag" value="b"/></values></list>'
)
RICH = xes(
    trace(
        "1",
        '<date key="due" value="2024-02-01T01:00:00+01:00"/>',
        event("A", 0, "schedule"),
        event("A", 1, "start", EXTRAS),
        event("A", 3, "COMPLETE"),
    ),
    trace("2", event("B", 1, "complete")),
    head='<classifier name="c" keys="concept:name"/><string key="origin" value="us"/>',
)


@pytest.mark.parametrize("ending", FORMATS[1:])
def test_poql_and_pm4py_read_the_same_cases_back(tmp_path, ending):
    result = loans().query("'RIP' isP 'RIT' >= 1")
    result.write(path := tmp_path / f"out.{ending}")
    again = poql.read_log(path)
    assert orders(again).items() <= orders(loans()).items()
    assert again.case_ids == result.case_ids
    assert again.report.notices == []
    if "xes" in ending:
        frame = pm4py.read_xes(str(path))
    else:
        frame = pd.read_parquet(path) if ending == "parquet" else pd.read_csv(path)
    source = pd.read_csv(LOANS).query("case in @result.case_ids")
    source["begun"] = source["start"].fillna(source["complete"])
    source = source.sort_values(["case", "complete", "begun"])
    assert list(frame["case:concept:name"]) == list(source["case"])
    assert list(frame["desk"]) == list(source["desk"])
    assert list(frame["start"].isna()) == list(source["start"].isna())
    for ours, theirs in {"time:timestamp": "complete", "start_timestamp": "begun"}.items():
        assert list(pd.to_datetime(frame[ours])) == list(pd.to_datetime(source[theirs], utc=True))


def test_xes_is_copied_whole(file, tmp_path):
    poql.read_log(file(RICH)).query("'A' isC").write(path := tmp_path / "out.xes.gz")

    def content(elements):
        return [(each.tag.split("}")[-1], each.attrib, content(each)) for each in elements]

    written = ElementTree.fromstring(gzip.decompress(path.read_bytes()))
    assert content(written) == content(ElementTree.fromstring(RICH)[:-1])


def test_xes_becomes_a_typed_table(file, tmp_path):
    poql.read_log(file(RICH)).query("'A' isC").write(path := tmp_path / "out.parquet")
    first, second, third = (
        {name: value for name, value in row.items() if value is not None}
        for row in pl.read_parquet(path).to_dicts()
    )
    assert second == {
        "case:concept:name": "1",
        "concept:name": "A",
        "time:timestamp": datetime(2024, 1, 1, 10, 1, tzinfo=UTC),
        "lifecycle:transition": "start",
        "case:due": datetime(2024, 2, 1, tzinfo=UTC),
        "cost": 5,
        "ok": True,
        "note": "=1+1",
        "note/weight": 0.5,
        "tags/tag": "a",
        "tags/tag (2)": "b",
    }
    assert (first["lifecycle:transition"], third["lifecycle:transition"]) == (
        "schedule",
        "COMPLETE",
    )
    assert len(first) == len(third) == 5


def test_a_table_becomes_traces_with_attributes(tmp_path):
    columns = {"case": ["1", "2", "1"], "activity": "A", "time": [1, 2, 3], "cost": [5, None, None]}
    frame = pl.DataFrame(columns | {"case:size": [1.5, None, 1.5], "case:step": [1, 2, 3]})
    poql.read_log(frame).query(EVERYTHING).write(path := tmp_path / "out.xes")
    one, other = pm4py.read_xes(str(path), return_legacy_log_object=True)
    assert (one.attributes, other.attributes) == (
        {"concept:name": "1", "size": 1.5},
        {"concept:name": "2"},
    )
    assert [(each.get("cost", "absent"), each["case:step"]) for each in one] == [
        (5, 1),
        ("absent", 3),
    ]


@pytest.mark.parametrize("ending", ["xes", "csv", "parquet"])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "id,concept:name,who,t\n1,A,x,01/02/2024\n1,A,y,02/01/2024",
            {"case": "id", "activity": "who", "complete": "t", "day_first": True},
        ),
        (
            "case,activity,lifecycle,time\n1,A,go,1\n1,B,ok,2\n1,A,ok,3",
            {"lifecycle_map": {"go": "start", "ok": "complete"}},
        ),
        ("case,activity,time\n1,B,1700000000000000001\n1,A,1700000000000000002", {}),
        (
            "case,activity,time\n1,B,9999-01-01T00:00:00.0000000001\n"
            "1,A,9999-01-01T00:00:00.0000000002",
            {},
        ),
        ("case,activity,time\n1,B,2024-01-01 10:00\n1,A,2024-01-01 9:30Z", {"timezone": "+01:00"}),
        ("case,activity,time\n1,A,1\n1,B,never", {"skip_invalid": True}),
        (xes(trace("1", event("A", 1), event("B", None))), {"skip_invalid": True}),
        (xes(trace("x", event("A", 1)), trace(None, event("B", 1)), trace("x", event("C", 1))), {}),
        ("case,activity,time", {}),
        (xes(), {}),
    ],
)
def test_what_options_settled_needs_no_options_afterwards(file, tmp_path, text, options, ending):
    log = poql.read_log(file(text), **options)
    log.query(EVERYTHING).write(path := tmp_path / f"out.{ending}")
    assert orders(path) == orders(log)


letters = st.sampled_from("ab0 '\"=+-@,;|\t\r\n<&\\é\u2028")
texts = st.text(letters, min_size=1, max_size=4).filter(str.strip)


@settings(max_examples=30)
@given(
    st.dictionaries(texts, st.lists(instances(texts), min_size=1, max_size=4), max_size=4),
    st.sampled_from(FORMATS),
)
def test_write_then_read(tmp_path_factory, cases, ending):
    rows = [(case, *instance) for case, trace in cases.items() for instance in trace]
    schema = {"case": str, "activity": str, "start": int, "complete": int}
    log = poql.read_log(pl.DataFrame(rows, schema, orient="row"))
    log.query(EVERYTHING).write(path := tmp_path_factory.mktemp("out") / f"out.{ending}")
    again = poql.read_log(path)
    assert (again.case_ids, again.variants) == (list(cases), log.variants)
    assert orders(again) == orders(log)


def test_formulas_stay_text(tmp_path):
    cells = ["=1+1", "+x", "-2+3", "@SUM(A1)", "\t=1", " =1", "'=1"]
    frame = pl.DataFrame({"case": cells, "activity": cells, "time": -1, "=head": "-5"})
    poql.read_log(frame).query(EVERYTHING).write(path := tmp_path / "out.csv")
    with path.open(newline="") as text:
        header, *rows = csv.reader(text)
    assert header[-1] == "'=head"
    assert [(row[0], row[1], row[-1]) for row in rows] == [(f"'{c}", f"'{c}", "-5") for c in cells]
    assert poql.read_log(path).case_ids == cells


def test_a_table_cannot_hold_an_empty_trace_and_says_so(file, tmp_path):
    result = poql.read_log(file(xes(trace("1", event("A", 1)), trace("void")))).query(EVERYTHING)
    with pytest.warns(poql.PoqlWarning, match="1 case has no event.*'void'"):
        result.write(tmp_path / "out.csv")
    result.write(tmp_path / "out.xes")
    assert poql.read_log(tmp_path / "out.xes").case_ids == ["1", "void"]


def test_the_input_is_never_replaced(file, tmp_path):
    path = file("case,activity,time\n1,A,1\n")
    (tmp_path / "soft.csv").symlink_to(path)
    (tmp_path / "hard.csv").hardlink_to(path)
    with path.open("rb") as stream:
        results = [poql.read_log(each).query("'B' isC") for each in (path, stream)]
    for result in results:
        for name in ("log.csv", "soft.csv", "hard.csv"):
            with pytest.raises(poql.LogError, match="the log that is being read"):
                result.write(tmp_path / name)
    assert orders(path) == {"1": "A"}


def test_a_failed_write_leaves_the_old_file_and_nothing_else(file, tmp_path):
    old = file("precious", "out.xes")
    result = poql.read_log(pl.DataFrame({"case": ["1"], "activity": "\x1b", "time": 1})).query(
        EVERYTHING
    )
    for path, message in [
        (old, "XML cannot hold"),
        (tmp_path / "no/out.csv", "cannot write"),
        (tmp_path / "out.doc", "end it in"),
    ]:
        with pytest.raises(poql.PoqlError, match=message):
            result.write(path)
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "precious")


def test_a_changed_source_is_noticed(file, tmp_path):
    result = poql.read_log(file("case,activity,time\n1,A,1\n")).query("'A' isC")
    file("case,activity,time\n1,Other,1\n")
    with pytest.raises(poql.LogError, match="has changed"):
        result.write(tmp_path / "out.csv")


def test_filter_log_returns_the_type_that_it_was_given(file):
    query = "'PI' isP 'SRA' >= 1"
    ids = loans().query(query).case_ids
    frame = pd.read_csv(LOANS).rename(index=lambda row: row % 7)
    pd.testing.assert_frame_equal(poql.filter_log(frame, query), frame[frame["case"].isin(ids)])
    table = pl.read_csv(LOANS)
    assert poql.filter_log(table, query).equals(table.filter(pl.col("case").is_in(ids)))
    assert poql.filter_log(table.lazy(), "'X' isC").collect().equals(table.clear())

    log = pm4py.read_xes(
        str(file(RICH.replace("</log>", trace("void") + "</log>"), "a.xes")),
        return_legacy_log_object=True,
    )
    kept = poql.filter_log(log, "NOT('B' isC)")
    assert type(kept) is type(log)
    assert [(t.attributes, list(t)) for t in kept] == [
        (t.attributes, list(t)) for t in (log[0], log[2])
    ]
    assert (kept.attributes, len(log)) == (log.attributes, 3)


def test_the_frame_of_cases_has_the_first_start_and_the_last_completion():
    traces = [[("A", 2, 9), ("B", 1, 3), ("C", 4, 5)], [], [("A", None, 7), ("B", 8, 8)]]
    frame = log_of(traces).query(EVERYTHING).to_frame()
    minutes = [list(frame[name].dt.minute.fillna(-1)) for name in ("start", "complete")]
    assert (minutes, list(frame["instances"])) == ([[1, -1, 7], [9, -1, 8]], [3, 0, 2])


def test_results_convert():
    result = loans().query("'DC' isC = 1 AND 'CA' isC = 0 AND 'DM' isC")
    frame = result.to_frame()
    assert list(frame["case_id"]) == result.case_ids
    assert (set(frame["instances"]), set(frame["variant"])) == ({3}, {result.variants[0].index})
    assert (frame["start"] < frame["complete"]).all()
    assert (
        str(pm4py.discover_process_tree_inductive(result.to_event_log()))
        == "->( 'CRR', 'DC', 'DM' )"
    )
    assert list(loans().query("'X' isC").to_frame()) == list(frame)
