"""The matching variants of a result, arranged for reading."""

import os
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..files import write_text
from ..sources.source import Source
from ..traces.tallies import Group
from ..views.html import pages
from ..views.html.figures import groups_html, titled_gaps_html
from ..views.layout.listing import Listing
from ..views.text import terminal
from ..views.text.spreads import groups_text
from ..views.wording.summary import Summary
from .display import Displayable
from .measuring import Measuring, measurable

_MEASURED_LEAVES = 3

Divided = tuple[str, Sequence[Group]]
"""An attribute, and the cases with each of its values."""


@dataclass(frozen=True, repr=False)
class View(Displayable):
    """`Result.view` makes one. It shows itself in a notebook, and `str` gives it as text."""

    _summary: Summary
    _listing: Listing
    _top: int | None
    _source: Source
    _case_ids: Callable[[], list[str]]
    _measuring: Measuring
    _divided: Divided | None

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it as a self-contained HTML report."""
        from ..writing.matches import refuse_input

        refuse_input(path, self._source)
        name = Path(self._source.name).name or self._source.format
        most = self._most(pages.REPORT_VARIANTS)
        figures = self._gaps_html() + self._groups_html()
        ids = self._case_ids()
        write_text(path, pages.report_html(name, self._summary, self._listing, most, figures, ids))

    def _html(self) -> str:
        most = self._most(pages.NOTEBOOK_VARIANTS)
        return pages.result_html(self._summary, self._listing, most, self._groups_html())

    def _gaps_html(self) -> str:
        measuring = self._measuring
        if measuring.meaning.own.replaced and measurable(measuring.query):
            return pages.quiet_html("Gaps are left out: they exist only for the log's own order.")
        leaves = measuring.leaves[:_MEASURED_LEAVES]
        return "".join(titled_gaps_html(str(leaf), *measuring.gaps(leaf)) for leaf in leaves)

    def _groups_html(self) -> str:
        return groups_html(*self._divided, self._is_numeric) if self._divided else ""

    @property
    def _is_numeric(self) -> bool:
        return self._summary.log.report.numeric

    def _text(self, colour: bool) -> str:
        width = shutil.get_terminal_size().columns
        most = self._most(terminal.VARIANTS)
        text = terminal.summary(self._summary, self._listing, most, width, colour)
        return (
            f"{text}\n\n{groups_text(*self._divided, self._is_numeric)}" if self._divided else text
        )

    def _most(self, usual: int) -> int:
        return usual if self._top is None else max(0, self._top)

    def __repr__(self) -> str:
        return self._text(colour=False)
