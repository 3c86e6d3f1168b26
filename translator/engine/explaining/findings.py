"""What there is to say of one instance: its values, its partners, or what stood in the way.

A finding takes one pass over the case, so findings are made only for the instances that are shown.
Instances are given as positions in the whole case, also within a scope.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from ...accounts import FEW, Check, Finding, Link, Obstacle, PairedValues, bare
from ...language.conditions import Test
from ...language.needs import Need
from ...language.operators import Operator
from ...language.tree import LabelSet, Leaf, Member, Not, Own, Query, Selector, Side, members
from ...traces.grouping import Ints
from ..results.measures import union
from .one_case import OneCase
from .pairs import STANDINGS, Encounters, Judged

_ALL = Selector(None)
_NEXT, _PREVIOUS = (Leaf(_ALL, Operator(name), _ALL) for name in ("isDF", "isDP"))
_INSTEAD = {"isDF": _NEXT, "isE": _NEXT, "isDP": _PREVIOUS, "isS": _PREVIOUS}


class Investigation:
    """Makes findings for one leaf, each with up to `most` partners. It speaks of rows."""

    def __init__(self, case: OneCase, leaf: Leaf, most: int | None) -> None:
        self._case, self._scoped, self._leaf, self._most = case, case.scoped, leaf, most
        self._pairs = Encounters(case.scoped, leaf)

    def finding(self, row: int, satisfies: bool, own: tuple[Check, ...] = ()) -> Finding:
        scoped, right, rows = self._scoped, self._leaf.right, np.array([row])
        few = self._most and FEW
        found = Finding(int(scoped.data.outside(rows)[0]), own)
        if not satisfies and (direct := _INSTEAD.get(self._leaf.operator)) is not None:
            (others,) = Encounters(scoped, direct).partners(rows, scoped.selected(_ALL))
            instead = np.sort(scoped.data.outside(others))
            found = replace(
                found, instead=tuple(instead[:few].tolist()), instead_count=len(instead)
            )
        if right is None:
            return found

        (partners,) = self._pairs.partners(rows, self._candidates)
        having, lacking = self._parts(right, partners)
        links: dict[int, Link] = {}
        for search in (self._search(row, wanted) for wanted in having[:few]):
            nearest = search.partners[: self._most and (1 if having[1:] else self._most)]
            links |= {link.instance: link for link in map(search.link, nearest)}
        return replace(
            found,
            partners=tuple(links.values()),
            partner_count=len(partners),
            obstacles=tuple(self._search(row, wanted).obstacle() for wanted in lacking[:few]),
            obstacle_count=len(lacking),
        )

    @cached_property
    def _candidates(self) -> Ints:
        return union(self._scoped, members(self._leaf.right, self._scoped.traces.activities))

    def _parts(self, right: Side, partners: Ints) -> tuple[list[Side], list[Side]]:
        """What has a partner, and what has none: each member of ALL{…}, or else the whole side."""
        if not isinstance(right, LabelSet) or right.quantifier == "ANY":
            return ([right], []) if len(partners) else ([], [right])
        is_partner = np.zeros(len(self._scoped.traces.label), dtype=bool)
        is_partner[partners] = True
        parts: dict[bool, list[Side]] = {True: [], False: []}
        for member in members(right, self._scoped.traces.activities):
            parts[bool(is_partner[self._scoped.selected(member)].any())].append(member)
        return parts[True], parts[False]

    def _search(self, row: int, wanted: Side) -> _Search:
        return _Search(self._case, self._leaf, self._pairs, row, wanted, brief=self._most == 1)


class _Search:
    """One instance against all that have a wanted label, whether or not they meet the condition."""

    def __init__(
        self, case: OneCase, leaf: Leaf, pairs: Encounters, row: int, wanted: Side, brief: bool
    ) -> None:
        self._case, self._leaf, self._row, self._wanted, self._brief = (
            case,
            leaf,
            row,
            wanted,
            brief,
        )
        scoped = case.scoped
        self._members = members(wanted, scoped.traces.activities)
        self.others = self.partners = union(scoped, list(map(bare, self._members)))
        if not len(self.others):
            return
        rows, picked = np.full(len(self.others), row), union(scoped, self._members)
        self._verdicts: Judged = pairs.verdicts(rows, self.others, np.isin(self.others, picked))
        self._gaps = pairs.gaps(rows, self.others)
        self.partners = self._nearest(np.flatnonzero(self._verdicts.partner))
        """Places in `others`, the nearest first."""

    def obstacle(self) -> Obstacle:
        """The closest in the right order and the closest parallel one; or else one of the rest."""
        if not len(self.others):
            return Obstacle(self._wanted, (), 0)
        _, standing, faults = self._verdicts
        beside = faults[0] & (standing == STANDINGS.index("parallel"))
        ranked = self._nearest(np.arange(len(self.others)))
        ranked = ranked[np.argsort(self._misses()[ranked], kind="stable")]
        ranked = ranked[np.argsort(faults[:, ranked].sum(axis=0), kind="stable")]
        groups = [~faults[0], beside]
        if not any(group.any() for group in groups):
            ahead = standing <= STANDINGS.index("later")
            other = standing != STANDINGS.index("itself")
            is_parallel = self._leaf.operator is Operator.PARALLEL
            groups = [next(g for g in (other if is_parallel else ahead, other, ~other) if g.any())]
        closest = [ranked[group[ranked]][0] for group in groups if group.any()]
        links = tuple(map(self.link, closest[: 1 if self._brief else None]))
        rest = set(self.others.tolist()) - {self._row, *self.others[closest[: len(links)]].tolist()}
        return Obstacle(self._wanted, links, len(rest))

    def link(self, place: int) -> Link:
        case, windows, other = self._case, self._leaf.windows, int(self.others[place])
        own, position = case.scoped.data.outside(np.array([self._row, other])).tolist()
        standing = STANDINGS[self._verdicts.standing[place]]
        disorder, unpicked, early, late, *unpaired = self._verdicts.faults[:, place].tolist()
        gap = int(self._gaps[place]) / Fraction(case.scoped.data.clock.per_second)
        least = max((Fraction(each.least.value) for each in windows if each.least), default=gap)
        most = min((Fraction(each.most.value) for each in windows if each.most), default=gap)
        has_gap = standing in ("next", "later") and self._leaf.operator is not Operator.PARALLEL
        comparisons = tuple(
            PairedValues(
                each, not fails, case.value(each.name, own), case.value(each.name, position)
            )
            for each, fails in zip(self._leaf.pairings, unpaired, strict=True)
        )
        # One member that picks it says why; if none does, each that might have says why not.
        asked = [
            m
            for m in self._members
            if other in case.scoped.selected(m if not unpicked else bare(m))
        ]
        found = (c for m in asked[: None if unpicked else 1] for c in selection(case, m, other))
        return Link(
            position,
            standing,
            not disorder,
            float(gap) if has_gap else None,
            float(least - gap) if early else None,
            float(gap - most) if late else None,
            _tie(case, own, position) if standing == "parallel" else None,
            comparisons,
            not unpicked,
            tuple(found),
        )

    def _nearest(self, places: Ints) -> Ints:
        """By the time between the two, on whichever side the other lies."""
        data = self._case.scoped.data
        (start,), (complete,) = data.ends(False, np.array([self._row]))
        starts, completes = data.ends(False, self.others[places])
        apart = np.maximum(np.maximum(starts - complete, start - completes), 0)
        steps = np.abs(self.others[places] - self._row)
        places, apart = (each[np.argsort(steps, kind="stable")] for each in (places, apart))
        return places[np.argsort(apart, kind="stable")]

    def _misses(self) -> Ints:
        """By how many ticks each gap misses the window."""
        _, _, early, late, *_ = self._verdicts.faults
        least, most = self._case.scoped.data.gaps(self._leaf)
        return np.where(late, self._gaps - most, np.where(early, least - self._gaps, 0))


def selection(case: OneCase, member: Member, row: int) -> tuple[Check, ...]:
    condition = None if isinstance(member, str) else member.condition
    return () if condition is None else tuple(checks(case, condition, row))


def checks(case: OneCase, condition: Query, row: int | None) -> Iterator[Check]:
    """The tests that give a condition its value, for an instance or with None for the case."""
    rows, of_case = np.array([row or 0]), row is None
    position = None if of_case else int(case.scoped.data.outside(rows)[0])

    def passes(node: Query) -> bool:
        return bool(case.scoped.passing(node, rows, of_case)[0])

    pending = [(condition, passes(condition))]
    while pending:
        node, holds = pending.pop()
        if isinstance(node, Test):
            read = (Need(node.name, of_case, each.kind) for each in node.literals)
            unreadable = not holds and any(case.is_unreadable(need, position) for need in read)
            yield Check(node, holds, case.value(node.name, position), unreadable)
        elif isinstance(node, Own):
            yield Check(node, holds)
        elif isinstance(node, Leaf):
            # One partner for each test, or else nesting would multiply them.
            yield Check(node, holds, finding=Investigation(case, node, 1).finding(row or 0, holds))
        elif isinstance(node, Not):
            pending.append((node.operand, not holds))
        else:
            pending += ((each, holds) for each in reversed(node.children) if passes(each) == holds)


def _tie(case: OneCase, one: int, other: int) -> Literal["touching", "rows"] | None:
    start, complete = case.scoped.data.clock.start, case.scoped.data.clock.complete
    touches = int(complete[one] == start[other]) + int(complete[other] == start[one])
    return (None, "touching", "rows")[touches]
