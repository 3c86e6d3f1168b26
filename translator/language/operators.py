"""Operators and cardinalities."""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple

from ..errors import QueryError
from ..text import quoted
from .places import Place, fault

MAX_K = 1_000_000_000  # clingo's integers wrap at 32 bits

Comparison = Literal["<=", ">=", "=", "<", ">"]
COMPARISONS: tuple[Comparison, ...] = ("<=", ">=", "=", "<", ">")


class Operator(StrEnum):
    CONTAINED = "isC"
    START = "isS"
    END = "isE"
    DIRECTLY_FOLLOWED = "isDF"
    EVENTUALLY_FOLLOWED = "isEF"
    PARALLEL = "isP"
    DIRECTLY_PRECEDED = "isDP"
    EVENTUALLY_PRECEDED = "isEP"

    @property
    def long_name(self) -> str:
        return "is" + self.name.title().replace("_", "")

    @property
    def is_binary(self) -> bool:
        return _TRAITS[self].is_binary

    @property
    def is_past(self) -> bool:
        """Whether its partner comes earlier."""
        return _TRAITS[self].is_past

    @property
    def mirror(self) -> "Operator":
        """What it is on a trace read backwards."""
        return Operator(_TRAITS[self].mirror)

    @property
    def eventual(self) -> "Operator":
        """What it is if other instances may lie between."""
        return Operator(_TRAITS[self].eventual)

    @property
    def forwards(self) -> "Operator":
        """Its mirror, if it looks at the past."""
        return self.mirror if self.is_past else self


class _Traits(NamedTuple):
    is_binary: bool
    is_past: bool
    mirror: str
    eventual: str


_TRAITS = {
    "isC": _Traits(False, False, "isC", "isC"),
    "isS": _Traits(False, False, "isE", "isS"),
    "isE": _Traits(False, False, "isS", "isE"),
    "isDF": _Traits(True, False, "isDP", "isEF"),
    "isEF": _Traits(True, False, "isEP", "isEF"),
    "isP": _Traits(True, False, "isP", "isP"),
    "isDP": _Traits(True, True, "isDF", "isEP"),
    "isEP": _Traits(True, True, "isEF", "isEP"),
}

OF_THE_PAPER = tuple(map(Operator, ("isC", "isS", "isE", "isDF", "isEF", "isP")))


class OwnOperator(str):
    """`@name` as a binary operator: a user's rules derive `name(T,I,J)`."""

    is_binary, is_past = True, False
    place: Place | None = None

    @staticmethod
    def of(name: str, place: Place | None = None) -> "OwnOperator":
        operator = OwnOperator(f"@{own_name(name, place)}")
        operator.place = place
        return operator

    @property
    def name(self) -> str:
        return self[1:]


def own_name(given: str, place: Place | None = None) -> str:
    """The name of a predicate, given with or without its `@`."""
    if not isinstance(given, str) or not re.fullmatch(r"@?_*[a-z][A-Za-z0-9_]*", given):
        hint = "as in clingo, it begins with a small letter, and has only A to Z, digits and _"
        raise fault(place, f"{quoted(str(given))} is not the name of a predicate", hint)
    return given.removeprefix("@")


@dataclass(frozen=True)
class Cardinality:
    comparison: Comparison
    k: int

    def __post_init__(self) -> None:
        if self.comparison not in COMPARISONS:
            raise QueryError(f"a comparison is one of {', '.join(COMPARISONS)}")
        if isinstance(self.k, bool) or not hasattr(self.k, "__index__") or not 0 <= self.k <= MAX_K:
            raise QueryError(f"k must be a whole number from 0 to the limit of {MAX_K:,}")

    def __str__(self) -> str:
        return f"{self.comparison} {self.k}"
