"""Deciding for every size: look for an invariant and for a witness by turns, until one is found."""

import math
import time
from collections.abc import Sequence
from itertools import combinations, count
from typing import cast

from ...engine.solving.solver import Search
from ..space import Goal, Space
from ..specimen import Specimen
from .certificate import Precision, automaton, certificate, is_valid, trimmed
from .counting import Counting
from .coverage import assumptions
from .ic3 import Steps, T, invariant
from .twins import witness

# How many marks to keep, and what is "many". The cheap ones come first.
_FEW_MARKS = ((0, 1), (1, 1), (2, 1), (0, 2), (1, 2), (3, 1), (2, 2))
_CAP_ABOVE_MANY = 2  # a higher cap costs far less than a higher "many", and often does as well


def settle(space: Space, goal: Goal) -> str | Specimen:
    """A certificate that no trace meets the goal, or a trace that does. It may never return."""
    counting, claim = Counting(space, goal), _claim(space, goal)
    # Small witnesses have usually been ruled out by now, so the proofs get most of the time.
    ways: list[Steps[str | Specimen | None]] = [
        _with_few_marks(counting, claim),
        _with_all_marks(counting, claim),
        witness(space, goal),
    ]
    share, spent = [4, 2, 1], [0.0, 0.03, 0.08]
    while True:
        turn, begun = spent.index(min(spent)), time.monotonic()
        try:
            next(ways[turn])
        except StopIteration as end:
            if (found := end.value) is not None:
                return cast("str | Specimen", found)
            spent[turn] = math.inf
        spent[turn] += (time.monotonic() - begun) / share[turn]


def _with_all_marks(counting: Counting, claim: Sequence[str]) -> Steps[str]:
    """Goes on, counting ever further, until an automaton has an invariant."""
    for many in count(1):
        detail = Precision(None, many, many + _CAP_ABOVE_MANY)
        if found := (yield from attempt(counting, detail, claim)):
            return found
    raise AssertionError


def _with_few_marks(counting: Counting, claim: Sequence[str]) -> Steps[str | None]:
    """Most proofs need no mark, or one or two, and IC3 is far quicker without the others.

    With the wrong marks it soon fails, so an attempt that takes long is worth finishing.
    """
    if found := (yield from attempt(counting, Precision((), 1, 1), claim)):
        return found
    atoms = Search(automaton(counting, Precision((), 1, 1))).atoms("mark", 1)
    marks = [atom.arguments[0] for atom in atoms]
    for size, many in _FEW_MARKS:
        for kept in combinations(marks, size) if size < len(marks) else ():
            detail = Precision(kept, many, many + _CAP_ABOVE_MANY)
            if found := (yield from attempt(counting, detail, claim)):
                return found
    return None


def for_every_k(space: Space, goal: Goal) -> str | None:
    """A certificate that does not depend on the value of any k, if there is one.

    With no cap, nothing says what a counter reaches. So k is a mere name in the program, and
    the proof covers each way in which the comparisons with it could come out.
    """
    return finished(attempt(Counting(space, goal), Precision((), 1, 0), _claim(space, goal)))


def finished(steps: Steps[T]) -> T:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return cast("T", end.value)


def attempt(counting: Counting, detail: Precision, claim: Sequence[str]) -> Steps[str | None]:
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
    return [*lines, *map(str, assumptions(space))]
