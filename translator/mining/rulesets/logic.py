"""What rules imply of each other, whatever the log. Only a proof drops or accuses a rule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import product
from typing import NamedTuple

from ... import progress
from ...errors import PoqlError, warn
from ...language.conditions import anything
from ...language.semantics import Meaning
from ...language.tree import Query
from ...reasoning.space import deadline_in
from ...reasoning.specimen import Specimen
from ...text import plural
from ..patterns.ranking import Fillings
from .proving import Proof, Prover, Provisos, obstacle
from .ruleset import Rule, RuleSet

MAX_REDUCED = 1000

_PATIENCE = (1.5, 15.0)  # seconds for one claim, in the first round and in the second
_NAMING_SECONDS = 2.0  # for narrowing down which rules imply a redundant one
_REDUCING_SECONDS = 4.0  # for one claim about mined rules


class Implied(NamedTuple):
    by: list[Rule]
    provisos: Provisos


@dataclass(frozen=True)
class Implications:
    rules: Sequence[Rule]
    """Those that were reviewed."""
    left_out: dict[Rule, str]
    """The others, each with the reason."""
    consistent: bool | None
    """Whether some trace satisfies them all. False is proved, and None is undecided."""
    witness: Specimen | None = None
    only_empty: bool = False
    """It is proved that no trace but the empty one does."""
    conflict: Sequence[Rule] = ()
    """Rules that are proved to exclude every trace; with `only_empty`, every other trace."""
    smallest: bool = True
    provisos: Provisos = field(default_factory=Provisos)
    """Of the proof of the conflict, or of all the proofs of redundancy."""
    redundant: dict[Rule, Implied] = field(default_factory=dict)
    """Rules that can all go, each with others that are proved to imply it."""
    undecided: Sequence[Rule] = ()
    """Rules that may be redundant too."""


def review(rules: RuleSet, semantics: Meaning, timeout: float | None) -> Implications:
    rules.check_semantics(semantics)
    prover = Prover(semantics, deadline_in(timeout), _PATIENCE[-1], rules.is_declare)
    left_out = {rule: why for rule in rules.rules if (why := obstacle(rule.query, semantics))}
    own = [rule for rule in rules.rules if rule not in left_out]
    if not own:
        raise PoqlError(f"each rule of {rules.source} needs a log: {left_out[rules.rules[0]]}")
    queries, empty = [rule.query for rule in own], ~anything().is_contained()

    # A trace with instances is the better witness, so that is asked for first.
    witness, only_empty = _settled(prover, queries, empty)
    none = None
    if witness is None:
        witness, none = _settled(prover, queries, None)
    consistent = False if none else True if witness is not None else None
    found = Implications(own, left_out, consistent, witness)

    if known := none or only_empty:
        proof = _narrowed(prover, queries, None if none else empty, known)
        return replace(
            found,
            only_empty=not none,
            conflict=[own[row] for row in proof.rows],
            smallest=proof.is_smallest,
            provisos=proof.provisos,
        )
    redundant, undecided = _redundant(prover, own)
    provisos = reduce(Provisos.joined, (each.provisos for each in redundant.values()), Provisos())
    return replace(found, provisos=provisos, redundant=redundant, undecided=undecided)


def _settled(
    prover: Prover, premises: Sequence[Query], conclusion: Query | None
) -> tuple[Specimen | None, Proof | None]:
    """A trace that refutes the claim, or a proof of it, or neither."""
    outcome, witness, provisos = prover.decide(premises, conclusion)
    if outcome == "bounded":
        return None, prover.for_at_most(2 * prover.patience).fewest(premises, conclusion)
    return witness, Proof([*range(len(premises))], provisos) if outcome == "proved" else None


def _narrowed(
    prover: Prover, premises: Sequence[Query], conclusion: Query | None, proof: Proof
) -> Proof:
    return proof if proof.is_smallest else prover.fewest(premises, conclusion, proof) or proof


def _redundant(prover: Prover, rules: list[Rule]) -> tuple[dict[Rule, Implied], list[Rule]]:
    """Quick claims first, so that a hard one does not use up the time of many easy ones."""
    kept, undecided, redundant = list(rules), list(rules), {}
    for seconds, with_all in product(_PATIENCE, (False, True)):
        prover = replace(prover, patience=seconds)
        for rule in progress.track("Reviewing", undecided[::-1]):  # of equal rules, the later goes
            others = [each for each in kept if each is not rule]
            queries = [each.query for each in others]
            if with_all:
                witness, proof = _settled(prover, queries, rule.query)
            else:
                witness, proof = None, prover.nearby(queries, rule.query)
            if proof is not None:
                proof = _narrowed(prover.for_at_most(_NAMING_SECONDS), queries, rule.query, proof)
                redundant[rule] = Implied([others[row] for row in proof.rows], proof.provisos)
                kept = others
            if proof is not None or witness is not None:
                undecided.remove(rule)
    return {rule: redundant[rule] for rule in rules if rule in redundant}, undecided


def without_implied(fillings: Fillings, semantics: Meaning) -> tuple[Fillings, Provisos]:
    """Without the rules that the kept ones imply, and what that assumes, all of which is true of
    this log. Of equivalent rules, the best stays."""
    if len(fillings) and (why := obstacle(fillings.query(0), semantics)):
        warn([f"no rule was dropped: {why}"])
        return fillings, Provisos()
    if len(fillings) > MAX_REDUCED:
        raise PoqlError(
            f"{len(fillings):,} rules are more than the limit of {MAX_REDUCED:,} for reducing; "
            "ask for more support or confidence"
        )
    prover, activities = Prover(semantics, math.inf, _REDUCING_SECONDS), set(fillings.activities)
    rules = [fillings.query(row) for row in range(len(fillings))]
    kept: list[int] = []
    unsure: set[int] = set()
    assumed = Provisos()

    def is_implied(row: int) -> bool:
        nonlocal assumed
        outcome, _, provisos = prover.decide([rules[k] for k in kept if k != row], rules[row])
        unsure.discard(row)
        if outcome == "proved" and provisos.activities <= activities and not provisos.utc:
            assumed = assumed.joined(provisos)
            return True
        if outcome != "refuted":
            unsure.add(row)
        return False

    # Forwards first, which keeps the premises few. Later rules may then imply an earlier one.
    for row in progress.track("Reducing", range(len(rules))):
        if not is_implied(row):
            kept.append(row)
    for row in progress.track("Reducing", kept[-2::-1]):
        if is_implied(row):
            kept.remove(row)
    if unsure:
        may = f"{plural(len(unsure), 'rule')} that the others may imply"
        warn([f"kept {may}, for want of a proof that holds for this log"])
    return fillings.take(kept), assumed
