"""A log's attributes. Each is read from the source when it is first named, and then kept."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import tzinfo
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...errors import LogError, QueryError
from ...quantities import Kind
from ...text import plural, quoted
from ...traces.attributes import BUILT_IN, MISSING, Attribute, Column, Stored, Typed
from ...traces.cases import Bucket
from ...traces.runner import Handle
from .. import cache
from ..loading import Loaded
from ..read_options import Options, zone
from . import kinds, names

T = TypeVar("T")

_SAMPLES = 3
_KINDS: tuple[Kind, ...] = ("truth", "number", "duration", "date")


class _Unreadable(NamedTuple):
    values: int
    example: str


class LogAttributes:
    def __init__(self, log: Loaded, cached: bool = False) -> None:
        self._log, self._cached = log, cached and not log.parted
        self._columns: list[str] | None = None
        self._stored: dict[str, list[Handle]] = {}
        """For each column, the `Stored` of each bucket."""
        self._typed: dict[tuple[str, bool, Kind | None], Typed] = {}
        self._reading = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return LogAttributes, (self._log, self._cached)

    @property
    def zone(self) -> tzinfo:
        return zone(self._log.options)

    def in_zone(self, name: str) -> LogAttributes:
        options = self._log.options | {"timezone": name}
        other = LogAttributes(self._log._replace(options=options))
        other._columns, other._stored = self._columns, dict(self._stored)
        return other

    def prepare(self, asked: Sequence[str]) -> None:
        if asked:
            self._load(partial(_may_mean_any, tuple(asked)))

    def typed(self, name: str, of_case: bool, kind: Kind | None) -> Typed:
        if name.startswith(BUILT_IN):
            column = name
            calls = (
                self._log.contents.runner.call(_built_in, b, of_case)
                for b in self._log.contents.buckets
            )
            self._stored.setdefault(name, list(calls))
        else:
            self.prepare([name])
            column = names.meant(name, of_case, self._columns or [])
        if (key := (column, of_case, kind)) not in self._typed:
            self._typed[key] = self._read(*key)
        return self._typed[key]

    def listed(self) -> dict[str, Attribute]:
        return {column: self._described(column) for column in self._everything()}

    def of(self, case_id: str) -> tuple[list[dict[str, str]], dict[str, str]]:
        """All values of a case of the log: those of each instance, and its own."""
        contents, columns = self._log.contents, self._everything()
        home = contents.home(case_id)
        stored = [self._stored[column][home] for column in columns]
        asked = (contents.buckets[home], case_id, columns, *stored)
        return contents.runner.one("Finding the case", _values_of, *asked)

    def _everything(self) -> list[str]:
        """Every column but those that give ids, labels, times and lifecycles, loaded."""
        roles = self._log.contents.report.columns.values()
        taken = frozenset(name for role in roles for name in (role, *role.split("+")))
        self._load(partial(_is_not_among, taken))
        return [column for column in self._columns or [] if column not in taken]

    def _described(self, column: str) -> Attribute:
        contents, of_case = self._log.contents, names.is_of_case(column)
        parts = self._each(_profile, column, of_case)
        total = int(contents.counts.sum()) if of_case else sum(contents.activities.values())
        common = sum((common for _, common in parts), Counter[str]())
        count = sum(count for count, _ in parts)
        values = tuple(text for text, _ in common.most_common(_SAMPLES))
        return Attribute(self._kind(column), of_case, count, count / max(total, 1), values)

    def _kind(self, column: str) -> Kind:
        found = [kinds for kinds in self._each(_possible, column) if kinds is not None]
        return next((k for k in _KINDS if found and all(k in each for each in found)), "text")

    def _read(self, column: str, of_case: bool, kind: Kind | None) -> Typed:
        runner, shown = self._log.contents.runner, column.removeprefix(BUILT_IN)
        if of_case and (
            varying := [case for case in self._each(_varying, column) if case is not None]
        ):
            raise QueryError(
                f"{quoted(shown)} is not an attribute of cases, since case {quoted(varying[0])} "
                "has two values for it; to ask whether some instance has a value, write *[…] isC"
            )
        read_as = kind or self._kind(column)
        signs = sum(self._each(_signs, column, read_as), Counter[tuple[str, str]]())
        how = (of_case, read_as, signs, self._options, kind is None)
        calls = [runner.call(_column, stored, *how) for stored in self._stored[column]]
        try:
            columns = runner.keep("Reading values", calls)
            pairs = zip(self._stored[column], columns, strict=True)
            calls = [runner.call(_unreadable, *pair, of_case) for pair in pairs]
            unreadable = [each for each in runner.values("Reading values", calls) if each.values]
        except LogError as error:
            if kind is None:  # dates that could be read two ways are still equal or not
                return self._read(column, of_case, "text")
            raise QueryError(f"in {quoted(shown)}, {error}") from None
        doubts = []
        if unreadable:
            count, noun = sum(each.values for each in unreadable), _NOUNS[read_as]
            doubts.append(
                f"{plural(count, 'value')} of {quoted(shown)} cannot be read as {noun}, such as "
                f"{quoted(unreadable[0].example)}; a test on those is false"
            )
        if kind == "number" and (example := kinds.doubtful(signs)):
            doubts.append(
                f"the point in values of {quoted(shown)} such as {quoted(example)} is read as a "
                "decimal point; if it marks thousands, save the column without it"
            )
        return Typed(shown, read_as, columns, "; ".join(doubts))

    @property
    def _options(self) -> Options:
        """Dates that read both ways are read as the log's own times were."""
        options, own = self._log.options, self._log.contents.report.time_format
        if options.get("day_first") or options.get("month_first"):
            return options
        return options | {
            "day_first": own[:4] in ("day/", "day-"),
            "month_first": own[:5] == "month",
        }

    def _each(self, work: Callable[..., T], column: str, *arguments: Any) -> list[T]:
        runner = self._log.contents.runner
        return list(runner.map("Reading values", work, self._stored[column], *arguments))

    def _load(self, wanted: Callable[[str], bool]) -> None:
        with self._reading:
            if self._lacking(wanted) == []:
                return
            content = self._log.source.digest() if self._cached else None
            if key := content and cache.key(content, self._log.options):
                self._columns = self._columns or cache.load_columns(key)
                found = {c: cache.load_attribute(key, c) for c in self._lacking(wanted) or ()}
                self._stored |= {column: [each] for column, each in found.items() if each}
            if (lacking := self._lacking(wanted)) == []:
                return
            from .gathering import gather

            columns, stored = gather(
                self._log, frozenset(lacking).__contains__ if lacking else wanted
            )
            self._stored |= stored
            self._columns = columns
            if key:
                cache.store_attributes(key, columns, {c: each for c, (each,) in stored.items()})

    def _lacking(self, wanted: Callable[[str], bool]) -> list[str] | None:
        """None if not even the names of the columns are known."""
        if self._columns is None:
            return None
        return [column for column in self._columns if wanted(column) and column not in self._stored]


