"""The matching variants of a result, arranged for reading."""

import os
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..files import write_text
from ..sources.source import Source
from ..views.html import pages
from ..views.layout.listing import Listing
from ..views.text import terminal
from ..views.wording.summary import Summary
from .display import Displayable


@dataclass(frozen=True, repr=False)
class View(Displayable):
    """`Result.view` makes one. It shows itself in a notebook, and `str` gives it as text."""

    _summary: Summary
    _listing: Listing
    _top: int | None
    _source: Source
    _case_ids: Callable[[], list[str]]

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it as a self-contained HTML report."""
        from ..writing.matches import refuse_input

        refuse_input(path, self._source)
        name = Path(self._source.name).name or self._source.format
        most = self._most(pages.REPORT_VARIANTS)
        report = pages.report_html(name, self._summary, self._listing, most, self._case_ids())
        write_text(path, report)

    def _html(self) -> str:
        return pages.result_html(self._summary, self._listing, self._most(pages.NOTEBOOK_VARIANTS))

    def _text(self, colour: bool) -> str:
        width = shutil.get_terminal_size().columns
        most = self._most(terminal.VARIANTS)
        return terminal.summary(self._summary, self._listing, most, width, colour)

    def _most(self, usual: int) -> int:
        return usual if self._top is None else max(0, self._top)

    def __repr__(self) -> str:
        return self._text(colour=False)
