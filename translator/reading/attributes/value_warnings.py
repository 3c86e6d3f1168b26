"""What a query that reads an attribute is told about its values."""

import shlex
from collections.abc import Iterator, Sequence

from ...quantities import EXCEL_DAYS, Kind, number
from ...text import listed, plural, quoted, visible
from . import amounts
from .in_bucket import Remarks, Unreadable

_NOUNS: dict[Kind, str] = {
    "text": "text",
    "number": "a number",
    "truth": "TRUE or FALSE",
    "date": "a date",
    "duration": "a duration",
}


def flaws(name: str, remarks: Sequence[Remarks]) -> list[str]:
    first = next((each.flaws for each in remarks if each.flaws), [])
    return [f"in the column {quoted(name)}, {flaw}" for flaw in first]


def of_source(name: str, remarks: Sequence[Remarks]) -> Iterator[str]:
    yield from flaws(name, remarks)
    if any(each.is_repeated for each in remarks):
        yield f"an event or a trace has the key {quoted(name)} twice; only its first value counts"
    if words := remarks[0].doubtful_words:
        flags = " ".join(f"--missing {visible(shlex.quote(word))}" for word in words)
        count, they = (
            ("count as values", "they mean") if words[1:] else ("counts as a value", "it means")
        )
        yield (
            f"{listed(words)} {count} of {quoted(name)}; if {they} that there is none, pass "
            f"{flags}, and if not, --missing ''"
        )


def of_reading(
    name: str,
    kind: Kind | None,
    unreadable: Sequence[Unreadable],
    signs: amounts.Spellings,
    decimal: str | None,
) -> Iterator[str]:
    """With no kind, values are only compared with each other, and all can be."""
    if kind and (found := [each for each in unreadable if each.values]):
        count, remedy = sum(each.values for each in found), amounts.remedy(signs, decimal)
        if kind == "date" and EXCEL_DAYS[0] <= (number(found[0].example) or 0) <= EXCEL_DAYS[1]:
            remedy = "If they are Excel's days, format that column as dates in the workbook"
        if kind == "duration" and number(found[0].example) is not None:
            remedy = "A number has no unit, so compare it with a number; pandas writes days to xlsx"
        warning = (
            f"{plural(count, 'value')} of {quoted(name)} cannot be read as {_NOUNS[kind]}, such as "
            f"{quoted(found[0].example)}; a test on those is false"
        )
        yield f"{warning}. {remedy}" if remedy else warning
    if kind == "number" and (example := amounts.doubtful(signs, decimal)):
        yield (
            f"the point in values of {quoted(name)} such as {quoted(example)} is read as a decimal "
            "point; if it marks thousands, pass --decimal comma, and if not, --decimal point"
        )
