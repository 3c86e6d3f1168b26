"""A finite alphabet that does for every log, however many activities its `~` sets range over.

Usually one label can stand for all activities that the queries do not name. But `~ALL{} isC` tells
one other activity from two. So each such leaf gets a spare label: if some activity decides the
leaf, the spare is that one. A lump stands for the rest. The log may lack spares and lump alike.
"""

from dataclasses import dataclass

from ...language.semantics import named
from ...language.tree import LabelSet, Leaf
from ..space import Space


@dataclass(frozen=True)
class Alphabet:
    activities: list[str]
    optional: list[str]
    lump: str | None


def alphabet(space: Space, exact: bool = False) -> Alphabet:
    """If `exact`, each label is one activity. That does for witnesses, but not for proofs."""
    spares = sum(_needs_spare(leaf, space.semantics) for leaf in space.leaves)
    if not spares and not any(map(_needs_every_other, space.leaves)):
        return Alphabet(space.activities, [], None)
    others = space.others(spares + 1 + exact)
    return Alphabet([*space.named, *others], others, None if exact else others[-1])


def survives_merging(leaf: Leaf, value: bool) -> bool:
    """If the leaf has this value for each of some labels, whether it does for them as one."""
    if leaf.is_universal:
        return True
    least, most = counts_of(leaf)
    return (most is None or most <= 0) if value else (least == 0 or (least, most) == (1, None))


def counts_of(leaf: Leaf) -> tuple[int, int | None]:
    """The least and the greatest count at which a leaf holds, unless it is universal."""
    if leaf.cardinality is None:
        return 1, None
    k = leaf.cardinality.k
    ranges = {">=": (k, None), ">": (k + 1, None), "=": (k, k), "<=": (0, k), "<": (0, k - 1)}
    return ranges[leaf.cardinality.comparison]


def _needs_spare(leaf: Leaf, semantics: str) -> bool:
    """Whether merging or adding labels of a `~` set on the left could change the leaf's value."""
    if not (isinstance(leaf.left, LabelSet) and leaf.left.complement):
        return False
    if leaf.is_universal:
        return not (leaf.left.quantifier == "ALL" and named(semantics).vacuous)
    return counts_of(leaf) != ((0, 0) if leaf.left.quantifier == "ALL" else (1, None))


def _needs_every_other(leaf: Leaf) -> bool:
    right = leaf.right
    return isinstance(right, LabelSet) and right.complement and right.quantifier == "ALL"
