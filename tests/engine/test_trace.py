import pytest
from hypothesis import given
from hypothesis import strategies as st

import poql
import reference
from support import HOSTILE, SEMANTICS, labels, queries


def test_a_chain_of_four_has_three_arcs():
    trace = poql.Trace("ABCD", [(0, 1), (1, 2), (2, 3), (0, 3)])
    assert trace.reduction == {(0, 1), (1, 2), (2, 3)}
    assert len(trace.closure) == 6


@given(
    st.lists(labels, min_size=6, max_size=6),
    st.sets(st.tuples(st.integers(0, 5), st.integers(0, 5)).filter(lambda arc: arc[0] > arc[1])),
    queries(),
    st.sampled_from(SEMANTICS),
)
def test_any_acyclic_graph(names, arcs, query, semantics):
    closure = set(arcs)
    for middle in range(6):
        closure |= {(a, d) for a, b in closure for c, d in closure if b == c == middle}
    trace = poql.Trace(names, arcs)
    assert trace.closure == closure
    assert trace.satisfies(query, semantics) == reference.holds(
        query, names, closure, names, semantics
    )


@pytest.mark.parametrize(
    ("arcs", "message"),
    [
        ([("x", "y"), ("y", "x")], "cycle: '.' → '.' → '.'"),
        ([("x", "x")], "cycle"),
        ([("x", "z")], "not a pair of the trace's instances"),
    ],
)
def test_bad_graphs(arcs, message):
    with pytest.raises(poql.PoqlError, match=message):
        poql.Trace({"x": "A", "y": "B"}, arcs)


def test_labels_are_data():
    names = [*HOSTILE, "a", "a\0b", "a\0c", "a\uffff0000b", "\udc80"]
    trace = poql.Trace(names)
    assert all(trace.satisfies(poql.activity(name).is_contained().exactly(1)) for name in names)
