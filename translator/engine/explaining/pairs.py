"""Pairs of instances before explain.lp: how they stand, and what keeps them from being partners.

The rules only compare a pair's levels with each other, its gap with the window, and its two values
of an attribute. So clingo gets ranks, and sees each arrangement once, for all pairs that have it:

                     first  last  horizon      the other's first, last
    levels             40    41     43                   47     47
    what clingo sees    0     1      2                    3      3       later, but not next
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from ...accounts import Standing
from ...compiler.encodings import encoding
from ...language.operators import Operator, OwnOperator
from ...language.tree import Leaf
from ...traces.attributes import MISSING
from ...traces.grouping import Bools, Ints, classes, owners, rows_of
from ..fast.answers import Facts, Row
from ..fast.instances import Instances

STANDINGS: tuple[Standing, ...] = get_args(Standing)

_FAULTS = ("order", "condition", "early", "late")
_PAIRS_AT_ONCE = 200_000


class Judged(NamedTuple):
    """clingo's answers, with a column for each pair."""

    partner: Bools
    standing: Ints
    """Positions in STANDINGS."""
    faults: Bools
    """A row for the order, the condition, too early, too late, and each SAME or DIFFERENT."""


class Encounters:
    """The pairs of one trace, as the operator and the qualifiers of one leaf see them."""

    def __init__(self, instances: Instances, leaf: Leaf) -> None:
        self._instances, self._leaf, self._past = instances, leaf, leaf.operator.is_past
        traces = instances.traces
        self._everyone = np.arange(len(traces.label))
        self._first, self._last = traces.levels(past=self._past)

    def verdicts(self, rows: Ints, others: Ints, picked: Bools) -> Judged:
        leaf, data, first, last = self._leaf, self._instances.data, self._first, self._last
        levels = (first[rows], last[rows], self._horizon[rows], first[others], last[others])
        arrangement = [rows == others, picked, self._derived(rows, others), *_ranks(levels)]
        if leaf.windows:
            least, most = data.gaps(leaf)
            gaps = self.gaps(rows, others)
            arrangement += _ranks((least, gaps, most))
        for codes in self._codes:
            own, theirs = codes[rows], codes[others]
            arrangement += [own != MISSING, theirs != MISSING, own != theirs]

        # Each arrangement is asked about once for each atom that it might have.
        pairings = tuple(each.same for each in leaf.pairings)
        reflexive = self._instances.semantics.reflexive
        rules, facts, size = _question(_forwards(leaf), bool(leaf.windows), pairings, reflexive)
        alike = classes(arrangement)
        asked = [np.tile(column[alike.representatives], size) for column in arrangement]
        atom = np.repeat(np.arange(size), len(alike.representatives))
        found = self._instances.answers.of_rows(rules, [atom, *asked], facts).reshape(size, -1)
        partner, standing, faults = np.split(found, [1, 1 + len(STANDINGS)])
        return Judged(partner[0, alike.of], standing.argmax(0)[alike.of], faults[:, alike.of])

    def gaps(self, rows: Ints, others: Ints) -> NDArray[Any]:
        """In ticks, from the end of one to the start of the other; negative if that lies back."""
        ends = self._instances.data.ends
        return np.subtract(ends(self._past, others)[0], ends(self._past, rows)[1])  # type: ignore[no-any-return]

    def partners(self, rows: Ints, candidates: Ints) -> Iterator[Ints]:
        """For each instance, all of its partners among the candidates."""
        line = candidates[np.argsort(self._first[candidates], kind="stable")]
        begin, end = self._stretches(rows, line)
        batch = np.cumsum(end - begin) // _PAIRS_AT_ONCE
        for some in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(batch)) + 1):
            edges = np.stack([begin[some], end[some]], axis=1).ravel()
            places, offsets = rows_of(edges, 2 * np.arange(len(some)))
            others, owner = line[places], owners(offsets)
            if len(others):
                found = self.verdicts(rows[some][owner], others, np.ones(len(others), bool)).partner
                others, owner = others[found], owner[found]
            yield from np.split(others, owner.searchsorted(np.arange(1, len(some))))[: len(some)]

    def _stretches(self, rows: Ints, line: Ints) -> tuple[Ints, Ints]:
        """The part of the line that is worth asking about: few partners take little work."""
        starts = self._first[line]
        after = starts.searchsorted(self._last[rows], "right")
        match _forwards(self._leaf):
            case Operator.PARALLEL:
                ends = np.maximum.accumulate(self._last[line])
                return ends.searchsorted(self._first[rows]), after
            case Operator.DIRECTLY_FOLLOWED:
                return after, starts.searchsorted(self._horizon[rows], "right")
            case Operator.EVENTUALLY_FOLLOWED:
                return after, np.full(len(rows), len(line))
            case "own":
                return np.zeros_like(after), np.full(len(rows), len(line))
            case other:
                raise NotImplementedError(f"explain.lp has no rules for {other}")

    def _derived(self, rows: Ints, others: Ints) -> Bools:
        """For `@name`, whether the user's rules have derived each pair."""
        if not isinstance(operator := self._leaf.operator, OwnOperator):
            return np.zeros(len(rows), dtype=bool)
        data, asked = self._instances.data, np.unique(self._instances.data.outside(rows))
        (one, other), size = data.own.pairs(operator.name, asked), data.own.offsets[-1]
        return np.isin(data.outside(rows) * size + data.outside(others), asked[one] * size + other)

    @cached_property
    def _horizon(self) -> Ints:
        return self._instances.relations.horizon(self._past, self._everyone)

    @cached_property
    def _codes(self) -> list[Ints]:
        data = self._instances.data
        return [data.codes(each.name, self._everyone) for each in self._leaf.pairings]


