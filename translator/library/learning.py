"""Queries that were learned from two groups of cases."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..engine.results.surprising import warnings_on
from ..errors import PoqlError, warn
from ..language.parser import as_query
from ..language.semantics import Meaning
from ..language.tree import Query
from ..mining.learning.literals import TRIED
from ..mining.learning.search import Found, check_limits, search
from ..mining.learning.two_groups import split, with_ids
from ..reasoning.space import deadline_in
from ..text import listed
from ..traces.contents import Choice
from ..views.rule_tables import Outset, Sheet, learned_sheet, no_gain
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
    """The best query of each size that does better than the smaller ones, and than a guess."""

    _columns = LearnedQuery._fields

    def __init__(self, rows: Sequence[LearnedQuery], outset: Outset, settled: Found | None) -> None:
        self._rows, self._outset, self._settled = rows, outset, settled

    @property
    def optimal_among(self) -> str:
        """The leaves that were tried, in words. `optimal` speaks of no others."""
        return self._outset.tried

    def __len__(self) -> int:
        return len(self._rows)

    def _row(self, number: int) -> LearnedQuery:
        return self._rows[number]

    def _record(self, row: LearnedQuery) -> dict[str, Any]:
        return super()._record(row) | {"optimal_among": self.optimal_among}

    def _no_gain(self) -> list[str]:
        """What was shown of the sizes behind the last row."""
        last = self._settled
        if last is None or last.query is not None:
            return []
        return [no_gain(last.size, last.optimal, bool(self._rows))]

    def _sheet(self) -> Sheet:
        return learned_sheet(self._rows, self._outset, self._no_gain())


class Target(NamedTuple):
    cases: Choice
    query: Query | None = None


def target_of(
    backing: Backing, query: Query | str | None, ids: Iterable[str] | None, semantics: Meaning
) -> Target:
    if query is not None and ids is None:
        parsed = as_query(query)
        answer = backing.engine.answer(parsed, semantics)
        warn([*warnings_on(backing.engine, parsed, semantics), *answer.warnings])
        return Target(answer.matches, parsed)
    if query is None and isinstance(ids, Iterable) and not isinstance(ids, str):
        return Target(with_ids(backing.contents, list(map(str, ids))))
    raise PoqlError("give either a target query, or as `cases` a list of case ids")


def learn(
    backing: Backing,
    target: Target,
    semantics: Meaning,
    max_leaves: int,
    without: Iterable[str],
    holdout: float,
    timeout: float | None,
    on_size: Callable[[Learned], object] | None = None,
) -> Learned:
    engine, deadline = backing.engine, deadline_in(timeout)
    seen, unseen = split(backing.contents, target.cases, holdout)
    left_out = [without] if isinstance(without, str) else list(map(str, without))
    check_limits(max_leaves, left_out, backing.contents.variants.activities)

    guess = np.full(len(seen.wanted), seen.wanted.sum() > seen.unwanted.sum())
    held_out_guess = sum(unseen.errors(guess)) if holdout else None
    tried = f"{TRIED}, that do not name {listed(left_out)}" if left_out else TRIED
    sizes = int(seen.wanted.sum()), seen.cases, unseen.cases
    outset = Outset(*sizes, held_out_guess, seen.unavoidable, tried)

    learned = Learned([], outset, None)
    for found in search(engine, semantics, seen, max_leaves, left_out, deadline):
        rows = list(learned)
        if (query := found.query) is not None:
            matches = engine.answer(query, semantics).matches.counts > 0
            sides = seen.errors(matches)
            held_out = sum(unseen.errors(matches)) if holdout else None
            figures = (*sides, seen.baseline, held_out, held_out_guess)
            rows.append(LearnedQuery(query, len(query.leaves), sum(sides), found.optimal, *figures))
        learned = Learned(rows, outset, found)
        if on_size is not None:
            on_size(learned)
    if learned and target.query is not None:
        warn(_restated(learned[-1], target.query))
    return learned


def _restated(best: LearnedQuery, target: Query) -> Iterator[str]:
    shared = [label for label in target.labels if label in best.query.labels]
    if shared and not best.errors:
        what = "is the target itself" if best.query == target else "only restates the target"
        options = " ".join(f"--without {shlex.quote(label)}" for label in shared)
        yield f"{best.query} {what}; to learn what else tells these cases apart, pass {options}"
