"""Numbers and durations in text, for queries and for the values of attributes alike.

>>> number("1.50"), duration("1h30m"), number("many")
(Decimal('1.50'), Decimal('5400'), None)
"""

import re
from decimal import Decimal
from typing import Literal

Kind = Literal["text", "number", "truth", "date", "duration"]

UNITS: dict[str, Decimal | int] = {
    "ms": Decimal("0.001"),
    "s": 1,
    "m": 60,
    "h": 3600,
    "d": 86400,
    "w": 7 * 86400,
}

EXCEL_DAYS = 25_569, 73_051
"""The years 1970 to 2099, as Excel counts days."""

_LONGEST = 400
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_AMOUNT = r"([0-9]+(?:\.[0-9]+)?)(ms|[smhdw])"


def number(text: str) -> Decimal | None:
    return Decimal(text) if len(text) <= _LONGEST and _NUMBER.fullmatch(text) else None


def duration(text: str) -> Decimal | None:
    """In seconds. A day is 24 hours."""
    if len(text) > _LONGEST or not re.fullmatch(f"[+-]?(?:{_AMOUNT})+", text := text.lower()):
        return None
    amounts = (Decimal(amount) * UNITS[unit] for amount, unit in re.findall(_AMOUNT, text))
    return sum(amounts, Decimal()) * (-1 if text[0] == "-" else 1)


def numbers_hint(like_excel_days: bool) -> str:
    """How to read a log's times as dates, where they were read as plain numbers."""
    if like_excel_days:
        return "they look like Excel's days; to read them so, pass --time-format excel"
    return "if they are seconds since 1970, pass --time-format %s"
