"""The two named semantics, and the two readings in which they differ."""

from dataclasses import dataclass

from ..errors import PoqlError


@dataclass(frozen=True)
class Meaning:
    name: str
    vacuous: bool
    """A binary leaf with no cardinality holds on a trace that lacks its left label."""
    reflexive: bool
    """An instance is parallel to itself."""


SEMANTICS = {
    "paper": Meaning("paper", vacuous=True, reflexive=True),
    "cortado": Meaning("cortado", vacuous=False, reflexive=False),
}


def named(name: str) -> Meaning:
    if not isinstance(name, str) or name not in SEMANTICS:
        raise PoqlError(f"unknown semantics {name!r}; choose 'paper' or 'cortado'")
    return SEMANTICS[name]
