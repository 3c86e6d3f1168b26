"""The examples that the paper itself gives."""

import pytest

import poql
import reference
from support import CREDIT_REQUEST, FIGURE_2, ROOT, SEMANTICS, expected, log_of

LABELS = dict(enumerate(["CRR", "DC", "RIP", "RIT", "DC", "CA", "SRA", "PI", "LTV", "DM"], 1))
REDUCTION = {(1, 2), (2, 3), (2, 4), (3, 5), (4, 5), (5, 6), (5, 7), (6, 8), (6, 9), (7, 10)}
REDUCTION |= {(8, 10), (9, 10)}
LINES = (ROOT / "tests/data/table_2.txt").read_text(encoding="utf-8").splitlines()
TABLE_2 = [[cell.strip() for cell in line.split("|")] for line in LINES if line[0] != "#"]


def test_the_running_example_as_a_graph():
    trace = poql.Trace(LABELS, REDUCTION)
    unordered = {(a, b) for a in LABELS for b in LABELS if a < b} - trace.closure
    assert len(trace.closure) == 40
    assert unordered == {(3, 4), (6, 7), (7, 8), (7, 9), (8, 9)}
    assert poql.Trace(LABELS, trace.closure).reduction == REDUCTION
    assert trace.satisfies(FIGURE_2)


def test_the_running_example_as_a_log():
    (variant,) = poql.read_log(CREDIT_REQUEST).variants
    assert str(variant) == "CRR → DC → (RIP ‖ RIT) → DC → (SRA ‖ (CA → (LTV ‖ PI))) → DM"


@pytest.mark.parametrize(("early", "needed"), [(True, 2), (False, 4)])
def test_figure_2_needs_two_of_its_four_leaves(early, needed):
    result = poql.read_log(CREDIT_REQUEST).query(FIGURE_2, early_termination=early)
    assert (result.case_ids, result.leaves_evaluated) == (["1"], [needed])


@pytest.mark.parametrize("semantics", SEMANTICS)
@pytest.mark.parametrize("row", TABLE_2, ids=[row[0] for row in TABLE_2])
def test_table_2(row, semantics, engine):
    query = poql.parse(row[1])
    traces = [
        [(label, None, time) for time, step in enumerate(text.split()) for label in step]
        for text in row[2:]
    ]
    assert log_of(traces).query(query, semantics, engine=engine).case_ids == ["0"]
    for trace, holds in zip(traces, (True, False), strict=True):
        graph = poql.Trace(
            [each[0] for each in trace], reference.order([each[1:] for each in trace])
        )
        assert graph.satisfies(query, semantics) is expected(query, trace, "", semantics) is holds
