"""Operators and cardinalities."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from ..errors import QueryError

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
        return self not in ("isC", "isS", "isE")

    @property
    def is_past(self) -> bool:
        return self in ("isDP", "isEP")

    @property
    def forwards(self) -> "Operator":
        """The operator that this one is on a trace read backwards, if it looks at the past."""
        return Operator(self[:-1] + "F") if self.is_past else self


OF_THE_PAPER = tuple(operator for operator in Operator if not operator.is_past)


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
