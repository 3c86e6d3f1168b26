"""A finite alphabet that does for every log, however many activities its `~` sets range over.

Usually one label can stand for all activities that the queries do not name. But `~ALL{} isC` tells
one other activity from two. So each such leaf gets a spare label: if some activity decides the
leaf, the spare is that one. A lump stands for the rest. The log may lack spares and lump alike.
"""

from dataclasses import dataclass

from ...language.tree import LabelSet, Leaf
from ..labelling import counts_activities
from ..like_labels import representatives, unnamed
from ..space import Space
from .colours import scoped


@dataclass(frozen=True)
class Alphabet:
    activities: list[str]
    optional: list[str]
    lump: str | None


def alphabet(space: Space, exact: bool = False) -> Alphabet:
    """If `exact`, each label is one activity. That does for witnesses, but not for proofs."""
    if not _counting_sets(space):
        kinds = representatives(space.patterns, space.named)
        return Alphabet([*space.named, *(label for (label,) in kinds)], [], None)
    # In another scope, the same leaf may be decided by another activity.
    nodes = {each for query in space.queries for each in scoped(query)}
    on_the_left = (n for n, _ in nodes if isinstance(n, Leaf) and isinstance(n.left, LabelSet))
    spares = sum(counts_activities(leaf, space.meaning) for leaf in on_the_left)
    others = unnamed(space.named, spares + 1 + exact)
    return Alphabet([*space.named, *others], others, None if exact else others[-1])


def ranged_over(space: Space) -> tuple[str, ...]:
    """The named labels for which it matters whether the log has them."""
    sets = _counting_sets(space)
    return tuple(label for label in space.named if any(label not in each.labels for each in sets))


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


def _counting_sets(space: Space) -> list[LabelSet]:
    """The `~` sets that mean something else once the log has one more activity."""
    leaves = (node for node in space.nodes if isinstance(node, Leaf))
    counting = (leaf for leaf in leaves if counts_activities(leaf, space.meaning))
    return [s for leaf in counting for s in (leaf.left, leaf.right) if isinstance(s, LabelSet)]
