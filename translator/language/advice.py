"""What is legal in a query but likely to surprise its author."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from ..text import listed, nearest, quoted, shortened, visible
from .operators import Operator
from .semantics import Meaning
from .tree import LabelSet, Leaf, Member, Query, Selector, members

_MOST_SUGGESTIONS = 20  # each compares a label with the whole alphabet
_ZERO = ("= 0", "<= 0", "< 1")


def surprises(query: Query, semantics: Meaning, activities: Collection[str]) -> list[str]:
    leaves = [node for node in query.walk(conditions=True) if isinstance(node, Leaf)]
    return [
        *_unknown_labels(query, activities),
        *_self_parallel(leaves if semantics.reflexive else [], activities),
        *_none_of_them(leaves),
    ]


def _unknown_labels(query: Query, activities: Collection[str]) -> Iterator[str]:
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


def _self_parallel(leaves: list[Leaf], activities: Collection[str]) -> Iterator[str]:
    both = {
        left or right or "*": None
        for leaf in leaves
        if leaf.operator is Operator.PARALLEL and all(each.same for each in leaf.pairings)
        for right in map(_label, members(leaf.right, activities))
        for left in map(_label, members(leaf.left, activities))
        if left == right or right is None or (left is None and not leaf.is_condition)
    }
    if both:
        yield (
            f"isP has {listed(both)} on both sides, and in the paper's semantics every "
            "instance is parallel to itself; the cortado semantics asks for a second instance"
        )


def _label(member: Member) -> str | None:
    label = member.label if isinstance(member, Selector) else member
    return None if label is None else str(label)


def _none_of_them(leaves: list[Leaf]) -> Iterator[str]:
    for leaf in leaves:
        left = leaf.left
        if isinstance(left, LabelSet) and left.quantifier == "ANY":
            several = left.complement or len(set(left.labels)) > 1
            if several and leaf.operator is Operator.CONTAINED and str(leaf.cardinality) in _ZERO:
                meant = replace(leaf, left=replace(left, quantifier="ALL"))
                yield visible(
                    f"{shortened(str(leaf), 200)} holds as soon as one of them is absent; "
                    f'for "none of them", write {meant}'
                )
