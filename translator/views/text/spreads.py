"""Groups of cases and gaps, as plain text."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from ...engine.results.measures import Group, Spread
from ...text import plural, share, shortened
from ..wording.moments import duration
from .tables import table

_MOST_ROWS = 30
_MOST_BARS = 10
_BAR = 40
_HOUR, _DAY = 3600, 86400
_ROUND_TIMES = (
    *(0.001, 0.01, 0.1, 1, 5, 15, 60, 300, 900, 1800),
    *(hours * _HOUR for hours in (1, 2, 4, 8, 12)),
    *(days * _DAY for days in (1, 2, 4, 7, 14, 30, 60, 90, 180, 365, 730, 1825)),
)


def groups_text(name: str, groups: Sequence[Group], numeric: bool) -> str:
    length = _length(numeric)
    rows = [
        [_value(value), f"{cases:,}", f"{matches:,}", share(part), length(median)]
        for value, cases, matches, part, median in groups
    ]
    return _capped([name.lstrip(">"), ">cases", ">matches", ">share", ">median duration"], rows)


def gaps_text(leaf: str, spread: Spread, cases: int, gaps: np.ndarray, numeric: bool) -> str:
    found = f"{plural(spread.gaps, 'gap')} in {plural(cases, 'case')}"
    if not spread.gaps:
        return f"{leaf}\nNo instance has such a partner."
    median, mean, p90 = map(_length(numeric), spread[1:])
    figures = f"{found}: median {median}, mean {mean}, 90th percentile {p90}."
    return "\n".join([leaf, figures, "", _histogram(gaps, numeric)])


def spreads_text(name: str, spreads: Mapping[str | None, Spread], numeric: bool) -> str:
    rows = [
        [_value(value), f"{spread.gaps:,}", *map(_length(numeric), spread[1:])]
        for value, spread in spreads.items()
    ]
    return _capped([name.lstrip(">"), ">gaps", ">median", ">mean", ">90th percentile"], rows)


def _histogram(gaps: np.ndarray, numeric: bool) -> str:
    """Waiting times are skewed, so the bars end at round lengths that grow."""
    low, high = np.quantile(gaps, [0.02, 0.98])
    round_numbers = [digit * 10.0**power for power in range(-9, 19) for digit in (1, 2, 5)]
    inner = [edge for edge in (round_numbers if numeric else _ROUND_TIMES) if low <= edge <= high]
    inner = [edge for edge in inner[:: len(inner) // _MOST_BARS + 1] if edge < gaps.max()]
    counts = np.bincount(np.searchsorted(inner, gaps), minlength=len(inner) + 1).tolist()
    ends = list(map(_length(numeric), [*inner, gaps.max()]))
    names = [f"up to {ends[0]}", *(f"{one} to {other}" for one, other in pairwise(ends))]
    bars = ["█" * round(_BAR * count / max(counts)) or "▏" * bool(count) for count in counts]
    rows = ([name, f"{n:,}", bar] for name, n, bar in zip(names, counts, bars, strict=True))
    return table([">gap", ">count", ""], rows, "  ")


def _length(numeric: bool) -> Callable[[float | None], str]:
    return lambda length: (
        "" if length is None else f"{length:,.6g}" if numeric else duration(length)
    )


def _value(value: str | None) -> str:
    return "(none)" if value is None else shortened(value, 60)


def _capped(titles: list[str], rows: list[list[str]]) -> str:
    rest = f"\n  and {plural(len(rows) - _MOST_ROWS, 'more value')}; --format json has them all"
    return table(titles, rows[:_MOST_ROWS], "  ") + rest * (len(rows) > _MOST_ROWS)
