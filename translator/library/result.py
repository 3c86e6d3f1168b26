"""The answer to a query."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..engine.engine import Answer
from ..engine.program.trace import reduction_of
from ..engine.results import hinges
from ..engine.results.highlights import gists_of, spoken_of
from ..engine.results.measures import groups
from ..engine.results.surprising import warnings_on
from ..language.semantics import Meaning
from ..language.sought import Sought
from ..language.tree import Query, Subject
from ..language.values import Name
from ..notes import Hinge, Note
from ..text import plural
from ..traces.contents import Choice
from ..traces.tallies import Group
from ..views.layout.legend import legend_of
from ..views.layout.listing import Listing
from ..views.wording.summary import Summary
from .backing import Backing
from .display import Displayable
from .frames import groups_frame
from .inquiry import Inquiry
from .measuring import Measuring
from .noting import worded
from .variant import Variant
from .view import View

if TYPE_CHECKING:
    import pandas
    from pm4py.objects.log.obj import EventLog

    from .explanation import Explanation


class Vacuous(NamedTuple):
    """How many cases match only because they lack an activity, and which they lack."""

    cases: int
    labels: list[str]


class MatchingCases(Displayable):
    """Most of `Result`. That and `Log` name each other, so both stand in log.py."""

    def __init__(self, backing: Backing, query: Query, semantics: Meaning, answer: Answer) -> None:
        self._backing, self._query, self._semantics = backing, query, semantics
        self._contents = backing.contents
        self._matches, self._evaluated, self._unreadable = answer
        self._divided: dict[str, list[Group]] = {}

    @property
    def query(self) -> Query:
        return self._query

    @cached_property
    def case_ids(self) -> list[str]:
        """The ids of the matching cases, in the log's order."""
        return self._contents.ids(self._matches)

    @cached_property
    def variants(self) -> list[Variant]:
        """The variants with a matching case, commonest first."""
        known = self._backing.variants
        return [known[index] for index in np.flatnonzero(self._matches.counts).tolist()]

    @property
    def leaves_evaluated(self) -> list[int]:
        """How many of the query's leaves each variant of `log.variants` needed."""
        counts: list[int] = self._evaluated.tolist()
        return counts

    @cached_property
    def warnings(self) -> list[str]:
        """What may surprise: labels that the log lacks, unreadable values, and the like."""
        return [*warnings_on(self._backing.engine, self._query, self._semantics), *self._unreadable]

    @cached_property
    def notes(self) -> list[Note]:
        """What this answer hangs on, such as equal times or missing values, and what another
        ordinary reading would give. They are found when they are first asked for."""
        found = hinges.of_query(self._backing.rereadings, *self._answered)
        return worded([self._absence, *found], self._backing)

    @property
    def vacuous(self) -> Vacuous:
        """The matches that are owed to "every A" being true where there is no A."""
        if self._absence is None or self._absence.shift is None:
            return Vacuous(0, [])
        return Vacuous(self._absence.shift.lost, list(map(str, self._absence.lacking[0])))

    @property
    def note(self) -> str:
        """The text of the note of the kind `absent`; or nothing."""
        return "".join(map(str, worded([self._absence], self._backing)))

    @cached_property
    def _absence(self) -> Hinge | None:
        return hinges.absence(self._backing.engine, *self._answered)

    @property
    def _answered(self) -> tuple[Query, Meaning, Choice]:
        return self._query, self._semantics, self._matches

    def explain(self, case_id: str) -> Explanation:
        """Why a case of the log matches, or does not."""
        from ..engine.explaining.account import account_of
        from .explanation import Explanation

        case = self._contents.find(str(case_id))
        account = account_of(self._backing.engine, self._query, self._semantics, case)
        return Explanation(**vars(account), _legend=legend_of(self._contents))

    def by(self, attribute: str) -> pandas.DataFrame:
        """A pandas frame with a row for each `value` of a case attribute: its `cases`, how many
        of them are `matches`, their `share`, and their `median_duration`."""
        return groups_frame(self._groups(attribute), self._contents)

    def _groups(self, attribute: str) -> list[Group]:
        if attribute not in self._divided:
            engine, name = self._backing.engine, Name.of(attribute)
            self._divided[attribute] = groups(engine, self._semantics, self._matches, name)
        return self._divided[attribute]

    def instances(
        self, selector: Subject | Query | str, *, attributes: Iterable[str] = ()
    ) -> pandas.DataFrame:
        """`Log.instances`, in the matching cases only."""
        return self._inquiry(Sought.instances(selector)).frame(attributes)

    def gaps(self, leaf: Query | str, *, attributes: Iterable[str] = ()) -> pandas.DataFrame:
        """`Log.gaps`, in the matching cases only."""
        return self._inquiry(Sought.gaps(leaf)).frame(attributes)

    def _inquiry(self, sought: Sought) -> Inquiry:
        return Inquiry(self._backing, sought, self._semantics, self._matches)

    def view(
        self,
        *,
        top: int | None = None,
        sort: str = "commonest",
        hide: Iterable[str] = (),
        fold: bool = True,
        group: bool = False,
        by: str | None = None,
        notes: bool = True,
    ) -> View:
        """The `top` matching variants, to print, to show in a notebook or to write as a report.

        `sort` may also be rarest, longest or shortest. `hide` leaves activities out of the
        pictures, and `fold` folds what the query does not speak of in long ones. `group` gives
        one row to all cases in which the instances that the query speaks of lie alike. `by` adds
        the table of the method `by`.
        """
        summary, hidden = summary_of(self), frozenset([hide] if isinstance(hide, str) else hide)
        summary = summary if notes else summary._replace(notes=tuple)
        gists = gists_of(self._backing.engine, *self._answered) if group else None
        shown = (sort, hidden, fold, gists)
        listing = Listing(summary.log, summary.counts, summary.spoken, *shown, reduce=reduction_of)
        measuring = Measuring(self._backing, *self._answered)
        divided = None if by is None else (by, self._groups(by))
        source = self._backing.loaded.source
        return View(summary, listing, top, source, lambda: self.case_ids, measuring, divided)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the matching cases, with every event and attribute, as XES, CSV or Parquet.

        A name that ends in `.html` gets a self-contained report instead. A log in parts writes
        Parquet as a folder of parts.
        """
        from ..writing import matches

        matches.refuse_input(path, self._backing.loaded.source)
        if str(path).lower().endswith(".html"):
            self.view().write(path)
        else:
            matches.write(self._backing.loaded, self._matches, path)

    def to_frame(self) -> pandas.DataFrame:
        """A pandas frame with a row a case: case_id, variant, instances, start and complete."""
        from ..writing.objects import case_frame

        return case_frame(self._contents, self._contents.select(self._matches))

    def to_event_log(self) -> EventLog:
        """A pm4py EventLog for discovery, with one event for each instance."""
        from ..writing.objects import event_log

        return event_log(self._contents, self._contents.select(self._matches))

    def _html(self) -> str:
        return self.view()._html()

    def __len__(self) -> int:
        return int(self._matches.counts.sum())

    def __iter__(self) -> Iterator[str]:
        return iter(self.case_ids)

    def __repr__(self) -> str:
        cases = plural(int(self._contents.counts.sum()), "case")
        return f"<poql.Result: {len(self):,} of {cases}>"


def summary_of(result: MatchingCases) -> Summary:
    """A result as the plain data that views show."""
    engine, matches = result._backing.engine, result._matches
    return Summary(
        result.query,
        result._semantics.name,
        engine.contents,
        matches.counts,
        result.warnings,
        lambda: result.notes,
        spoken_of(engine, result.query, result._semantics, matches),
    )
