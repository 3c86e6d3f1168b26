"""A query on many traces at once, with the paper's early termination (section 4.3).

Each trace takes the leaves depth first, and skips those that can no longer matter to it.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...language.conditions import Case, Scope
from ...language.tree import LabelSet, Leaf, Own, Query, members
from ...traces.grouping import Bools, Ints
from .connectives import connected
from .instances import Instances
from .leaves import met


class Outcome(NamedTuple):
    matches: Bools
    leaves_evaluated: Ints
    warnings: Sequence[str] = ()


def evaluate(instances: Instances, query: Query, early_termination: bool = True) -> Outcome:
    evaluated = np.zeros(len(instances.traces), dtype=np.int64)
    joined = partial(connected, instances.answers, early_termination=early_termination)

    def value(scoped: Instances, node: Query, active: Bools) -> Bools:
        if isinstance(node, Scope):
            return value(scoped.inside(node), node.operand, active)
        if not isinstance(node, Leaf | Case | Own):
            return joined(type(node), node.children, partial(value, scoped), active)
        np.add(evaluated, active, out=evaluated)
        if not isinstance(node, Leaf):
            condition = node.condition if isinstance(node, Case) else node
            return scoped.passing(condition, np.arange(len(active)), of_case=True)
        if not isinstance(node.left, LabelSet):
            return met(scoped, node, node.left, active)
        each = members(node.left, scoped.traces.activities)
        return joined(node.left.quantifier, each, partial(met, scoped, node), active)

    return Outcome(value(instances, query, np.ones(len(evaluated), dtype=bool)), evaluated)
