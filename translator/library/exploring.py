"""What the explorer asks of a log and of a result, beyond their public methods."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import tzinfo
from functools import cached_property
from typing import Any

import numpy as np

from ..engine.program.trace import reduction_of
from ..engine.results.highlights import gists_of
from ..errors import QueryError
from ..language.own import OwnRules
from ..language.semantics import AnySemantics, Customised, named
from ..traces.attributes import MISSING, Column
from ..traces.cases import Detail
from ..traces.contents import Contents
from ..traces.gists import Gists
from ..traces.tallies import Group
from ..views.layout.listing import Listing
from ..views.wording.summary import Summary
from .log import Log, Result
from .measuring import Measuring
from .mined import Mined
from .result import summary_of


class Explored:
    """A log, for a front end that shows single cases and suggests values."""

    def __init__(self, log: Log) -> None:
        self._backing = log._backing

    @property
    def contents(self) -> Contents:
        return self._backing.contents

    @property
    def zone(self) -> tzinfo:
        return self._backing.attributes.zone

    def is_stale(self) -> bool:
        """Whether its file has changed since it was read."""
        return self._backing.loaded.source.is_stale()

    def case(self, case_id: str) -> Detail:
        return self._backing.case(case_id)

    def serves_cases(self, column: str) -> bool:
        """Whether an attribute of events has one value in each case, and so serves in CASE[…]."""
        try:
            self._backing.attributes.typed(column, True, "text")
        except QueryError:
            return False
        return True

    def commonest_texts(self, column: str, of_case: bool, most: int) -> list[str]:
        columns = self._backing.attributes.typed(column, of_case, "text").columns
        parts = self.contents.runner.map("Reading values", _commonest, columns, most)
        return [text for text, _ in sum(parts, Counter[str]()).most_common(most)]


def _commonest(column: Column, most: int) -> Counter[str]:
    codes, counts = np.unique(column.codes[column.codes != MISSING], return_counts=True)
    order = np.argsort(-counts, kind="stable")[:most]
    return Counter({column.values[codes[each]]: int(counts[each]) for each in order})


class Matches:
    """The cases of a result, as rows of a list: a row for each variant, or for each gist."""

    def __init__(self, result: Result) -> None:
        self.result, self._engine, self._cases = result, result._backing.engine, result._matches
        self._contents = result._backing.contents

    @cached_property
    def summary(self) -> Summary:
        return summary_of(self.result)

    @cached_property
    def measuring(self) -> Measuring:
        return Measuring(self.result._backing, *self.result._answered)

    def groups(self, attribute: str) -> list[Group]:
        return self.result._groups(attribute)

    @cached_property
    def gists(self) -> Gists:
        return gists_of(self._engine, *self.result._answered)

    def listing(
        self, sort: str, hide: Iterable[str], fold: bool, marked: bool, grouped: bool
    ) -> Listing:
        """If it is not `marked`, no instance stands out."""
        spoken = self.summary.spoken if marked else None
        gists = self.gists if grouped else None
        arrangement = (sort, frozenset(hide), fold, gists)
        return Listing(
            self._contents, self._cases.counts, spoken, *arrangement, reduce=reduction_of
        )

    def ids(self, row: int, grouped: bool, most: int | None = None) -> list[str]:
        cases = self.gists.cases(row) if grouped else self._contents.of_variant(self._cases, row)
        return self._contents.ids(cases, most)

    def group_with(self, case_id: str, variant: int) -> tuple[int, list[str]] | None:
        """The gist of a case of this variant, and all cases that have it; None for no match."""
        for gist in self.gists.of_variant(variant):
            if case_id in (ids := self.ids(gist, grouped=True)):
                return gist, ids
        return None


class _Combined(Customised):
    def __init__(self, name: str, own: OwnRules) -> None:
        self._meaning = replace(named(name), own=own)


def with_own_rules(name: str, own: OwnRules) -> AnySemantics:
    """A named semantics, with rules that have been read already."""
    return _Combined(name, own)


def best_fillings(mined: Mined, most: int) -> list[dict[str, Any]]:
    """As plain data."""
    return [mined._record(each) for each in mined[:most]]
