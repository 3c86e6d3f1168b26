"""A trace that a search has found, and how it is saved as a log."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from functools import cached_property
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement

from ..engine.trace import Trace
from ..errors import LogError, warn
from ..language.tree import LabelSet, Query
from ..text import listed
from ..traces.spans import Span, canonical
from ..views.structure import plain, written
from .display import Drawable

ALPHABET_CASE = "alphabet"


class Witness(Trace, Drawable):
    """An example or a counterexample. `holds` says, for each query, whether it holds here."""

    def __init__(
        self,
        labels: Sequence[str],
        precedes: Iterable[tuple[int, int]],
        holds: dict[Query, bool],
        semantics: str,
        activities: Sequence[str],
    ) -> None:
        super().__init__(labels, precedes)
        self.holds, self.semantics, self.activities = holds, semantics, tuple(activities)

    @cached_property
    def spans(self) -> tuple[Span, ...] | None:
        """The instances with integer times, or None if no times give this order."""
        earlier: dict[int, set[int]] = {instance: set() for instance in self.labels}
        for one, other in self.closure:
            earlier[other].add(one)
        # Times exist exactly when the sets of predecessors nest. Each set is then a level.
        levels = sorted(set(map(frozenset, earlier.values())), key=len)
        if not all(low < high for low, high in pairwise(levels)):
            return None
        return canonical(
            [
                (
                    label,
                    levels.index(frozenset(earlier[i])),
                    sum(i not in each for each in levels) - 1,
                )
                for i, label in self.labels.items()
            ]
        )

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it as a log, on which the queries come out as `holds` says."""
        write_log([self], path)

    def _picture(self) -> tuple[Span, ...] | None:
        return self.spans

    def _graph(self) -> tuple[list[str], frozenset[tuple[int, int]]]:
        return list(self.labels.values()), self.reduction

    def __str__(self) -> str:
        if self.spans is not None:
            return written(self.spans)
        names = [f"{plain(label)}#{instance + 1}" for instance, label in self.labels.items()]
        linked = {instance for arc in self.reduction for instance in arc}
        arcs = [f"{names[one]} → {names[other]}" for one, other in sorted(self.reduction)]
        return ", ".join(arcs + [name for i, name in enumerate(names) if i not in linked])


def write_log(witnesses: Sequence[Witness], path: str | os.PathLike[str]) -> None:
    """Write the traces as the cases 1, 2, …"""
    from ..writing import output, tables

    cases: dict[str, Sequence[Span]] = {}
    for number, witness in enumerate(witnesses, 1):
        if witness.spans is None:
            raise LogError(f"cannot write {path}: no timestamps give this order, so no log has it")
        cases[str(number)] = witness.spans
    if missing := _needed_labels(witnesses):
        cases[ALPHABET_CASE] = [Span(0, 0, label) for label in missing]
        warn([f"added the case {ALPHABET_CASE!r}, so that ~ ranges over {listed(missing)} too"])
    if ".xes" in output.format_of(path):
        output.write(_document(cases), path)
    elif all(cases.values()):
        output.write(tables.flattened(_document(cases), range(sum(map(len, cases.values())))), path)
    else:
        raise LogError(f"cannot write {path}: a table cannot hold the empty trace; write XES")


def _needed_labels(witnesses: Sequence[Witness]) -> list[str]:
    """The labels that the traces lack, if a `~` set would mean something else without them."""
    used = {label for witness in witnesses for label in witness.labels.values()}
    for witness in witnesses:
        missing = [label for label in witness.activities if label not in used]
        for query, holds in witness.holds.items():
            sides = (side for leaf in query.leaves for side in (leaf.left, leaf.right))
            at_risk = missing and any(isinstance(s, LabelSet) and s.complement for s in sides)
            if at_risk and witness.satisfies(query, witness.semantics, activities=used) != holds:
                return missing
    return []


def _document(cases: dict[str, Sequence[Span]]) -> Iterator[Element]:
    from ..sources.table import NAME, START, TIME
    from ..writing.tables import header

    yield from header()
    for case_id, spans in cases.items():
        trace = Element("trace")
        SubElement(trace, "string", key=NAME, value=case_id)
        for span in spans:
            event = SubElement(trace, "event")
            SubElement(event, "string", key=NAME, value=span.label)
            for key, hours in ((START, span.first), (TIME, span.last + 0.5)):
                time = datetime(2000, 1, 1, tzinfo=UTC) + timedelta(hours=hours)
                SubElement(event, "date", key=key, value=time.isoformat())
        yield trace
