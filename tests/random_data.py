"""Random cases with attributes, and random queries of the whole language.

A case is (instances, attributes). An instance is (label, start or None, completion, attributes),
with times in whole minutes, so that ties and gaps exactly on a bound are the rule.
"""

import io
from datetime import UTC, datetime, timedelta

from hypothesis import strategies as st

import poql
import reference
from poql import attribute
from poql.language.operators import COMPARISONS, Cardinality, Operator
from poql.language.tree import LabelSet, Leaf, Selector
from support import asked_labels, event, instances, trace, xes

BEGINNING = datetime(2024, 1, 1, 10, tzinfo=UTC)
BINARY = [operator for operator in Operator if operator.is_binary]

_values = st.fixed_dictionaries(
    {}, optional={"who": st.sampled_from(["x", "y", "x?"]), "n": st.integers(0, 2)}
)
_instances = st.tuples(instances(), _values).map(lambda pair: (*pair[0], pair[1]))
cases = st.tuples(
    st.lists(_instances, max_size=8), st.fixed_dictionaries({}, optional={"age": st.integers(0, 2)})
)
FULL_CASE = ([("A", None, 0, {"who": "x", "n": 0})], {"age": 0})
logs = st.lists(cases, min_size=1, max_size=5).map(lambda drawn: [*drawn, FULL_CASE])
"""Each has every attribute somewhere, since a name that a log lacks is an error."""


def log_with_data(drawn, **options):
    """A log with the cases 0, 1, …"""

    def tags(values):
        return "".join(f'<string key="{key}" value="{value}"/>' for key, value in values.items())

    def written(label, start, complete, values):
        begun = f'<date key="start_timestamp" value="2024-01-01T10:{start or 0:02}:00Z"/>'
        return event(label, complete, extra=("" if start is None else begun) + tags(values))

    traces = (
        trace(str(number), tags(own), *(written(*each) for each in listed))
        for number, (listed, own) in enumerate(drawn)
    )
    return poql.read_log(io.StringIO(xes(*traces)), **options)


def seconds(minute):
    return None if minute is None else int(BEGINNING.timestamp()) + 60 * minute


def expected_with_data(query, case, case_id, activities, semantics):
    """What the reference evaluator says."""
    listed, own = case
    values = [{"start": seconds(s), "complete": seconds(c), **more} for _, s, c, more in listed]
    before = reference.order([each[1:3] for each in listed])
    labels = [each[0] for each in listed]
    return reference.holds(
        query, labels, before, activities, semantics, values, own | {"id": case_id}
    )


def matching_ids(query, drawn, activities, semantics):
    numbered = ((str(number), case) for number, case in enumerate(drawn))
    return [n for n, case in numbered if expected_with_data(query, case, n, activities, semantics)]


_minutes = st.sampled_from([0, 1, 1, 2, 2.5, 3, 5]).map(lambda minutes: timedelta(minutes=minutes))


def _compared(name, values):
    methods = st.sampled_from(["__eq__", "__ne__", "__lt__", "__le__", "__gt__", "__ge__"])
    return st.builds(lambda method, value: getattr(attribute(name), method)(value), methods, values)


_times = _compared("duration", _minutes) | st.one_of(
    _compared(name, _minutes.map(BEGINNING.__add__)) for name in ("start", "complete")
)
_on_labels = st.sampled_from(
    [
        attribute("activity") == "A",
        attribute("activity") != "B",
        attribute("activity").is_in("A", "C"),
        attribute("activity").is_in(),
        attribute("activity").like("*B"),
    ]
)
_on_values = _compared("n", st.integers(0, 2)) | st.sampled_from(
    [
        attribute("who") == "x",
        attribute("who") != "x",
        attribute("who").is_in("y", "x?"),
        *map(attribute("who").like, ["*", "?", "x*", "x\\?"]),
    ]
)
_on_cases = _times | _compared("age", st.integers(0, 2)) | st.just(attribute("id").is_in("0", "2"))


def _joined(draw, part):
    """One part, or two under a connective."""
    shape = draw(st.integers(0, 5))
    one = part()
    return (
        one if shape < 3 else ~one if shape == 3 else one & part() if shape == 4 else one | part()
    )


def _condition(draw, depth, data):
    def test():
        if draw(st.booleans()):
            return draw(_on_labels | _on_values | _times if data else _on_labels)
        return _leaf(draw, poql.this(), depth, data)

    return _joined(draw, test)


def _selector(draw, depth, data):
    label = draw(asked_labels | asked_labels | st.none())
    condition = _condition(draw, depth - 1, data) if depth and not draw(st.integers(0, 2)) else None
    return label if label and condition is None else Selector(label, condition)


def _side(draw, depth, data):
    shape, quantifier = draw(st.integers(0, 7)), draw(st.sampled_from(["ANY", "ALL"]))
    if shape == 7:
        return LabelSet(quantifier, draw(st.lists(asked_labels, max_size=2)), complement=True)
    if shape == 6:
        size = draw(st.integers(0, 3))
        return LabelSet(quantifier, [_selector(draw, depth, data) for _ in range(size)])
    return _selector(draw, depth, data)


def _leaf(draw, left, depth, data, operators=(*Operator, *BINARY)):
    is_test = left == poql.this()
    operator = draw(st.sampled_from([each for each in operators if each != "isC" or not is_test]))
    if not operator.is_binary:
        return Leaf(left, operator)
    leaf = Leaf(
        left, operator, (_selector if isinstance(left, LabelSet) else _side)(draw, depth, data)
    )
    names = st.sampled_from(["who", "who", "n", "activity", "duration"] if data else ["activity"])
    for kind in draw(st.lists(st.integers(0, 4), max_size=3 if data else 1)):
        if kind < 2:
            leaf = (leaf.same, leaf.different)[kind](draw(names))
        elif data and operator != "isP":
            least, most = sorted([draw(_minutes), draw(_minutes)])
            leaf = [leaf.after(least), leaf.within(most), leaf.within(most, least=least)][kind - 2]
    return leaf


@st.composite
def any_leaves(draw, depth=2, data=True, operators=(*Operator, *BINARY), counted=True):
    leaf = _leaf(draw, _side(draw, depth, data), depth, data, operators)
    counts = st.builds(Cardinality, st.sampled_from(COMPARISONS), st.integers(0, 2))
    count = draw(st.none() | counts) if counted else None
    return Leaf(leaf.left, leaf.operator, leaf.right, count, leaf.qualifiers)


@st.composite
def any_queries(draw, depth=2, data=True):
    """With no `data`, they are pure control flow."""

    def operand():
        shape = draw(st.integers(0, 6))
        if shape == 6 and data:
            return poql.case(_joined(draw, lambda: draw(_on_cases)))
        if shape == 5 and depth:
            selectors = [_selector(draw, depth - 1, data) for _ in range(draw(st.integers(0, 3)))]
            scope = draw(st.sampled_from([poql.only, poql.without]))
            return scope(selectors, draw(any_queries(depth - 1, data)))
        return draw(any_leaves(depth, data))

    query = _joined(draw, operand)
    return query if draw(st.integers(0, 7)) < 7 else query.implies(operand())
