"""Whole traces as the facts of a program: their order, and the times and values that it reads."""

from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...compiler.facts import column_facts, graph_facts, level_facts, order_facts
from ...compiler.order import Order, Possible, labels_of, relations
from ...compiler.selectors import is_about_the_label, key, window_key
from ...compiler.terms import string
from ...language.conditions import Scope, Test
from ...language.needs import need_of, with_subjects
from ...language.own import PRECEDES, OwnRules, ReadValue
from ...language.places import fault
from ...language.tree import Leaf, Query
from ...text import quoted
from ...traces.attributes import MISSING
from ...traces.grouping import Bools, Ints, classes, owners, rows_of
from ...traces.spans import Traces
from ..data import Data

MOST = 2**31 - 1
"""Beyond this, clingo's integers wrap around without a word."""

CaseOf = Callable[[int], str]
"""The id of a case that has the trace with this number, for a message."""


class Atoms(NamedTuple):
    """The facts of one kind, with a row for each instance or for each case."""

    template: str
    """{0} is the trace, {1} the instance, and the columns follow."""
    present: Bools
    columns: Sequence[Ints] = ()
    terms: NDArray[Any] | None = None
    """If the one column holds codes, the term that each stands for."""
    of_case: bool = False


class LogFacts(NamedTuple):
    traces: Traces
    order: Order | None
    """None if only the numbers of the instances are wanted, and not even their labels."""
    atoms: Sequence[Atoms]

    def text(self, chosen: Ints, names: Sequence[int | str]) -> str:
        """The facts of some traces, each under a name."""
        traces, named = self.traces, np.array(names, dtype=object)
        lines = list(map(self._structure, chosen.tolist(), names))
        rows, offsets = rows_of(traces.offsets, chosen)
        owner = owners(offsets)
        of_instances = rows, named[owner], np.arange(len(rows)) - offsets[owner]
        for template, present, columns, terms, of_case in self.atoms:
            own, trace, number = (chosen, named, chosen) if of_case else of_instances
            kept = present[own]
            values = [column[own[kept]] for column in columns]
            values = values if terms is None else [terms[values[0]]]
            lines.append(column_facts(template, trace[kept], number[kept], *values))
        return "\n".join(filter(None, lines))

    def _structure(self, trace: int, name: int | str) -> str:
        if self.order is None:
            size = self.traces.offsets[trace + 1] - self.traces.offsets[trace]
            return f"trace({name}). instance({name},0..{size - 1})."
        spans = self.traces.spans(trace)
        if PRECEDES in self.order.own.replaced:
            return graph_facts(name, [span.label for span in spans], ())
        return (level_facts if self.order.by_levels else order_facts)(name, spans)


def _escaped(term: str) -> str:
    return term.replace("{", "{{").replace("}", "}}")


def of_query(traces: Traces, data: Data, query: Query) -> list[Atoms]:
    """The facts that a query's tests and qualifiers read."""
    merged: dict[str, Atoms] = {}
    for atoms in (*_tests(traces, data, query), *_qualifiers(traces, data, query)):
        present = atoms.present | merged.get(atoms.template, atoms).present
        merged[atoms.template] = atoms._replace(present=present)
    return list(merged.values())


def _tests(traces: Traces, data: Data, query: Query) -> Iterator[Atoms]:
    for node, of_case in dict.fromkeys(with_subjects(query)):
        subject, size = ("case", len(traces)) if of_case else ("{1}", len(traces.label))
        if isinstance(node, Test) and (of_case or not is_about_the_label(node, "I")):
            template = f"meets({_escaped(key(node))},{{0}},{subject})."
            yield Atoms(template, data.meets(node, of_case, np.arange(size)), of_case=of_case)


def _qualifiers(traces: Traces, data: Data, query: Query) -> Iterator[Atoms]:
    """Only for the labels of a leaf's sides, since qualifiers.lp joins all that it is given."""
    rows = np.arange(len(traces.label))
    inner = (node.operand for node in query.walk() if isinstance(node, Scope))
    for leaf, labels in (found for part in (query, *inner) for found in relations(part)):
        if not leaf.qualifiers:
            continue
        left, right = _labelled(traces, labels), _labelled(traces, labels_of(leaf.right))
        for name in (each.name for each in leaf.pairings if each.name.built_in() != "activity"):
            codes = data.codes(name, rows)
            template = f"value({_escaped(string(str(name)))},{{0}},{{1}},{{2}})."
            yield Atoms(template, (codes != MISSING) & (left | right), [codes])
        if leaf.windows:
            start, *edges = _moments(traces, data, leaf)
            yield Atoms(f"moment({window_key(leaf)},{{0}},{{1}},{{2}}).", right, [start])
            yield Atoms(f"window({window_key(leaf)},{{0}},{{1}},{{2}},{{3}}).", left, edges)


