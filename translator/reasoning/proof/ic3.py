"""Property-directed reachability (Bradley's IC3) on induction.lp, with clingo as its solver.

A cube is a set of states: those in which some facts are true and some false. Frame N is a list
of cubes that no reading of up to N steps enters. Every state that refutes the claim is blocked,
frame by frame, and each blocked cube is widened as far as it stays unreachable. Once two frames
agree, their cubes are an invariant. Nothing here has to be trusted: certificate.py checks it.
"""

import heapq
from collections.abc import Generator, Iterable, Sequence
from itertools import count
from typing import TypeVar

from clingo import Function, Symbol

from ...engine.solving.solver import Search

T = TypeVar("T")
Steps = Generator[None, None, T]
"""A computation that pauses now and then, so that another can have its turn."""

Invariant = list[list[tuple[Symbol, bool]]]
"""The cubes outside it, as facts with their values."""

_Cube = tuple[int, ...]  # N if the Nth fact is true, -N if it is false

# With all facts ignored but a cube's, `enters` says that a step into the cube began outside it.
_ENTERING = """
:- outside(now).
known(F) :- fact(F).
known(open(A)) :- activity(A).
known((older(A,M); younger(A,M))) :- activity(A), kept(M), M != origin.
{ ignored(F) : known(F) }.
enters :- is(now,F), not is(next,F), not ignored(F).
enters :- is(next,F), not is(now,F), not ignored(F).
"""
# There are thousands of solves, and each is easy. States with few facts make for short proofs.
_QUICK_TO_START = ("--configuration=frumpy", "--heuristic=None", "--sign-def=neg")
# Cubes lose the facts at the end of this list first: the rest make for shorter proofs.
_DETAIL = {("tally", 2): 1, ("open", 1): 2, ("older", 2): 3, ("younger", 2): 3}
_DETAIL |= {("swapped", 2): 4, ("open", 3): 5}


def invariant(program: str) -> Steps[Invariant | None]:
    """An invariant that excludes every refuting state, or None if the automaton can reach one."""
    return _Frames(program).prove()


class _Frames:
    def __init__(self, program: str) -> None:
        search = self._search = Search(program + _ENTERING, *_QUICK_TO_START)
        now, following = Function("now"), Function("next")
        facts = [atom.arguments[0] for atom in search.atoms("known", 1)]
        self._facts = sorted(facts, key=lambda f: _DETAIL.get((f.name, len(f.arguments)), 0))
        self._now = [search.literal(Function("is", [now, f])) for f in self._facts]
        self._next = [search.literal(Function("is", [following, f])) for f in self._facts]
        self._ignored = [search.literal(Function("ignored", [f])) for f in self._facts]
        self._enters, self._refuted, self._started = (
            search.literal(Function(name)) for name in ("enters", "refuted", "started")
        )
        self._free_at_start = {n for n, f in enumerate(self._facts, 1) if f.name == "absent"}
        # Each cube is listed in the last frame that it is known for. Frame 0 is the start.
        self._cubes: list[list[_Cube]] = [[]]
        self._switches = [-self._started]
        self._entered_from: dict[tuple[_Cube, int], _Cube] = {}

    def prove(self) -> Steps[Invariant | None]:
        while True:
            last = len(self._cubes) - 1
            while (state := self._state([*self._frame(last), self._refuted])) is not None:
                if not (yield from self._block(state, last)):
                    return None
            self._cubes.append([])
            self._switches.append(self._search.switch())
            for frame in range(1, last + 1):
                for cube in list(self._cubes[frame]):
                    self._push(cube, frame)
                    yield
                if not self._cubes[frame]:
                    return [
                        [(self._facts[abs(n) - 1], n > 0) for n in cube]
                        for later in self._cubes[frame:]
                        for cube in later
                    ]

    def _push(self, cube: _Cube, frame: int) -> None:
        """Move a cube to the next frame, unless a step enters it. The last such step may still."""
        known = self._entered_from.get((cube, frame))
        if cube not in self._cubes[frame] or (known and not self._is_blocked(known, frame)):
            return
        if state := self._state(self._into(cube, frame + 1)):
            self._entered_from[cube, frame] = state
        else:
            self._add(cube, frame + 1)

    def _block(self, state: _Cube, last: int) -> Steps[bool]:
        """Show that the state is not in the last frame, by blocking its predecessors first."""
        age = count()
        pending = [(last, 0, state)]
        while pending:
            frame, _, state = pending[0]
            if self._meets_start(state):
                return False
            if not self._is_blocked(state, frame):
                if (before := self._state(self._into(state, frame))) is not None:
                    heapq.heappush(pending, (frame - 1, -next(age), before))
                    continue
                cube = self._widened(self._core(state), frame)
                while frame < last and (wider := self._unreachable(cube, frame + 1)):
                    cube, frame = wider, frame + 1
                self._add(cube, frame)
                yield
            heapq.heappop(pending)
            if frame < last:
                heapq.heappush(pending, (frame + 1, -next(age), state))
        return True

    def _widened(self, cube: _Cube, frame: int) -> _Cube:
        for dropped in reversed(cube):
            if dropped in cube:
                rest = tuple(n for n in cube if n != dropped)
                cube = self._unreachable(rest, frame) or cube
        return cube

    def _unreachable(self, cube: _Cube, frame: int) -> _Cube | None:
        """If no step from the frame before enters the cube: the part of it that shows this."""
        if self._meets_start(cube) or self._search.values(self._into(cube, frame), ()) is not None:
            return None
        return self._core(cube)

    def _core(self, cube: _Cube) -> _Cube:
        conflict = set(self._search.conflict)
        needed = {n for n in cube if _signed(self._next, n) in conflict}
        if self._meets_start(needed):
            needed.add(next(n for n in cube if not self._meets_start([n])))
        return tuple(n for n in cube if n in needed)

    def _into(self, cube: _Cube, frame: int) -> list[int]:
        """Assumptions for a step into the cube, from a state of the frame before outside it."""
        ignored = list(self._ignored)
        for n in cube:
            ignored[abs(n) - 1] *= -1
        target = (_signed(self._next, n) for n in cube)
        return [*self._frame(frame - 1), *ignored, self._enters, *target]

    def _frame(self, frame: int) -> list[int]:
        return self._switches[frame:]

    def _state(self, assumptions: Sequence[int]) -> _Cube | None:
        values = self._search.values(assumptions, self._now)
        return None if values is None else tuple(n if v else -n for n, v in enumerate(values, 1))

    def _meets_start(self, cube: Iterable[int]) -> bool:
        return all(n < 0 or n in self._free_at_start for n in cube)

    def _is_blocked(self, state: _Cube, frame: int) -> bool:
        values = set(state)
        return any(values.issuperset(cube) for later in self._cubes[frame:] for cube in later)

    def _add(self, cube: _Cube, frame: int) -> None:
        wider = set(cube)
        for cubes in self._cubes[1 : frame + 1]:
            cubes[:] = [other for other in cubes if not wider.issubset(other)]
        self._cubes[frame].append(cube)
        self._search.forbid([self._switches[frame], *(_signed(self._now, n) for n in cube)])


def _signed(literals: Sequence[int], n: int) -> int:
    return literals[n - 1] if n > 0 else -literals[-n - 1]
