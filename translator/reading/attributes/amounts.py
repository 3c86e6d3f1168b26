"""Numbers as people save them: with a currency, marks for thousands, or a minus at the end.

>>> texts = ["1 200,50 €", "80,00-", "(7)", "many"]
>>> list(map(reader(signs(texts), None), texts))
[Decimal('1200.50'), Decimal('-80.00'), Decimal('-7'), None]
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import NamedTuple

from ...quantities import number
from ...text import listed
from ..read_options import DECIMALS

Spellings = Counter[tuple[str, str]]
"""Signs of how a column is written. Those of several buckets add up."""

# Not any three capitals, since INV 123 is no amount.
_CODES = (
    "AED ARS AUD BDT BGN BHD BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HRK HUF IDR ILS INR "
    "ISK JOD JPY KES KRW KWD KZT LKR MAD MXN MYR NGN NOK NZD OMR PEN PHP PKR PLN QAR RMB RON RSD "
    "RUB SAR SEK SGD THB TND TRY TWD UAH USD UYU VND ZAR"
)
_SYMBOLS = r"[A-Z]{0,3}\$|[¢-¥\u20a0-\u20c0฿￥円元]|[Kk]r\.?|S?Fr\.|zł|Kč|Ft|lei|Rs\.?"
_CURRENCY = "|".join([_SYMBOLS, *_CODES.split()])
_BETWEEN = " '’\xa0\u2009\u202f"
_AMOUNT = (  # left to be compiled at its first use, which keeps the start quick
    rf"([-+(]?)\s*+({_CURRENCY})?\s*+([-+(]?)\s*+"
    rf"([0-9.,{_BETWEEN}]*[0-9])"
    rf"\s*+([-)]?)\s*+({_CURRENCY})?\s*+([-)]?)"
)
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}
_PLAIN = str.maketrans("−－，．０１２３４５６７８９", "--,.0123456789")
_LONGEST = 100
_SPACED = rf"[1-9][0-9]{{0,2}}([{_BETWEEN}][0-9]{{3}})+([.,][0-9]+)?"
_BY_POINTS = re.compile(r"-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?", re.ASCII)
_BY_COMMAS = re.compile(r"-?[1-9](\d{0,2}(,\d{3})*|\d?(,\d\d)+),\d{3}(\.\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"-?\d+,\d+", re.ASCII)


class _Amount(NamedTuple):
    digits: str
    """With its points and commas, and perhaps a minus in front."""
    currency: str = ""


def is_amount(text: str) -> bool:
    found = _amount(text)
    return found is not None and any(_with_mark(found.digits, mark) is not None for mark in ".,")


def signs(texts: Iterable[str]) -> Spellings:
    found: Spellings = Counter()
    unmarked = ""
    for text in texts:
        if text.isdigit() or (amount := _amount(text)) is None:
            continue
        digits, currency = amount
        marks = [mark for mark in ".," if _with_mark(digits, mark) is not None]
        if marks and currency:
            found["currency", currency] += 1
        if len(marks) == 1 and ("." in digits or "," in digits):
            found["mark", marks[0]] += 1
        elif marks and "," in digits:
            found["mark", "either"] += 1
        elif marks and "." in digits and not unmarked.endswith("0"):
            unmarked = text  # a fraction needs no zero at its end, so 1.500 is the best example
    return found + Counter([("thousands", unmarked)] if unmarked else [])


def reader(found: Spellings, decimal: str | None) -> Callable[[str], Decimal | None]:
    """Unless the column or the option shows the decimal mark, a comma cannot be read."""
    marks = [DECIMALS[decimal]] if decimal else [mark for mark in ".," if found["mark", mark]]
    is_mixed = len(_currencies(found)) > 1

    def read(text: str) -> Decimal | None:
        amount = _amount(text)
        if amount is None or (amount.currency and is_mixed):
            return None
        return _with_mark(amount.digits, marks[0]) if len(marks) == 1 else number(amount.digits)

    return read


def doubtful(found: Spellings, decimal: str | None) -> str | None:
    """A number such as 1.500 that is read as a fraction, though nothing shows it to be one."""
    if decimal or found["mark", "."] or found["mark", ","]:
        return None
    return next((text for sign, text in found if sign == "thousands"), None)


def remedy(found: Spellings, decimal: str | None) -> str:
    """Why some amounts may be unreadable."""
    if len(currencies := _currencies(found)) > 1:
        return f"Amounts in several currencies ({listed(currencies, 5)}) are not compared"
    points, commas = found["mark", "."], found["mark", ","]
    if not decimal and (points and commas if points or commas else found["mark", "either"]):
        return "To say which mark is the decimal one, pass --decimal point or --decimal comma"
    return ""


def _currencies(found: Spellings) -> list[str]:
    return sorted(currency for sign, currency in found if sign == "currency")


def _amount(text: str) -> _Amount | None:
    if number(text) is not None:
        return _Amount(text.removeprefix("+"))
    if len(text) > _LONGEST:
        return None
    text = re.sub(r"(?<=\d[.,])[-–]+", "00", text.translate(_PLAIN))  # 12,- is twelve
    if (found := re.fullmatch(_AMOUNT, text)) is None:
        return None
    first, before, second, digits, third, after, last = found.groups("")
    sign = _SIGNS.get(first + second + third + last)
    if re.fullmatch(_SPACED, digits):
        digits = re.sub(f"[{_BETWEEN}]", "", digits)
    return None if sign is None or (before and after) else _Amount(sign + digits, before or after)


def _with_mark(digits: str, mark: str) -> Decimal | None:
    """The number, if this is the decimal mark."""
    if mark == ".":
        return number(digits.replace(",", "") if _BY_COMMAS.fullmatch(digits) else digits)
    if _BY_POINTS.fullmatch(digits) or _DECIMAL_COMMA.fullmatch(digits):
        return number(digits.replace(".", "").replace(",", "."))
    return None if "." in digits else number(digits)
