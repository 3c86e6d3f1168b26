"""What rules imply of each other, whatever the log. Only a proof drops or accuses a rule."""

from .. import progress
from ..errors import PoqlError, warn
from ..language.needs import needs
from ..reasoning.decision import follows
from ..text import plural
from .mining import Fillings

MAX_REDUCED = 1000


def reduced(fillings: Fillings, semantics: str) -> Fillings:
    """Without the rules that the kept ones imply. Of equivalent ones, the best stays."""
    if needed := needs(fillings.pattern):
        warn([f"no rule was dropped: the pattern uses {needed[0]}, and proofs do not cover that"])
        return fillings
    if len(fillings) > MAX_REDUCED:
        raise PoqlError(
            f"{len(fillings):,} rules are more than the limit of {MAX_REDUCED:,} for reducing; "
            "ask for more support or confidence"
        )
    rules = [fillings.query(row) for row in range(len(fillings))]
    kept: list[int] = []
    open_: set[int] = set()

    def is_implied(row: int) -> bool:
        with progress.muted():
            found = follows([rules[k] for k in kept if k != row], rules[row], semantics).outcome
        (open_.add if found == "bounded" else open_.discard)(row)
        return found == "proved"

    # Forwards first, which keeps the premises few. Later rules may then imply an earlier one.
    for row in progress.track("Reducing", range(len(rules))):
        if not is_implied(row):
            kept.append(row)
    for row in progress.track("Reducing", kept[-2::-1]):
        if is_implied(row):
            kept.remove(row)
    if open_:
        warn([f"kept {plural(len(open_), 'rule')} that the others may imply, for want of a proof"])
    return fillings.take(kept)
