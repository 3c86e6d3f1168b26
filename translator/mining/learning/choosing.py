"""clingo's choice of the best query over some literals (learn.lp)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from clingo import Symbol

from ...compiler.encodings import encoding
from ...compiler.facts import column_facts
from ...engine.solving.optimiser import optimise
from ...language.tree import And, Or, Query
from ...traces.grouping import Ints, classes
from .literals import Literals

_CONFLICTS = 40_000
_MOST_FACTS = 60_000  # of all literals, for a search of them all
_MOST_COMPARISONS = 10**9


class Chosen(NamedTuple):
    query: Query | None
    errors: int
    """Beyond those that no query avoids."""
    exhausted: bool


def choose(literals: Literals, among: Ints, size: int, most_errors: int, deadline: float) -> Chosen:
    among = np.unique(among)
    truth = literals.truth(among)
    alike = classes(truth)
    net = np.bincount(alike.of, literals.weights).astype(np.int64)
    cancelled = int(np.abs(literals.weights).sum() - np.abs(net).sum()) // 2
    if most_errors < cancelled:
        return Chosen(None, most_errors + 1, True)
    trace = np.arange(len(net))
    program = [
        encoding("learn"),
        f"size({size}). literal(0..{len(among) - 1}).",
        column_facts("true({},{}).", *np.nonzero(truth[:, alike.representatives] & (net != 0))),
        column_facts("wanted({},{}).", trace[net > 0], net[net > 0]),
        column_facts("unwanted({},{}).", trace[net < 0], -net[net < 0]),
    ]
    best = optimise("\n".join(program), most_errors - cancelled, _CONFLICTS, deadline)
    query = None if best.shown is None else _query(best.shown, [*map(literals.query, among)])
    return Chosen(query, best.cost + cancelled, best.exhausted)


def contenders(literals: Literals) -> Ints | None:
    """All literals that a best query can need, if they are few enough to be searched.

    AND and OR are monotone. So where one literal is right whenever another is, it can take the
    other's place.
    """
    if len(literals) ** 2 * len(literals.weights) > _MOST_COMPARISONS:
        return None
    right = (literals.truth(np.arange(len(literals))) == (literals.weights > 0)).astype(np.float32)
    (kept,) = np.nonzero((right @ (1 - right).T == 0).sum(axis=1) == 1)  # only itself
    return kept if len(kept) * len(literals.weights) <= _MOST_FACTS else None


def _query(shown: Sequence[Symbol], literals: Sequence[Query]) -> Query:
    atoms = sorted((each.name, [n.number for n in each.arguments]) for each in shown)
    nodes = {of[0]: literals[of[1]] for name, of in atoms if name == "pick"}
    for gate in range(len(nodes) + 1, 2 * len(nodes)):
        inputs = tuple(nodes[of[0]] for name, of in atoms if name == "feeds" and of[1] == gate)
        nodes[gate] = And(inputs) if ("and", [gate]) in atoms else Or(inputs)
    return nodes[len(nodes)]