def _labelled(traces: Traces, labels: Possible) -> Bools:
    wanted = [labels is None or label in labels for label in traces.activities]
    return np.array(wanted, dtype=bool)[traces.label]


def _moments(traces: Traces, data: Data, leaf: Leaf) -> list[Ints]:
    """Each instance's start and the edges of its window, ranked within its trace."""
    owner = np.tile(traces.owner, 3)
    start, complete = data.ends(leaf.operator.is_past, np.arange(len(traces.label)))
    least, most = data.gaps(leaf)
    times = np.concatenate([start, complete + least, complete + most])
    ranks = classes([owner, np.unique(times, return_inverse=True)[1]])
    at, low, high = np.split(ranks.of - np.searchsorted(owner[ranks.representatives], owner), 3)
    # Under an order of one's own, a gap may be negative, and is then within `WITHIN 1h`.
    return [at, low if any(each.least for each in leaf.windows) else np.zeros_like(low), high]


def of_own(traces: Traces, data: Data, own: OwnRules, case_of: CaseOf) -> list[Atoms]:
    """`time`, `text` and `number`, as far as the rules read them."""
    found = [_value(traces, data, value, case_of) for value in own.values]
    return [*found, _times(traces, data, own, case_of)] if own.time else found


def _times(traces: Traces, data: Data, own: OwnRules, case_of: CaseOf) -> Atoms:
    clock, starts = data.clock, traces.offsets[:-1][np.diff(traces.offsets) > 0]
    first = np.repeat(
        np.minimum.reduceat(clock.start, starts), np.diff([*starts, len(clock.start)])
    )
    start, complete = ((each - first) // clock.per_second for each in (clock.start, clock.complete))
    for row in np.flatnonzero(complete > MOST)[:1]:
        case = quoted(case_of(int(traces.owner[row])))
        reason = f"case {case} lasts longer than the {MOST:,} that clingo's integers can count"
        raise fault(own.time, reason, "if times are plain numbers, save them in a larger unit")
    columns = [start.astype(np.int64), complete.astype(np.int64)]
    return Atoms("time({0},{1},{2},{3}).", np.ones(len(start), dtype=bool), columns)


def _value(traces: Traces, data: Data, value: ReadValue, case_of: CaseOf) -> Atoms:
    codes, values = _column(traces, data, value)
    present = np.array([*(each is not None for each in values), False])[codes]
    head = "case_{}({{0}}," if value.of_case else "{}({{0}},{{1}},"
    if value.digits is None:
        terms = np.array([string(str(each)) for each in values], dtype=object)
        template = f"{head.format('text')}{_escaped(value.written)},{{2}})."
        return Atoms(template, present, [codes], terms, value.of_case)

    numbers = np.array([*(_scaled(each or 0, value.digits) for each in values), 0])[codes]
    owner = np.arange(len(traces)) if value.of_case else traces.owner
    for trace in np.flatnonzero(np.bincount(owner, np.abs(numbers)) > MOST)[:1]:
        case = quoted(case_of(int(trace)))
        reason = (
            f"with D = {value.digits}, the numbers of {value.written} in case {case} add up to "
            f"more than the {MOST:,} that clingo's integers can hold"
        )
        raise fault(value.name.place, reason, "use a smaller D, which may be negative")
    template = f"{head.format('number')}{_escaped(value.written)},{value.digits},{{2}})."
    return Atoms(template, present, [numbers], None, value.of_case)


def _column(traces: Traces, data: Data, value: ReadValue) -> tuple[Ints, Sequence[Any]]:
    if not (need := need_of(value)).is_time:
        return data.column(need)
    clock, size = data.clock, len(traces) if value.of_case else len(traces.label)
    ticks, codes = np.unique(clock.ticks("duration", value.of_case, np.arange(size)), False, True)
    codes = np.where(clock.filled, codes, MISSING) if value.of_case else codes
    return codes, [Decimal(each) / clock.per_second for each in ticks.tolist()]


def _scaled(number: Decimal | int, digits: int) -> int:
    """Times 10^digits, rounded with halves away from zero. What is too large stays too large.

    >>> _scaled(Decimal("-0.125"), 2), _scaled(Decimal("1e40"), 0) > MOST
    (-13, True)
    """
    sign, figures, exponent = Decimal(number).as_tuple()
    exact = Decimal((sign, figures, int(exponent) + digits))
    return MOST + 1 if exact.copy_abs() > MOST + 1 else int(exact.to_integral_value(ROUND_HALF_UP))
