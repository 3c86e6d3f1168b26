"""A loaded log."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import IO, TYPE_CHECKING, Any, TypeVar, Unpack

from ..compiler.program import query_program
from ..engine.engine import Answer, Engine
from ..engine.export import whole_program
from ..engine.program.trace import reduction_of
from ..errors import LogError, warn
from ..language.parser import as_query
from ..language.semantics import AnySemantics, Meaning, named
from ..language.sought import Sought
from ..language.tree import Query, Subject
from ..reading.loading import Loaded, load
from ..reading.read_options import Options, check
from ..sources.recognising import recognise
from ..sources.source import Source
from ..text import plural
from ..traces.attributes import Attribute
from ..traces.contents import Report
from ..views.html import pages
from .backing import Backing
from .display import Displayable
from .inquiry import Inquiry
from .result import MatchingCases
from .variant import Variant

if TYPE_CHECKING:  # each is imported by the method that needs it, which keeps the start quick
    import pandas

    from . import learning, mined
    from .checks import Checked, Rules

Events = TypeVar("Events")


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
    return _read(recognise(source), options, cache, scheduler)


def _read(source: Source, options: Options, cache: bool, scheduler: Any) -> Log:
    loaded = load(source, options, cache, scheduler)
    warn(loaded.contents.report.notices)
    return Log(loaded, cache)


def filter_log(
    data: Events,
    query: Query | str,
    semantics: AnySemantics = "paper",
    *,
    engine: str = "fast",
    order: str = "auto",
    scheduler: Any = None,
    **options: Unpack[Options],
) -> Events:
    """The cases of a frame or an EventLog that satisfy a query, in the type that was given."""
    from ..writing.matches import filtered

    check(options)
    if not (source := recognise(data)).is_object:
        raise LogError("filter_log takes a frame or an EventLog; for a file, use Result.write")
    parsed = as_query(query)
    log = _read(source, options, False, scheduler)
    result = log.query(parsed, semantics, engine=engine, order=order)
    matches: Events = filtered(log._backing.loaded, result._matches)
    return matches


class Log(Displayable):
    """An event log, ready for any number of queries from any number of threads.

    `read_log` makes one. Its length is the number of cases.
    """

    def __init__(self, loaded: Loaded, cached: bool = False) -> None:
        self._backing, self._contents = Backing(loaded, cached), loaded.contents

    def query(
        self,
        query: Query | str,
        semantics: AnySemantics = "paper",
        *,
        early_termination: bool = True,
        engine: str = "fast",
        order: str = "auto",
    ) -> Result:
        """The cases that satisfy a query. `early_termination` never changes which they are.

        The engine `program` solves the text that `to_asp` gives for the same `order`.
        """
        parsed, meaning = as_query(query), named(semantics).on(engine, order)
        answer = self._backing.engine.answer(parsed, meaning, early_termination)
        result = Result(self, parsed, meaning, answer, semantics if meaning.own else meaning.name)
        warn(result.warnings)
        return result

    def instances(
        self,
        selector: Subject | Query | str,
        semantics: AnySemantics = "paper",
        *,
        attributes: Iterable[str] = (),
    ) -> pandas.DataFrame:
        """A row for each instance that a selector picks, such as `'A'[NOT isEF 'B']`: its
        `case_id`, `activity`, `start`, `complete`, `duration`, and the named `attributes`."""
        return inquiry_of(self, Sought.instances(selector), semantics).frame(attributes)

    def gaps(
        self,
        leaf: Query | str,
        semantics: AnySemantics = "paper",
        *,
        attributes: Iterable[str] = (),
    ) -> pandas.DataFrame:
        """A row for each instance that satisfies a follows or precedes leaf:
        the instance, its nearest partner, the gap, and the named `attributes` of both."""
        return inquiry_of(self, Sought.gaps(leaf), semantics).frame(attributes)

    def mine(
        self,
        pattern: Query | str,
        semantics: AnySemantics = "paper",
        *,
        min_support: float = 0,
        min_confidence: float = 0,
        top: int | None = None,
        reduce: bool = False,
    ) -> mined.Mined:
        """Each filling of a pattern such as `?x isEF ?y` that reaches both shares, best first.

        `reduce` drops the rules that the kept ones are proved to imply.
        """
        from . import mined

        asked, least = mined.as_pattern(pattern), (min_support, min_confidence)
        return mined.mine(self._backing, asked, named(semantics), least, top, reduce)

    def check(
        self,
        rules: Rules,
        semantics: AnySemantics = "paper",
        *,
        engine: str = "fast",
        order: str = "auto",
    ) -> Checked:
        """For each rule, its measures and the cases that break it.

        `rules` is a file of queries or a Declare model, a list, or a mapping from names to queries.
        """
        from .checks import Checked, read_rules

        return Checked(self._backing, read_rules(rules), named(semantics).on(engine, order))

    def learn(
        self,
        target: Query | str | None = None,
        semantics: AnySemantics = "paper",
        *,
        cases: Iterable[str] | None = None,
        max_leaves: int = 3,
        without: Iterable[str] = (),
        holdout: float = 0,
        timeout: float | None = None,
        on_size: Callable[[learning.Learned], object] | None = None,
    ) -> learning.Learned:
        """The control-flow queries that best tell a `target`'s matches, or some `cases`, from the
        rest. They name no activity of `without`, and never see the `holdout` share of the cases.

        Whenever a size is settled, `on_size` is called with the result so far.
        """
        from . import learning

        backing, meaning = self._backing, named(semantics)
        group = learning.target_of(backing, target, cases, meaning)
        limits = max_leaves, without, holdout, timeout
        return learning.learn(backing, group, meaning, *limits, on_size)

    @property
    def activities(self) -> Mapping[str, int]:
        """The number of instances of each activity, in alphabetical order."""
        return self._contents.activities

    @property
    def attributes(self) -> Mapping[str, Attribute]:
        """Each with its kind, how often it is there, and a few values. This reads them all."""
        return self._backing.attributes.listed()

    @property
    def variants(self) -> list[Variant]:
        """The variants, commonest first."""
        return list(self._backing.variants)

    @property
    def case_ids(self) -> list[str]:
        return self._contents.ids(self._contents.everything)

    @property
    def report(self) -> Report:
        """How the log was read: format, columns, events that made no instance, and notices."""
        return self._contents.report

    def __len__(self) -> int:
        return int(self._contents.counts.sum())

    def __repr__(self) -> str:
        variants = plural(len(self._contents.counts), "variant")
        return f"<poql.Log: {plural(len(self), 'case')}, {variants}>"

    def _html(self) -> str:
        return pages.log_html(self._contents, reduction_of)


def engine_of(log: Log) -> Engine:
    """For the experiments, which time it, and for `poql info`, which shows its contents."""
    return log._backing.engine


def refuse_input(log: Log, path: str | os.PathLike[str]) -> None:
    """Before a front end writes a file of its own."""
    from ..writing import matches

    matches.refuse_input(path, log._backing.loaded.source)


def inquiry_of(
    log: Log, sought: Sought, semantics: AnySemantics, where: Query | None = None
) -> Inquiry:
    """For front ends. It keeps to the cases that match `where`."""
    among = None if where is None else log.query(where, semantics)._matches
    return Inquiry(log._backing, sought, named(semantics), among, where)


class Result(MatchingCases):
    """The cases of a log that satisfy a query. Its length is their number."""

    def __init__(
        self, log: Log, query: Query, meaning: Meaning, answer: Answer, given: AnySemantics
    ) -> None:
        super().__init__(log._backing, query, meaning, answer)
        self._log, self._given = log, given

    @property
    def log(self) -> Log:
        """The log that was asked."""
        return self._log

    @property
    def semantics(self) -> AnySemantics:
        """Its name; or with rules of one's own, the `Semantics` that was given."""
        return self._given


def to_asp(
    query: Query | str,
    log: Log | None = None,
    semantics: AnySemantics = "paper",
    *,
    order: str = "auto",
) -> str:
    """A commented program for plain clingo. With a log, it shows `match("id")` for each match.

    `order` is `definitional`, `levels`, or `auto`: definitional unless traces are too long.
    """
    parsed = as_query(query)
    meaning = named(semantics).on("program", order).of(parsed)
    warn(meaning.own.warnings)
    if log is None:
        warn(["with no log, the order is definitional, not levels"] if order == "levels" else [])
        return query_program(parsed, meaning)
    return whole_program(log._backing.engine, parsed, meaning)
