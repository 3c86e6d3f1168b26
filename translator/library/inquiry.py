"""A question whose answer is instances or gaps: as a frame, as figures, or in a file."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ..engine.engine import Engine
from ..engine.results import comparable
from ..engine.results.measures import meant, need_for, tally
from ..engine.results.seeking import Seeking
from ..engine.results.shifts import Listed
from ..engine.results.tabulating import tabulated
from ..errors import warn
from ..language.needs import ACTIVITY, Need
from ..language.semantics import Meaning
from ..language.sought import Sought
from ..language.tree import Query
from ..language.values import Name
from ..notes import Note
from ..traces.contents import Choice
from ..traces.tallies import Division, Figures
from .backing import Backing
from .frames import rows_frame
from .noting import notes_on_rows, worded

if TYPE_CHECKING:
    import pandas


class Inquiry:
    def __init__(
        self,
        backing: Backing,
        sought: Sought,
        meaning: Meaning,
        among: Choice | None = None,
        where: Query | None = None,
    ) -> None:
        """`among` has the cases to keep to, and `where` is the query that chose them."""
        self._backing, self._where = backing, where
        meaning = meaning.of(sought.query, *([] if where is None else [where]))
        self._search = Seeking(
            backing.engine, sought, meaning, among or backing.contents.everything
        )

    def tally(self, by: Iterable[str] = (), measure: str | None = None) -> Figures:
        """Its warnings are for the caller to show."""
        measured = None if measure is None else self._name(measure)
        return tally(self._search, list(dict.fromkeys(map(self._name, by))), measured)

    def notes(self, shown: Figures) -> list[Note]:
        """What that tally hangs on."""
        search, where, of_gaps = self._search, self._where, shown.of_gaps
        also = [Need(Name.of(name), of_case, "text") for name, of_case in shown.by]
        if shown.whole.measured and not of_gaps:
            also.append(self._need(shown.measure)._replace(kind="text"))
        if not of_gaps:
            also.append(ACTIVITY)

        def rows(engine: Engine, query: Query) -> Listed:
            sought = Sought.gaps(query) if of_gaps else Sought.instances(query)
            among = search.among if engine is search.engine else engine.contents.everything
            if where is not None and engine is not search.engine:
                among = engine.answer(where, search.meaning).matches
            return comparable.rows(Seeking(engine, sought, search.meaning, among), also)

        query = search.sought.query
        own = rows(search.engine, query)
        notes = notes_on_rows(
            self._backing, query, search.meaning, own, rows, also=also, where=where
        )
        return notes + worded(
            [comparable.sharing(search) if of_gaps else None], self._backing, "gaps"
        )

    def frame(self, attributes: Iterable[str], by: Sequence[Division] = ()) -> pandas.DataFrame:
        """`by` adds the values that a tally was divided by."""
        names = [attributes] if isinstance(attributes, str) else attributes
        asked = {}
        for name, of_case in by:  # the instance's own value of that name may be another
            title = f"case:{name.removeprefix('case:')}" if of_case else name
            asked[title] = Need(self._name(name), of_case, None)
        asked |= {name: self._need(name) for name in names}
        table = tabulated(self._search, list(asked.items()))
        warn(table.warnings)
        return rows_frame(table)

    def write(
        self, path: str | os.PathLike[str], attributes: Iterable[str], by: Sequence[Division] = ()
    ) -> None:
        from ..writing.instance_rows import write_rows
        from ..writing.matches import refuse_input

        refuse_input(path, self._backing.loaded.source)
        write_rows(self.frame(attributes, by), path)

    def _need(self, given: str) -> Need:
        return need_for(self._backing.engine, self._name(given))

    def _name(self, given: str) -> Name:
        return meant(self._backing.engine, Name.of(given))
