"""A row for each instance that is sought, in columns whose types do not depend on the answer."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Literal, NamedTuple, assert_never

import numpy as np
from numpy.typing import NDArray

from ...language.needs import ACTIVITY, Need
from ...language.values import CalendarPart
from ...quantities import Kind
from ...traces.attributes import MISSING, Column
from ...traces.grouping import Ints
from .seeking import Seeking, SoughtRows

Form = Literal["label", "whole", "long", "number", "truth", "date", "duration", "day", "text"]
"""A `whole` number fits 64 bits, and a `long` one does not. Of two that buckets have for one
column, the later one holds both."""

_FORMS: tuple[Form, ...] = Form.__args__  # type: ignore[attr-defined]


class Cells(NamedTuple):
    """A column in one bucket. A `Column` has dates and durations in seconds, an array in
    microseconds."""

    form: Form
    content: Column | NDArray[Any]


class Tabulated(NamedTuple):
    columns: dict[str, list[Cells]]
    """The cells of each bucket, all of one form."""
    order: Ints | None
    """Puts the buckets' rows, end to end, into the log's order."""
    warnings: list[str]


def tabulated(search: Seeking, attributes: Sequence[tuple[str, Need]]) -> Tabulated:
    """With a column for each of some titles. Gaps have a second one for the partner's value."""
    report = search.engine.contents.report
    bound = search.bind([need for _, need in attributes])
    kinds = {key: typed.kind for key, typed in bound.columns.items()}
    asked = [(title, need, kinds.get(need[:3])) for title, need in attributes]
    parts = search.each(bound, _rows, asked, report.timed, report.numeric)
    columns = {}
    for title in parts[0][0]:
        cells = [own[title] for own, _ in parts]
        widest = max((each.form for each in cells), key=_FORMS.index)
        columns[title] = [each._replace(form=widest) for each in cells]
    positions = np.concatenate([positions for _, positions in parts])
    order = np.argsort(positions, kind="stable") if len(parts) > 1 else None
    return Tabulated(columns, order, search.warnings(bound))


# The rest works on one bucket, wherever that is.


def _rows(
    found: SoughtRows, asked: Sequence[tuple[str, Need, Kind | None]], timed: bool, numeric: bool
) -> tuple[dict[str, Cells], Ints]:
    clock, names = found.data.clock, found.bucket.cases.names
    sides = {"": found.rows} | ({} if found.partners is None else {"partner_": found.partners})

    def times(form: Form, ticks: NDArray[Any]) -> Cells:
        if not timed:
            return Cells(form, Column(np.full(len(ticks), MISSING), []))
        if not numeric:
            return Cells(form, _microseconds(ticks, clock.per_second))
        is_whole = form == "date" and clock.per_second == 1 and ticks.dtype != object
        return Cells("whole", ticks) if is_whole else Cells("number", ticks / clock.per_second)

    def built_in(name: str, rows: Ints) -> Cells:
        return times("duration" if name == "duration" else "date", clock.ticks(name, False, rows))

    columns = {"case_id": Cells("label", _used(Column(found.cases, names)))}  # type: ignore[arg-type]
    for prefix, rows in sides.items():
        columns[f"{prefix}activity"] = Cells("label", found.values(ACTIVITY, bool(prefix)))
        columns |= {prefix + name: built_in(name, rows) for name in ("start", "complete")}
    columns["duration" if found.partners is None else "gap"] = times("duration", found.lengths)
    for title, need, kind in asked:
        is_built_in = need.is_time or need.is_label
        while not is_built_in and title in columns:
            title = f"`{title}`"
        for prefix, rows in sides.items():
            if need.is_time:
                columns[prefix + title] = built_in(need.name.text, rows)
            elif not is_built_in:
                column = found.values(need, bool(prefix))
                form = _of_part(need.name.part) if need.name.part else _form(kind, column.values)
                columns[prefix + title] = Cells(form, _used(column))
    return columns, found.bucket.positions_of(found.cases)


def _microseconds(ticks: NDArray[Any], per_second: int) -> Ints:
    if 10**6 % per_second == 0:
        return np.asarray(ticks * (10**6 // per_second), dtype=np.int64)
    seconds, rest = ticks // per_second, ticks % per_second
    return np.asarray(seconds * 10**6 + rest * 10**6 // per_second, dtype=np.int64)


def _of_part(part: CalendarPart) -> Form:
    return "day" if part == "date" else "whole"


def _form(kind: Kind | None, values: Sequence[Any]) -> Form:
    """What holds all values of the bucket, and not only those of the rows."""
    if kind is None or kind == "text" or any(isinstance(value, str) for value in values):
        return "text"
    match kind:
        case "truth" | "date" | "duration":
            return kind
        case "number":
            numbers = [Decimal(value) for value in values if value is not None]
            if any(number.as_tuple().exponent != 0 for number in numbers):
                return "number"
            return "whole" if all(-(2**63) <= number < 2**63 for number in numbers) else "long"
        case _:
            assert_never(kind)


def _used(column: Column) -> Column:
    """Without the values that no row has, which need not travel or be converted."""
    used = np.zeros(len(column.values) + 1, dtype=bool)
    used[column.codes], used[MISSING] = True, False
    renamed = np.where(used, used.cumsum() - 1, MISSING)
    return Column(
        renamed[column.codes], np.asarray(column.values, dtype=object)[used[:-1]].tolist()
    )
