"""The cases of a log in parts. They stay in their buckets until someone asks for them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..traces.contents import Cases
from ..traces.grouping import Bools, Ints, offsets_of
from ..traces.spans import Traces
from .buckets import buckets_of
from .events import Convention, Losses
from .instances import Built
from .runners import Handle, Runner


@dataclass(frozen=True, eq=False)
class Bucket:
    built: Built
    positions: Ints
    """Where each case first appears in the log."""
    losses: Losses

    def account(self) -> tuple[tuple[str, ...], Counter[str], Losses]:
        return self.built.variants.activities, self.built.ignored, self.losses

    def tally(self, activities: tuple[str, ...]) -> tuple[Traces, Ints]:
        """Its variants over the whole log's alphabet, and their counts."""
        variants, code = self.built.variants, {label: n for n, label in enumerate(activities)}
        codes = np.array([code[label] for label in variants.activities], dtype=np.int64)
        return replace(
            variants, activities=activities, label=codes[variants.label]
        ), self.built.counts

    def ids(self, variants: Bools, most: int | None) -> tuple[Ints, Any]:
        chosen = self._chosen(variants)[:most]
        return self.positions[chosen], self.built.cases.names[chosen]

    def select(self, variants: Bools) -> tuple[Ints, Cases]:
        return self.positions[self._chosen(variants)], self.built.cases.select(variants)

    def find(self, case_id: str) -> Cases:
        return self.built.cases.find(case_id)

    def _chosen(self, variants: Bools) -> Ints:
        return np.flatnonzero(variants[self.built.cases.variant])

    def __sizeof__(self) -> int:
        """Tells Dask when to move buckets to disk."""
        cases = self.built.cases
        return cases.times.nbytes + 100 * len(cases) + 3 * self.built.variants.label.nbytes


@dataclass(frozen=True, eq=False)
class PartedCases:
    runner: Runner
    convention: Convention
    buckets: list[Handle]
    numbers: list[Ints]
    """For each bucket, the log's number of each of its variants."""

    def each(self, variants: Bools) -> list[tuple[Handle, Bools]]:
        """Each bucket, with a choice among the log's variants as one among its own."""
        return [
            (b, variants[numbers]) for b, numbers in zip(self.buckets, self.numbers, strict=True)
        ]

    def ids(self, variants: Bools, most: int | None = None) -> list[str]:
        positions, names = zip(*self._ask(Bucket.ids, variants, most), strict=True)
        ids: list[str] = np.concatenate(names)[
            np.argsort(np.concatenate(positions))[:most]
        ].tolist()
        return ids

    def select(self, variants: Bools) -> Cases:
        positions, found = zip(*self._ask(Bucket.select, variants), strict=True)
        cases = Cases(
            np.concatenate([each.names for each in found]),
            np.concatenate([n[each.variant] for n, each in zip(self.numbers, found, strict=True)]),
            offsets_of(np.concatenate([np.diff(each.offsets) for each in found])),
            np.concatenate([each.times for each in found]),
        )
        return cases.take(np.argsort(np.concatenate(positions)))

    def find(self, case_id: str) -> Cases:
        (home,) = buckets_of([case_id.encode(errors="replace")], len(self.buckets))
        asked = self.runner.call(Bucket.find, self.buckets[home], case_id)
        found: Cases = next(self.runner.values("Finding the case", [asked]))
        return replace(found, variant=self.numbers[home][found.variant])

    def _ask(self, method: Callable[..., Any], variants: Bools, *more: Any) -> list[Any]:
        calls = [self.runner.call(method, *each, *more) for each in self.each(variants)]
        return list(self.runner.values("Collecting cases", calls))
