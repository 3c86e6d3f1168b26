"""What is legal in a query but likely to surprise its author."""

from collections.abc import Collection, Iterator

from ..text import listed, nearest, quoted
from .semantics import Semantics
from .tree import Implies, Leaf, Not, Operator, Query, members

_MOST_SUGGESTIONS = 20  # each compares a label with the whole alphabet


def unknown_labels(query: Query, activities: Collection[str]) -> Iterator[str]:
    known = set(activities)
    unknown = [label for label in query.labels if label not in known]
    for label in unknown[:_MOST_SUGGESTIONS]:
        close = nearest(label, activities) or nearest(label, activities, cutoff=0)
        yield f"the log has no activity {quoted(label)}" + (
            f"; the nearest are {listed(close)}"
            if len(close) > 1
            else f"; the nearest is {listed(close)}"
            if close
            else ""
        )
    if rest := unknown[_MOST_SUGGESTIONS:]:
        yield f"the log also lacks {listed(rest)}"


def self_parallel(query: Query, semantics: Semantics, activities: Collection[str]) -> Iterator[str]:
    both = {
        label: None
        for leaf in query.leaves
        if leaf.operator is Operator.PARALLEL
        for label in members(leaf.left, activities)
        if label in members(leaf.right, activities)
    }
    if both and semantics.reflexive:
        yield (
            f"isP has {listed(both)} on both sides, and in the paper's semantics every "
            "instance is parallel to itself; the cortado semantics asks for a second instance"
        )


def vacuous_leaves(query: Query) -> Iterator[Leaf]:
    """The leaves that can make the query true by having no instance to speak of."""
    pending = [(query, True)]
    while pending:
        node, positive = pending.pop()
        if isinstance(node, Leaf) and node.is_universal and positive:
            yield node
        for place, child in reversed(list(enumerate(node.children))):
            negated = isinstance(node, Not) or (isinstance(node, Implies) and place == 0)
            pending.append((child, positive != negated))
