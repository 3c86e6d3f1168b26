"""The space of all traces, searched from the smallest up."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from clingo import Function, Number, Symbol

from .. import progress
from ..compiler.encodings import encoding
from ..compiler.order import Order
from ..compiler.program import definitions
from ..compiler.rules import numbered, query_rules
from ..compiler.terms import string
from ..engine.solving import background
from ..engine.solving.solver import Search
from ..errors import PoqlError, Undecided, warn
from ..language.needs import needs
from ..language.semantics import AnySemantics, Meaning, named
from ..language.tree import LabelSet, Leaf, Query, members
from ..reading.attributes.names import is_of_case
from . import own_limits
from .labelling import Labelling
from .like_labels import unnamed
from .specimen import Specimen
from .timing import Timing
from .valuation import Valuation

DEFAULT_INSTANCES = 12
MAX_INSTANCES = 200  # grounding the order is cubic
_CONFLICTS = 10_000  # about a second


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
    """The size of the witness, or else the bound. If the time ran out, the size up to which there
    is none, and any witness may not be the smallest."""
    timed_out: bool = False


class Space:
    """All traces, with the times and values that some queries read, and the queries' rules on top.

    `query(N)` holds in an answer set when the Nth query does, counting from 0. The log has the
    `labels` besides those of the queries, and others unless it is `closed`. With a `variety`, so
    many traces may have different values and times.
    """

    def __init__(
        self,
        queries: Sequence[Query],
        semantics: AnySemantics | Meaning = "paper",
        any_order: bool = False,
        labels: Sequence[str] = (),
        *,
        closed: bool = False,
        variety: int = 1,
    ) -> None:
        self.meaning = named(semantics).of(*queries)
        self.queries, self.semantics, self.any_order = queries, self.meaning.name, any_order
        self.labelling = Labelling(queries, self.meaning, labels, closed)
        self.named, self.patterns = self.labelling.named, self.labelling.patterns
        self._valuation, self.timing = Valuation(queries, variety), Timing(queries, variety > 1)
        own_limits.refuse_what_is_not_searched(self.meaning.own, bool(self.timing))

    @cached_property
    def leaves(self) -> list[Leaf]:
        return list(dict.fromkeys(leaf for query in self.queries for leaf in query.leaves))

    @cached_property
    def nodes(self) -> list[Query]:
        return [node for query in self.queries for node in query.walk(conditions=True)]

    def others(self, count: int) -> list[str]:
        """Labels that the queries do not name: other, other2, other3, …"""
        return unnamed(self.named, count)

    @cached_property
    def activities(self) -> list[str]:
        """The named labels, and one for each way in which another can meet the tests."""
        return self.labelling.with_others(1)

    @property
    def is_plain(self) -> bool:
        """Whether the queries' rules alone decide a trace: no time, data or rules of one's own."""
        return not self.meaning.own and not any(map(needs, self.queries))

    def restrictions(self, size: int) -> tuple[str, ...]:
        """What a search up to this size takes for granted. Hardly any claim has one."""
        found = [*self.timing.restrictions(size), *self._valuation.restrictions(size)]
        found += own_limits.restrictions(self.meaning.own)
        if not self.labelling.is_complete:
            found.append("only the usual spellings of activities were tried")
        return tuple(found)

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
        parts = [encoding("generate"), definitions(self.meaning)]
        if self.any_order and not self.timing:  # only the orders of logs have times
            parts.append("any_order.")
        if self.timing or not all(map(is_of_case, self._valuation.columns)):
            parts.append(":- not activity(_).")  # a log with no event has no such column
        root, order = 1, Order(own=self.meaning.own)
        for number, query in enumerate(self.queries):
            parts += [query_rules(query, root, order), f"query({number}) :- holds({root},0)."]
            root += len(numbered(query))
        shown = ("bound/1", "activity/1", "label/3", "precedes/3", "query/1")
        return "\n".join([*parts, *(f"#show {each}." for each in shown)])

    def search(self, goal: Goal, bound: int) -> Search:
        """The traces of up to `bound` instances that meet the goal."""
        parts = [self._rules, self.labelling.facts(bound), self._valuation.rules(bound)]
        program = "\n".join([*parts, goal.rules, ":- not goal.", f"bound({bound})."])
        # As plain rules, counts get atoms for their partial sums. Without those, showing that
        # two counts agree takes time exponential in the number of instances.
        options = ("--trans-ext=all", "--heuristic=Domain")
        return Search(program, *options, differences=self.timing.rules(bound))

    def smallest(
        self, goal: Goal, bound: int, deadline: float = math.inf, after: int = -1
    ) -> Searched:
        """Among the traces of more than `after` instances."""
        least = max(goal.least, after + 1)
        reached, witness = least - 1, None

        def climb() -> None:
            nonlocal reached, witness
            for search, most in self._rooms(goal, least, bound, deadline):
                # Ruling out a range of sizes at once is far quicker than ruling out each. But where
                # it is hard, one size at a time leaves something to show when the time runs out.
                is_hard = False
                while most > reached:
                    upto = reached + 1 if is_hard else most
                    sizes = of_size(search, reached + 1, upto)
                    is_limited = upto > reached + 1 and deadline < math.inf
                    shown = search.within(_CONFLICTS, sizes) if is_limited else search.solve(sizes)
                    if shown is True:
                        is_hard = True
                    elif isinstance(shown, list):
                        witness, best = self.witness(shown), shown
                        most = len(witness) - 1
                    else:
                        reached = upto
                if witness is not None:
                    witness = self.witness(_pared(search, best, len(witness)))
                    return

        try:
            background.run(climb, deadline)
        except Undecided:
            return Searched(witness, reached, timed_out=True)
        return Searched(witness, bound if witness is None else len(witness))

    def _rooms(
        self, goal: Goal, least: int, bound: int, deadline: float
    ) -> Iterator[tuple[Search, int]]:
        """Programs with room for ever more instances. Small witnesses cost a small program."""
        room, seconds = least - 1, 0.0
        power = 4 if self.labelling.is_open else 3
        while room < bound:
            progress.report("Searching", (room + 1) / (bound + 1))
            before, room = room, min(bound, max(room, 0) + max(6, room // 2))
            # An abandoned grounding runs on, so do not begin one that would outlast the deadline.
            begun = time.monotonic()
            while before > 0 and begun + seconds * (room / before) ** power > deadline:
                if (room := room - 1) == before:
                    raise Undecided
            search = self.search(goal, room)
            seconds = time.monotonic() - begun
            yield search, room

    def witness(
        self, shown: Sequence[Symbol], activities: list[str] | None = None, turn: int = 0
    ) -> Specimen:
        """The trace in an answer set. Each `turn` takes other values, as far as there are any."""
        atoms = {
            name: [s.arguments for s in shown if s.name == name]
            for name in ("bound", "activity", "label", "precedes", "query", "twins")
        }
        room = max((bound.number for (bound,) in atoms["bound"]), default=0)
        if activities is None:
            there = {str(label) for (label,) in atoms["activity"]}
            activities = [each for each in self.labelling.in_room(room) if string(each) in there]
        text = {string(label): label for label in activities}
        labels = [text[str(label)] for _, _, label in sorted(atoms["label"])]
        arcs = [(one.number - 1, other.number - 1) for _, one, other in atoms["precedes"]]
        holding = {number.number for (number,) in atoms["query"]}
        holds = {query: number in holding for number, query in enumerate(self.queries)}
        copies = [1] * len(labels)
        for instance, twins in atoms["twins"]:
            copies[instance.number - 1] += twins.number
        values, case_values = self._valuation.read(shown, len(labels), room, turn)
        times = self.timing.read(shown, len(labels), room)
        return Specimen(
            labels,
            arcs,
            holds,
            self.meaning,
            activities,
            copies,
            times=times,
            values=values,
            case_values=case_values,
        )


def _pared(search: Search, shown: list[Symbol], size: int) -> list[Symbol]:
    """The same labels, with no value and no unused activity that the goal can do without."""
    labels = [atom for atom in shown if atom.name == "label"]
    kept = [*of_size(search, size, size), *map(search.literal, labels)]
    valued = (atom.arguments[:2] for atom in shown if atom.name == "has_way")
    wishes = [(Function("has_way", [*each, Function("missing")]), 1) for each in sorted(valued)]
    wishes += [(Function("activity", a.arguments[:1]), -1) for a in search.atoms("unnamed", 3)]
    for atom, sign in wishes:
        wish = sign * search.literal(atom)
        found = shown if (atom in shown) == (sign > 0) else search.within(100, [*kept, wish])
        if isinstance(found, list):
            shown, kept = found, [*kept, wish]
    return shown


def of_size(search: Search, least: int, most: int) -> list[int]:
    """Assumptions that give the trace from `least` to `most` instances."""
    last, beyond = (search.literal(Function("present", [Number(n)])) for n in (least, most + 1))
    return [last, -beyond] if least else [-beyond]


def deadline_in(timeout: float | None) -> float:
    if timeout is not None and not timeout >= 0:
        raise PoqlError("--timeout is a number of seconds, and not negative")
    return math.inf if timeout is None else time.monotonic() + timeout
