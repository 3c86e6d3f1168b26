"""Reading cases back before they are written, to learn which options the file will need."""

import os
import shlex
from collections.abc import Collection, Iterator
from functools import cache, reduce
from itertools import combinations, starmap
from operator import add, or_

import numpy as np
import polars as pl

from ..errors import LogError
from ..reading import assembly, columns
from ..reading.events import Convention, Survey, by_role, timed
from ..reading.misreadings.doubts import Doubts
from ..reading.read_options import Options
from ..sources.table import ROW, Table, numbered
from ..text import quoted
from ..traces.contents import Report
from ..traces.runner import Handle, Runner
from .standard import Share

_BY_ROWS: Options = {"ties": "rows"}


class Trial:
    def __init__(self, runner: Runner, shares: list[Handle], is_xes: bool) -> None:
        self._runner, self._shares, self._is_xes = runner, shares, is_xes
        self._surveyed = cache(self._survey)

    def misleading(self, known: Collection[str]) -> set[str]:
        """The columns that would draw a warning, other than those that the log has had."""
        survey, roles, names = self._surveyed(None)
        hints = " ".join(set(Doubts(roles, {}).notices(survey.signs)).difference(known))
        return {name for name in names if quoted(name) in hints} - {*columns.STANDARD.values()}

    def notices(self, report: Report, path: str | os.PathLike[str]) -> list[str]:
        """Nothing, if the cases come back with no options; or else the fewest that it takes."""
        for options in self._attempts(report):
            if self._comes_back(options):
                needs = f"to give the same orders, {path} must be read with {_flags(options)}"
                return [needs] if options else []
        return [f"{path} holds every event, but does not read back with the same orders"]

    def _attempts(self, report: Report) -> Iterator[Options]:
        """What no column can say: how ties are broken, and what a selection no longer shows."""
        words = sorted(filter(None, self._surveyed(None)[0].words))
        remedies: list[Options] = [{"ties": "touching"}, _BY_ROWS]
        if report.ties == "parallel" and report.timed:
            remedies = []
        if words:  # with no start time left, they would be paired; with no completion, be instances
            remedies += [{"lifecycle": ""}, {"lifecycle_map": dict.fromkeys(words, "ignore")}]
        for count in range(3):
            yield from (reduce(or_, some, Options()) for some in combinations(remedies, count))

    def _survey(self, lifecycle: str | None) -> tuple[Survey, columns.Roles, list[str]]:
        surveys, roles, names = zip(
            *self._runner.map("Checking", _survey, self._shares, lifecycle), strict=True
        )
        return reduce(add, surveys), roles[0], names[0]

    def _comes_back(self, options: Options) -> bool:
        survey, roles, _ = self._surveyed(options.get("lifecycle"))
        if "complete" not in roles and not self._is_xes and options.get("ties") != "rows":
            return False
        try:
            convention = survey.settle(roles, options)
        except LogError:
            return False
        return all(self._runner.map("Checking", _is_the_same, self._shares, convention))


def _table(share: Share) -> Table:
    return numbered(share.frame, [name for name in share.frame.columns if name != ROW], first=1)


def _survey(share: Share, lifecycle: str | None) -> tuple[Survey, columns.Roles, list[str]]:
    table = _table(share)
    roles = columns.choose(table, _BY_ROWS | {"lifecycle": lifecycle})
    return Survey.of(table, by_role(table, roles, {}), roles, {}), roles, table.columns


def _is_the_same(share: Share, convention: Convention) -> bool:
    table = _table(share)
    try:
        events, _ = timed(by_role(table, convention.roles, {}), convention, table.place)
    except LogError:
        return False
    found, wanted = assembly.ordered(events, convention, share.case_ids).traces, share.traces
    labels = (pl.Series(t.activities, dtype=pl.String).gather(t.label) for t in (found, wanted))
    parts = ((getattr(found, p), getattr(wanted, p)) for p in ("offsets", "first", "last"))
    return pl.Series.equals(*labels) and all(starmap(np.array_equal, parts))


def _flags(options: Options) -> str:
    def text(value: object) -> str:
        pairs = value.items() if isinstance(value, dict) else ()
        return ",".join(f"{word}={means}" for word, means in pairs) or str(value)

    flags = (f"--{name.replace('_', '-')} {shlex.quote(text(v))}" for name, v in options.items())
    return " ".join(flags)
