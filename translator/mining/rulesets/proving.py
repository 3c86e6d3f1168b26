"""Claims about many rules at once."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple

from ... import progress
from ...compiler.encodings import encoding
from ...engine.solving import background
from ...engine.solving.solver import Search
from ...errors import PoqlError, Undecided
from ...language.conditions import anything
from ...language.operators import Operator
from ...language.rewriting import with_children
from ...language.semantics import Meaning, named
from ...language.tree import And, LabelSet, Leaf, Query
from ...reasoning.decision import follows
from ...reasoning.proof.coverage import Assumption
from ...reasoning.space import Space
from ...reasoning.specimen import Specimen
from ...text import listed

_SEQUENCE = anything().is_parallel(anything()).exactly(0)  # where nothing is parallel to itself


class Provisos(NamedTuple):
    """What a log must be like for some proofs to hold in it."""

    activities: frozenset[str] = frozenset()
    """It has these, so that `~` ranges over them."""
    sequences: bool = False
    utc: bool = False

    @staticmethod
    def of(assumed: Sequence[Assumption]) -> "Provisos":
        labels = frozenset(label for each in assumed for label in each.labels)
        return Provisos(labels, utc=any(each.kind == "utc" for each in assumed))

    def joined(self, other: "Provisos") -> "Provisos":
        flags = self.sequences or other.sequences, self.utc or other.utc
        return Provisos(self.activities | other.activities, *flags)

    @property
    def clauses(self) -> list[str]:
        """Each can follow an "if"."""
        noun = "activity" if len(self.activities) == 1 else "activities"
        labels = listed(sorted(self.activities))
        assumed = {
            "traces are sequences": self.sequences,
            f"the log has the {noun} {labels}, for ~ to range over": bool(self.activities),
            "dates with no offset are in UTC": self.utc,
        }
        return [clause for clause, is_assumed in assumed.items() if is_assumed]


class RuleClaim(NamedTuple):
    outcome: Literal["proved", "refuted", "bounded"]
    witness: Specimen | None = None
    provisos: Provisos = Provisos()


class Proof(NamedTuple):
    rows: list[int]
    """The premises that suffice."""
    provisos: Provisos
    is_smallest: bool = False


def obstacle(rule: Query, meaning: Meaning) -> str:
    """Why nothing can be said of it without a log; empty for nearly every rule."""
    try:
        Space([rule], meaning)
    except PoqlError as error:
        return str(getattr(error, "reason", error))
    return ""


@dataclass(frozen=True)
class Prover:
    meaning: Meaning
    deadline: float
    patience: float
    """The seconds for one claim."""
    of_sequences: bool = False
    """Whether only traces with no parallel instances count, as in Declare."""

    def decide(self, premises: Sequence[Query], conclusion: Query | None) -> RuleClaim:
        """Whether the premises imply the conclusion; with None, whether they contradict."""
        parts = list(dict.fromkeys(part for each in premises for part in _conjuncts(each)))
        if conclusion is not None:
            missing = tuple(part for part in _conjuncts(conclusion) if part not in parts)
            if not missing:
                return RuleClaim("proved")
            conclusion = And(missing) if missing[1:] else missing[0]

        # What holds of all traces holds of sequences, and is several times quicker to prove.
        found = self._ask(parts, conclusion, self.meaning)
        trace = found.witness
        if not self.of_sequences or trace is None or trace.satisfies(_SEQUENCE, "cortado"):
            return found
        if any(map(_pairs_with_itself, parts if conclusion is None else [*parts, conclusion])):
            return RuleClaim("bounded")
        conclusion = None if conclusion is None else _for_cortado(conclusion)
        cortado = replace(named("cortado"), own=self.meaning.own)
        found = self._ask([_SEQUENCE, *map(_for_cortado, parts)], conclusion, cortado)
        return found._replace(provisos=found.provisos._replace(sequences=True))

    def nearby(self, premises: Sequence[Query], conclusion: Query) -> Proof | None:
        """Look for premises that imply it among those with its own labels and at most one more.

        Most redundancy is of this kind, and such claims are small however many rules there are.
        """
        if time.monotonic() >= self.deadline:
            return None
        own, labels = set(conclusion.labels), [set(each.labels) for each in premises]
        linked = (each - own for each in labels if each & own and len(each - own) == 1)
        for extra in (set(), *({label} for label in sorted(set().union(*linked)))):
            rows = [row for row, each in enumerate(labels) if each <= own | extra]
            found = self.decide([premises[row] for row in rows], conclusion)
            if found.outcome == "proved":
                return Proof(rows, found.provisos)
        return None

    def fewest(
        self, premises: Sequence[Query], conclusion: Query | None, known: Proof | None = None
    ) -> Proof | None:
        """A proof from as few premises as can be: from those of a known proof, or else from any.

        Each trace that refutes some of them breaks others, and one of those is needed. So this
        also finds proofs that are too slow with all the premises at once.
        """
        rows = range(len(premises)) if known is None else known.rows
        # With `~`, a further premise can change the meaning of the others by naming an activity.
        has_complement = any(map(_has_complement, premises))
        labels = {label for each in premises for label in each.labels if has_complement}
        facts, certain = [f"rule({row})." for row in rows], True
        chosen: list[int] | None = []
        while chosen is not None and time.monotonic() < self.deadline:
            if known is not None and chosen == known.rows:
                return known._replace(is_smallest=certain)
            outcome, trace, provisos = self.decide([premises[n] for n in chosen], conclusion)
            if outcome == "proved":
                return Proof(chosen, provisos, certain)
            certain &= trace is not None
            if trace is not None and labels <= set(trace.activities):
                broken = [
                    n for n in rows if n not in chosen and not self._holds(trace, premises[n])
                ]
                if not broken:
                    break
                facts += [f"breaks({len(facts)},{n})." for n in broken]
            else:
                facts += [f"tried({len(facts)},{n})." for n in (-1, *chosen)]
            try:
                chosen = background.run(partial(_next_to_try, facts), self.deadline)
            except Undecided:
                break
        return known

    def for_at_most(self, seconds: float) -> "Prover":
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def _holds(self, trace: Specimen, rule: Query) -> bool:
        try:
            return trace.satisfies(rule, self.meaning, activities=trace.activities)
        except PoqlError:  # its times or values are not of the rule's kind
            return False

    def _ask(
        self, premises: Sequence[Query], conclusion: Query | None, meaning: Meaning
    ) -> RuleClaim:
        if (seconds := min(self.deadline - time.monotonic(), self.patience)) <= 0:
            return RuleClaim("bounded")
        with progress.muted():
            found = follows(premises, conclusion, meaning, seconds)
        return RuleClaim(found.outcome, found.witness, Provisos.of(found.assumes))


def _next_to_try(facts: Sequence[str]) -> list[int] | None:
    found = Search("\n".join([encoding("fewest"), *facts]), "--opt-strategy=usc").solve()
    return None if found is None else sorted(symbol.number for symbol in found)


def _conjuncts(query: Query) -> Sequence[Query]:
    return query.children if isinstance(query, And) else [query]


def _all_leaves(query: Query) -> list[Leaf]:
    return [node for node in query.walk(conditions=True) if isinstance(node, Leaf)]


def _has_complement(query: Query) -> bool:
    sides = (side for leaf in _all_leaves(query) for side in (leaf.left, leaf.right))
    return any(isinstance(side, LabelSet) and side.complement for side in sides)


def _for_cortado(query: Query) -> Query:
    """A Declare constraint in the semantics in which a query can ask for a sequence."""
    if isinstance(query, Leaf) and query.is_universal:
        return Leaf(query.left, Operator.CONTAINED).implies(query)
    return with_children(query, list(map(_for_cortado, query.children)))


def _pairs_with_itself(constraint: Query) -> bool:
    """As `Responded Existence[A, A]` with a condition does. That semantics cannot say so."""
    has_parallel = any(leaf.operator is Operator.PARALLEL for leaf in _all_leaves(constraint))
    return has_parallel and len(constraint.labels) == 1
