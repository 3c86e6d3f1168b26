"""Witnesses for large counts: a small trace whose instances are multiplied (twins.lp)."""

from collections.abc import Sequence
from itertools import count

from clingo import Symbol

from ...compiler.encodings import encoding
from ...compiler.terms import string
from ...engine.solving.solver import Search
from ..space import Goal, Space
from ..specimen import Specimen
from .counting import Counting
from .ic3 import Steps

_DIGITS = 14  # so an instance has up to 16,383 twins
_CONFLICTS = 500  # in one turn
_FEWEST = """
:- not sought.
% The spare labels are alike, so take them in order.
:- optional(A), optional(B), A < B, absent(A), not absent(B).
:- optional(A), optional(B), A < B, not label(0,_,A), label(0,_,B).
#minimize{ 1@1,I,self : present(I); N@1,I : twins(I,N); 1@0,A : optional(A), not absent(A) }.
#show label/3. #show precedes/3. #show twins/2. #show absent/1. #show query/1.
"""


def multiplied(space: Space, goal: Goal) -> Steps[Specimen]:
    """Goes on, with ever more different instances, until it has a witness."""
    counting = Counting(space, goal, exact=True)
    digits = min((counting.counters.largest - 1).bit_length(), _DIGITS)
    parts = [*map(encoding, ("generate", "order", "past", "twins")), counting.program(), _FEWEST]
    for room in count(4, 4):
        search = Search(
            "\n".join([*parts, f"digits({digits}). bound({room})."]), "--heuristic=Domain"
        )
        for _ in range(room**2):
            yield
            shown = search.within(_CONFLICTS)
            if shown is False:
                break
            if shown is not True:
                best = search.within(_CONFLICTS * 20)  # now that there is one, a smaller
                found = (_read(s, space, counting) for s in (best, shown) if isinstance(s, list))
                return _confirmed(min(found, key=len))
    raise AssertionError


def _read(shown: Sequence[Symbol], space: Space, counting: Counting) -> Specimen:
    absent = {str(atom.arguments[0]) for atom in shown if atom.name == "absent"}
    return space.witness(
        shown, [a for a in counting.alphabet.activities if string(a) not in absent]
    )


def _confirmed(witness: Specimen) -> Specimen:
    """The counters have found it, and the queries' ordinary rules must agree on the whole trace."""
    for query, holds in witness.holds.items():
        if witness.satisfies(query, witness.semantics, activities=witness.activities) != holds:
            raise AssertionError(f"a fault in poql: twins.lp and the compiler differ on {query}")
    return witness
