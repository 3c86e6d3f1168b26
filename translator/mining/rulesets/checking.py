"""A set of rules against a log."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ... import progress
from ...engine.engine import Engine
from ...engine.results.surprising import warnings_on
from ...errors import QueryError
from ...language.needs import Need, needs
from ...language.semantics import Meaning
from ...text import plural, quoted
from ...traces.attributes import Compared
from ...traces.contents import Choice, Contents
from ..support import Measures, activation
from .ruleset import Rule, RuleSet

_MORE_THAN_A_VALUE = re.compile(r"[,;]|\s[-+*/%^×÷]\s|^[0-9.]+\s*[+*^]|[+*^]\s*[0-9.]+$")


class Audited(NamedTuple):
    rule: Rule
    measures: Measures
    violations: Choice


class Audit(NamedTuple):
    findings: list[Audited]
    breaking: int
    """The cases that break some rule."""
    warnings: list[str]


def check(engine: Engine, rules: RuleSet, semantics: Meaning) -> Audit:
    rules.check_semantics(semantics)
    contents, findings = engine.contents, []
    everything = clean = contents.everything
    warnings = list(_out_of_sequence(contents) if rules.is_declare else ())
    _bind(engine, rules)
    for rule in progress.track("Checking", rules.rules):
        with progress.muted():
            answer, trigger = engine.answer(rule.query, semantics), activation(rule.query)
            holding = answer.matches
            activated = everything if trigger is None else engine.answer(trigger, semantics).matches
            violations = contents.less(everything, holding)
            both, clean = contents.less(activated, violations), contents.less(clean, violations)
        sizes = map(_size, (holding, activated, both, everything))
        findings.append(Audited(rule, Measures.of(*sizes), violations))
        # A model's isP is ours, and means to pair an instance with itself.
        meaning = replace(semantics, reflexive=False) if rules.is_declare else semantics
        warnings += warnings_on(engine, rule.query, meaning)
        warnings += answer.warnings
    return Audit(findings, _size(everything) - _size(clean), list(dict.fromkeys(warnings)))


def _bind(engine: Engine, rules: RuleSet) -> None:
    """Read all attributes in one pass, and find a slip before the long work."""
    try:
        if needed := [need for rule in rules.rules for need in needs(rule.query)]:
            engine.bind(needed)
    except QueryError:
        for rule in rules.rules:
            with rules.naming(rule):
                engine.bind(needs(rule.query))
        raise
    for rule in rules.rules:
        with rules.naming(rule):
            for need in rule.unquoted:
                _check_is_text(engine, need)


def _check_is_text(engine: Engine, need: Need) -> None:
    """In `A.amount is greater than 100`, the words are no value of the amount."""
    assert need.literal
    (column,) = engine.bind([need._replace(kind=None, literal=None)]).columns.values()
    (as_text,) = engine.bind([need]).columns.values()
    text = need.literal.value
    if text.isdigit() or not as_text.misfits([Compared(text)]):  # a code such as 007, or a value
        return
    if _MORE_THAN_A_VALUE.search(text):
        raise QueryError(
            f"{quoted(text)} is no value of {need.name}, and looks like a calculation or a list; "
            "write a list as `in (a, b)`, and put text in quotes"
        )
    if column.kind in ("number", "date"):
        raise QueryError(
            f"{need.name} holds {column.kind}s, and {quoted(text)} is not one; a test is like "
            "A.amount > 5, with no arithmetic; if it is meant as text, put it in quotes"
        )


def _size(choice: Choice) -> int:
    return int(choice.counts.sum())


def _out_of_sequence(contents: Contents) -> Iterator[str]:
    variants, report = contents.variants, contents.report
    if cases := int(contents.counts[variants.depth < np.diff(variants.offsets)].sum()):
        cures = [] if report.ties == "rows" else ["--ties rows"]
        cures += [f"--{role} ''" for role in ("lifecycle", "start") if role in report.columns]
        yield (
            f"Declare speaks of sequences, but ties or overlaps leave instances parallel in "
            f"{plural(cases, 'case')}; for one event after another, pass {' '.join(cures)}"
        )
