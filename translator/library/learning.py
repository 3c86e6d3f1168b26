"""Queries that were learned from two groups of cases."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..errors import PoqlError, warn
from ..language import advice
from ..language.parser import as_query
from ..language.semantics import Meaning
from ..language.tree import Query
from ..mining.learning.search import search
from ..mining.learning.two_groups import Examples, split, with_ids
from ..reasoning.space import deadline_in
from ..traces.contents import Choice
from ..views.rule_tables import Sheet, learned_sheet
from .backing import Backing
from .mined import Rows


class LearnedQuery(NamedTuple):
    query: Query
    leaves: int
    errors: int
    optimal: bool
    false_negatives: int
    """Cases of the target that the query misses."""
    false_positives: int
    baseline: int
    """The errors of guessing the larger group."""
    holdout_errors: int | None
    holdout_baseline: int | None


class Learned(Rows[LearnedQuery]):
    """The best query of each size that does better than the smaller ones."""

    _columns = LearnedQuery._fields

    def __init__(self, rows: list[LearnedQuery], seen: Examples, unseen: Examples) -> None:
        self._rows, self._seen, self._unseen = rows, seen, unseen

    def __len__(self) -> int:
        return len(self._rows)

    def _row(self, number: int) -> LearnedQuery:
        return self._rows[number]

    def _sheet(self) -> Sheet:
        seen, unseen = self._seen, self._unseen
        records = list(self._records())
        return learned_sheet(
            records, int(seen.wanted.sum()), seen.cases, unseen.cases, seen.unavoidable
        )


def target_of(
    backing: Backing, query: Query | str | None, ids: Iterable[str] | None, semantics: Meaning
) -> Choice:
    if query is not None and ids is None:
        parsed, activities = as_query(query), backing.contents.variants.activities
        answer = backing.engine.answer(parsed, semantics)
        warn([*advice.surprises(parsed, semantics, activities), *answer.warnings])
        return answer.matches
    if query is None and isinstance(ids, Iterable) and not isinstance(ids, str):
        return with_ids(backing.contents, list(map(str, ids)))
    raise PoqlError("give either a target query, or as `cases` a list of case ids")


def learn(
    backing: Backing,
    target: Choice,
    semantics: Meaning,
    max_leaves: int,
    without: Iterable[str],
    holdout: float,
    timeout: float | None,
) -> Learned:
    engine, deadline = backing.engine, deadline_in(timeout)
    seen, unseen = split(backing.contents, target, holdout)
    left_out = [without] if isinstance(without, str) else list(map(str, without))
    guess = np.full(len(seen.wanted), seen.wanted.sum() > seen.unwanted.sum())
    rows = []
    for query, optimal in search(engine, semantics, seen, max_leaves, left_out, deadline):
        matches = engine.answer(query, semantics).matches.counts > 0
        sides, baseline = seen.errors(matches), sum(seen.errors(guess))
        held = [sum(unseen.errors(each)) if holdout else None for each in (matches, guess)]
        rows.append(
            LearnedQuery(
                query, len(query.leaves), sum(sides), optimal, *sides, baseline, held[0], held[1]
            )
        )
    return Learned(rows, seen, unseen)