_NOUNS = {
    "number": "a number",
    "truth": "TRUE or FALSE",
    "date": "a date",
    "duration": "a duration",
}


def _may_mean_any(asked: Sequence[str], column: str) -> bool:
    return any(names.may_mean(name, column) for name in asked)


def _is_not_among(taken: frozenset[str], column: str) -> bool:
    return column not in taken


# The rest works on one bucket, wherever that is.


def _built_in(bucket: Bucket, of_case: bool) -> Stored:
    none = np.zeros(0, dtype=np.int64)
    if of_case:
        return Stored(bucket.cases.names.tolist(), none, np.arange(len(bucket.cases)))
    labels = bucket.variants.take(bucket.cases.variant).label
    return Stored(list(bucket.variants.activities), labels, none)


def _values_of(
    bucket: Bucket, case_id: str, columns: list[str], *stored: Stored
) -> tuple[list[dict[str, str]], dict[str, str]]:
    (case,) = bucket.find(case_id)

    def values(of_case: bool, row: int) -> dict[str, str]:
        own = (
            pair
            for pair in zip(columns, stored, strict=True)
            if names.is_of_case(pair[0]) == of_case
        )
        codes = ((column, each, each.codes(of_case)[row]) for column, each in own)
        return {column: each.texts[code] for column, each, code in codes if code != MISSING}

    rows = range(*bucket.cases.offsets[case : case + 2])
    return [values(False, row) for row in rows], values(True, case)


def _varying(stored: Stored) -> str | None:
    return stored.varying


def _possible(stored: Stored) -> set[Kind] | None:
    return kinds.possible(stored.texts) if stored.texts else None


def _signs(stored: Stored, kind: Kind) -> kinds.Spellings:
    return kinds.signs(stored.texts, kind)


def _profile(stored: Stored, of_case: bool) -> tuple[int, Counter[str]]:
    """How many values there are, and the commonest."""
    codes = stored.codes(of_case)
    counts = np.bincount(codes[codes != MISSING], minlength=len(stored.texts))
    common = np.argsort(-counts, kind="stable")[: 10 * _SAMPLES].tolist()
    return int(counts.sum()), Counter({stored.texts[code]: int(counts[code]) for code in common})


def _column(
    stored: Stored,
    of_case: bool,
    kind: Kind,
    signs: kinds.Spellings,
    options: Options,
    merged: bool,
) -> Column:
    """If `merged`, equal values share a code, and what cannot be read stays the text that it is."""
    codes, values = stored.codes(of_case), kinds.read(stored.texts, kind, signs, options)
    if not merged or kind == "text":
        return Column(codes, values)
    seen: dict[Any, int] = {}
    pairs = zip(values, stored.texts, strict=True)
    same = [seen.setdefault(text if value is None else value, len(seen)) for value, text in pairs]
    return Column(np.array([*same, MISSING])[codes], list(seen))


def _unreadable(stored: Stored, column: Column, of_case: bool) -> _Unreadable:
    is_unreadable = np.array([*(value is None for value in column.values), False])
    found = stored.codes(of_case)[is_unreadable[column.codes]]
    return _Unreadable(len(found), stored.texts[found[0]] if len(found) else "")
