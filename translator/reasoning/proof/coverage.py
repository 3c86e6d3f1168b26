"""What the prover covers, and what its proofs assume."""

from ...language.needs import is_plain
from ..space import Space
from .alphabet import alphabet


def uncovered(space: Space) -> str:
    """The name of a construct that keeps the prover out, if there is one."""
    plain = all(not q._nesting and all(map(is_plain, q.leaves)) for q in space.queries)
    return "--any-order" if space.any_order else "" if plain else "selectors, qualifiers and scopes"


def assumption(space: Space) -> str:
    if space.named and alphabet(space).optional:
        return "~ is taken to range over the labels named here, and any number of others"
    return ""
