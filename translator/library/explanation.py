"""Why a case matches, or does not."""

from dataclasses import dataclass

from ..engine.explanation import Account
from ..views.explanations import explanation_html
from ..views.reasons import explanation_text
from .display import Displayable


@dataclass(frozen=True)
class Explanation(Account, Displayable):
    def _html(self) -> str:
        return explanation_html(self)

    def __str__(self) -> str:
        return explanation_text(self)
