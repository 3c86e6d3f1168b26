"""The modes of `ties`, and logs with no times."""

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
from support import SHARED, needs_shared, orders, run, trace, xes

MODES = ("parallel", "touching", "rows")

spans = st.tuples(st.integers(0, 3), st.sampled_from([0, 0, 1, 2])).map(lambda s: (s[0], sum(s)))


def defined(case, mode):
    def precedes(a, b):
        (start, complete), (next_start, next_complete) = case[a], case[b]
        if complete != next_start or mode == "parallel":
            return complete < next_start
        return start < complete or next_start < next_complete or (mode == "rows" and a < b)

    return {(a, b) for a in range(len(case)) for b in range(len(case)) if precedes(a, b)}


@settings(max_examples=60)
@given(st.lists(st.lists(spans, min_size=1, max_size=5), min_size=1, max_size=4), st.booleans())
def test_each_mode_gives_the_order_of_its_definition(cases, as_events):
    rows = [(str(c), str(n), *s) for c, case in enumerate(cases) for n, s in enumerate(case)]
    frame = pl.DataFrame(rows, ["case", "activity", "start", "end"], orient="row")
    if as_events:  # only the rows of the completing events count
        starts = frame.reverse().with_columns(end="start", lifecycle=pl.lit("start"))
        frame = pl.concat([starts, frame.with_columns(lifecycle=pl.lit("complete"))]).drop("start")
    for mode in MODES:
        log = poql.read_log(frame, ties=mode)
        for variant in log.variants:
            each = variant.spans
            order = {(int(a.label), int(b.label)) for a in each for b in each if a.last < b.first}
            assert all(order == defined(cases[int(c)], mode) for c in variant.case_ids)
        tied = {m: sum(defined(c, m) != defined(c, mode) for c in cases) for m in MODES[1:]}
        assert (log.report.ties, log.report.tied) == (mode, tied)


def test_ties_in_parts_and_on_the_command_line(tmp_path):
    header = "case,activity,start,end\n"
    (tmp_path / "part-1.csv").write_text(header + "1,A,1,2\n1,C,2,2\n2,A,1,1\n")
    (tmp_path / "part-2.csv").write_text(header + "1,B,2,2\n2,B,1,1\n")
    assert poql.read_log(tmp_path).report.tied == {"touching": 1, "rows": 2}
    assert orders(tmp_path, ties="touching") == {"1": "A → (B ‖ C)", "2": "A ‖ B"}
    assert orders(tmp_path, ties="rows") == {"1": "A → C → B", "2": "A → B"}
    assert "A → *C* → B" in run("query", tmp_path, "'C' isC", "--ties", "rows").output
    with pytest.raises(poql.LogError, match="--ties is one of"):
        poql.read_log(tmp_path, ties="row")


@needs_shared
def test_the_figures_of_discos_tutorial():
    query = "'Send invoice' isDF 'Authorize Supplier''s Invoice payment' >= 1"
    logs = (poql.read_log(SHARED / "logs/purchasing.csv", ties=mode) for mode in MODES[:2])
    assert [len(log.query(query).case_ids) for log in logs] == [307, 10]


def untimed(label):
    return f'<event><string key="concept:name" value="{label}"/></event>'


def test_xes_with_no_times_is_in_the_order_of_the_file(file):
    default = '<global scope="event"><date key="time:timestamp" value="1970-01-01"/></global>'
    path = file(xes(trace("t", *map(untimed, "BAC")), head=default))
    with pytest.warns(poql.PoqlWarning, match="no times were found"):
        log = poql.read_log(path)
    assert orders(log) == {"t": "B → A → C"}
    assert not log.report.timed
    result = log.query("'B' isDF 'A'")
    assert result.to_frame()[["start", "complete"]].isna().all(axis=None)
    assert result.explain("t").instances == [(label, None, None) for label in "BAC"]
    assert "None" not in str(result.explain("t"))
    assert [dict(each) for each in result.to_event_log()[0]] == [{"concept:name": x} for x in "BAC"]
    with pytest.raises(poql.PoqlError, match="no times"):
        log.query("'B' isDF 'A' WITHIN 1h")


def test_a_table_with_no_times_needs_ties_rows(tmp_path):
    (tmp_path / "part-1.csv").write_text("case,activity,lifecycle\n1,C,complete\n1,A,start\n")
    (tmp_path / "part-2.csv").write_text("case,activity,lifecycle\n1,B,complete\n1,A,complete\n")
    with pytest.raises(poql.LogError, match="--ties rows"):
        poql.read_log(tmp_path / "part-1.csv")
    with pytest.warns(poql.PoqlWarning, match="no times were found"):
        assert orders(tmp_path, ties="rows") == {"1": "C → (A ‖ B)"}
