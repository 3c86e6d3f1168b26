"""NOT, AND, OR and ->, and the ANY and ALL of a set, on columns of truth values.

clingo solves the compiler's rule for a connective on each row that two operands can have. A chain
is taken two operands at a time, so its cost is linear and its answers are always at hand. That
assumes that the rule reads only its operands' values, and that `a AND b AND c` is
`(a AND b) AND c`. Early termination assumes that a true operand settles OR and ANY, and that a
false first operand settles the others.
"""

from collections.abc import Callable, Sequence
from typing import Literal, TypeVar

import numpy as np

from ...compiler.rules import Node, connective_rules, set_rule
from ...language.operators import Operator
from ...language.tree import And, Implies, LabelSet, Leaf, Not, Or, Query
from ...traces.grouping import Bools
from .answers import Answers

T = TypeVar("T")
Connective = type[Query] | Literal["ANY", "ALL"]

_SHOW = "#show T : holds(0,T)."
_SOME = Leaf("a", Operator.CONTAINED)
_OPERANDS = ("holds(1,{}).", "holds(2,{}).")
_NOT = connective_rules(Node(0, ~_SOME, [1])) + _SHOW
_SETS: tuple[Literal["ANY", "ALL"], ...] = ("ANY", "ALL")
_EMPTY = {word: set_rule(0, LabelSet(word, ())) + _SHOW for word in _SETS}
_BINARY: dict[Connective, tuple[str, Sequence[str]]] = {
    **{
        type(sample): (connective_rules(Node(0, sample, [1, 2])) + _SHOW, _OPERANDS)
        for sample in (And((_SOME, _SOME)), Or((_SOME, _SOME)), Implies(_SOME, _SOME))
    },
    **{w: (_EMPTY[w] + "left(0,1..2).", ("met(0,{},1).", "met(0,{},2).")) for w in _SETS},
}


def connected(
    answers: Answers,
    connective: Connective,
    operands: Sequence[T],
    value: Callable[[T, Bools], Bools],
    active: Bools,
    early_termination: bool = True,
) -> Bools:
    """The connective's value in the active rows. `value` gives an operand's in some rows.

    With early termination, that is only the rows in which the operand can still matter.
    """
    if isinstance(connective, str) and not operands:
        return np.full(len(active), answers.of_atoms(_EMPTY[connective], ()))
    result = value(operands[0], active)
    if connective is Not:
        return answers.of_atoms(_NOT, _OPERANDS[:1], result)
    rules, atoms = _BINARY[connective]
    for operand in operands[1:]:
        if early_termination:
            active = active & (~result if connective in (Or, "ANY") else result)
        if not np.count_nonzero(active):  # quicker than `any`
            return answers.of_atoms(rules, atoms, result, active)  # any value would do
        result = answers.of_atoms(rules, atoms, result, value(operand, active))
    return result
