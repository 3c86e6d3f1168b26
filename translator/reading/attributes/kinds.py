"""The text of an attribute, read as numbers, truth values, dates or durations.

How a column writes its numbers and dates is settled for the whole log, from the `signs` of each
bucket.

>>> texts = ["1,5", "1.234,5", "many"]
>>> read(texts, "number", signs(texts, "number"), {})
[Decimal('1.5'), Decimal('1234.5'), None]
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from ...quantities import Kind, duration, number
from ..read_options import Options

Spellings = Counter[tuple[str, str]]

_TRUTH = {"true": True, "false": False, "yes": True, "no": False, "1": True, "0": False}
_GROUPED = r"[+-]?[1-9]\d{{0,2}}(\{0}\d{{3}})+(\{1}\d+)?"
_BY_COMMAS = re.compile(_GROUPED.format(",", "."), re.ASCII)
_BY_POINTS = re.compile(_GROUPED.format(".", ","), re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+", re.ASCII)
_ON_A_CLOCK = re.compile(
    r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?", re.ASCII
)
_ISO_DURATION = re.compile(r"P(\d+W)?(\d+D)?(?:T([\d.HMS]+))?")


def signs(texts: Sequence[str], kind: Kind) -> Spellings:
    if kind == "date":
        from ..time import dates

        return dates.signs(texts)
    if kind != "number":
        return Counter()
    marked = [text.strip() for text in texts if "," in text or "." in text]
    found = Counter(("mark", _decimal_mark(text)) for text in marked)
    # A fraction needs no zero at its end, so 1.500 is a sign of thousands where 1.125 is none.
    padded = (text for text in marked if text.endswith("0") and _BY_POINTS.fullmatch(text))
    return found + Counter(("thousands", text) for text in islice(padded, 1))


def doubtful(found: Spellings) -> str | None:
    """A number such as 1.500 that is read as a fraction, though nothing shows it to be one."""
    if found["mark", "."] or found["mark", ","]:
        return None
    return next((text for sign, text in found if sign == "thousands"), None)


def read(texts: Sequence[str], kind: Kind, found: Spellings, options: Options) -> Sequence[Any]:
    """Each text as a value, or as None if it is not one of this kind."""
    if kind == "text":
        return texts
    if kind == "date":
        from ..time import dates

        return dates.read(texts, found, options)
    readers: dict[Kind, Callable[[str], Any]] = {
        "number": _number_reader(found),
        "truth": lambda text: _TRUTH.get(text.lower()),
        "duration": _duration,
    }
    return [readers[kind](text.strip()) for text in texts]


def possible(texts: Sequence[str]) -> set[Kind]:
    """The kinds that all of the texts look like. A number with zeros in front is a code, and
    text."""
    looks: dict[Kind, Callable[[str], object]] = {
        "truth": lambda text: text.lower() in ("true", "false"),
        "number": lambda text: _is_number(text) and not re.match(r"\+|0\d", text),
        "duration": lambda text: _duration(text) is not None,
        "date": re.compile(r"\d{4}-\d\d-\d\d|\d{1,4}([./-])\d\d?\1\d{2,4}( |$)").match,
    }
    return {kind for kind, fits in looks.items() if all(fits(text.strip()) for text in texts)}


def _is_number(text: str) -> bool:
    forms = (_BY_COMMAS, _BY_POINTS, _DECIMAL_COMMA)
    return number(text) is not None or any(form.fullmatch(text) for form in forms)


def _decimal_mark(text: str) -> str:
    """What a number shows the decimal mark to be. 1,234 and 1.234 show nothing."""
    as_point = number(text) is not None or _BY_COMMAS.fullmatch(text)
    as_comma = _DECIMAL_COMMA.fullmatch(text) or _BY_POINTS.fullmatch(text)
    return "" if bool(as_point) == bool(as_comma) else "." if as_point else ","


def _number_reader(found: Spellings) -> Callable[[str], Decimal | None]:
    points, commas = found["mark", "."], found["mark", ","]

    def reader(text: str) -> Decimal | None:
        if commas and not points:
            text = (text.replace(".", "") if _BY_POINTS.fullmatch(text) else text).replace(",", ".")
        elif points and not commas and _BY_COMMAS.fullmatch(text):
            text = text.replace(",", "")
        return number(text)

    return reader


def _duration(text: str) -> Decimal | None:
    """As in a query, as in ISO 8601, or as on a clock: `1h30m`, `PT1H30M`, `0 days 01:30:00`."""
    if iso := _ISO_DURATION.fullmatch(text):
        text = "".join(iso.groups(""))
    elif clock := _ON_A_CLOCK.fullmatch(text):
        text = "{}d{}h{}m{}s".format(*clock.groups("0"))
    return duration(text)
