"""The answer to a query, and the variants that it is made of."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..engine.evaluation import Outcome
from ..engine.explanation import Explanation, reasons
from ..engine.trace import reduction_of
from ..errors import PoqlError
from ..language import advice
from ..language.semantics import Semantics
from ..language.tree import Query, members
from ..text import listed, plural, quoted, shortened
from ..traces.contents import Contents
from ..traces.spans import Span
from ..views.structure import written
from .display import Displayable, Drawable, write_report

if TYPE_CHECKING:
    from .log import Log


class Variant(Drawable):
    """The cases of a log whose labelled orders are isomorphic. `str` writes the order."""

    def __init__(self, contents: Contents, index: int) -> None:
        self._contents, self._index = contents, index

    @property
    def index(self) -> int:
        """Its position in `Log.variants`."""
        return self._index

    @property
    def count(self) -> int:
        """Its number of cases."""
        return int(self._contents.counts[self._index])

    @property
    def case_ids(self) -> list[str]:
        return self._contents.cases.ids(np.arange(len(self._contents.counts)) == self._index)

    @property
    def spans(self) -> tuple[Span, ...]:
        """Its instances. One precedes another when its `last` is below the other's `first`."""
        return self._contents.variants.spans(self._index)

    @property
    def reduction(self) -> frozenset[tuple[int, int]]:
        """The arcs of its transitive reduction, between positions in `spans`."""
        return reduction_of(self.spans)

    def _picture(self) -> tuple[Span, ...]:
        return self.spans

    def _graph(self) -> tuple[list[str], frozenset[tuple[int, int]]]:
        return [span.label for span in self.spans], self.reduction

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Variant) and self.spans == other.spans

    def __hash__(self) -> int:
        return hash(self.spans)

    def __str__(self) -> str:
        return written(self.spans)

    def __repr__(self) -> str:
        return f"<poql.Variant of {plural(self.count, 'case')}: {shortened(str(self), 200)}>"


class Vacuous(NamedTuple):
    """How many cases match only because they lack an activity, and which they lack."""

    cases: int
    labels: list[str]


class Result(Displayable):
    """The cases of a log that satisfy a query. Its length is their number."""

    def __init__(self, log: Log, query: Query, semantics: Semantics, outcome: Outcome) -> None:
        self._log, self._query, self._semantics, self._outcome = log, query, semantics, outcome
        self._contents = log._contents

    @property
    def log(self) -> Log:
        return self._log

    @property
    def query(self) -> Query:
        return self._query

    @property
    def semantics(self) -> str:
        return self._semantics.name

    @cached_property
    def case_ids(self) -> list[str]:
        """The ids of the matching cases, in the log's order."""
        return self._contents.cases.ids(self._outcome.matches)

    @cached_property
    def variants(self) -> list[Variant]:
        """The matching variants, commonest first."""
        known = self._log._variants
        return [known[index] for index in np.flatnonzero(self._outcome.matches).tolist()]

    @property
    def leaves_evaluated(self) -> list[int]:
        """How many of the query's leaves each variant of `log.variants` needed."""
        counts: list[int] = self._outcome.leaves_evaluated.tolist()
        return counts

    @cached_property
    def warnings(self) -> list[str]:
        """Labels that the log lacks, and labels that are parallel to themselves."""
        activities = self._contents.variants.activities
        return [
            *advice.unknown_labels(self._query, activities),
            *advice.self_parallel(self._query, self._semantics, activities),
        ]

    @cached_property
    def vacuous(self) -> Vacuous:
        """The matches that are owed to "every A" being true where there is no A."""
        suspects = list(advice.vacuous_leaves(self._query))
        if not suspects or not self._semantics.vacuous:
            return Vacuous(0, [])
        leaves, variants = self._log._leaves, self._contents.variants
        strict = self._log._evaluate(self._query, replace(self._semantics, vacuous=False), True)
        owed = self._outcome.matches & ~strict.matches
        labels = {
            label: None for leaf in suspects for label in members(leaf.left, variants.activities)
        }
        absent = [
            label
            for label in labels
            if owed[np.unique(variants.owner[leaves.instances(label)])].sum() < owed.sum()
        ]
        return Vacuous(int(self._contents.counts[owed].sum()), absent)

    def explain(self, case_id: str) -> Explanation:
        """Why a case of the log matches, or does not."""
        case = self._contents.cases.find(str(case_id))
        if not len(case):
            first = listed(self._contents.cases.ids(self._log._everything, most=3))
            raise PoqlError(
                f"the log has no case {quoted(str(case_id))}; its first ids are {first}"
            )
        variants = self._contents.variants
        spans = variants.spans(case.variant[0])
        tree = reasons(self._query, self._semantics, spans, variants.activities)
        return Explanation(str(case_id), self._contents.instances(case, 0), spans, tree)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the matching cases, with every event and attribute, as XES, CSV or Parquet.

        A name that ends in `.html` gets a self-contained report instead. A log in parts writes
        Parquet as a folder of parts.
        """
        from ..writing import matches as handing

        log = self._log
        handing.refuse_input(path, log._data)
        if str(path).lower().endswith(".html"):
            write_report(self, path)
        else:
            handing.write(log._data, log._options, self._contents, self._outcome.matches, path)

    def to_frame(self) -> Any:
        """A pandas frame with a row a case: case_id, variant, instances, start and complete."""
        from ..writing.objects import case_frame

        return case_frame(self._contents, self._contents.cases.select(self._outcome.matches))

    def to_event_log(self) -> Any:
        """A pm4py EventLog for discovery, with one event for each instance."""
        from ..writing.objects import event_log

        return event_log(self._contents, self._contents.cases.select(self._outcome.matches))

    def __len__(self) -> int:
        return int(self._contents.counts[self._outcome.matches].sum())

    def __iter__(self) -> Iterator[str]:
        return iter(self.case_ids)

    def __repr__(self) -> str:
        return f"<poql.Result: {len(self):,} of {plural(len(self._log), 'case')}>"
