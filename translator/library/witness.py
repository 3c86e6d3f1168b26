"""A trace that a search has found, and how it is saved as a log."""

from __future__ import annotations

import os
from collections.abc import Sequence

from ..errors import LogError, warn
from ..language.tree import LabelSet
from ..reasoning.specimen import Specimen
from ..text import listed
from ..traces.spans import Span
from ..views.witnesses import drawn_graph, drawn_spans, witness_html, witness_line
from .display import Drawable

ALPHABET_CASE = "alphabet"


class Witness(Specimen, Drawable):
    """An example or a counterexample. `holds` says, for each query, whether it holds here."""

    @staticmethod
    def of(found: Specimen) -> Witness:
        witness = Witness.__new__(Witness)
        vars(witness).update(vars(found))  # with all that has been worked out about it
        return witness

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it as a log, on which the queries come out as `holds` says."""
        write_log([self], path)

    def _picture(self) -> tuple[Span, ...] | None:
        return drawn_spans(self)

    def _graph(self) -> tuple[list[str], frozenset[tuple[int, int]]]:
        return drawn_graph(self)

    def _html(self) -> str:
        return witness_html(self)

    def __str__(self) -> str:
        return witness_line(self)


def write_log(witnesses: Sequence[Witness], path: str | os.PathLike[str]) -> None:
    """Write the traces as the cases 1, 2, …"""
    from ..writing.level_log import write_spans

    cases: dict[str, Sequence[Span]] = {}
    for number, witness in enumerate(witnesses, 1):
        if witness.spans is None:
            raise LogError(f"cannot write {path}: no timestamps give this order, so no log has it")
        cases[str(number)] = witness.spans
    if missing := _needed_labels(witnesses):
        cases[ALPHABET_CASE] = [Span(0, 0, label) for label in missing]
        warn([f"added the case {ALPHABET_CASE!r}, so that ~ ranges over {listed(missing)} too"])
    write_spans(cases, path)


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
