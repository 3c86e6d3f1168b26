"""Deciding whether any trace meets a goal, by the bounded search and the prover together.

>>> from poql import parse
>>> rules = [parse("'A' isDF 'B'"), parse("'B' isEF 'C'")]
>>> [follows(rules, parse(q)).outcome for q in ("'A' isEF 'C'", "'A' isDF 'C'")]
['proved', 'refuted']
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from .. import progress
from ..engine.solving import background
from ..errors import PoqlError, Undecided
from ..language.tree import Query
from ..text import listed
from .proof.coverage import assumption, uncovered
from .proof.prover import settle
from .space import DEFAULT_INSTANCES, MAX_INSTANCES, Goal, Space, deadline_in
from .specimen import Specimen

ATTEMPT_SECONDS = 4.0
"""For a proof that was not asked for, and for making a large witness smaller."""

_NO_PROOF_YET = "no proof was found at once; --prove goes on"
_FIRST_INSTANCES = 6  # most witnesses are this small, and ruling them out takes milliseconds
_MOST_LABELS, _MOST_LEAVES = 100, 1000  # with more, an attempt would go on grounding alone


@dataclass(frozen=True)
class Decision:
    reached: int
    """The bound; or, if the time ran out, the size up to which no trace meets the goal."""
    witness: Specimen | None = None
    smallest: bool = True
    """Whether the witness is known to have the fewest instances."""
    certificate: str | None = None
    """The checked proof that no trace of any size meets the goal."""
    timed_out: bool = False
    caveat: str = ""
    """Why there is no proof, or what the proof or the witness assumes."""

    @property
    def outcome(self) -> Literal["proved", "refuted", "bounded"]:
        if self.witness is not None:
            return "refuted"
        return "bounded" if self.certificate is None else "proved"


def follows(
    premises: Sequence[Query],
    conclusion: Query | None,
    semantics: str = "paper",
    timeout: float = ATTEMPT_SECONDS,
) -> Decision:
    """Whether the premises together imply the conclusion; with None, whether they contradict."""
    queries = [*premises, *([] if conclusion is None else [conclusion])]
    body = ["trace(0)", *(f"query({number})" for number in range(len(premises)))]
    body += [f"not query({len(premises)})"] * (conclusion is not None)
    goal = Goal(f"goal :- {', '.join(body)}.")
    space = Space(queries, semantics)
    prove = not uncovered(space)
    first = _FIRST_INSTANCES if prove else DEFAULT_INSTANCES
    return decide(space, goal, first, prove, timeout)


def decide(
    space: Space, goal: Goal, max_instances: int | None, prove: bool, timeout: float | None
) -> Decision:
    """With `prove`, go on until it is decided. Otherwise a given bound is all there is to it."""
    bound, deadline = space.bound(max_instances), deadline_in(timeout)
    obstacle = uncovered(space)
    if prove and obstacle:
        raise PoqlError(f"the prover does not cover {obstacle}; leave out --prove for a search")
    first = min(bound, _FIRST_INSTANCES) if max_instances is None else bound
    witness, reached, timed_out = space.smallest(goal, first, deadline)
    if witness is not None or timed_out:
        return Decision(reached if timed_out else bound, witness, timed_out=timed_out)

    caveat = ""
    if prove or (max_instances is None and not space.any_order):
        found = None if obstacle else _attempt(space, goal, deadline, prove)
        if isinstance(found, str):
            return Decision(bound, certificate=found, caveat=assumption(space))
        if found is not None:
            if bound > first and (least := _smallest(space, goal, found, first, deadline)):
                return Decision(bound, least)
            return Decision(bound, found, smallest=False, caveat=_log_of(found, space))
        if prove:
            return Decision(first, timed_out=True)
        caveat = f"the prover does not cover {obstacle}" if obstacle else _NO_PROOF_YET

    if max_instances is None:
        space.warn_of_the_limit()
    witness, reached, timed_out = space.smallest(goal, bound, deadline, after=first)
    caveat *= witness is None and not timed_out
    return Decision(reached if timed_out else bound, witness, timed_out=timed_out, caveat=caveat)


def _attempt(space: Space, goal: Goal, deadline: float, prove: bool) -> str | Specimen | None:
    if not prove:
        leaves = sum(len(query.leaves) for query in space.queries)
        if len(space.activities) > _MOST_LABELS or leaves > _MOST_LEAVES:
            return None
        now = time.monotonic()
        deadline = now + min(ATTEMPT_SECONDS, (deadline - now) / 2)
    progress.report("Proving", 0)
    try:
        return background.run(partial(settle, space, goal), deadline)
    except Undecided:
        return None


def _smallest(
    space: Space, goal: Goal, found: Specimen, after: int, deadline: float
) -> Specimen | None:
    """What the bounded search makes of it, now that a witness of this size is known."""
    if len(found) > MAX_INSTANCES:
        return None
    if len(found) > DEFAULT_INSTANCES:
        deadline = min(deadline, time.monotonic() + ATTEMPT_SECONDS)
    return space.smallest(goal, max(len(found), DEFAULT_INSTANCES), deadline, after).witness


def _log_of(witness: Specimen, space: Space) -> str:
    if list(witness.activities) == space.activities:
        return ""
    return f"in a log whose activities are {listed(witness.activities) or 'none'}"
