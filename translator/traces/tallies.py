"""Figures about some cases, instances or gaps, as the engine finds them and views show them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Group(NamedTuple):
    """The cases with one value."""

    value: str | None
    cases: int
    matches: int
    share: float
    median_duration: float | None
    """Of the matches, in seconds; or in the log's own numbers."""


class Spread(NamedTuple):
    """Some instances, and their amounts: gaps, durations, or the values of an attribute."""

    instances: int
    cases: int
    measured: int = 0
    """How many have an amount. With none, there are no figures."""
    median: float | None = None
    mean: float | None = None
    p90: float | None = None
    sum: float | None = None


class Division(NamedTuple):
    """A name that instances are divided by."""

    name: str
    of_case: bool


class Figures(NamedTuple):
    """The instances or gaps that were sought, in all and by their values."""

    of_gaps: bool
    whole: Spread
    amounts: NDArray[np.float64]
    """In ascending order."""
    measure: str
    """What the amounts are: `gap`, `duration`, or the name of an attribute."""
    in_seconds: bool
    """Else they are plain numbers."""
    by: Sequence[Division]
    groups: dict[tuple[str | None, ...], Spread]
    """For each combination of values that occurs. The largest come first, but calendar parts keep
    their own order."""
    warnings: list[str]
