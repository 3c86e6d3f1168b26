"""Claims about many rules at once, some of which the prover may not cover."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Literal, NamedTuple

from ... import progress
from ...compiler.encodings import encoding
from ...engine.solving import background
from ...engine.solving.solver import Search
from ...errors import Undecided
from ...language.conditions import Scope, anything
from ...language.needs import is_plain
from ...language.operators import Operator
from ...language.rewriting import with_children
from ...language.tree import And, Leaf, Query
from ...reasoning.decision import ATTEMPT_SECONDS, follows
from ...reasoning.proof.coverage import uncovered
from ...reasoning.space import Space
from ...reasoning.specimen import Specimen

_SEQUENCE = anything().is_parallel(anything()).exactly(0)  # where nothing is parallel to itself


Settled = Literal["proved", "refuted", "bounded"]


class RuleClaim(NamedTuple):
    outcome: Settled
    witness: Specimen | None = None


@dataclass(frozen=True)
class Prover:
    semantics: str
    deadline: float
    of_sequences: bool = False
    """Whether only traces with no parallel instances count, as in Declare."""
    patience: float = ATTEMPT_SECONDS

    def decide(self, premises: Sequence[Query], conclusion: Query | None) -> RuleClaim:
        """Whether the premises imply the conclusion; with None, whether they contradict."""
        found, asked = self._attempt(premises, conclusion), [*premises, conclusion]
        if found.outcome == "proved" or all(each is None or _is_covered(each) for each in asked):
            return found
        if (trace := found.witness) is not None:
            holds = [each is not None and self._holds(trace, each) for each in asked]
            if holds == [True] * len(premises) + [False]:
                return found
        return self._follows(premises, conclusion)

    def nearby(self, premises: Sequence[Query], conclusion: Query) -> tuple[Settled, list[int]]:
        """Look for premises that imply it among those with its own labels and at most one more.

        Most redundancy is of this kind, and such claims are small however many rules there are.
        """
        if time.monotonic() >= self.deadline:
            return "bounded", []
        own, labels = set(conclusion.labels), [set(each.labels) for each in premises]
        linked = (each - own for each in labels if each & own and len(each - own) == 1)
        for extra in (set(), *({label} for label in sorted(set().union(*linked)))):
            rows = [row for row, each in enumerate(labels) if each <= own | extra]
            if self._attempt([premises[row] for row in rows], conclusion).outcome == "proved":
                return "proved", rows
        return "bounded", []

    def fewest(self, premises: Sequence[Query], conclusion: Query | None) -> tuple[list[int], bool]:
        """Of premises that are proved to suffice, the fewest that do; and whether that is certain.

        Each trace that refutes some of them breaks others, and one of those is needed.
        """
        facts, certain = [f"rule(0..{len(premises) - 1})."], True
        chosen: list[int] | None = []
        while chosen is not None and time.monotonic() < self.deadline:
            outcome, witness = self.decide([premises[n] for n in chosen], conclusion)
            if outcome == "proved":
                return chosen, certain
            others = [(n, each) for n, each in enumerate(premises) if n not in chosen]
            broken = [n for n, q in others if witness is not None and not self._holds(witness, q)]
            certain &= witness is not None
            facts += [f"breaks({len(facts)},{n})." for n in broken] or [
                f"tried({len(facts)},{n})." for n in (-1, *chosen)
            ]
            try:
                chosen = background.run(partial(_next_to_try, facts), self.deadline)
            except Undecided:
                break
        return list(range(len(premises))), False

    def _attempt(self, premises: Sequence[Query], conclusion: Query | None) -> RuleClaim:
        """A claim that the prover covers, and that is at least as bold as this one."""
        parts = list(dict.fromkeys(part for each in premises for part in _conjuncts(each)))
        weaker = [weak for part in parts if (weak := _weaker(part)) is not None]
        if conclusion is None:
            return self._follows(weaker, None)
        stronger = [_stronger(part) for part in _conjuncts(conclusion) if part not in parts]
        if not stronger:
            return RuleClaim("proved")
        whole = And(tuple(stronger)) if stronger[1:] else stronger[0]
        return self._follows(weaker, whole) if _is_covered(whole) else RuleClaim("bounded")

    def _holds(self, trace: Specimen, rule: Query) -> bool:
        return trace.satisfies(rule, self.semantics, activities=trace.activities)

    def _follows(self, premises: Sequence[Query], conclusion: Query | None) -> RuleClaim:
        # What holds of all traces holds of sequences, and is several times quicker to prove.
        found = self._ask(premises, conclusion, self.semantics)
        trace = found.witness
        if not self.of_sequences or trace is None or trace.satisfies(_SEQUENCE, "cortado"):
            return found
        conclusion = None if conclusion is None else _for_cortado(conclusion)
        return self._ask([_SEQUENCE, *map(_for_cortado, premises)], conclusion, "cortado")

    def _ask(
        self, premises: Sequence[Query], conclusion: Query | None, semantics: str
    ) -> RuleClaim:
        if (seconds := min(self.deadline - time.monotonic(), self.patience)) <= 0:
            return RuleClaim("bounded")
        with progress.muted():
            found = follows(premises, conclusion, semantics, seconds)
        return RuleClaim(found.outcome, found.witness)


def _next_to_try(facts: Sequence[str]) -> list[int] | None:
    found = Search("\n".join([encoding("fewest"), *facts]), "--opt-strategy=usc").solve()
    return None if found is None else sorted(symbol.number for symbol in found)


def _conjuncts(query: Query) -> Sequence[Query]:
    return query.children if isinstance(query, And) else [query]


@lru_cache(maxsize=1024)
def _is_covered(query: Query) -> bool:
    return not uncovered(Space([query]))


def _weaker(query: Query) -> Query | None:
    """What follows from it that the prover covers. What is next in a scope is later outside it."""
    if _is_covered(query):
        return query
    leaf = _alternation(query)
    return None if leaf is None else _eventually(leaf)


def _stronger(query: Query) -> Query:
    """What it follows from: the partner comes next even outside the scope, or nothing repeats."""
    if _is_covered(query) or (leaf := _alternation(query)) is None:
        return query
    return leaf | (_eventually(leaf) & Leaf(leaf.left, Operator.CONTAINED).at_most(1))


def _alternation(query: Query) -> Leaf | None:
    """The leaf of `ONLY{'A', 'B'}('A' isDF 'B')` or of its mirror, as Declare has them."""
    if not (isinstance(query, Scope) and query.keeps and isinstance(leaf := query.operand, Leaf)):
        return None
    is_next = leaf.built_in.eventual != leaf.operator and leaf.is_universal and is_plain(leaf)
    return leaf if is_next and {leaf.left, leaf.right} == set(query.selectors) else None


def _eventually(leaf: Leaf) -> Leaf:
    return replace(leaf, operator=leaf.built_in.eventual)


def _for_cortado(query: Query) -> Query:
    """A Declare constraint in the semantics in which a query can ask for a sequence."""
    if isinstance(query, Leaf) and query.is_universal:
        return Leaf(query.left, Operator.CONTAINED).implies(query)
    return with_children(query, list(map(_for_cortado, query.children)))
