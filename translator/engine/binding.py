"""The names and literals of a query against a log: do they fit, and which columns do they need?"""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import QueryError
from ..language.needs import GAP, Need
from ..language.places import fault
from ..language.values import UNITS_HINT
from ..traces.attributes import BUILT_IN, Attributes, Typed
from ..traces.contents import Report
from .data import Key


class Bound(NamedTuple):
    columns: dict[Key, Typed]

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(each.warning for each in self.columns.values() if each.warning))


def bind(needs: Sequence[Need], report: Report, attributes: Attributes) -> Bound:
    for need in needs:
        if need.source.is_time:
            _check_time(need, report)
    wanted = {need.source[:3]: need.source for need in needs if not need.source.is_time}
    attributes.prepare([n.name.text for n in wanted.values() if not n.name.built_in(n.of_case)])
    return Bound({key: _typed(need, attributes) for key, need in wanted.items()})


def _typed(need: Need, attributes: Attributes) -> Typed:
    name = need.name
    try:
        known = name.built_in(need.of_case)
        return attributes.typed(BUILT_IN + known if known else name.text, need.of_case, need.kind)
    except QueryError as error:
        reason, _, hint = error.reason.partition("; ")
        raise fault(name.place, reason, hint) from None


def _check_time(need: Need, report: Report) -> None:
    literal, what = need.literal, "a gap" if need.name is GAP else need.name.text
    place = literal.place if literal else need.name.place
    if not report.timed:
        raise fault(place, f"the log has no times, so it has no {what.removeprefix('a ')}")
    if need.name.part and report.numeric:
        reason = f"the log's times are plain numbers, so they have no {need.name.part}"
        raise fault(
            need.name.place, reason, "if they are seconds since 1970, pass --time-format %s"
        )
    if literal is None or literal.value == "*" or need.name.part:
        return
    is_length = need.name.text == "duration"
    if report.numeric and literal.kind != "number":
        reason = f"the log's times are plain numbers, so {what} is one too, and not {literal}"
        raise fault(place, reason, "if they are seconds since 1970, pass --time-format %s")
    if not report.numeric and is_length and literal.kind != "duration" and literal.written != "0":
        raise fault(place, f"{what} needs a unit, which {literal} lacks", UNITS_HINT)
    if not report.numeric and not is_length and literal.kind != "date":
        hint = "write a date with no quotes, as 2014-01-31 or 2014-01-31T10:00"
        raise fault(place, f"{what} is a date, and {literal} is not", hint)
