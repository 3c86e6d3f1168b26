"""Deciding whether any trace meets a goal, by the bounded search and the prover together.

>>> from poql import parse
>>> rules = [parse("'A' isDF 'B'"), parse("'B' isEF 'C'")]
>>> [follows(rules, parse(q)).outcome for q in ("'A' isEF 'C'", "'A' isDF 'C'")]
['proved', 'refuted']
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from .. import progress
from ..engine.solving import background
from ..errors import PoqlError, Undecided
from ..language.semantics import AnySemantics, Meaning
from ..language.tree import Query
from .proof.coverage import Assumption, assumptions, uncovered
from .proof.prover import settle
from .space import DEFAULT_INSTANCES, MAX_INSTANCES, Goal, Space, deadline_in
from .specimen import Specimen, saved

ATTEMPT_SECONDS = 4.0
"""For a proof that was not asked for, and for making a large witness smaller."""

PATIENCE_SECONDS = 30.0
"""For a claim that comes with no bound and no timeout."""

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
    """Why there is no proof."""
    assumes: tuple[Assumption, ...] = ()
    """What a log must be like for the proof, or for what the search has ruled out."""
    restrictions: tuple[str, ...] = ()
    """What else the search has taken for granted, in words."""

    @property
    def outcome(self) -> Literal["proved", "refuted", "bounded"]:
        if self.witness is not None:
            return "refuted"
        return "bounded" if self.certificate is None else "proved"


def follows(
    premises: Sequence[Query],
    conclusion: Query | None,
    semantics: AnySemantics | Meaning = "paper",
    timeout: float = ATTEMPT_SECONDS,
) -> Decision:
    """Whether the premises together imply the conclusion; with None, whether they contradict."""
    queries = [*premises, *([] if conclusion is None else [conclusion])]
    body = ["trace(0)", *(f"query({number})" for number in range(len(premises)))]
    if conclusion is not None:
        body.append(f"not query({len(premises)})")
    goal = Goal(f"goal :- {', '.join(body)}.")
    space = Space(queries, semantics)
    prove = not uncovered(space)
    first = _FIRST_INSTANCES if prove else DEFAULT_INSTANCES
    return decide(space, goal, first, prove, timeout)


def decide(
    space: Space, goal: Goal, max_instances: int | None, prove: bool, timeout: float | None
) -> Decision:
    """With `prove`, go on until it is decided. Otherwise a given bound is all there is to it.

    With none of the three, the answer is about what half a minute has shown.
    """
    is_brief = max_instances is None and not prove and timeout is None
    deadline = deadline_in(PATIENCE_SECONDS if is_brief else timeout)
    found = _decided(space, goal, max_instances, prove, deadline)
    if is_brief and found.timed_out and found.reached >= goal.least:
        found = replace(found, timed_out=False, caveat=_cut_short(space, found.reached))
    assumes = assumptions(space)
    if found.certificate is not None:
        return replace(found, assumes=assumes)

    if space.timing.hangs_on_the_zone:
        assumes = tuple(dict.fromkeys([*assumes, Assumption("utc")]))
    if (witness := found.witness) is None:
        return replace(found, assumes=assumes, restrictions=space.restrictions(found.reached))
    if not space.is_plain and witness.spans is not None:
        saved([witness])  # which confirms it
    is_sure = len(witness) == goal.least or not space.restrictions(found.reached)
    return replace(found, smallest=found.smallest and is_sure, assumes=assumes)


def _decided(
    space: Space, goal: Goal, max_instances: int | None, prove: bool, deadline: float
) -> Decision:
    bound = space.bound(max_instances)
    if prove and (obstacle := uncovered(space)):
        raise PoqlError(f"the prover does not cover {obstacle}; leave out --prove for a search")

    def searched(most: int, after: int = -1) -> Decision:
        witness, reached, timed_out = space.smallest(goal, most, deadline, after)
        if witness is not None:
            return Decision(bound, witness, smallest=not timed_out)
        return Decision(reached if timed_out else bound, timed_out=timed_out)

    first = min(bound, _FIRST_INSTANCES) if max_instances is None else bound
    if (found := searched(first)).witness is not None or found.timed_out:
        return found

    caveat = ""
    if prove or (max_instances is None and not space.any_order):
        obstacle = uncovered(space)
        settled = None if obstacle else _attempt(space, goal, deadline, prove)
        if isinstance(settled, str):
            return Decision(bound, certificate=settled)
        if settled is not None:
            if bound <= first or len(settled) > MAX_INSTANCES:
                return Decision(bound, settled, smallest=False)
            if len(settled) > DEFAULT_INSTANCES:
                deadline = min(deadline, time.monotonic() + ATTEMPT_SECONDS)
            found = searched(max(len(settled), DEFAULT_INSTANCES), after=first)
            is_better = found.witness is not None and len(found.witness) <= len(settled)
            return found if is_better else Decision(bound, settled, smallest=False)
        if prove:
            return Decision(first, timed_out=True)
        caveat = f"the prover does not cover {obstacle}" if obstacle else _NO_PROOF_YET

    if max_instances is None:
        space.warn_of_the_limit()
    found = searched(bound, after=first)
    return found if found.witness is not None or found.timed_out else replace(found, caveat=caveat)


def _cut_short(space: Space, reached: int) -> str:
    room = f", though the cardinalities may take {space.needed:,}" if space.needed > reached else ""
    return f"the search stopped there to answer in half a minute{room}; --timeout allows more"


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
