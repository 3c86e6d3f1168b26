"""A trace that a search has found, and how it is shown and saved."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ..engine.program.trace import reduction_of
from ..errors import LogError, warn
from ..reasoning.saving import written_time
from ..reasoning.specimen import Specimen, saved
from ..reasoning.valuation import Valuation, name_of
from ..reasoning.ways import spelled
from ..traces.spans import Span
from ..views.witnesses import Portrait, drawn_spans, witness_html, witness_line, witness_text
from .display import Drawable


class Witness(Specimen, Drawable):
    """An example or a counterexample. `holds` says, for each query, whether it holds here."""

    @staticmethod
    def of(found: Specimen) -> Witness:
        witness = Witness.__new__(Witness)
        vars(witness).update(vars(found))  # with all that has been worked out about it
        return witness

    @property
    def times(self) -> list[tuple[str, str]] | None:
        """The start and completion of each of `spans`, as they are saved, if a query reads time."""
        if self._times is None:
            return None
        kind, ends = self._times.kind, self._ends
        return [(written_time(kind, start), written_time(kind, end)) for start, end in ends]

    @property
    def values(self) -> list[dict[str, str]]:
        """The attributes of each of `spans`, as text. One that is missing is left out."""
        rows = self._values if self._sample is None else [r.values for r in self._sample.rows]
        return list(map(dict, rows))

    @property
    def case_values(self) -> dict[str, str]:
        """Likewise for the case, under the names that `CASE[…]` gives them."""
        return {name_of(column): value for column, value in self._case_values.items()}

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it as a log, on which the queries come out as `holds` says."""
        write_log([self], path)

    @property
    def _ends(self) -> list[Any]:
        return [row.ends for row in self._sample.rows] if self._sample and self._times else []

    @cached_property
    def _sketch(self) -> Portrait:
        spans, kind = self.spans, self._times.kind if self._times else "number"
        present = {name for values in (self._case_values, *self._values) for name in values}
        return Portrait(
            list(self.labels.values()) if spans is None else [span.label for span in spans],
            spans,
            self.reduction if spans is None else (),
            [(spelled(kind, start), spelled(kind, end)) for start, end in self._ends],
            self.values,
            self.case_values,
            {str(query): holds for query, holds in self.holds.items()},
            [name for name in Valuation(list(self.holds)).columns if name not in present],
        )

    def _picture(self) -> Sequence[Span] | None:
        return None if self.spans is None else drawn_spans(self.spans)

    def _graph(self) -> tuple[list[str], frozenset[tuple[int, int]]]:
        if (spans := self._picture()) is None:
            return list(self.labels.values()), self.reduction
        return [span.label for span in spans], reduction_of(spans)

    def _html(self) -> str:
        return witness_html(self._sketch, self.to_svg(graph=True))

    def _text(self) -> str:
        return witness_text(self._sketch)

    def _json(self) -> list[dict[str, Any]]:
        """Its instances. `start` and `complete` are levels."""
        instances: list[dict[str, Any]] = []
        times, values = self.times, self.values
        for place, label in enumerate(self._sketch.labels):
            first, last = (None, None) if self.spans is None else self.spans[place][:2]
            instance: dict[str, Any] = {"activity": label, "start": first, "complete": last}
            if self.spans is None:
                instance["precedes"] = sorted(b for a, b in self.closure if a == place)
            if times:
                instance["start_time"], instance["complete_time"] = times[place]
            if any(values):
                instance["values"] = values[place]
            instances.append(instance)
        return instances

    def __str__(self) -> str:
        return witness_line(self._sketch)


def write_log(witnesses: Sequence[Witness], path: str | os.PathLike[str]) -> None:
    """Write the traces as the cases 1, 2, …, unless the queries choose their ids."""
    try:
        log = saved(witnesses)
    except LogError as error:
        raise LogError(f"cannot write {path}: {error}") from None
    log.write(path)
    for case_id in log.ids[len(witnesses) :]:
        what = "every activity and attribute that the queries need"
        warn([f"added the case {case_id!r}, so that the log has {what}"])
