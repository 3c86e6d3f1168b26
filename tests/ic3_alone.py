"""The prover's IC3 alone, so that neither the bounded search nor the twins can get in first."""

import math
import time
from itertools import islice

from poql.engine.solving import background
from poql.errors import Undecided
from poql.reasoning.proof import prover
from poql.reasoning.proof.counting import Counting

PATIENCE = 100  # pauses of IC3: most proofs take fewer, and paths to counterexamples far more


def has_proof(space, goal, detail, patience=None, seconds=math.inf):
    """`seconds` is for claims that must not be proved: a single solve can take minutes."""

    def attempt():
        found = yield from prover.attempt(Counting(space, goal), detail, [])
        yield found is not None

    try:
        return background.run(lambda: any(islice(attempt(), patience)), time.monotonic() + seconds)
    except Undecided:
        return False
