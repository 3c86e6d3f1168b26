"""Cases grouped by their gist: the instances that a query speaks of, in their order.

For a query about A and B, the variants `A → X → B` and `Y → A → B → Z` both have the gist
`A → B`, and `(A ‖ B) → X` has another.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .contents import Choice
from .grouping import Ints, classes
from .spans import Traces

NO_GIST = -1


@dataclass(frozen=True, eq=False)
class Gists:
    """The gists of some cases. Those are taken in batches, each of one variant and one gist."""

    traces: Traces
    """The distinct gists, commonest first."""
    counts: Ints
    """The number of cases of each gist."""
    gist: Ints
    """Of each batch, as are `variant` and `size`."""
    variant: Ints
    size: Ints
    among: Choice
    """All the cases that were grouped."""
    of_cases: Sequence[Ints] | None = None
    """If the cases of a variant can differ: for each bucket, the gist of each case, or NO_GIST."""

    @cached_property
    def variant_counts(self) -> Ints:
        """In how many variants each gist occurs."""
        distinct = classes([self.gist, self.variant]).representatives
        return np.bincount(self.gist[distinct], minlength=len(self.counts))

    def cases(self, gist: int) -> Choice:
        own = self.gist == gist
        counts = np.bincount(self.variant[own], self.size[own], len(self.among.counts))
        if self.of_cases is None:
            return Choice(counts.astype(np.int64), self.among.masks)
        return Choice(counts.astype(np.int64), [each == gist for each in self.of_cases])

    def of_variant(self, variant: int) -> list[int]:
        found: list[int] = np.unique(self.gist[self.variant == variant]).tolist()
        return found
