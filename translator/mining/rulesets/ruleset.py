"""A set of rules, each with its name and its line."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ...errors import PoqlError, QueryError
from ...language.needs import Need
from ...language.semantics import Meaning
from ...language.tree import Query


class Rule(NamedTuple):
    name: str
    query: Query
    line: int
    unquoted: tuple[Need, ...] = ()
    """Where words of a Declare condition were taken for text, which the log may yet belie."""


class RuleSet(NamedTuple):
    source: str
    rules: Sequence[Rule]
    is_declare: bool = False
    warnings: Sequence[str] = ()
    """What was doubtful in reading the file."""

    def check_semantics(self, semantics: Meaning) -> None:
        if self.is_declare and not semantics.vacuous:
            raise PoqlError(
                "a Declare constraint holds where nothing activates it, which is not so in the "
                f"{semantics.name} semantics; leave that option out"
            )
        for rule in self.rules:
            with self.naming(rule):
                semantics.of(rule.query)  # finds a slip in an @name before the long work

    @contextmanager
    def naming(self, rule: Rule) -> Iterator[None]:
        try:
            yield
        except QueryError as error:
            raise QueryError(f"{self.source}, line {rule.line}: {error}") from None
