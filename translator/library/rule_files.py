"""Rules as users give them: a file of queries, a Declare model, a list or a mapping."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any

from ..errors import QueryError, warn
from ..language.parser import as_query
from ..language.tree import Query
from ..mining.declare.model import Model, is_of_a_model
from ..mining.rulesets.ruleset import Rule, RuleSet
from .query_file import queries_in, read_each, read_text

Rules = str | os.PathLike[str] | IO[Any] | Iterable[Any] | Mapping[str, Query | str]

_A_LOG = "; the log comes first, and then the rules"
_A_MODEL = "; rules are queries, one a line, or a Declare model in the .decl format"
_OTHER_FORMATS = {  # how the file begins; the first that fits names it
    r'[{\[].*"template"': "a Declare model in MINERful's JSON" + _A_MODEL,
    r"\{|\[\s*[{\[\"]": "JSON" + _A_MODEL,
    r"<.*?<(assignment|constraintdefinitions)\b": "a Declare model in ProM's XML" + _A_MODEL,
    r"(?=<).*<(log|WorkflowLog)\b": "an event log in XML" + _A_LOG,
    r"(?=<).*<pnml\b": "a Petri net in PNML" + _A_MODEL,
    r"<.*/BPMN/": "a BPMN model" + _A_MODEL,
    r"(?=<).*<dcrgraph\b": "a DCR graph in XML" + _A_MODEL,
    r"<[?!\w]": "XML" + _A_MODEL,
    r"\W?Constraint\W?[;,]\W?Template\b": "a Declare model in MINERful's CSV" + _A_MODEL,
    r"([A-Z][a-z]\w*\([^()\n'\"]*\)[^\n]*\n\s*+)++$": "a model in the notation Template(A, B)"
    + "; in the .decl format, a constraint is Template[A, B]",
    r"(?!activity |bind |[^\n]*(: |[\[{#']))([^\n,;\t]*[,;\t]){2}": "a table" + _A_LOG,
}
_HEAD = 20_000  # characters


def read_rules(given: Rules) -> RuleSet:
    """A file, its lines, some queries, or a mapping from names to queries."""
    if isinstance(given, RuleSet):
        return given
    if isinstance(given, str | os.PathLike) or hasattr(given, "read"):
        name, lines, warnings = read_text(given)
        try:
            found = _rules_in(name, lines)
        except QueryError:
            _refuse_other_formats(name, lines)
            raise
        return found._replace(warnings=[*warnings, *found.warnings])
    if not isinstance(given, Iterable):
        raise QueryError("rules are a file, a list of queries, or a mapping from names to queries")
    listed: list[Any] = list(given)
    if isinstance(given, Mapping):
        pairs = list(given.items())
    elif all(isinstance(each, str) for each in listed):
        return _rules_in("the list of rules", listed)
    else:  # the rows of `mine` and `learn` have a query each
        pairs = [(f"line {n}", getattr(each, "query", each)) for n, each in enumerate(listed, 1)]
    rules = [Rule(str(name), as_query(query), n) for n, (name, query) in enumerate(pairs, 1)]
    if not rules:
        raise QueryError("there is no rule to check")
    return RuleSet("the list of rules", rules)


def _rules_in(source: str, lines: Sequence[str]) -> RuleSet:
    is_model = source.lower().endswith(".decl") or any(is_of_a_model(x.strip()) for x in lines)
    warnings = []
    if is_model:
        model = Model(lines)
        read = read_each(source, lines, lambda number, line: (model.constraint(line), number))
        rules = [Rule(c.name, c.query, number, c.unquoted) for c, number in read if c]
        warnings = [f"{source}: {warning}" for warning in model.warnings.values()]
        warn(warnings)
    else:
        queries = queries_in(source, lines)
        rules = [Rule(q.name or f"line {q.number}", q.query, q.number) for q in queries]
    if not rules:
        raise QueryError(f"{source} holds no rule")
    return RuleSet(source, rules, is_model, warnings)


def _refuse_other_formats(source: str, lines: Sequence[str]) -> None:
    """One line says more than a syntax error for each of theirs."""
    head = "\n".join(lines).lstrip()[:_HEAD] + "\n"
    for beginning, what in _OTHER_FORMATS.items():
        if re.match(beginning, head, re.DOTALL):
            raise QueryError(f"{source} looks like {what}") from None
