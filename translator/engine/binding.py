"""The names and literals of a query against a log: do they fit, and which columns do they need?"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ..errors import QueryError
from ..language.needs import GAP, Need
from ..language.places import fault
from ..language.values import UNITS_HINT, Name
from ..language.wildcards import like
from ..quantities import numbers_hint
from ..text import listed, quoted
from ..traces.attributes import BUILT_IN, Attributes, Compared, Typed
from ..traces.contents import Report
from .data import Key


class Bound(NamedTuple):
    columns: dict[Key, Typed]
    warnings: list[str]


def bind(needs: Sequence[Need], report: Report, attributes: Attributes) -> Bound:
    for need in needs:
        if need.source.is_time:
            _check_time(need, report)
    sources = [need.source for need in needs if not need.source.is_time]
    wanted = {need[:3]: need for need in sources}
    attributes.prepare([n.name.text for n in wanted.values() if not n.name.built_in(n.of_case)])
    columns = {key: _typed(need, attributes) for key, need in wanted.items()}

    warnings = [warning for typed in columns.values() for warning in typed.warnings]
    warnings += [*_namesakes(columns.values()), *_misfits(sources, columns)]
    return Bound(columns, list(dict.fromkeys(warnings)))


def _namesakes(columns: Collection[Typed]) -> Iterator[str]:
    named = {typed.name for typed in columns}
    for typed in columns:
        if others := [name for name in typed.namesakes if name not in named]:
            yield (
                f"a test on {quoted(typed.name)} reads that column alone, and not "
                f"{listed(others, 5)}, which may hold more of its values; test each, joined by OR"
            )


def _misfits(needs: Sequence[Need], columns: dict[Key, Typed]) -> Iterator[str]:
    compared: dict[Key, list[Compared]] = {}
    for need in needs:
        if need.literal or need.kind is None:
            text = need.literal.value if need.literal and need.kind == "text" else None
            fits = like if need.comparison == "LIKE" else None
            compared.setdefault(need[:3], []).append(Compared(text, fits))
    for key, found in compared.items():
        yield from columns[key].misfits(list(dict.fromkeys(found)))


def _typed(need: Need, attributes: Attributes) -> Typed:
    known = need.name.built_in(need.of_case)
    try:
        return attributes.typed(
            BUILT_IN + known if known else need.name.text, need.of_case, need.kind
        )
    except QueryError as error:
        reason, _, hint = error.reason.partition("; ")
        if (meant := Name.of(need.name.text)).part:
            hint = f"for the calendar part, write {meant}, or in Python part={meant.part!r}"
        raise fault(need.name.place, reason, hint) from None


def _check_time(need: Need, report: Report) -> None:
    literal, what = need.literal, "a gap" if need.name is GAP else need.name.text
    place = literal.place if literal else need.name.place
    if not report.timed:
        raise fault(place, f"the log has no times, so it has no {what.removeprefix('a ')}")
    if need.name.part and report.numeric:
        reason = f"the log's times are plain numbers, so they have no {need.name.part}"
        raise fault(need.name.place, reason, numbers_hint(report.like_excel_days))
    if literal is None or literal.value == "*" or need.name.part:
        return
    is_length = need.name.text == "duration"
    if report.numeric and literal.kind != "number":
        reason = f"the log's times are plain numbers, so {what} is one too, and not {literal}"
        raise fault(place, reason, numbers_hint(report.like_excel_days))
    if not report.numeric and is_length and literal.kind != "duration" and literal.written != "0":
        raise fault(place, f"{what} needs a unit, which {literal} lacks", UNITS_HINT)
    if not report.numeric and not is_length and literal.kind != "date":
        hint = "write a date with no quotes, as 2014-01-31 or 2014-01-31T10:00"
        raise fault(place, f"{what} is a date, and {literal} is not", hint)
