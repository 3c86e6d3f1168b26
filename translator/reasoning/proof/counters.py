"""The automaton's counters as facts: what each counts, how far, and which of them are compared."""

import collections
from collections.abc import Iterator
from itertools import combinations, permutations
from typing import NamedTuple

from ...compiler.terms import string
from ...language.operators import Operator

_MOST_IN_SUMS = 6  # counters of a label; with more, their triples would swamp the state

Compared = frozenset[str]
_Thresholds = dict["Counter", set[int]]


class Counter(NamedTuple):
    labels: tuple[str, ...]
    operator: Operator = Operator.CONTAINED
    groups: frozenset[Compared] = frozenset()
    """An instance counts if the operator relates it to some term of each group."""

    def overlaps(self, other: "Counter") -> bool:
        return self != other and not set(self.labels).isdisjoint(other.labels)


class Counters:
    """Asking about a counter gives an atom, and notes what the automaton must keep for it."""

    def __init__(self) -> None:
        self._numbers: dict[Counter, int] = {}
        self._thresholds: _Thresholds = {}
        self._watched: set[str] = set()

    def reaches(self, counter: Counter, k: int) -> str:
        if k:
            self._thresholds.setdefault(counter, set()).add(k)
        return f"reaches({self._number(counter)},{k})"

    def beyond(self, one: Counter, other: Counter) -> str:
        self._watched.add(atom := self._term("beyond", one, other))
        return atom

    @property
    def largest(self) -> int:
        return max((k for each in self._thresholds.values() for k in each), default=1)

    def facts(self, cap: int) -> Iterator[str]:
        """With a cap, counters count up to it, and are compared to tell about larger counts."""
        thresholds = self._with_totals() if cap else self._thresholds
        watched = {*self._watched, *(self._comparisons(thresholds) if cap else ())}
        sets = self._sets()
        for counter in dict.fromkeys([*self._numbers, *thresholds]):
            number, ks = self._number(counter), sorted(thresholds.get(counter, ()))
            line = [f"counter({number},{counter.operator})."]
            line += [f"counts({number},{string(label)})." for label in counter.labels]
            for place, group in enumerate(sorted(counter.groups, key=sorted), 1):
                terms = [_name(group)] if (counter.operator, group) in sets else sorted(group)
                line.append(f"needs({number},{place}).")
                line += [f"member({number},{place},{term})." for term in terms]
            line += [f"threshold({number},{k})." for k in ks]
            line += [f"cap({number},{min(cap, ks[-1])})."] if cap and ks else []
            yield " ".join(line)
        yield from sorted({f"among({a},{_name(group)})." for _, group in sets for a in group})
        yield from (f"watched({fact})." for fact in sorted(watched))
        yield "reaches(C,0) :- counter(C,_)."

    def _with_totals(self) -> _Thresholds:
        """isC is judged at both ends, so it links the counters of one end to those of the other."""
        thresholds = {counter: set(ks) for counter, ks in self._thresholds.items()}
        for counter, ks in self._thresholds.items():
            if max(ks) > 1:
                thresholds.setdefault(Counter(counter.labels), set()).update(ks)
        return thresholds

    def _comparisons(self, thresholds: _Thresholds) -> Iterator[str]:
        """Counters are compared where they count the same labels, and one must get beyond 1."""
        large = {counter for counter, ks in thresholds.items() if max(ks) > 1}
        for one, other in permutations(thresholds, 2):
            if (one in large or other in large) and one.overlaps(other):
                yield self._term("beyond", one, other)
        for whole in filter(large.__contains__, thresholds):
            if len(parts := list(filter(whole.overlaps, thresholds))) < _MOST_IN_SUMS:
                for pair in combinations(parts, 2):
                    yield self._term("beyond", whole, *pair)
                    yield self._term("both", *pair)

    def _sets(self) -> set[tuple[Operator, Compared]]:
        """Labels that an operator only ever asks about together share their facts and marks."""
        asked = {(counter.operator, group) for counter in self._numbers for group in counter.groups}
        uses = collections.Counter((op, term) for op, group in asked for term in group)
        return {
            (op, group)
            for op, group in asked
            if len(group) > 1 and all(uses[op, t] + uses[op, every(t)] == 1 for t in group)
        }

    def _number(self, counter: Counter) -> int:
        return self._numbers.setdefault(counter, len(self._numbers) + 1)

    def _term(self, name: str, *counters: Counter) -> str:
        return f"{name}({','.join(str(self._number(each)) for each in counters)})"


def every(term: str) -> str:
    return f"every({term})"


def _name(group: Compared) -> str:
    return f"any({','.join(sorted(group))})"
