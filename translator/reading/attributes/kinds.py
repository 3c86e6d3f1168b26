"""The values of an attribute, read as numbers, truth values, dates or durations.

What the source has typed is taken as it is. How the rest, its text, writes numbers and dates is
settled for the whole log, from the `signs` of each bucket.

>>> import numpy as np
>>> texts, types = ["1.125", "1.250", "2,5"], np.array([SourceType.NUMBER, 0, 0])
>>> read(texts, "number", signs(texts, "number", types), {}, types)
[Decimal('1.125'), Decimal('1250'), Decimal('2.5')]
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import repeat
from typing import Any, assert_never

from ...quantities import Kind, duration, number
from ...traces.attributes import SourceType
from ...traces.grouping import Ints
from ..read_options import Options
from . import amounts
from .amounts import Spellings

Looks = set[tuple[Kind, str]]
"""Kinds that a column may have; for truth values, with the word for TRUE."""

_PAIRS = {"true": "false", "yes": "no", "y": "n", "t": "f"}
_TRUTH = {word: word in _PAIRS for pair in _PAIRS.items() for word in pair}
_ON_A_CLOCK = re.compile(
    r"(?:(-?\d{1,9}) days?,? \+?)?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?", re.ASCII
)
_ISO_DURATION = re.compile(r"(-?)P(\d+W)?(\d+D)?(?:T([\d.HMS]+))?")
_MONTH = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_LIKE_A_DATE = re.compile(
    r"\d{4}-\d\d-\d\d|(\d{1,4}([./-])\d\d?\2\d{2,4}"
    rf"|\d\d?[ /-]{_MONTH}[ /-]\d{{2,4}}|{_MONTH} \d\d?, \d{{4}})( |$)"
)
_PRECEDENCE: tuple[Kind, ...] = ("truth", "number", "duration", "date")


def signs(texts: list[str], kind: Kind, types: Ints | None = None) -> Spellings:
    """`types` has the `SourceType` of each text. Without it, all are mere text."""
    values = _typed(texts, types)
    if kind == "date":
        from ..time import dates

        return dates.signs([text for text, given in values if given != SourceType.DATE])
    if kind == "number":
        return amounts.signs(text.strip() for text, given in values if given != SourceType.NUMBER)
    return Counter()


def read(
    texts: list[str], kind: Kind, found: Spellings, options: Options, types: Ints | None = None
) -> Sequence[Any]:
    """Each as a value of this kind, or as None if it is not one."""
    values = _typed(texts, types)
    match kind:
        case "text":
            return texts
        case "number":
            amount, typed = amounts.reader(found, options.get("decimal")), SourceType.NUMBER
            return [(number if given == typed else amount)(text.strip()) for text, given in values]
        case "truth":
            return [_truth(text.strip()) for text, _ in values]
        case "duration":
            return [_duration(text.strip()) for text, _ in values]
        case "date":
            from ..time import dates

            is_typed = [given == SourceType.DATE for _, given in values]
            return dates.read(texts, is_typed, found, options)
        case _:
            assert_never(kind)


def looks(texts: list[str], types: Ints) -> Looks | None:
    """What all of the values look like; None if there is none."""

    def all_are(typed: SourceType | None, fits: Callable[[str], object]) -> bool:
        return all(given == typed or fits(text.strip()) for text, given in _typed(texts, types))

    found: dict[tuple[Kind, str], bool] = {
        ("number", ""): all_are(SourceType.NUMBER, _is_number),
        ("duration", ""): all_are(None, lambda text: _duration(text) is not None),
        ("date", ""): all_are(SourceType.DATE, _LIKE_A_DATE.match),
    }
    for pair in _PAIRS.items():
        found["truth", pair[0]] = all_are(SourceType.TRUTH, partial(_is_among, pair))
    return {look for look, fits in found.items() if fits} if texts else None


def common(of_buckets: Iterable[Looks | None]) -> Kind:
    """The kind of a column."""
    found = [each for each in of_buckets if each is not None]
    shared = {kind for kind, _ in set.intersection(*found)} if found else set()
    return next((kind for kind in _PRECEDENCE if kind in shared), "text")


def _typed(texts: list[str], types: Ints | None) -> Iterator[tuple[str, int]]:
    return zip(texts, repeat(SourceType.TEXT) if types is None else types.tolist(), strict=False)


def _is_among(words: tuple[str, str], text: str) -> bool:
    return text.lower() in words


def _is_number(text: str) -> bool:
    """With zeros or a plus in front, it is a code or a telephone's number."""
    return amounts.is_amount(text) and not re.match(r"\+|0\d", text)


def _truth(text: str) -> bool | None:
    amount = number(text)
    return bool(amount) if amount in (0, 1) else _TRUTH.get(text.lower())


def _duration(text: str) -> Decimal | None:
    """As in a query, as in ISO 8601, or as on a clock: `1h30m`, `PT1H30M`, `0 days 01:30:00`."""
    if iso := _ISO_DURATION.fullmatch(text):
        return duration("".join(iso.groups("")))
    if clock := _ON_A_CLOCK.fullmatch(text):
        days, hours, minutes, seconds = map(Decimal, clock.groups("0"))
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    return duration(text)
