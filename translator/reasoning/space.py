"""The space of all traces, searched from the smallest up."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from clingo import Function, Number, Symbol

from .. import progress
from ..compiler.encodings import encoding
from ..compiler.facts import alphabet_facts
from ..compiler.rules import numbered, query_rules, semantics_facts
from ..compiler.selectors import like_facts
from ..compiler.terms import string
from ..engine.solving import background
from ..engine.solving.solver import Search
from ..errors import PoqlError, Undecided, warn
from ..language.conditions import Test
from ..language.needs import needs
from ..language.semantics import named
from ..language.tree import LabelSet, Leaf, Query, members
from .like_labels import representatives, unnamed
from .specimen import Specimen

DEFAULT_INSTANCES = 12
MAX_INSTANCES = 200  # grounding the order is cubic


class Goal(NamedTuple):
    """What a search is after."""

    rules: str
    """They derive `goal`."""
    absence: str = "no trace meets the goal."
    """What it means if there is no such trace."""
    least: int = 0
    """The fewest instances that count."""


DIFFER = Goal(
    "goal :- query(0), not query(1). goal :- query(1), not query(0).",
    "query(0) and query(1) are equivalent.",
)
ESCAPE = Goal("goal :- query(0), not query(1).", "query(0) implies query(1).")
SATISFY = Goal("goal :- query(0).", "no trace satisfies query(0).")
SATISFY_NON_EMPTY = Goal(SATISFY.rules, "no trace with an instance satisfies query(0).", least=1)


class Searched(NamedTuple):
    witness: Specimen | None
    reached: int
    """No smaller trace is a witness; and if there is none here, no trace of this size either."""
    timed_out: bool = False


@dataclass(frozen=True)
class Space:
    """All traces over the labels of some queries, with the queries' rules on top.

    `query(N)` holds in an answer set when the Nth query does, counting from 0.
    """

    queries: Sequence[Query]
    semantics: str = "paper"
    any_order: bool = False
    labels: Sequence[str] = ()
    """Labels to have besides those of the queries and the one that they do not mention."""

    def __post_init__(self) -> None:
        for need in (need for query in self.queries for need in needs(query)):
            raise PoqlError(f"reasoning over all traces covers control flow only, not {need}")

    @cached_property
    def leaves(self) -> list[Leaf]:
        return list(dict.fromkeys(leaf for query in self.queries for leaf in query.leaves))

    @cached_property
    def nodes(self) -> list[Query]:
        return [node for query in self.queries for node in query.walk(conditions=True)]

    @cached_property
    def named(self) -> list[str]:
        spelled = (label for query in self.queries for label in query.labels)
        return list(dict.fromkeys([*self.labels, *spelled, *self._tested(like=False)]))

    @cached_property
    def patterns(self) -> list[str]:
        return self._tested(like=True)

    def _tested(self, like: bool) -> list[str]:
        """The texts in tests. Those are all about the activity, since data is refused."""
        tests = (n for n in self.nodes if isinstance(n, Test) and (n.comparison == "LIKE") == like)
        return list(dict.fromkeys(each.value for test in tests for each in test.literals))

    def others(self, count: int) -> list[str]:
        """Labels that the queries do not name: other, other2, other3, …"""
        return unnamed(self.named, count)

    @cached_property
    def activities(self) -> list[str]:
        # SAME and DIFFERENT tell two other activities from one.
        count = 1 + any(isinstance(n, Leaf) and n.pairings for n in self.nodes)
        groups = representatives(self.patterns, self.named, count)
        return [*self.named, *(label for group in groups for label in group)]

    @cached_property
    def needed(self) -> int:
        """The instances that it takes to exceed every cardinality at once."""
        room: dict[tuple[object, ...], int] = {}
        for leaf in (leaf for leaf in self.leaves if leaf.cardinality):
            assert leaf.cardinality
            each = isinstance(leaf.left, LabelSet) and leaf.left.quantifier == "ALL"
            for left in members(leaf.left, self.activities) if each else [leaf.left]:
                key = (left, leaf.operator, leaf.right)
                room[key] = max(room.get(key, 0), leaf.cardinality.k + 1)
        return sum(room.values())

    def warn_of_the_limit(self) -> None:
        if self.needed > MAX_INSTANCES:
            limit = f"the search stops at the limit of {MAX_INSTANCES}"
            warn([f"these cardinalities may take up to {self.needed:,} instances, but {limit}"])

    def bound(self, max_instances: int | None) -> int:
        if max_instances is None:
            spare = min(len(self.activities), 32)  # a partner of each label
            return min(max(DEFAULT_INSTANCES, self.needed + spare), MAX_INSTANCES)
        if not isinstance(max_instances, int) or not 0 <= max_instances <= MAX_INSTANCES:
            raise PoqlError(f"--max-instances must be from 0 to the limit of {MAX_INSTANCES}")
        return max_instances

    @cached_property
    def _rules(self) -> str:
        parts = [encoding("generate"), encoding("order"), alphabet_facts(self.activities)]
        parts += [semantics_facts(named(self.semantics)), "any_order." * self.any_order]
        root = 1
        for number, query in enumerate(self.queries):
            parts += [query_rules(query, root), f"query({number}) :- holds({root},0)."]
            parts += [like_facts(query, self.activities)]
            root += len(numbered(query))
        return "\n".join([*parts, "#show label/3. #show precedes/3. #show query/1."])

    def search(self, goal: Goal, bound: int) -> Search:
        """The traces of up to `bound` instances that meet the goal."""
        # As plain rules, counts get atoms for their partial sums. Without those, showing that
        # two counts agree takes time exponential in the number of instances.
        options = ("--trans-ext=all", "--heuristic=Domain")
        return Search(f"{self._rules}\n{goal.rules}\n:- not goal.\nbound({bound}).", *options)

    def smallest(
        self, goal: Goal, bound: int, deadline: float = math.inf, after: int = -1
    ) -> Searched:
        """Among the traces of more than `after` instances."""
        least = max(goal.least, after + 1)
        reached = least - 1

        def climb() -> Searched:
            nonlocal reached
            for search, most in self._rooms(goal, least, bound, deadline):
                # Ruling out a range of sizes at once is far quicker than ruling out each.
                witness = None
                while most > reached:
                    if (shown := search.solve(of_size(search, reached + 1, most))) is None:
                        break
                    witness = self.witness(shown)
                    most = len(witness) - 1
                if witness is not None:
                    return Searched(witness, len(witness))
                reached = most
            return Searched(None, bound)

        try:
            return background.run(climb, deadline)
        except Undecided:
            return Searched(None, reached, timed_out=True)

    def _rooms(
        self, goal: Goal, least: int, bound: int, deadline: float
    ) -> Iterator[tuple[Search, int]]:
        """Programs with room for ever more instances. Small witnesses cost a small program."""
        room, seconds = least - 1, 0.0
        while room < bound:
            progress.report("Searching", (room + 1) / (bound + 1))
            before, room = room, min(bound, max(room, 0) + max(6, room // 2))
            # An abandoned grounding runs on, so do not begin one that would outlast the deadline.
            begun = time.monotonic()
            if before >= DEFAULT_INSTANCES and begun + seconds * (room / before) ** 3 > deadline:
                raise Undecided
            search = self.search(goal, room)
            seconds = time.monotonic() - begun
            yield search, room

    def witness(self, shown: Sequence[Symbol], activities: list[str] | None = None) -> Specimen:
        activities = self.activities if activities is None else activities
        text = {string(label): label for label in activities}
        atoms = {
            name: [s.arguments for s in shown if s.name == name]
            for name in ("label", "precedes", "query", "twins")
        }
        labels = [text[str(label)] for _, _, label in sorted(atoms["label"])]
        arcs = [(one.number - 1, other.number - 1) for _, one, other in atoms["precedes"]]
        holding = {number.number for (number,) in atoms["query"]}
        holds = {query: number in holding for number, query in enumerate(self.queries)}
        copies = [1] * len(labels)
        for instance, twins in atoms["twins"]:
            copies[instance.number - 1] += twins.number
        return Specimen(labels, arcs, holds, self.semantics, activities, copies)


def of_size(search: Search, least: int, most: int) -> list[int]:
    """Assumptions that give the trace from `least` to `most` instances."""
    last, beyond = (search.literal(Function("present", [Number(n)])) for n in (least, most + 1))
    return [last, -beyond] if least else [-beyond]


def deadline_in(timeout: float | None) -> float:
    if timeout is not None and not timeout >= 0:
        raise PoqlError("--timeout is a number of seconds, and not negative")
    return math.inf if timeout is None else time.monotonic() + timeout
