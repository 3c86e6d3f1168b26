"""What an explanation says, as plain data. The engine fills it in, and the views word it.

Instances are given as positions in the whole case, also within a scope.
"""

from __future__ import annotations

from dataclasses import InitVar, dataclass, field
from datetime import UTC, tzinfo
from typing import TYPE_CHECKING, Literal, Protocol

from .language.tree import Member, Query, Selector, Side
from .language.values import Pairing
from .traces.cases import Instance, Time
from .traces.spans import Span

FEW = 3
"""How many partners, obstacles or neighbours a finding names, unless it names all."""

Value = str | Time | None
"""An attribute as the log writes it; a time; a duration in seconds; or None if there is none."""

Standing = Literal["next", "later", "parallel", "earlier", "itself"]
"""Where the other instance is. For an operator of the past, later means further back."""

Partners = dict[int, list[int]]
"""Instances with their partners, all as positions in `Explanation.instances`."""


@dataclass(frozen=True)
class Check:
    """A test that decided a condition: with the value that it read, or else with a finding."""

    test: Query
    holds: bool
    value: Value = None
    unreadable: bool = False
    finding: Finding | None = None


@dataclass(frozen=True)
class PairedValues:
    pairing: Pairing
    holds: bool
    own: Value
    other: Value


@dataclass(frozen=True)
class Link:
    """Another instance, as a partner or as one that came close."""

    instance: int
    standing: Standing
    in_order: bool
    """Whether that is what the operator asks for."""
    gap: float | None
    """In seconds, if the two are in the order that the operator looks for."""
    early: float | None
    late: float | None
    """By how much the gap misses the window."""
    tie: Literal["touching", "rows"] | None
    """If the two are parallel only because of a tie, the `--ties` that would order them."""
    comparisons: tuple[PairedValues, ...]
    picked: bool
    checks: tuple[Check, ...]
    """Why the right side's condition picks it, or does not."""


@dataclass(frozen=True)
class Obstacle:
    """A part of the right side for which there is no partner."""

    wanted: Side
    closest: tuple[Link, ...]
    """Empty, if there is no such instance at all."""
    others: int
    """How many more have such a label, apart from the instance itself."""


@dataclass(frozen=True)
class Finding:
    instance: int
    checks: tuple[Check, ...] = ()
    """Why the left side's condition picks it, or does not."""
    partners: tuple[Link, ...] = ()
    """The nearest ones; for ALL{…}, the nearest for each member."""
    partner_count: int = 0
    instead: tuple[int, ...] = ()
    """If it breaks isDF or isE, the first of its direct successors; likewise for the past."""
    instead_count: int = 0
    obstacles: tuple[Obstacle, ...] = ()
    obstacle_count: int = 0


class Evidence(Protocol):
    """The instances of one label or selector on the left of a leaf. Findings are made on demand."""

    left: Member

    def positions(self, satisfying: bool) -> list[int]: ...

    def findings(self, satisfying: bool, most: int | None) -> list[Finding]: ...

    def passed_over(self, most: int | None) -> tuple[list[Finding], int]: ...

    def partners(self, satisfying: bool) -> Partners: ...


@dataclass(frozen=True)
class Tally:
    """A leaf's count for one label or selector of its left side."""

    label: str
    count: int
    total: int
    holds: bool
    satisfying: Partners = field(init=False, repr=False)
    breaking: Partners = field(init=False, repr=False)
    """An instance that breaks `ALL{…}` may still have some partners."""
    of: InitVar[Evidence]

    def __post_init__(self, of: Evidence) -> None:
        vars(self)["_evidence"] = of

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            # These two fields can grow with the square of the case, so they wait to be read.
            if name not in ("satisfying", "breaking"):
                raise AttributeError(f"'Tally' object has no attribute {name!r}")
            return vars(self).setdefault(name, evidence(self).partners(name == "satisfying"))


def evidence(tally: Tally) -> Evidence:
    found: Evidence = vars(tally)["_evidence"]
    return found


@dataclass(frozen=True)
class Reason:
    """A node of the query with its value: children for a connective, tallies for a leaf.

    A scope has its child, and a tally for each of its selectors that has a condition.
    """

    query: Query
    holds: bool
    children: tuple[Reason, ...] = ()
    tallies: tuple[Tally, ...] = ()
    checks: tuple[Check, ...] = ()
    """For `CASE[…]`, the tests that decided."""
    kept: tuple[int, ...] | None = None
    """For a scope, the instances that lie in it."""


@dataclass(frozen=True)
class Account:
    """A case with the reasons for its answer."""

    case_id: str
    instances: list[Instance]
    spans: tuple[Span, ...]
    tree: Reason
    zone: tzinfo | None = UTC
    """In which to show times; None if the log has no times."""

    @property
    def holds(self) -> bool:
        return self.tree.holds


def bare(member: Member) -> Member:
    """A selector without its condition."""
    return member if isinstance(member, str) else Selector(member.label)
