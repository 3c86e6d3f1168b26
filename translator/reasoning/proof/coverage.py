"""What the prover covers, and what its proofs assume."""

from ..space import Space
from .alphabet import alphabet


def uncovered(space: Space) -> str:
    """The name of a construct that keeps the prover out, if there is one."""
    return "--any-order" if space.any_order else ""


def assumption(space: Space) -> str:
    if space.named and alphabet(space).optional:
        return "~ is taken to range over the labels named here, and any number of others"
    return ""
