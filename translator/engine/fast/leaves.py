"""Whether enough instances satisfy a leaf.

This assumes that its rules read only how many instances satisfy it, and compare that with k. So
for `>= 2`, clingo is asked about the counts 0, 1, 2 and 3, and 3 stands for all higher ones. Of a
binary leaf without a cardinality, they read whether some instance satisfies it, and some does not.
"""

from functools import lru_cache

import numpy as np

from ...compiler.rules import count_rules, semantics_facts
from ...language.operators import Cardinality, Operator
from ...language.semantics import Meaning
from ...language.tree import Leaf, Member
from ...traces.grouping import Bools, Ints
from .answers import Row
from .instances import Instances

_SHOW = "#show T : holds(0,T)."
_ONE_OF_EACH = ('label({0},1,"a"). satisfies(0,{0},1).', 'label({0},2,"a").')


def met(instances: Instances, leaf: Leaf, left: Member, active: Bools) -> Bools:
    """The active traces on which the leaf holds, with one label or selector for its left side."""
    rows = instances.selected(left)
    owner = instances.traces.owner.take(rows)
    if leaf.operator is Operator.CONTAINED:  # nothing to ask, so nothing to save by leaving out
        total = np.bincount(owner, minlength=len(active))
        return enough(instances, leaf, total, total)
    if np.count_nonzero(active) < len(active):
        (kept,) = active.take(owner).nonzero()
        rows, owner = rows.take(kept), owner.take(kept)
    satisfying = np.bincount(owner[instances.satisfying(leaf, rows)], minlength=len(active))
    total = np.bincount(owner, minlength=len(active)) if leaf.is_universal else satisfying
    return enough(instances, leaf, total, satisfying)


def enough(instances: Instances, leaf: Leaf, total: Ints, satisfying: Ints) -> Bools:
    """For each pair of counts, whether a trace that has them satisfies the leaf."""
    if leaf.is_universal:
        rules = _universal(instances.semantics)
        return instances.answers.of_atoms(rules, _ONE_OF_EACH, satisfying > 0, total > satisfying)
    told_apart = np.minimum(satisfying, leaf.cardinality.k + 1 if leaf.cardinality else 1)
    return instances.answers.of_numbers(_counted(leaf.cardinality), told_apart, _satisfying)


@lru_cache(maxsize=256)
def _counted(cardinality: Cardinality | None) -> str:
    return count_rules(0, Leaf("a", Operator.CONTAINED, None, cardinality)) + _SHOW


def _satisfying(trace: int, row: Row) -> str:
    return f"trace({trace}). satisfies(0,{trace},1..{row[0]})."


@lru_cache
def _universal(semantics: Meaning) -> str:
    return count_rules(0, Leaf("a", Operator.PARALLEL, "b")) + semantics_facts(semantics) + _SHOW
