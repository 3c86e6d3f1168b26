"""Why a case satisfies a query, or does not.

The values and counts come from the engine, on that one case. Partners and obstacles are derived
when someone asks, and only for the instances that they ask about.
"""

from __future__ import annotations

import numpy as np

from ...accounts import FEW, Account, Finding, Partners, Reason, Tally, bare
from ...language.conditions import Case, Scope, Test
from ...language.operators import Operator
from ...language.semantics import Meaning
from ...language.tree import LabelSet, Leaf, Member, Own, Query, members
from ...traces.cases import Cases
from ...traces.grouping import Ints
from ..engine import Engine
from ..fast.connectives import Connective, connected
from ..fast.leaves import enough
from ..results.measures import union
from .findings import Investigation, checks, selection
from .one_case import OneCase, one_case
from .pairs import Encounters


class CaseEvidence:
    """The instances of one label or selector on the left of a leaf."""

    def __init__(self, case: OneCase, leaf: Leaf, left: Member) -> None:
        self._case, self._leaf, self.left = case, leaf, left
        rows = self._in_order(case.scoped.selected(left))
        satisfies = case.scoped.satisfying(leaf, rows)
        self._rows = {True: rows[satisfies], False: rows[~satisfies]}

    def positions(self, satisfying: bool) -> list[int]:
        positions: list[int] = self._case.scoped.data.outside(self._rows[satisfying]).tolist()
        return positions

    def findings(self, satisfying: bool, most: int | None) -> list[Finding]:
        """For the first few with their nearest partners; or with None, for all with all."""
        inquiry = Investigation(self._case, self._leaf, most and FEW)
        return [
            inquiry.finding(row, satisfying, selection(self._case, self.left, row))
            for row in self._rows[satisfying][:most].tolist()
        ]

    def passed_over(self, most: int | None) -> tuple[list[Finding], int]:
        """A few that have the label but fail the condition, and the number of all."""
        case, scoped, left = self._case, self._case.scoped, self.left
        if isinstance(left, str) or left.condition is None:
            return [], 0
        rows = self._in_order(np.setdiff1d(scoped.selected(bare(left)), scoped.selected(left)))
        # Those that have the tested values say more than those that lack them.
        names = {node.name for node in left.condition.walk() if isinstance(node, Test)}
        lacks = sum((case.lacking(name, rows) for name in names), np.zeros(len(rows)))
        shown = self._in_order(rows[np.argsort(lacks, kind="stable")[:most]])
        pairs = zip(scoped.data.outside(shown).tolist(), shown.tolist(), strict=True)
        return [Finding(at, selection(case, left, row)) for at, row in pairs], len(rows)

    def partners(self, satisfying: bool) -> Partners:
        scoped, positions = self._case.scoped, self.positions(satisfying)
        if self._leaf.right is None or not positions:
            return {position: [] for position in positions}
        candidates = union(scoped, members(self._leaf.right, scoped.traces.activities))
        found = Encounters(scoped, self._leaf).partners(self._rows[satisfying], candidates)
        lists = (np.sort(scoped.data.outside(rows)).tolist() for rows in found)
        return dict(zip(positions, lists, strict=True))

    def _in_order(self, rows: Ints) -> Ints:
        return rows[np.argsort(self._case.scoped.data.outside(rows))]


def account_of(engine: Engine, query: Query, semantics: Meaning, found: Cases) -> Account:
    case = one_case(engine, query, semantics.of(query), found)
    zone = engine.attributes.zone if engine.contents.report.timed else None
    spans = case.scoped.traces.spans(0)
    return Account(found.names[0], case.instances, spans, _reason(case, query), zone)


def _reason(case: OneCase, node: Query) -> Reason:
    scoped = case.scoped
    if isinstance(node, Case):
        (holds,) = scoped.passing(node.condition, np.arange(1), of_case=True).tolist()
        return Reason(node, holds, checks=tuple(checks(case, node.condition, None)))
    if isinstance(node, Own):
        return Reason(node, bool(scoped.passing(node, np.arange(1), of_case=True)[0]))
    if isinstance(node, Scope):
        inside = scoped.inside(node)
        child = _reason(case.inside(inside), node.operand)
        kept = sorted(inside.data.outside(np.arange(len(inside.traces.label))).tolist())
        tested = (each for each in dict.fromkeys(node.selectors) if bare(each) != each)
        picks = tuple(_tally(case, Leaf(each, Operator.CONTAINED), each) for each in tested)
        return Reason(node, child.holds, (child,), picks, kept=tuple(kept))
    if isinstance(node, Leaf):
        tallies = tuple(_tally(case, node, m) for m in members(node.left, scoped.traces.activities))
        quantifier = node.left.quantifier if isinstance(node.left, LabelSet) else "ALL"
        return Reason(node, _joined(case, quantifier, [t.holds for t in tallies]), (), tallies)
    children = tuple([_reason(case, child) for child in node.children])
    return Reason(node, _joined(case, type(node), [child.holds for child in children]), children)


def _tally(case: OneCase, leaf: Leaf, left: Member) -> Tally:
    found = CaseEvidence(case, leaf, left)
    count = len(found.positions(True))
    total = count + len(found.positions(False))
    (holds,) = enough(case.scoped, leaf, np.array([total]), np.array([count])).tolist()
    return Tally(str(left), count, total, holds, found)


def _joined(case: OneCase, connective: Connective, values: list[bool]) -> bool:
    columns, one = [np.array([value]) for value in values], np.ones(1, dtype=bool)
    return bool(connected(case.scoped.answers, connective, columns, lambda it, _: it, one)[0])
