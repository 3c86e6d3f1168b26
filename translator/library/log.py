"""A loaded log and its variants."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cached_property, partial
from typing import IO, Any, TypeVar, Unpack

import numpy as np

from ..compiler.program import log_program, query_program
from ..engine import workers
from ..engine.evaluation import evaluate
from ..engine.leaves import Leaves
from ..errors import LogError, warn
from ..language.parser import as_query
from ..language.semantics import named
from ..language.tree import Query
from ..reading import loading as opening
from ..reading.options import Options, check
from ..text import plural
from ..traces.contents import Contents, Report
from ..traces.grouping import Bools
from .display import Displayable
from .result import Result, Variant

Data = TypeVar("Data")


def read_log(
    source: str | os.PathLike[str] | IO[Any] | Any,
    *,
    cache: bool = False,
    scheduler: Any = None,
    **options: Unpack[Options],
) -> Log:
    """Read a file, a folder or glob of parts, a pandas, polars or Dask frame, or an EventLog.

    `case`, `activity`, `start`, `complete`, `lifecycle` and `instance` name columns where their
    names do not give them away; docs/input-output.md has all options. Whatever had to be
    assumed or left out is issued as a `PoqlWarning`, and kept in `Log.report`.
    With `cache`, a file is read once and then kept on disk, as the command does. `scheduler` is
    the address of a Dask scheduler, "local", or a Client.
    """
    check(options)
    data, contents = opening.read(source, options, cache, scheduler)
    warn(contents.report.notices)
    return Log(contents, data, options)


def filter_log(
    data: Data,
    query: Query | str,
    semantics: str = "paper",
    *,
    scheduler: Any = None,
    **options: Unpack[Options],
) -> Data:
    """The cases of a frame or an EventLog that satisfy a query, in the type that was given."""
    from ..writing.matches import filtered

    if opening.is_file(data):
        raise LogError("filter_log takes a frame or an EventLog; for a file, use Result.write")
    parsed = as_query(query)
    log = read_log(data, scheduler=scheduler, **options)
    matches: Data = filtered(
        data, options, log._contents, log.query(parsed, semantics)._outcome.matches
    )
    return matches


class Log(Displayable):
    """An event log, ready for any number of queries from any number of threads.

    `read_log` makes one. Its length is the number of cases.
    """

    def __init__(self, contents: Contents, data: Any, options: Options) -> None:
        self._contents, self._data, self._options = contents, data, options
        self._leaves = Leaves(contents.variants)
        self._evaluate = workers.evaluator(contents) or partial(evaluate, self._leaves)

    def query(
        self, query: Query | str, semantics: str = "paper", *, early_termination: bool = True
    ) -> Result:
        """The cases that satisfy a query. `early_termination` never changes which they are."""
        parsed, meaning = as_query(query), named(semantics)
        result = Result(self, parsed, meaning, self._evaluate(parsed, meaning, early_termination))
        warn(result.warnings)
        return result

    @property
    def activities(self) -> Mapping[str, int]:
        """The number of instances of each activity, in alphabetical order."""
        variants = self._contents.variants
        weights = self._contents.counts[variants.owner]
        counts = np.bincount(variants.label, weights, len(variants.activities)).astype(np.int64)
        return dict(zip(variants.activities, counts.tolist(), strict=True))

    @property
    def variants(self) -> list[Variant]:
        """The variants, commonest first."""
        return list(self._variants)

    @property
    def case_ids(self) -> list[str]:
        return self._contents.cases.ids(self._everything)

    @property
    def report(self) -> Report:
        """How the log was read: format, columns, events that made no instance, and notices."""
        return self._contents.report

    def __len__(self) -> int:
        return int(self._contents.counts.sum())

    def __repr__(self) -> str:
        return (
            f"<poql.Log: {plural(len(self), 'case')}, {plural(len(self._everything), 'variant')}>"
        )

    @cached_property
    def _variants(self) -> tuple[Variant, ...]:
        return tuple(Variant(self._contents, rank) for rank in range(len(self._everything)))

    @cached_property
    def _everything(self) -> Bools:
        return np.ones(len(self._contents.counts), dtype=bool)


def to_asp(
    query: Query | str, log: Log | None = None, semantics: str = "paper", *, order: str = "auto"
) -> str:
    """A commented program for plain clingo. With a log, it shows `match("id")` for each match.

    `order` is `definitional`, `levels`, or `auto`: definitional unless traces are too long.
    """
    parsed, meaning = as_query(query), named(semantics)
    if log is None:
        return query_program(parsed, meaning)
    cases = log._contents.cases.select(log._everything)
    pairs = list(zip(cases.names.tolist(), cases.variant.tolist(), strict=True))
    return log_program(parsed, meaning, log._contents.variants, pairs, order)