def _forwards(leaf: Leaf) -> str:
    """The operator as explain.lp knows it."""
    return "own" if isinstance(leaf.operator, OwnOperator) else leaf.operator.forwards


def _ranks(columns: Sequence[Any]) -> list[Ints]:
    """For each column, how many of the others are less; of the same length, or single numbers."""
    shape = np.broadcast_shapes(*map(np.shape, columns))
    ranks = np.zeros((len(columns), *shape), dtype=np.int8)
    for rank, column in zip(ranks, columns, strict=True):
        for other in columns:
            rank += other < column
    return list(ranks.astype(np.int64))


@lru_cache(maxsize=256)
def _question(
    operator: str, timed: bool, pairings: tuple[bool, ...], reflexive: bool
) -> tuple[str, Facts, int]:
    """The rules, the facts of one arrangement, and the number of atoms to ask about."""
    atoms = ["partner(T)", *(f"stands(T,{each})" for each in STANDINGS)]
    atoms += [f"fault(T,{each})" for each in (*_FAULTS, *range(len(pairings)))]
    rules = [encoding("pairs"), encoding("qualifiers"), encoding("explain")]
    rules += [f"operator({operator}).", "reflexive." if reflexive else ""]
    rules += [f"wants({x},{'same' if same else 'different'})." for x, same in enumerate(pairings)]
    rules += [f"#show T : atom(T,{number}), {atom}." for number, atom in enumerate(atoms)]

    def facts(t: int, row: Row) -> str:
        atom, itself, picked, derived, *rest = map(int, row)
        first, last, horizon, its_first, its_last, *rest = rest
        j = 1 - itself
        known = [f"atom({t},{atom}). pair({t},0,{j})."]
        known += [f"picked({t},{j})."] if picked else []
        known += [f"derived({t})."] if derived else []
        known.append(f"span({t},0,{first},{last}). horizon({t},0,{horizon}).")
        known.append(f"span({t},{j},{its_first},{its_last}).")
        if timed:
            least, gap, most, *rest = rest
            known.append(f"window(w,{t},0,{least},{most}). moment(w,{t},{j},{gap}).")
        for x in range(len(pairings)):
            has, other_has, differs = rest[3 * x : 3 * x + 3]
            known += [f"value({x},{t},0,0)."] if has else []
            known += [f"value({x},{t},{j},{differs})."] if other_has else []
        return " ".join(known)

    return "\n".join(rules), facts, len(atoms)
