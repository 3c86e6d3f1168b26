"""Traces to facts, for either encoding of the order."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import Any

from numpy.typing import NDArray

from ..traces.spans import Span
from .terms import string


def graph_facts(
    trace: int | str, labels: Sequence[str], precedes: Iterable[tuple[int, int]]
) -> str:
    """For order.lp: any acyclic graph over the instances, which are numbered from 0.

    >>> print(graph_facts(1, ["A", "B"], [(0, 1)]))
    trace(1). label(1,0,"A"). label(1,1,"B").
    precedes(1,0,1).
    """
    arcs = " ".join(f"precedes({trace},{one},{other})." for one, other in precedes)
    return f"{_labelled(trace, labels)}\n{arcs}"


def order_facts(trace: int | str, spans: Sequence[Span]) -> str:
    """For order.lp: a variant. It is sorted by start, so successors form a range.

    >>> print(order_facts(1, [Span(0, 0, "A"), Span(1, 1, "B"), Span(1, 1, "C")]))
    trace(1). label(1,0,"A"). label(1,1,"B"). label(1,2,"C").
    precedes(1,0,1..2).
    """
    firsts = [span.first for span in spans]
    later = (bisect_right(firsts, span.last) for span in spans)
    arcs = (
        f"precedes({trace},{i},{j}..{len(spans) - 1})."
        for i, j in enumerate(later)
        if j < len(spans)
    )
    return f"{_labelled(trace, [span.label for span in spans])}\n{' '.join(arcs)}"


def level_facts(trace: int | str, spans: Sequence[Span]) -> str:
    """For levels.lp and horizon.lp: a variant.

    >>> print(level_facts(1, [Span(0, 0, "A"), Span(1, 1, "B")]))
    trace(1). label(1,0,"A"). label(1,1,"B").
    level(1,0..1). span(1,0,0,0). span(1,1,1,1).
    """
    top = max((span.last for span in spans), default=-1)
    facts = " ".join(f"span({trace},{i},{span.first},{span.last})." for i, span in enumerate(spans))
    return f"{_labelled(trace, [span.label for span in spans])}\nlevel({trace},0..{top}). {facts}"


def alphabet_facts(activities: Iterable[str]) -> str:
    return "\n".join(["#defined activity/1.", *(f"activity({string(a)})." for a in activities)])


def column_facts(template: str, *columns: NDArray[Any]) -> str:
    """A line for each row of some columns."""
    return "\n".join(map(template.format, *(column.tolist() for column in columns)))


def _labelled(trace: int | str, labels: Sequence[str]) -> str:
    facts = (f"label({trace},{i},{string(label)})." for i, label in enumerate(labels))
    return " ".join([f"trace({trace}).", *facts])
