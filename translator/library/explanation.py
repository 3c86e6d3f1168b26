"""Why a case matches, or does not."""

import shutil
from dataclasses import dataclass, field

from ..accounts import Account
from ..views.html.explanations import explanation_html
from ..views.layout.legend import Legend
from ..views.text.outline import explanation_text
from .display import Displayable


@dataclass(frozen=True)
class Explanation(Account, Displayable):
    _legend: Legend | None = field(default=None, compare=False, repr=False)

    def _html(self) -> str:
        return explanation_html(self, self._legend)

    def __str__(self) -> str:
        return explanation_text(self, width=shutil.get_terminal_size().columns)
