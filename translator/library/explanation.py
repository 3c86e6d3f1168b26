"""Why a case matches, or does not."""

import shutil
from dataclasses import dataclass, field

from ..engine.explanation import Account
from ..views.explanations import explanation_html
from ..views.legend import Legend
from ..views.outline import explanation_text
from .display import Displayable


@dataclass(frozen=True)
class Explanation(Account, Displayable):
    _legend: Legend | None = field(default=None, compare=False, repr=False)

    def _html(self) -> str:
        return explanation_html(self, self._legend)

    def __str__(self) -> str:
        return explanation_text(self, width=shutil.get_terminal_size().columns)
