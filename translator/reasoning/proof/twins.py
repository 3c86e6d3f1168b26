"""Witnesses for large counts: a small trace whose instances are multiplied (twins.lp)."""

from collections.abc import Callable, Sequence
from functools import partial

from clingo import Function, Symbol, parse_term

from ...compiler.encodings import encoding
from ...compiler.terms import string
from ...engine.solving.solver import Search
from ...language.needs import needs
from ...language.tree import Leaf
from ..space import MAX_INSTANCES, Goal, Space
from ..specimen import Specimen
from .counting import Counting
from .ic3 import Steps

_DIGITS = 14  # so an instance has up to 16,383 twins
_CONFLICTS = 500  # in one turn
_FEWEST = """
:- not sought.
% The spare labels are alike, so take them in order.
:- optional(A), optional(B), A < B, absent(A), not absent(B).
:- optional(A), optional(B), A < B, not has(_,A), has(_,B).
#minimize{ 1@1,I,self : present(I); N@1,I : twins(I,N); 1@0,A : optional(A), not absent(A) }.
#show label/3. #show precedes/3. #show twins/2. #show absent/1. #show query/1.
"""


def witness(space: Space, goal: Goal) -> Steps[Specimen | None]:
    """Goes on, with ever more different instances, until it has one."""
    has_qualifiers = any(isinstance(node, Leaf) and node.qualifiers for node in space.nodes)
    if has_qualifiers or any(map(needs, space.queries)):
        # The counters only know laws of these, so what they allow need not exist.
        least = f":- not present({goal.least})." if goal.least else ""
        sized = goal._replace(rules=f"{goal.rules} {least} #minimize{{ 1,I : present(I) }}.")
        found = yield from _growing(partial(space.search, sized))
        return space.witness(found[1]) if found else None

    counting = Counting(space, goal, exact=True, may_mirror=False)
    digits = min((counting.counters.largest - 1).bit_length(), _DIGITS)
    parts = [*map(encoding, ("generate", "order", "twins")), counting.program(), _FEWEST]
    program = "\n".join([*parts, f"digits({digits})."])
    found = yield from _growing(lambda n: Search(f"{program} bound({n}).", "--heuristic=Domain"))
    if not found:
        return None
    search, shown = found
    best = search.within(_CONFLICTS * 20)  # now that there is one, a smaller
    read = (_read(each, space, counting) for each in (best, shown) if isinstance(each, list))
    return _confirmed(min(read, key=len))


def _growing(with_room: Callable[[int], Search]) -> Steps[tuple[Search, list[Symbol]] | None]:
    for room in range(4, MAX_INSTANCES + 1, 4):
        search = with_room(room)
        for _ in range(room**2):
            yield
            shown = search.within(_CONFLICTS)
            if shown is False:
                break
            if shown is not True:
                return search, shown
    return None


def _read(shown: Sequence[Symbol], space: Space, counting: Counting) -> Specimen:
    absent = {str(atom.arguments[0]) for atom in shown if atom.name == "absent"}
    activities = [a for a in counting.alphabet.activities if counting.term(a) not in absent]
    colouring = counting.colouring
    plain = {
        string(each): parse_term(string(colouring.activity(each))) for each in colouring.labels
    }

    def uncoloured(atom: Symbol) -> Symbol:
        *instance, label = atom.arguments
        return Function("label", [*instance, plain[str(label)]])

    return space.witness([uncoloured(a) if a.name == "label" else a for a in shown], activities)


def _confirmed(found: Specimen) -> Specimen:
    """The counters have found it, and the queries' ordinary rules must agree on the whole trace."""
    for query, holds in found.holds.items():
        if found.satisfies(query, found.semantics, activities=found.activities) != holds:
            raise AssertionError(f"a fault in poql: twins.lp and the compiler differ on {query}")
    return found
