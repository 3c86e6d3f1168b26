"""Traces that a search has found as a log, and ordinary queries on that log.

Its readers and writers are imported late: an answer about control flow alone needs none.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from ..errors import LogError
from ..language.semantics import Meaning
from ..language.tree import Query
from ..quantities import Kind
from ..reading.attributes.names import is_of_case
from ..text import quoted
from ..traces.spans import Span
from .timing import Timing
from .valuation import CASE_ID, Valuation
from .ways import EXACT, spelled

if TYPE_CHECKING:
    from ..writing.made_log import MadeLog

ALPHABET_CASE = "alphabet"
_YEAR_2000 = 946_684_800
_ANY_VALUE: dict[Kind, str] = {
    "text": "other",
    "number": "0",
    "truth": "false",
    "date": "2000-01-01T00:00:00Z",
    "duration": "0s",
}


class SavedRow(NamedTuple):
    """An instance."""

    span: Span
    ends: tuple[Decimal, Decimal] | None
    """Its times, if the search has chosen any."""
    values: Mapping[str, str]


class Sample(NamedTuple):
    rows: Sequence[SavedRow]
    case_values: Mapping[str, str]


def written_time(kind: Kind, time: Decimal) -> str:
    """As the log has it. Where only lengths of time matter, a case begins with the year 2000."""
    if kind == "duration":
        return spelled("date", EXACT.add(time, _YEAR_2000))
    return spelled(kind, time)


def made_log(
    samples: Sequence[Sample], queries: Sequence[Query], activities: Sequence[str] | None
) -> MadeLog:
    """The cases 1, 2, … With `activities`, a last one has those that they lack, and all columns."""
    from ..writing.made_log import MadeCase, MadeLog

    kind, columns = Timing(queries).kind, Valuation(queries).columns

    def case(sample: Sample, case_id: str) -> MadeCase:
        instances = []
        for (first, last, label), ends, values in sample.rows:
            ends = ends or (Decimal(3600 * first), Decimal(3600 * last + 1800))
            start, complete = (written_time(kind, end) for end in ends)
            instances.append((label, start, complete, values))
        return MadeCase({CASE_ID: case_id, **sample.case_values}, instances)

    cases = [case(sample, str(number)) for number, sample in enumerate(samples, 1)]
    if activities is not None:
        used = dict.fromkeys(row.span.label for sample in samples for row in sample.rows)
        labels = [each for each in activities if each not in used] or [*used][:1]
        values = {name: _ANY_VALUE[each] for name, each in columns.items() if name != CASE_ID}
        of_case = {name: values.pop(name) for name in list(values) if is_of_case(name)}
        rows = [SavedRow(Span(0, 0, label), None, values) for label in labels]
        taken = {each.values[CASE_ID] for each in cases}
        free = f"{ALPHABET_CASE}2" if ALPHABET_CASE in taken else ALPHABET_CASE
        cases.append(case(Sample(rows, of_case), free))
    log = MadeLog(cases, columns, kind == "number")
    for case_id, times in Counter(log.ids).most_common(1):
        if times > 1:
            raise LogError(f"{times} cases would have the id {quoted(case_id)}, so no log has them")
    return log


def answers(log: MadeLog, queries: Sequence[Query], meaning: Meaning) -> list[dict[Query, bool]]:
    """For each case, what the queries say of it."""
    from ..engine.engine import Engine
    from ..reading.attributes.store import LogAttributes
    from ..reading.loading import load

    try:
        loaded = load(log.source(), {}, cached=False, scheduler=None)
    except LogError as error:
        raise LogError(f"the search found a trace that no log can hold: {error}") from None
    engine = Engine(loaded.contents, LogAttributes(loaded))
    matching = {
        q: set(loaded.contents.ids(engine.answer(q, meaning.of(q).on("fast", "auto")).matches))
        for q in queries
    }
    return [{query: case_id in ids for query, ids in matching.items()} for case_id in log.ids]
