"""Whether enough instances satisfy a leaf. Its rules read two counts, so clingo sees each once."""

from functools import lru_cache

import numpy as np

from ..compiler.rules import count_rules, semantics_facts
from ..language.operators import Cardinality, Operator
from ..language.semantics import Semantics
from ..language.tree import Leaf, Member
from ..traces.grouping import Bools, Ints
from .answers import Row
from .instances import Instances

_SHOW = "#show T : holds(0,T)."


def met(instances: Instances, leaf: Leaf, left: Member, active: Bools) -> Bools:
    """The active traces on which the leaf holds, with one label or selector for its left side."""
    rows = instances.selected(left)
    owner = instances.traces.owner[rows]
    if not active.all():
        (kept,) = active[owner].nonzero()
        rows, owner = rows[kept], owner[kept]
    satisfying = np.bincount(owner[instances.satisfying(leaf, rows)], minlength=len(active))
    total = np.bincount(owner, minlength=len(active)) if leaf.is_universal else satisfying
    return enough(instances, leaf, total, satisfying)


def enough(instances: Instances, leaf: Leaf, total: Ints, satisfying: Ints) -> Bools:
    """For each pair of counts, whether a trace that has them satisfies the leaf."""
    if not leaf.is_universal:
        return instances.answers.of_numbers(_counted(leaf.cardinality), satisfying, _satisfying)
    breaking_and_any = 2 * (total - satisfying) + (satisfying > 0)
    return instances.answers.of_numbers(
        _universal(instances.semantics), breaking_and_any, _breaking
    )


@lru_cache(maxsize=256)
def _counted(cardinality: Cardinality | None) -> str:
    return count_rules(0, Leaf("a", Operator.CONTAINED, None, cardinality)) + _SHOW


def _satisfying(trace: int, row: Row) -> str:
    return f"trace({trace}). satisfies(0,{trace},1..{row[0]})."


@lru_cache
def _universal(semantics: Semantics) -> str:
    return count_rules(0, Leaf("a", Operator.PARALLEL, "b")) + semantics_facts(semantics) + _SHOW


def _breaking(trace: int, row: Row) -> str:
    """These rules count the instances that break the leaf. Of the others, one stands for all."""
    breaking, others = divmod(row[0], 2)
    return f'{_satisfying(trace, (others,))} label({trace},1..{others + breaking},"a").'
