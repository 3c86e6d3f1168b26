"""How cases, instances and gaps divide by their values, and how long or large they are.

Each bucket divides its own rows. What comes back is a group and an amount for each, since a median
cannot be added up.
"""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from ...errors import QueryError, warn
from ...language.needs import Need
from ...language.semantics import Meaning
from ...language.values import Name, literal
from ...quantities import Kind
from ...text import quoted
from ...traces.attributes import MISSING, Column
from ...traces.cases import Bucket, Pick
from ...traces.contents import Choice
from ...traces.grouping import Ints, classes
from ...traces.tallies import Division, Figures, Group, Spread
from ..engine import Engine
from ..fast.instances import Instances
from .exact_figures import Amounts, figures, sorted_figures
from .seeking import Seeking, SoughtRows, union, values_at

__all__ = ["Group", "groups", "meant", "need_for", "tally", "union"]

Values = tuple[Any, ...]
"""Of one group: a value or None for each name that divides."""

_AMOUNTS: tuple[Kind, ...] = ("number", "duration")
_LARGEST = 10**290  # a float has to hold the sum


class _Divided(NamedTuple):
    """Some rows: instances, or cases."""

    values: list[Values]
    counts: Ints
    """For each group, two numbers to add up."""
    amounts: Amounts
    group: Ints
    """Of each amount."""


def groups(engine: Engine, semantics: Meaning, matches: Choice, name: Name) -> list[Group]:
    """A group for each value of a case attribute."""
    need = Need(meant(engine, name), True, "text")
    if (refusal := _refusal(engine, need)) and not _refusal(engine, need._replace(of_case=False)):
        raise QueryError(
            f"{refusal.reason.partition('; ')[0]}; "
            f'to count instances by it, use poql instances LOG "*" --by "{name}", or Log.instances'
        )
    bound = engine.bind([need])
    warn(bound.warnings)
    parts = engine.on_cases(bound, semantics.plain, _of_cases, need, among=matches)
    values, counts, amounts, group = _joined(parts)
    rows, found = (
        zip(values, counts.tolist(), figures(amounts, group, len(values)), strict=True),
        {},
    )
    for own, (cases, matching), durations in rows:
        median = (
            Spread(matching, matching, *durations).median if engine.contents.report.timed else None
        )
        found[own] = Group(
            _texts(engine, [need], own)[0], cases, matching, matching / cases, median
        )
    return [found[own] for own in _in_order(values, counts, [need])]


def tally(search: Seeking, by: Sequence[Name] = (), measure: Name | None = None) -> Figures:
    """Of the gaps or durations, or of the attribute to `measure`."""
    engine, report = search.engine, search.engine.contents.report
    measured = _measured(search, measure)
    dividing = [_side(search, name) for name in by]
    bound = search.bind([*dividing, *filter(None, [measured])])
    parts = search.each(bound, _of_found, dividing, measured, report.timed)
    values, counts, amounts, group = _joined([divided for divided, _ in parts])
    ascending = amounts._replace(steps=np.sort(amounts.steps))
    (of_all,) = sorted_figures(ascending, np.array([len(group)]))
    whole = Spread(int(counts[:, 0].sum()), sum(cases for _, cases in parts), *of_all)
    spreads = {}
    if by:
        rows = zip(values, counts.tolist(), figures(amounts, group, len(values)), strict=True)
        found = {own: Spread(*sizes, *rest) for own, sizes, rest in rows}
        ordered = _in_order(values, counts, dividing)
        spreads = {_texts(engine, dividing, own): found[own] for own in ordered}
    length = "gap" if search.sought.has_partners else "duration"
    return Figures(
        search.sought.has_partners,
        whole,
        ascending.units,
        str(measured.name) if measured else length,
        measured.kind == "duration" if measured else not report.numeric,
        [Division(str(need.name), need.of_case) for need in dividing],
        spreads,
        search.warnings(bound),
    )


def meant(engine: Engine, given: Name) -> Name:
    """In an option, `hour(s)` is a column of that name if the log has it and has no `s`."""
    if given.part and _refusal(engine, Need(given, False, None)):
        column = Name(f"{given.part}({given.text})")
        return given if _refusal(engine, Need(column, False, None)) else column
    return given


def need_for(engine: Engine, name: Name) -> Need:
    """The instance's own value; or for `case:NAME`, its case's, even if only one event has that."""
    of_case = Need(name, True, None)
    is_meant = name.text.startswith("case:") and not _refusal(engine, of_case)
    return of_case if is_meant else Need(name, False, None)


def _measured(search: Seeking, name: Name | None) -> Need | None:
    """None for the length that is measured anyway."""
    if name is None or name.built_in() == "duration":
        return None
    if not (name.part or name.built_in()):
        engine, need = search.engine, need_for(search.engine, name)
        kind = engine.bind([need]).columns[need[:3]].kind
        # A few words among the amounts make the column text.
        kinds: list[Kind] = [kind] if kind in _AMOUNTS else list(_AMOUNTS)
        for each in (need._replace(kind=each) for each in kinds):
            if any(engine.on_cases(engine.bind([each]), search.meaning, _is_readable, each)):
                return each
    raise QueryError(f"--measure takes an attribute of numbers or durations, and {name} is none")


