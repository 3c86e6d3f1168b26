"""A set of rules: queries, one a line, or a Declare model.

>>> rules = RuleSet.of("rules", ["# Loans", "'A' isEF 'B #2'  # answered", "'A' isS"])
>>> [(rule.name, rule.line) for rule in rules.rules]
[('answered', 2), ('line 3', 3)]
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from ...errors import PoqlError, QueryError
from ...language.parser import parse
from ...language.semantics import Meaning
from ...language.tree import Query
from ..declare import model

_MOST_FAULTS = 10
_COMMENTED = re.compile(r"""([^\]]*\](?>"[^"]*"|'[^']*'|.)*?)\s#(.*)""")


class Rule(NamedTuple):
    name: str
    query: Query
    line: int


class RuleSet(NamedTuple):
    source: str
    rules: Sequence[Rule]
    is_declare: bool = False

    @staticmethod
    def of(source: str, text: Iterable[str]) -> RuleSet:
        """Every line is understood, or the set is refused with the lines at fault."""
        stripped = enumerate(map(str.strip, text), 1)
        lines = {number: line for number, line in stripped if line and line[0] != "#"}
        is_model = source.lower().endswith(".decl") or any(map(model.is_of_a_model, lines.values()))
        declared, rules, faults = model.activities(lines.values()), [], []
        for number, line in lines.items():
            try:
                if not is_model:
                    rules.append(_query(line, number))
                elif not model.is_declaration(line):
                    rules.append(_constraint(line, number, declared))
            except QueryError as error:
                faults.append(f"{source}, line {number}: {error}")
        if faults:
            more = len(faults) - _MOST_FAULTS
            raise QueryError("\n".join(faults[:_MOST_FAULTS] + [f"and {more:,} more"] * (more > 0)))
        if not rules:
            raise QueryError(f"{source} holds no rule")
        return RuleSet(source, rules, is_model)

    def check_semantics(self, semantics: Meaning) -> None:
        if self.is_declare and not semantics.vacuous:
            raise PoqlError(
                "a Declare constraint holds where nothing activates it, which is not so in the "
                f"{semantics.name} semantics; leave that option out"
            )

    @contextmanager
    def naming(self, rule: Rule) -> Iterator[None]:
        try:
            yield
        except QueryError as error:
            raise QueryError(f"{self.source}, line {rule.line}: {error}") from None


def _query(line: str, number: int) -> Rule:
    query, name = parse(line), ""
    for mark in re.finditer("#", line):
        with suppress(QueryError):  # the mark is inside a label
            if parse(line[: mark.start()]) == query:
                name = line[mark.end() :].strip()
                break
    return Rule(name or f"line {number}", query, number)


def _constraint(line: str, number: int, declared: set[str]) -> Rule:
    commented = _COMMENTED.fullmatch(line)
    written, name = commented.groups() if commented else (line, "")
    query = model.constraint(written.strip(), declared)
    return Rule(name.strip() or written.rstrip("| \t"), query, number)
