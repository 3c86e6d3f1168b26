"""What the prover covers, and what its proofs assume. Whatever is not listed here is refused."""

from collections.abc import Iterator
from datetime import UTC
from itertools import combinations
from typing import Literal, NamedTuple

from ...errors import PoqlError
from ...language.conditions import Case, Scope, Test
from ...language.tree import And, Implies, LabelSet, Leaf, Not, Or, Query, Selector, This
from ...language.values import Name, Pairing, Window
from ...text import listed
from ..space import SATISFY, Space
from .alphabet import alphabet, ranged_over
from .colours import SEES_ITS_SCOPE
from .counting import Counting

_NODES = (And, Or, Not, Implies, Scope, Case, Leaf, Test)
_SIDES = (str, Selector, This, LabelSet, type(None))
_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=", "IN", "LIKE")
_KINDS = ("text", "number", "truth", "date", "duration")
_DAY = 86400  # no offset is that large


class Assumption(NamedTuple):
    """What a log must be like for a proof to hold in it."""

    kind: Literal["activities", "utc"]
    labels: tuple[str, ...] = ()
    """The activities that it must have."""

    def __str__(self) -> str:
        if self.kind == "utc":
            return "dates with no offset are taken to be in UTC"
        return f"~ is taken to range over {listed(self.labels)}, and any number of other activities"


def uncovered(space: Space) -> str:
    """The name of a construct that keeps the prover out, if there is one."""
    if space.any_order:
        return "--any-order"
    for name in (name for node in space.nodes for name in _unknown(node)):
        return name
    for predicate in space.meaning.own.replaced:
        return f"rules that redefine {predicate}"
    try:
        if space.patterns and alphabet(space).optional:
            return "LIKE beside a ~ set that depends on the number of activities"
        if any(node.conditions or getattr(node, "qualifiers", ()) for node in space.nodes):
            Counting(space, SATISFY)
    except PoqlError as beyond_a_limit:
        return str(beyond_a_limit)
    return ""


def _unknown(node: Query) -> Iterator[str]:
    if type(node) not in _NODES:
        yield str(node)
    for side in (node.left, node.right, *node.spelled) if isinstance(node, Leaf) else node.spelled:
        if type(side) not in _SIDES or not isinstance(getattr(side, "label", None), str | None):
            yield str(side)
    if isinstance(node, Leaf):
        if node.operator not in SEES_ITS_SCOPE:
            yield str(node.operator)
        yield from (str(each) for each in node.qualifiers if type(each) not in (Window, Pairing))
        yield from (str(each.name) for each in node.pairings if not _is_plain(each.name))
    if isinstance(node, Test):
        if not _is_plain(node.name):
            yield str(node.name)
        if node.comparison not in _COMPARISONS:
            yield node.comparison
        yield from (str(each) for each in node.literals if each.kind not in _KINDS)


def _is_plain(name: Name) -> bool:
    """A calendar part is not, nor is whatever else a name may come to carry."""
    return name == Name(name.text, name.backquoted)


def assumptions(space: Space) -> tuple[Assumption, ...]:
    found = [Assumption("activities", labels)] if (labels := ranged_over(space)) else []
    return (*found, Assumption("utc")) if _hangs_on_the_zone(space) else tuple(found)


def _hangs_on_the_zone(space: Space) -> bool:
    """Whether some zone might put two dates that one name is compared with in another order."""
    tests = (node for node in space.nodes if isinstance(node, Test))
    dates = {
        (test.name, each.measured(UTC), each.value[0].tzinfo is None)
        for test in tests
        for each in test.literals
        if each.kind == "date"
    }
    return any(
        name == other and (is_local or also_local) and abs(one - two) <= _DAY
        for (name, one, is_local), (other, two, also_local) in combinations(dates, 2)
    )
