"""What the prover covers, and what its proofs assume."""

from ...language.conditions import Case, Scope
from ...language.tree import Leaf
from ..space import Space
from .alphabet import alphabet


def uncovered(space: Space) -> str:
    """The name of a construct that keeps the prover out, if there is one."""
    if space.any_order:
        return "--any-order"
    for node in space.nodes:
        if isinstance(node, Scope):
            return "scopes (ONLY and WITHOUT)"
        if isinstance(node, Case):
            return "CASE[…]"
        if isinstance(node, Leaf) and node.is_condition:
            return f"nested tests ([{node}])"
        if isinstance(node, Leaf) and node.qualifiers:
            return str(node.qualifiers[0])
    if space.patterns and alphabet(space).optional:
        return "LIKE beside a ~ set that depends on the number of activities"
    return ""


def assumption(space: Space) -> str:
    if space.named and alphabet(space).optional:
        return "~ is taken to range over the labels named here, and any number of others"
    return ""