def _side(search: Seeking, name: Name) -> Need:
    """Whether to divide by the instance's own value or by its case's. The two differ for an
    attribute that only one event of each case has, such as a diagnosis."""
    own, of_case = Need(name, False, "text"), Need(name, True, "text")
    if name.whole.built_in() or _refusal(search.engine, of_case):
        return own
    names_the_case = name.built_in(of_case=True) or name.text.startswith("case:")
    if names_the_case or search.sought.has_partners or _refusal(search.engine, own):
        return of_case
    having, lacking = np.sum(search.each(search.bind([own]), _having_and_lacking, own), axis=0)
    return own if having >= lacking else of_case


def _refusal(engine: Engine, need: Need) -> QueryError | None:
    try:
        engine.bind([need])
    except QueryError as error:
        return error
    return None


def _joined(parts: Sequence[_Divided]) -> _Divided:
    numbers: dict[Values, int] = {}
    renamed = [
        np.array([numbers.setdefault(each, len(numbers)) for each in part.values], dtype=np.int64)
        for part in parts
    ]
    counts = np.zeros((len(numbers), 2), dtype=np.int64)
    np.add.at(counts, np.concatenate(renamed), np.concatenate([part.counts for part in parts]))
    group = np.concatenate([new[part.group] for new, part in zip(renamed, parts, strict=True)])
    return _Divided(list(numbers), counts, Amounts.joined([part.amounts for part in parts]), group)


def _in_order(values: list[Values], counts: Ints, by: Sequence[Need]) -> list[Values]:
    """The largest first; but times and calendar parts in their own order."""
    is_calendar = all(need.name.part or need.is_time for need in by)
    sizes = dict(zip(values, counts[:, 0].tolist(), strict=True))

    def place(own: Values) -> tuple[Any, ...]:
        if is_calendar:  # by length first, since hour 9 is the text '9'
            return tuple((v is None, len(v) if isinstance(v, str) else 0, v) for v in own)
        return -sizes[own], *((value is None, value) for value in own)

    return sorted(values, key=place)


def _texts(engine: Engine, by: Sequence[Need], values: Values) -> tuple[str | None, ...]:
    """A time is written as a query would have it."""

    def text(need: Need, value: Decimal | str | None) -> str | None:
        if not isinstance(value, Decimal):
            return value
        if engine.contents.report.numeric:
            return f"{value:f}"
        length = timedelta(microseconds=int(value * 10**6))
        if need.name.text == "duration":
            return str(literal(length))
        return (datetime(1970, 1, 1, tzinfo=UTC) + length).isoformat()

    return tuple(map(text, by, values))


# The rest works on one bucket, wherever that is.


def _of_cases(instances: Instances, bucket: Bucket, need: Need, pick: Pick) -> _Divided:
    clock, cases, chosen = instances.data.clock, np.arange(len(bucket.cases)), bucket.chosen(pick)
    values, group = _divided([values_at(instances.data, need, cases)], len(cases))
    timed = chosen[clock.filled[chosen]]
    durations = Amounts(clock.ticks("duration", True, timed), clock.per_second)
    return _Divided(values, _counts(len(values), group, group[chosen]), durations, group[timed])


def _of_found(
    found: SoughtRows, by: Sequence[Need], measured: Need | None, timed: bool
) -> tuple[_Divided, int]:
    """And in how many cases they are."""
    values, group = _divided([found.values(need) for need in by], len(found.rows))
    one_a_case = classes([found.cases, group]).representatives
    counts = _counts(len(values), group, group[one_a_case])
    if measured:
        amounts, has_one = _amounts(found.values(measured), measured)
        group = group[has_one]
    else:
        amounts = Amounts(found.lengths, found.data.clock.per_second)
        if not timed:
            amounts, group = amounts.take(group[:0]), group[:0]
    cases = int(np.count_nonzero(np.diff(found.cases, prepend=-1)))
    return _Divided(values, counts, amounts, group), cases


def _is_readable(instances: Instances, bucket: Bucket, need: Need) -> bool:
    return any(value is not None for value in instances.data.column(need).values)


def _having_and_lacking(found: SoughtRows, need: Need) -> Ints:
    return np.bincount(found.values(need).codes == MISSING, minlength=2)


def _divided(columns: Sequence[Column], rows: int) -> tuple[list[Values], Ints]:
    """The combinations of values that occur, and which of them each row has."""
    if not columns:
        return [()], np.zeros(rows, dtype=np.int64)
    group, firsts = classes(column.codes for column in columns)
    values = (
        [None if code == MISSING else known[code] for code in codes[firsts].tolist()]
        for codes, known in columns
    )
    return list(zip(*values, strict=True)), group


def _counts(groups: int, *counted: Ints) -> Ints:
    return np.stack([np.bincount(each, minlength=groups) for each in counted], axis=1)


def _amounts(column: Column, need: Need) -> tuple[Amounts, Ints]:
    """The values that can be read, and the rows that have them."""
    readable = np.array([*(value is not None for value in column.values), False])
    rows = np.flatnonzero(readable[column.codes])
    codes, firsts = classes([column.codes[rows]])
    values = [column.values[code] for code in column.codes[rows[firsts]].tolist()]
    if huge := [value for value in values if abs(value) > _LARGEST]:
        raise QueryError(f"{quoted(need.name.text)} has a value too large to add up: {huge[0]:.0e}")
    return Amounts.of(values).take(codes), rows
