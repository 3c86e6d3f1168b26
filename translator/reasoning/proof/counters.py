"""The automaton's counters as facts: what each counts, how far, and which of them are compared."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from ...compiler.terms import string
from ...language.operators import Operator
from .colours import Labels
from .pair_kinds import Qualifiers, key

_MOST_FOR_PAIRS = 5  # counters of a label; with more, all their pairs would swamp the state
_MOST_FAMILIES = 16  # of three or more, for one counter
_COUNTED_OUT = 4  # up to here, a higher cap is cheaper than more families
_LARGEST_SUM = 2**31 - 1


class Demand(NamedTuple):
    """What an instance must be related to: one with any of these labels."""

    labels: Labels
    qualifiers: Qualifiers = ()
    unless_absent: Labels | None = None
    """The labels of an activity that the log may lack. Then nothing is asked."""
    each: bool = False
    """They stand for many activities, and it must be related to each."""


class Counter(NamedTuple):
    labels: Labels
    operator: Operator = Operator.CONTAINED
    groups: tuple[Demand, ...] = ()
    scope: Labels | None = None
    """For the operators that look at other instances than their partners."""

    def overlaps(self, other: "Counter") -> bool:
        return self != other and not self.labels.isdisjoint(other.labels)


_Thresholds = dict[Counter, set[int]]
_Family = tuple[Counter, ...]


class Counters:
    """Asking about a counter gives an atom, and notes what the automaton must keep for it."""

    def __init__(self, everything: Labels, told_apart: Sequence[Labels] = ()) -> None:
        """A qualifier may treat the labels of each set in `told_apart` differently."""
        self._everything, self._told_apart = everything, told_apart
        self._numbers: dict[Counter, int] = {}
        self._thresholds: _Thresholds = {}
        self._watched: set[str] = set()
        self._sets: dict[Labels, str] = {}

    def number(self, counter: Counter) -> int:
        return self._numbers.setdefault(counter, len(self._numbers) + 1)

    def term(self, labels: Labels) -> str:
        """A label, or a name for a set of them."""
        if labels == self._everything:
            return "anything"
        if len(labels) == 1:
            return string(*labels)
        return self._sets.setdefault(labels, f"any({','.join(sorted(map(string, labels)))})")

    def reaches(self, counter: Counter, k: int) -> str:
        if k:
            self._thresholds.setdefault(counter, set()).add(k)
        return f"reaches({self.number(counter)},{k})"

    def beyond(self, one: Counter, other: Counter) -> str:
        self._watched.add(atom := f"beyond({self.number(one)},{self.number(other)})")
        return atom

    @property
    def largest(self) -> int:
        return max((k for each in self._thresholds.values() for k in each), default=1)

    def facts(self, cap: int) -> Iterator[str]:
        """With a cap, counters count up to it, and are compared to tell about larger counts."""
        thresholds = self._with_totals() if cap else self._thresholds
        comparisons = [f"watched({fact})." for fact in sorted(self._watched)]
        comparisons += self._comparisons(thresholds) if cap else []
        blocks = self._blocks()
        for counter in dict.fromkeys([*self._numbers, *thresholds]):
            number, ks = self.number(counter), sorted(thresholds.get(counter, ()))
            scope = "" if counter.scope is None else f"({self.term(counter.scope)})"
            line = [f"counter({number},{counter.operator}{scope})."]
            line += [f"counts({number},{string(label)})." for label in sorted(counter.labels)]
            for place, group in enumerate(counter.groups, 1):
                terms = self._members(group, blocks[counter.operator])
                line.append(f"needs({number},{place}).")
                line += [f"member({number},{place},{term})." for term in terms]
            line += [f"threshold({number},{k})." for k in ks]
            line += [f"cap({number},{min(cap, ks[-1])})."] if cap and ks else []
            yield " ".join(line)
        scopes = {self.term(each.scope) for each in self._numbers if each.scope is not None}
        yield from (f"scope({scope})." for scope in sorted(scopes))
        for labels, name in self._sets.items():
            yield from (f"among({string(label)},{name})." for label in sorted(labels))
        yield from dict.fromkeys(comparisons)
        yield "reaches(C,0) :- counter(C,_)."

    def _members(self, group: Demand, blocks: Iterable[Labels]) -> Iterator[str]:
        if group.each:
            yield f"each({self.term(group.labels)},{key(group.qualifiers)})"
        else:
            for term in (self.term(block) for block in blocks if block <= group.labels):
                yield f"such({term},{key(group.qualifiers)})" if group.qualifiers else term
        if group.unless_absent is not None:
            yield f"absent({self.term(group.unless_absent)})"

    def _blocks(self) -> dict[Operator, list[Labels]]:
        """Labels that an operator only ever asks about together share their facts and marks."""
        asked: dict[Operator, dict[Labels, None]] = {}
        for counter in self._numbers:
            sets = asked.setdefault(counter.operator, {})
            for group in counter.groups:
                cuts = self._told_apart if group.qualifiers else ()
                sets.update(dict.fromkeys([group.labels, *(group.labels & cut for cut in cuts)]))
        return {operator: _partition(list(sets)) for operator, sets in asked.items()}

    def _with_totals(self) -> _Thresholds:
        """isC is judged at both ends, so it links the counters of one end to those of the other."""
        thresholds = {counter: set(ks) for counter, ks in self._thresholds.items()}
        for counter, ks in self._thresholds.items():
            if max(ks) > 1:
                thresholds.setdefault(Counter(counter.labels), set()).update(ks)
        return thresholds

    def _comparisons(self, thresholds: _Thresholds) -> Iterator[str]:
        """Counters are compared where they count the same labels, and one must get beyond 1."""
        most = {counter: max(ks) for counter, ks in thresholds.items()}
        for one, other in permutations(most, 2):
            if max(most[one], most[other]) > 1 and one.overlaps(other):
                yield f"watched(beyond({self.number(one)},{self.number(other)}))."
        for whole in (counter for counter in most if most[counter] > 1):
            parts = sorted(filter(whole.overlaps, most), key=self.number)
            families: list[_Family] = []
            families += combinations(parts, 2) if len(parts) <= _MOST_FOR_PAIRS else []
            families += _families(whole, parts, most) if most[whole] > _COUNTED_OUT else []
            for family in families:
                if sum(map(most.__getitem__, family)) <= _LARGEST_SUM - len(family):
                    yield from self._sum(self.number(whole), family)

    def _sum(self, whole: int, family: _Family) -> Iterator[str]:
        numbers = sorted(map(self.number, family))
        name = f"({','.join(map(str, numbers))})"
        yield " ".join(f"in({number},{name})." for number in numbers)
        yield f"sum({whole},{name}). watched(beyond({whole},{name}))."
        for one, other in combinations(sorted(family, key=self.number), 2):
            if one.overlaps(other):
                yield f"watched(both({self.number(one)},{self.number(other)}))."


def _partition(sets: Sequence[Labels]) -> list[Labels]:
    """The labels of the sets, grouped by which sets they are in."""
    homes: dict[str, list[int]] = {}
    for number, labels in enumerate(sets):
        for label in labels:
            homes.setdefault(label, []).append(number)
    blocks: dict[tuple[int, ...], set[str]] = {}
    for label in sorted(homes):
        blocks.setdefault(tuple(homes[label]), set()).add(label)
    return list(map(frozenset, blocks.values()))


def _families(whole: Counter, parts: list[Counter], most: dict[Counter, int]) -> list[_Family]:
    """Parts whose sum may bound the whole. Any choice is sound, and all would be too many.

    They count different labels, or else the same ones in different ways.
    """
    found: list[Sequence[Counter]] = []
    for first in sorted(parts, key=lambda part: part[1:] != whole[1:]):
        # Those that count as the first does come first; then small sets, and high counts.
        order = sorted(parts, key=lambda p: (p[1:] != first[1:], len(p.labels), -most[p]))
        family = [first]
        for part in order:
            if part != first and not any(map(part.overlaps, family)):
                family.append(part)
        found.append(family)

    inside = [part for part in parts if part.labels <= whole.labels]
    found += [inside, [part for part in inside if part.operator is not Operator.CONTAINED]]
    for first in inside:
        alike = [part for part in inside if part.labels == first.labels]
        found += [alike, [part for part in alike if part.operator is first.operator]]
    if len(parts) <= _MOST_FOR_PAIRS:
        found += combinations(inside, 3)
    distinct = {frozenset(each): tuple(each) for each in found if len(each) > 1}
    is_new = (each for each in distinct.values() if each[2:] or len(parts) > _MOST_FOR_PAIRS)
    return list(is_new)[:_MOST_FAMILIES]
