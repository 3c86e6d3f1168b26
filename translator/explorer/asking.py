"""The question that a request names, and its answer. The latest answers are kept."""

from functools import lru_cache

from ..language.own import OwnRules
from ..language.parser import parse
from ..language.semantics import AnySemantics
from ..language.tree import Not, all_of
from ..library.exploring import Matches, with_own_rules
from ..library.log import Log
from .fields import field


class Asking:
    def __init__(self, log: Log, own: OwnRules) -> None:
        self._log, self._own = log, own
        self._answer = lru_cache(maxsize=8)(self._evaluate)

    def semantics(self) -> AnySemantics:
        """The request chooses its name. Rules of one's own come from the command line alone."""
        return with_own_rules(field("semantics", "paper"), self._own)

    def matching(self) -> Matches:
        return self._answer(field("query", ""), field("semantics", "paper"), False)

    def others(self) -> Matches:
        return self._answer(field("query", ""), field("semantics", "paper"), True)

    def listed(self) -> Matches:
        return self.others() if lists_others() else self.matching()

    def _evaluate(self, text: str, semantics: str, others: bool) -> Matches:
        if text.strip():
            query, own = parse(text), self._own
        else:  # no query selects everything, as ALL of nothing does
            query, own = all_of().is_contained(), OwnRules()
        if others:
            query = query.operand if isinstance(query, Not) else ~query
        return Matches(self._log.query(query, with_own_rules(semantics, own)))


def has_query() -> bool:
    return bool(field("query", "").strip())


def lists_others() -> bool:
    return field("others", False)


def is_grouped() -> bool:
    return field("grouped", False) and has_query()
