"""What is legal in a query but likely to surprise its author."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace

from ..errors import QueryError
from ..text import listed, nearest, quoted, shortened, visible
from .conditions import Scope, Test, anything, attribute, this
from .needs import with_subjects
from .operators import Operator
from .semantics import Meaning
from .tree import And, Implies, LabelSet, Leaf, Member, Query, Selector, members
from .wildcards import like

_MOST_SUGGESTIONS = 20  # each compares a label with the whole alphabet
_ZERO = ("= 0", "<= 0", "< 1")

Occurs = Callable[[Query], bool]
"""Whether some case of the log matches."""


def surprises(
    query: Query, semantics: Meaning, activities: Collection[str], occurs: Occurs | None = None
) -> list[str]:
    """Without `occurs`, two selectors with one label are taken to share an instance."""
    leaves = [node for node in query.walk(conditions=True) if isinstance(node, Leaf)]
    is_reflexive = semantics.reflexive and any(x.operator is Operator.PARALLEL for x in leaves)
    return [
        *_unknown_labels(
            query, activities, semantics.of(query).own.labels if semantics.own else ()
        ),
        *(_self_parallel(query, activities, occurs) if is_reflexive else ()),
        *_none_of_them(leaves),
        *_arrows_for_then(query),
    ]


def _unknown_labels(
    query: Query, activities: Collection[str], of_rules: Collection[str]
) -> Iterator[str]:
    known = set(activities)
    tests = [
        node
        for node, of_case in with_subjects(query)
        if isinstance(node, Test) and node.name.built_in(of_case) == "activity"
    ]
    texts = [(t.comparison, x.value) for t in tests for x in t.literals if x.kind == "text"]
    for pattern in dict.fromkeys(text for how, text in texts if how == "LIKE"):
        if not any(like(pattern, label) for label in activities):
            yield f"the log has no activity like {quoted(pattern)}{_instead(pattern, activities)}"
    named = dict.fromkeys(
        [*query.labels, *of_rules, *(text for how, text in texts if how != "LIKE")]
    )
    unknown = [label for label in named if label not in known]
    for label in unknown[:_MOST_SUGGESTIONS]:
        yield f"the log has no activity {quoted(label)}{_instead(label, activities)}"
    if rest := unknown[_MOST_SUGGESTIONS:]:
        yield f"the log also lacks {listed(rest)}"


def _instead(label: str, activities: Collection[str]) -> str:
    pattern = label.replace("%", "*")  # as SQL has it
    if {"*", "?"} & set(pattern) and (fit := [each for each in activities if like(pattern, each)]):
        meant = visible(str(anything().where(attribute("activity").like(pattern))))
        return f"; a label is not a pattern, but {meant} stands for {listed(fit, most=5)}"
    close = nearest(label, activities) or nearest(label, activities, cutoff=0)
    return f"; the nearest {'are' if close[1:] else 'is'} {listed(close)}" if close else ""


def _self_parallel(
    query: Query, activities: Collection[str], occurs: Occurs | None
) -> Iterator[str]:
    both: dict[str, None] = {}
    for left, right, scopes in _parallel_sides(query, activities, anything(), ()):
        named = {str(each.label) for each in (left, right) if each.label is not None}
        if len(named) > 1 or (name := next(iter(named), "*")) in both:
            continue
        if occurs and (conditions := _conjuncts(left.condition) + _conjuncts(right.condition)):
            with suppress(QueryError):  # beyond the limits of a query, the warning stands
                shared = Selector(next(iter(named), None), _all(conditions))
                asked: Query = shared.is_contained()
                for scope in scopes:
                    asked = replace(scope, operand=asked)
                if not occurs(asked):
                    continue
        both[name] = None
    if both:
        yield (
            f"isP has {listed(both)} on both sides, and in the paper's semantics every "
            "instance is parallel to itself; the cortado semantics asks for a second instance"
        )


def _parallel_sides(
    query: Query, activities: Collection[str], at_hand: Selector, scopes: tuple[Scope, ...]
) -> Iterator[tuple[Selector, Selector, tuple[Scope, ...]]]:
    """Each pair of members across an `isP` whose pairings let an instance be its own partner.

    The left of a test is what the rest of its selector picks. Scopes are innermost first.
    """
    pending = [(query, scopes)]
    while pending:
        node, scopes = pending.pop()
        inner = (node, *scopes) if isinstance(node, Scope) else scopes
        pending += ((child, inner) for child in reversed(node.children))
        for selector in map(_selector, node.spelled):
            parts = _conjuncts(selector.condition)
            for part in parts:
                rest = replace(selector, condition=_all([p for p in parts if p is not part]))
                yield from _parallel_sides(part, activities, rest, scopes)
        is_parallel = isinstance(node, Leaf) and node.operator is Operator.PARALLEL
        if isinstance(node, Leaf) and is_parallel and all(each.same for each in node.pairings):
            lefts = (at_hand,) if node.is_condition else members(node.left, activities)
            rights = list(map(_selector, members(node.right, activities)))
            yield from ((_selector(left), right, scopes) for left in lefts for right in rights)


def _selector(member: Member) -> Selector:
    return Selector(member) if isinstance(member, str) else member


def _conjuncts(condition: Query | None) -> list[Query]:
    if isinstance(condition, And):
        return list(condition.operands)
    return [] if condition is None else [condition]


def _all(conditions: list[Query]) -> Query | None:
    return And(tuple(conditions)) if conditions[1:] else next(iter(conditions), None)


def _arrows_for_then(query: Query) -> Iterator[str]:
    """Two arrows in a row between activities look like a sequence."""
    chains = [node for node in query.walk() if isinstance(node, Implies)]
    tails = {id(node.conclusion) for node in chains}
    for chain in (node for node in chains if id(node) not in tails):
        links: list[Query] = [chain]
        while isinstance(last := links[-1], Implies):
            links[-1:] = last.children
        steps = [_selector(step) for step in map(_contained, links) if step is not None]
        if len(steps) == len(links) > 2:
            with suppress(QueryError):  # too long to be written as a sequence
                rest = steps[-1]
                for step in reversed(steps[1:-1]):
                    rest = step.where(this().is_eventually_followed(rest))
                then = steps[0].is_eventually_followed(rest).at_least(1)
                rule = And(tuple(links[:-1])).implies(links[-1])
                yield visible(f'-> means "implies", so this says {rule}; for "then", write {then}')


def _contained(node: Query) -> Member | None:
    """The `A` of `A isC`."""
    if isinstance(node, Leaf) and node.operator is Operator.CONTAINED and not node.cardinality:
        return None if isinstance(node.left, LabelSet) else node.left
    return None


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
