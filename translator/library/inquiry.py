"""A question whose answer is instances or gaps: as a frame, as figures, or in a file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ..engine.results.measures import tally
from ..engine.results.seeking import Search
from ..engine.results.tabulating import tabulated
from ..errors import warn
from ..language.needs import Need
from ..language.semantics import Meaning
from ..language.sought import Sought
from ..language.values import Name
from ..traces.contents import Choice
from ..traces.tallies import Division, Tally
from .backing import Backing
from .frames import rows_frame

if TYPE_CHECKING:
    import pandas


class Inquiry:
    def __init__(
        self, backing: Backing, sought: Sought, meaning: Meaning, among: Choice | None = None
    ) -> None:
        self._backing, meaning = backing, meaning.of(sought.query)
        self._search = Search(backing.engine, sought, meaning, among or backing.contents.everything)

    def tally(self, by: Iterable[str] = (), measure: str | None = None) -> Tally:
        """Its warnings are for the caller to show."""
        measured = None if measure is None else Name.of(measure)
        return tally(self._search, list(dict.fromkeys(map(Name.of, by))), measured)

    def frame(self, attributes: Iterable[str], by: Sequence[Division] = ()) -> pandas.DataFrame:
        """`by` adds the values that a tally was divided by."""
        names = [attributes] if isinstance(attributes, str) else attributes
        sides = dict(by) | {name: False for name in names if name not in dict(by)}
        asked = [(name, Need(Name.of(name), side, None)) for name, side in sides.items()]
        table = tabulated(self._search, asked)
        warn(table.warnings)
        return rows_frame(table)
