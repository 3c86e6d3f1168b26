"""A query on all variants of a log, with the paper's early termination (section 4.3).

Python only schedules: the value of a leaf tells which leaf a variant needs next, if any. clingo
then solves the rules for NOT, AND, OR and -> once for each distinct row of leaf values. A leaf
that was skipped counts as false there, and cannot matter.
"""

import re
from typing import NamedTuple

import numpy as np

from ..compiler.rules import Node, connective_rules, numbered, set_rule
from ..language.semantics import Semantics
from ..language.tree import And, Implies, LabelSet, Leaf, Not, Query, members
from ..traces.grouping import Bools, Ints, classes
from ..traces.spans import Traces
from . import solver
from .leaves import Leaves

_DONE = -1


class Outcome(NamedTuple):
    matches: Bools
    leaves_evaluated: Ints


class _Step(NamedTuple):
    """A leaf with one label of its left side, and the steps that its two values lead to."""

    number: int
    leaf: Leaf
    place: int
    label: str | None
    """None for an empty set, which has nothing to evaluate and one way on."""
    if_true: int
    if_false: int


def evaluate(
    leaves: Leaves, query: Query, semantics: Semantics, early_termination: bool
) -> Outcome:
    size = len(leaves.traces)
    nodes = numbered(query)
    steps, entry = _schedule(nodes, leaves.traces.activities)
    everyone = np.ones(size, dtype=bool)
    waiting = {entry: everyone}
    evaluated = np.zeros(size, dtype=np.int64)
    values: list[tuple[_Step, Bools]] = []
    for index, step in reversed(list(enumerate(steps))):
        active = waiting.pop(index, None) if early_termination else everyone
        if active is None:
            continue
        met = (
            ~everyone
            if step.label is None
            else leaves.met(step.leaf, step.label, semantics, active)
        )
        if not step.place:
            evaluated += active
        for target, variants in ((step.if_true, met), (step.if_false, active & ~met)):
            if early_termination and target != _DONE and variants.any():
                waiting[target] = waiting[target] | variants if target in waiting else variants
        values.append((step, met))
    return Outcome(_combine(nodes, values, leaves.traces), evaluated)


def _combine(nodes: list[Node], values: list[tuple[_Step, Bools]], traces: Traces) -> Bools:
    """The query's value on each variant, from the values of the steps that were taken."""
    rows = classes([np.ones(len(traces), dtype=bool), *(met for _, met in values)])
    program = [f"trace(0..{len(rows.representatives) - 1}).", "#show T : holds(1,T)."]
    for step, met in values:
        if pool := ";".join(map(str, np.flatnonzero(met[rows.representatives]).tolist())):
            if isinstance(step.leaf.left, LabelSet):
                program.append(f"met({step.number},({pool}),{step.place}).")
            else:
                program.append(f"holds({step.number},({pool})).")
    for node in nodes:
        if not isinstance(node.query, Leaf):
            program.append(connective_rules(node))
        elif isinstance(left := node.query.left, LabelSet):
            last = len(members(left, traces.activities)) - 1
            program += [f"left({node.number},0..{last}).", set_rule(node.number, left)]
    # The grounder scans a predicate once for each rule that reads it. Giving each node a predicate
    # of its own, holds_2(T) for holds(2,T), keeps that from being quadratic in the leaves.
    text = re.sub(r"(holds|met|left)\((\d+),", r"\1_\2(", "\n".join(program))
    matches = np.zeros(len(rows.representatives), dtype=bool)
    matches[solver.numbers(text)] = True
    return matches[rows.of]


def _schedule(nodes: list[Node], activities: tuple[str, ...]) -> tuple[list[_Step], int]:
    """The steps, last first, and the one to begin with."""
    steps: list[_Step] = []

    def link(number: int, if_true: int, if_false: int) -> int:
        _, query, children = nodes[number - 1]
        if isinstance(query, Not):
            return link(children[0], if_false, if_true)
        if isinstance(query, Implies):
            return link(children[0], link(children[1], if_true, if_false), if_true)
        if isinstance(query, Leaf):
            needs_all = isinstance(query.left, LabelSet) and query.left.quantifier == "ALL"
            entry = if_true if needs_all else if_false
            if not (labels := members(query.left, activities)):
                steps.append(_Step(number, query, 0, None, entry, entry))
            for place, label in reversed(list(enumerate(labels))):
                targets = (entry, if_false) if needs_all else (if_true, entry)
                steps.append(_Step(number, query, place, label, *targets))
                entry = len(steps) - 1
            return len(steps) - 1
        entry = if_true if isinstance(query, And) else if_false
        for child in reversed(children):
            entry = link(
                child, *((entry, if_false) if isinstance(query, And) else (if_true, entry))
            )
        return entry

    return steps, link(1, _DONE, _DONE)
