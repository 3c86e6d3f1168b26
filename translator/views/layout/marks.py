"""Which instances stand out in the picture of an explanation."""

from collections.abc import Iterable, Iterator

from ...accounts import Reason, evidence
from ...language.conditions import Case
from ...language.tree import And, Implies, Leaf, Or, Own

Marks = dict[int, str]

_WEIGHTS = ("obstacle", "partner", "satisfies", "breaks")
_MANY = 12


def deciding(root: Reason) -> Iterator[Reason]:
    """The leaves that give the query its value."""
    pending = [root]
    while pending:
        reason = pending.pop()
        children = reason.children
        if isinstance(reason.query, And | Or):
            children = tuple(child for child in children if child.holds == reason.holds)
        elif isinstance(reason.query, Implies) and reason.holds:
            children = children[1:] if children[0].holds else children[:1]
        pending += children
        if isinstance(reason.query, Leaf | Case | Own):
            yield reason


def marks_of(leaf: Reason, named: Iterable[tuple[int, str]]) -> Marks:
    """A leaf's own instances, and the partners and obstacles that its words name."""
    failing = [evidence(tally) for tally in leaf.tallies if not tally.holds]
    breaking = [at for each in failing for at in each.positions(False)]
    satisfying = [at for tally in leaf.tallies for at in evidence(tally).positions(True)]
    marks = [
        *named,
        *((at, "satisfies") for at in satisfying),
        *((at, "breaks") for at in breaking),
    ]
    # An instance breaks a leaf, and others are in its way, only if that makes a count fail. If
    # that is what decides, a crowd of the others must not push them out of the picture.
    is_universal = isinstance(leaf.query, Leaf) and leaf.query.is_universal
    if is_universal and not leaf.holds and len(satisfying) > _MANY:
        return merged(pair for pair in marks if pair[1] in ("breaks", "obstacle"))
    return merged(pair for pair in marks if failing or pair[1] != "obstacle")


def merged(marks: Iterable[tuple[int, str]]) -> Marks:
    """An instance with two marks keeps the weightier."""
    return dict(sorted(marks, key=lambda pair: _WEIGHTS.index(pair[1])))
