"""Deciding for every size: look for an invariant and for a witness by turns, until one is found."""

import time
from collections.abc import Iterator, Sequence
from itertools import count
from typing import cast

from ..space import Goal, Space
from ..specimen import Specimen
from .certificate import Detail, automaton, certificate, is_valid, trimmed
from .counters import Counting
from .coverage import assumption
from .ic3 import Steps, T, invariant
from .twins import multiplied


def settle(space: Space, goal: Goal) -> str | Specimen:
    """A certificate that no trace meets the goal, or a trace that does. It may never return."""
    ways: list[Steps[str] | Steps[Specimen]] = [proof(space, goal), multiplied(space, goal)]
    # Small witnesses have usually been ruled out by now, so the proof gets most of the time.
    price, spent = [1, 3], [0.0, 0.1]
    while True:
        turn, begun = spent.index(min(spent)), time.monotonic()
        try:
            next(ways[turn])
        except StopIteration as end:
            found: str | Specimen = end.value
            return found
        spent[turn] += price[turn] * (time.monotonic() - begun)


def proof(space: Space, goal: Goal) -> Steps[str]:
    """Goes on, with ever more detailed automata, until one of them has an invariant."""
    counting = Counting(space, goal)
    for detail in _details():
        if found := (yield from attempt(counting, detail, _claim(space, goal))):
            return found
    raise AssertionError


def for_every_k(space: Space, goal: Goal) -> str | None:
    """A certificate that does not depend on the value of any k, if there is one.

    With no cap, nothing says what a counter reaches. So k is a mere name in the program, and
    the proof covers each way in which the comparisons with it could come out.
    """
    return finished(attempt(Counting(space, goal), Detail(False, 1, 0), _claim(space, goal)))


def finished(steps: Steps[T]) -> T:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return cast("T", end.value)


def attempt(counting: Counting, detail: Detail, claim: Sequence[str]) -> Steps[str | None]:
    """A checked certificate; or None if the claim is false, or this detail too little."""
    program = automaton(counting, detail)
    yield
    found = yield from invariant(program)
    if found is None:
        return None
    if not is_valid(text := certificate(claim, program, trimmed(program, found))):
        raise AssertionError(f"a fault in poql: an invariant failed its check: {claim}")
    return text


def _claim(space: Space, goal: Goal) -> list[str]:
    lines = [f"A proof by poql, for traces of every size, in the {space.semantics} semantics:"]
    lines += [goal.absence, *(f"  query({n}): {query}" for n, query in enumerate(space.queries))]
    return [*lines, *filter(None, [assumption(space)])]


def _details() -> Iterator[Detail]:
    yield Detail(aged=False, many=1, cap=1)
    yield from (Detail(aged=True, many=n, cap=n) for n in count(1))
