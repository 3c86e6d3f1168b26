"""What every front end says about some instances or gaps.

>>> amount(93_784, True), amount(1_234_567.891, False), amount(0.012_345_678, False)
('1d 2h', '1,234,567.89', '0.0123457')
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

import numpy as np

from ...language.values import Name
from ...text import plural, shortened
from ...traces.tallies import Figures, Spread
from .moments import duration

_MOST_BARS = 10
_HOUR, _DAY = 3600, 86400
_ROUND_TIMES = (
    *(0.001, 0.01, 0.1, 1, 5, 15, 60, 300, 900, 1800),
    *(hours * _HOUR for hours in (1, 2, 4, 8, 12)),
    *(days * _DAY for days in (1, 2, 4, 7, 14, 30, 60, 90, 180, 365, 730, 1825)),
)
_ROUND_NUMBERS = [digit * 10.0**power for power in range(-9, 19) for digit in (1, 2, 5)]
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def amount(value: float | None, in_seconds: bool) -> str:
    """A plain number has six digits, or two decimals if that is more."""
    if value is None:
        return ""
    if in_seconds:
        return f"-{duration(-value)}" if value < 0 else duration(value)
    exact = Decimal(value)
    return f"{exact:,.{max(2, 5 - exact.adjusted())}f}".rstrip("0").rstrip(".")


def value_text(name: str, value: str | None) -> str:
    """A value that a group has."""
    if value is None:
        return "(none)"
    if Name.of(name).part == "weekday":
        return f"{value} {_WEEKDAYS[int(value) - 1]}"
    return shortened(value, 60)


def has_figures(tally: Figures) -> bool:
    """The durations of a log with no starts are all zero, and say nothing."""
    return bool(tally.amounts.any() if tally.measure == "duration" else len(tally.amounts))


def figures(spread: Spread, tally: Figures) -> dict[str, str]:
    """By their titles. Gaps may overlap, so their sum is left out."""
    values = {"median": spread.median, "mean": spread.mean, "90th percentile": spread.p90}
    if not tally.of_gaps:
        values["sum"] = spread.sum
    return {title: amount(value, tally.in_seconds) for title, value in values.items()}


def sentences(tally: Figures) -> list[str]:
    whole = tally.whole
    if not whole.instances:
        return ["No instance has such a partner." if tally.of_gaps else "No instance is selected."]
    found = f"{plural(whole.instances, 'gap' if tally.of_gaps else 'instance')}"
    found += f" in {plural(whole.cases, 'case')}"
    listed = ", ".join(f"{title} {text}" for title, text in figures(whole, tally).items())
    if tally.of_gaps:
        return [f"{found}: {listed}."]
    if not has_figures(tally):
        lack = "takes any time" if whole.measured else f"has a value for {tally.measure}"
        return [f"{found}. None of them {lack}."]
    subject = (
        "Their"
        if whole.measured == whole.instances
        else f"{plural(whole.measured, 'has', 'have')} a value for"
    )
    return [f"{found}.", f"{subject} {tally.measure}: {listed}."]


def edges(tally: Figures) -> list[float]:
    """The round amounts at which the bars of a histogram end, and last the largest amount."""
    if not has_figures(tally):
        return []
    low, high, most = np.quantile(tally.amounts, [0.02, 0.98, 1]).tolist()
    return [*(edge for edge in _round(low, high, tally.in_seconds) if edge < most), most]


def bars(tally: Figures, ends: Sequence[float] | None = None) -> list[tuple[str, int]]:
    """A histogram. Each bar has the amounts above its first bound, up to and with its second.

    To compare it with others, pass the `edges` of a tally that holds them all.
    """
    if not (ends := edges(tally) if ends is None else ends):
        return []
    counts = np.diff(tally.amounts.searchsorted(ends, "right"), prepend=0).tolist()
    texts = [amount(end, tally.in_seconds) for end in ends]
    names = [f"up to {texts[0]}", *(f"{one} to {other}" for one, other in pairwise(texts))]
    return list(zip(names, counts, strict=True))


def _round(low: float, high: float, in_seconds: bool) -> Sequence[float]:
    """Waiting times and prices are skewed, so where they are, the steps grow."""
    if in_seconds or (low >= 0 and high >= 10 * low and high > _MOST_BARS):
        growing = [e for e in (_ROUND_TIMES if in_seconds else _ROUND_NUMBERS) if low <= e <= high]
        return growing[:: len(growing) // _MOST_BARS + 1]
    step = next((each for each in _ROUND_NUMBERS if each * _MOST_BARS >= high - low), None)
    if step is None or low == high:
        return [low]
    steps = range(math.ceil(low / step), math.floor(high / step) + 1)
    return sorted({float(n * Decimal(f"{step:.0e}")) for n in steps})
