"""A log's attributes. Each is read from the source when it is first named, and then kept."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import tzinfo
from functools import partial
from typing import Any, TypeVar

from ...errors import LogError, QueryError, warn
from ...quantities import Kind
from ...text import quoted
from ...traces.attributes import BUILT_IN, Attribute, Typed
from ...traces.runner import Handle
from .. import cache
from ..loading import Loaded
from ..read_options import Options, zone
from . import in_bucket, kinds, names, value_warnings
from .misfits import Misfits

T = TypeVar("T")


class LogAttributes:
    def __init__(self, log: Loaded, cached: bool = False) -> None:
        self._log, self._key = log, log.key if cached else None
        self._columns: list[str] | None = None
        self._stored: dict[str, list[Handle]] = {}
        """For each column, the `Stored` of each bucket."""
        self._typed: dict[tuple[str, bool, Kind | None], Typed] = {}
        self._reading = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return LogAttributes, (self._log, bool(self._key))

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
        if (key := (self._column(name, of_case), of_case, kind)) not in self._typed:
            self._typed[key] = self._read(*key)
        return self._typed[key]

    def _column(self, name: str, of_case: bool) -> str:
        """The column that a name means, loaded."""
        if name.startswith(BUILT_IN):
            runner, buckets = self._log.contents.runner, self._log.contents.buckets
            self._stored.setdefault(
                name, [runner.call(in_bucket.built_in, b, of_case) for b in buckets]
            )
            return name
        self.prepare([name])
        return names.meant(name, of_case, self._columns or [])

    def listed(self) -> dict[str, Attribute]:
        columns = self._everything()
        for column in columns:
            warn(value_warnings.flaws(column, self._each(in_bucket.remarks, column)))
        return {column: self._described(column) for column in columns}

    def of(self, case_id: str) -> tuple[list[dict[str, str]], dict[str, str]]:
        """All values of a case of the log: those of each instance, and its own."""
        contents, columns = self._log.contents, self._everything()
        home = contents.home(case_id)
        stored = [self._stored[column][home] for column in columns]
        asked = (contents.buckets[home], case_id, columns, *stored)
        return contents.runner.one("Finding the case", in_bucket.values_of, *asked)

    def _everything(self) -> list[str]:
        """Every column but those that give ids, labels, times and lifecycles, loaded."""
        roles = self._log.contents.report.columns.values()
        taken = frozenset(name for role in roles for name in (role, *role.split("+")))
        self._load(partial(_is_not_among, taken))
        return [column for column in self._columns or [] if column not in taken]

    def _described(self, column: str) -> Attribute:
        contents, of_case = self._log.contents, names.is_of_case(column)
        parts = self._each(in_bucket.profile, column, of_case)
        total = int(contents.counts.sum()) if of_case else sum(contents.activities.values())
        common = sum((common for _, common in parts), Counter[str]())
        count = sum(count for count, _ in parts)
        values = tuple(text for text, _ in common.most_common(in_bucket.SAMPLES))
        return Attribute(self._kind(column), of_case, count, count / max(total, 1), values)

    def _kind(self, column: str) -> Kind:
        return kinds.common(self._each(in_bucket.looks, column))

    def _read(self, column: str, of_case: bool, kind: Kind | None) -> Typed:
        runner, shown = self._log.contents.runner, column.removeprefix(BUILT_IN)
        remarks = self._each(in_bucket.remarks, column)
        if of_case and (varying := [each.varying for each in remarks if each.varying is not None]):
            raise QueryError(
                f"{quoted(shown)} is not an attribute of cases, since case {quoted(varying[0])} "
                "has two values for it; to ask whether some instance has a value, write *[…] isC"
            )
        read_as = kind or self._kind(column)
        signs = sum(self._each(in_bucket.signs, column, read_as), Counter[tuple[str, str]]())
        how = (of_case, read_as, signs, self._options, kind is None)
        calls = [runner.call(in_bucket.column, stored, *how) for stored in self._stored[column]]
        try:
            columns = runner.keep("Reading values", calls)
            rows = ((*pair, of_case) for pair in zip(self._stored[column], columns, strict=True))
            unreadable = list(runner.starmap("Reading values", in_bucket.unreadable, rows))
        except LogError as error:
            if kind is None:  # dates that could be read two ways are still equal or not
                return self._read(column, of_case, "text")
            raise QueryError(f"in {quoted(shown)}, {error}") from None
        decimal = self._log.options.get("decimal")
        warnings = [
            *value_warnings.of_source(shown, remarks),
            *value_warnings.of_reading(shown, kind, unreadable, signs, decimal),
        ]
        misfits = Misfits(shown, runner, self._stored[column], of_case)
        namesakes = names.namesakes(column, self._columns or [])
        return Typed(shown, read_as, columns, warnings, misfits, namesakes)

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
        log, key = self._log, self._key
        with self._reading:
            if key and self._lacking(wanted) != []:
                self._columns = self._columns or cache.load_columns(key)
                for column in self._lacking(wanted) or ():
                    if found := cache.load_attribute(key, column, len(log.contents.buckets)):
                        self._stored[column] = found
            if (lacking := self._lacking(wanted)) == []:
                return
            from .gathering import gather

            log.refuse_changes()
            columns, stored = gather(log, frozenset(lacking).__contains__ if lacking else wanted)
            if key:
                log.refuse_changes()  # what is cached must be of this content
                values = partial(log.contents.runner.values, "Caching")
                cache.store_attributes(key, columns, {c: values(h) for c, h in stored.items()})
            self._stored |= stored
            self._columns = columns

    def _lacking(self, wanted: Callable[[str], bool]) -> list[str] | None:
        """None if not even the names of the columns are known."""
        if self._columns is None:
            return None
        return [column for column in self._columns if wanted(column) and column not in self._stored]


def _may_mean_any(asked: Sequence[str], column: str) -> bool:
    return any(names.may_mean(name, column) for name in asked)


def _is_not_among(taken: frozenset[str], column: str) -> bool:
    return column not in taken
