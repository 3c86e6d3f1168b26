"""Checking every claim against its documented outcome."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import permutations

from .. import progress
from ..engine.solving import background
from ..errors import Undecided
from ..text import plural
from . import engines
from .claims import Claim, Probe, claims
from .proof.prover import for_every_k, settle
from .space import Goal, Searched, Space, deadline_in, of_size
from .specimen import Specimen

# Searching proves nothing if the search misses traces, so count them against known sequences.
_CENSUS = {
    "variants over one label (the Fishburn numbers)": ((), False, (1, 2, 5, 15, 53, 217)),
    "variants over two labels": (("A",), False, (2, 7, 32)),
    "partial orders, up to isomorphism": ((), True, (1, 2, 5, 16, 63)),
}


@dataclass(frozen=True)
class CheckedClaim:
    section: str
    claim: str
    found: str
    documented: str
    witness: Specimen | None = None
    """The first of the smallest counterexamples."""
    proved: bool = False
    """Whether what has no counterexample was proved for traces of every size."""

    @property
    def ok(self) -> bool:
        return self.found == self.documented


def verify(
    max_instances: int | None = None, timeout: float | None = None
) -> Iterator[CheckedClaim]:
    deadline = deadline_in(timeout)
    Space([]).bound(max_instances)
    for text, (labels, any_order, counts) in _CENSUS.items():
        space = Space([], any_order=any_order, labels=labels)
        found = [len(distinct_traces(space, size)) for size in range(1, len(counts) + 1)]
        yield CheckedClaim(
            "The generator, from one instance up", text, _series(found), _series(counts)
        )
    for claim in progress.track("Verifying", list(claims())):
        with progress.muted():
            row = _check(claim, max_instances, deadline)
        yield row
    yield _check_engines(max_instances, deadline)


def distinct_traces(space: Space, size: int) -> set[object]:
    """The generator's traces of one size, up to isomorphism."""

    def shapes() -> set[object]:
        search = space.search(Goal("goal."), size)
        return {_shape(space.witness(shown)) for shown in search.all(of_size(search, size, size))}

    return background.run(shapes)


def _shape(trace: Specimen) -> object:
    if trace.spans is not None:
        return trace.spans
    return min(
        (
            tuple(label for _, label in sorted(zip(names, trace.labels.values(), strict=True))),
            tuple(sorted((names[one], names[other]) for one, other in trace.closure)),
        )
        for names in permutations(range(len(trace)))
    )


def _check(claim: Claim, max_instances: int | None, deadline: float) -> CheckedClaim:
    bound = claim.bound if max_instances is None else max_instances
    found, documented, witnesses = [], [], []
    for probe in claim.probes:
        # Where none is expected, growing the program step by step would gain nothing.
        space, goal = probe.space, probe.goal
        settled = probe.documented is None and _has_none(probe, bound, deadline)
        witness, size, timed_out = (
            Searched(None, bound) if settled else space.smallest(goal, bound, deadline)
        )
        if timed_out:
            raise Undecided(f"undecided: the time ran out at {claim.text!r}, {size + 1} instances")
        within = probe.documented is not None and probe.documented <= bound
        found.append((probe.k, size if witness else None))
        documented.append((probe.k, probe.documented if within else None))
        witnesses += [witness] if witness else []
    to_prove = bool(claim.proofs) and max_instances is None
    proved = to_prove and found == documented and _is_proved(claim, deadline)
    for_all = "holds for every size" + " and every k" * claim.every_k
    bounded = f"no counterexample up to {plural(bound, 'instance')}"
    got = _outcome(found, for_all if proved else bounded)
    wanted = _outcome(documented, for_all if to_prove else bounded)
    return CheckedClaim(
        claim.section, claim.text, got, wanted, min(witnesses, key=len, default=None), proved
    )


def _check_engines(max_instances: int | None, deadline: float) -> CheckedClaim:
    bound = engines.INSTANCES if max_instances is None else max_instances
    bound = min(bound, engines.MOST_INSTANCES)
    found = documented = f"no counterexample up to {plural(bound, 'instance')}"
    with progress.muted():
        if differing := engines.disagreement(bound, deadline):
            size = plural(len(differing.trace), "instance")
            found = f"they differ on {differing.query} ({differing.semantics}), with {size}"
    section = "The fast engine against the program, in both encodings of the order"
    return CheckedClaim(section, "each operator, qualifier and scope", found, documented)


def _is_proved(claim: Claim, deadline: float) -> bool:
    prove = for_every_k if claim.every_k else settle
    outcomes = (background.run(partial(prove, p.space, p.goal), deadline) for p in claim.proofs)
    return all(isinstance(each, str) for each in outcomes)


def _has_none(probe: Probe, bound: int, deadline: float) -> bool:
    return background.run(lambda: probe.space.search(probe.goal, bound).solve(), deadline) is None


def _outcome(sizes: list[tuple[int | None, int | None]], if_none: str) -> str:
    """The size of the smallest counterexample for each k, in words."""
    sizes = list(dict.fromkeys(sizes))
    same = [k for k, size in sizes if size is None]
    differ = [(k, size) for k, size in sizes if size is not None]

    def for_k(ks: list[int | None]) -> str:
        return "" if None in ks else f" for k = {_series(ks)}"

    parts = [if_none + for_k(same)] if same else []
    if differ:
        ks, smallest = map(list, zip(*differ, strict=True))
        parts.append(f"smallest counterexample of size {_series(smallest)}{for_k(ks)}")
    return "; ".join(parts)


def _series(numbers: Iterable[object]) -> str:
    return ", ".join(map(str, numbers))
