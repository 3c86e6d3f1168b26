"""`@name` as an operator, in the fast engine.

The user's rules have given the pairs. Of a pair whose J the right side picks, the leaf's rule is
assumed to read no more than this: for each SAME or DIFFERENT, who has a value and whether the two
differ. clingo answers once for each way in which these can fall.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...compiler.encodings import encoding
from ...compiler.selectors import condition_rules, passing
from ...language.operators import OwnOperator
from ...language.own import PREFIX
from ...language.tree import Leaf, This
from ...traces.attributes import MISSING
from ...traces.grouping import Bools, Ints
from ..data import Data
from ..fast.answers import Answers, Facts, Row


class OwnPairs(NamedTuple):
    """Each derived pair, as a place among the instances and one among the candidates."""

    instance: Ints
    candidate: Ints
    is_partner: Bools


def own_pairs(answers: Answers, data: Data, leaf: Leaf, rows: Ints, candidates: Ints) -> OwnPairs:
    one, outside = data.own.pairs(leaf.operator.name, data.outside(rows))
    kept, other = _among(outside, data.outside(candidates))
    one = one[kept]
    columns = [np.ones(len(one), dtype=bool)]
    for pairing in leaf.pairings:
        codes = data.codes(pairing.name, np.concatenate([rows, candidates]))
        own, theirs = codes[one], codes[len(rows) + other]
        columns += [own != MISSING, theirs != MISSING, own != theirs]
    rules, facts = _question(tuple(each.same for each in leaf.pairings))
    return OwnPairs(one, other, answers.of_rows(rules, columns, facts))


def _among(rows: Ints, wanted: Ints) -> tuple[Bools, Ints]:
    """Which rows are wanted, and the place of each of those in `wanted`."""
    kept, order = np.isin(rows, wanted), np.argsort(wanted)
    return kept, order[wanted.searchsorted(rows[kept], sorter=order)]


@lru_cache(maxsize=256)
def _question(pairings: tuple[bool, ...]) -> tuple[str, Facts]:
    """The rule of a leaf with neutral names, and the facts of the pair of 0 and 1."""
    test = Leaf(This(), OwnOperator.of("pair"), "b")
    for place, same in enumerate(pairings):
        test = (test.same if same else test.different)(f"x{place}")
    rules = [encoding("qualifiers"), *condition_rules(test), f"#show T : {passing(test)}."]

    def facts(t: int, row: Row) -> str:
        known = [f'{PREFIX}pair({t},0,1). label({t},0,"a"). label({t},1,"b").']
        for x in range(len(pairings)):
            has, other_has, differs = map(int, row[1 + 3 * x : 4 + 3 * x])
            known += [f'value("x{x}",{t},0,0).'] if has else []
            known += [f'value("x{x}",{t},1,{differs}).'] if other_has else []
        return " ".join(known)

    return "\n".join(rules), facts
