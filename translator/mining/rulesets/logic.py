"""What rules imply of each other, whatever the log. Only a proof drops or accuses a rule."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from ... import progress
from ...errors import PoqlError, warn
from ...language.conditions import anything
from ...language.needs import needs
from ...language.semantics import Meaning
from ...reasoning.space import deadline_in
from ...reasoning.specimen import Specimen
from ...text import plural
from ..patterns.ranking import Fillings
from .proving import Prover
from .ruleset import Rule, RuleSet

MAX_REDUCED = 1000

_PATIENCE = (1.5, 15.0)  # seconds for one claim, in the first round and in the second
_NAMING_SECONDS = 2.0  # for narrowing down which rules imply a redundant one


@dataclass(frozen=True)
class Implications:
    rules: Sequence[Rule]
    """Those that are pure control flow. Only they are reviewed."""
    left_out: Sequence[Rule]
    consistent: bool | None
    """Whether some trace satisfies them all. False is proved, and None is undecided."""
    witness: Specimen | None = None
    only_empty: bool = False
    """It is proved that no trace but the empty one does."""
    conflict: Sequence[Rule] = ()
    """Rules that are proved to exclude every trace; with `only_empty`, every other trace."""
    smallest: bool = True
    redundant: dict[Rule, list[Rule]] = field(default_factory=dict)
    """Rules that can all go, each with others that are proved to imply it."""
    undecided: Sequence[Rule] = ()
    """Rules that may be redundant too."""


def review(rules: RuleSet, semantics: Meaning, timeout: float | None) -> Implications:
    rules.check_semantics(semantics)
    prover = Prover(semantics.name, deadline_in(timeout), rules.is_declare, _PATIENCE[-1])
    own = [rule for rule in rules.rules if not needs(rule.query)]
    left_out = [rule for rule in rules.rules if needs(rule.query)]
    queries, empty = [rule.query for rule in own], ~anything().is_contained()
    if not own:
        raise PoqlError(f"each rule of {rules.source} uses time or data, so it needs a log")

    filled = prover.decide(queries, empty)
    some = filled if filled.witness is not None else prover.decide(queries, None)
    if "proved" in (some.outcome, filled.outcome):
        is_void = some.outcome == "proved"
        rows, smallest = prover.fewest(queries, None if is_void else empty)
        consistent = False if is_void else some.witness is not None or None
        conflict = [own[row] for row in rows]
        return Implications(
            own, left_out, consistent, some.witness, not is_void, conflict, smallest
        )

    redundant, undecided = _redundant(prover, own)
    consistent = some.witness is not None or None
    return Implications(
        own, left_out, consistent, some.witness, redundant=redundant, undecided=undecided
    )


def _redundant(prover: Prover, rules: list[Rule]) -> tuple[dict[Rule, list[Rule]], list[Rule]]:
    """Quick claims first, so that a hard one does not use up the time of many easy ones."""
    kept, undecided, redundant = list(rules), list(rules), {}
    for seconds, with_all in product(_PATIENCE, (False, True)):
        prover = replace(prover, patience=seconds)
        for rule in progress.track("Reviewing", undecided[::-1]):  # of equal rules, the later goes
            others = [each for each in kept if each is not rule]
            queries = [each.query for each in others]
            if with_all:
                outcome, rows = prover.decide(queries, rule.query).outcome, [*range(len(others))]
            else:
                outcome, rows = prover.nearby(queries, rule.query)
            if outcome == "proved":
                soon = min(prover.deadline, time.monotonic() + _NAMING_SECONDS)
                fewest, _ = replace(prover, deadline=soon).fewest(
                    [queries[row] for row in rows], rule.query
                )
                kept, redundant[rule] = others, [others[rows[n]] for n in fewest]
            if outcome != "bounded":
                undecided.remove(rule)
    return {rule: redundant[rule] for rule in rules if rule in redundant}, undecided


def reduced(fillings: Fillings, semantics: Meaning) -> Fillings:
    """Without the rules that the kept ones imply. Of equivalent ones, the best stays."""
    if needed := needs(fillings.pattern):
        warn([f"no rule was dropped: the pattern uses {needed[0]}, and proofs do not cover that"])
        return fillings
    if len(fillings) > MAX_REDUCED:
        raise PoqlError(
            f"{len(fillings):,} rules are more than the limit of {MAX_REDUCED:,} for reducing; "
            "ask for more support or confidence"
        )
    prover = Prover(semantics.name, math.inf)
    rules = [fillings.query(row) for row in range(len(fillings))]
    kept: list[int] = []
    outcomes: dict[int, str] = {}

    def is_implied(row: int) -> bool:
        outcomes[row] = prover.decide([rules[k] for k in kept if k != row], rules[row]).outcome
        return outcomes[row] == "proved"

    # Forwards first, which keeps the premises few. Later rules may then imply an earlier one.
    for row in progress.track("Reducing", range(len(rules))):
        if not is_implied(row):
            kept.append(row)
    for row in progress.track("Reducing", kept[-2::-1]):
        if is_implied(row):
            kept.remove(row)
    if unsure := list(outcomes.values()).count("bounded"):
        warn([f"kept {plural(unsure, 'rule')} that the others may imply, for want of a proof"])
    return fillings.take(kept)
