"""Equivalence, implication and examples, over all traces up to a bound.

>>> print(implies("'A' isDF 'B'", "'A' isEF 'B'"))
no counterexample up to 12 instances
>>> print(implies("'A' isEF 'B'", "'A' isDF 'B'", max_instances=3).counterexample is None)
False
"""

import os
from dataclasses import dataclass

from ..errors import PoqlError
from ..language.parser import as_query
from ..language.tree import Query
from ..reasoning.generation import generate
from ..reasoning.space import DIFFER, SATISFY, Space, deadline_in
from ..text import plural
from ..views.witnesses import finding_html
from .display import Displayable
from .witness import Witness, write_log


@dataclass(frozen=True)
class Verdict(Displayable):
    holds: bool | None
    """True if no trace up to the bound refutes the claim, which is no proof; None if undecided."""
    max_instances: int
    """The bound; if undecided, the size up to which the search is complete (-1 for none)."""
    counterexample: Witness | None
    """One with the fewest instances possible."""

    def __bool__(self) -> bool:
        return self.holds is True

    def _html(self) -> str:
        return finding_html(str(self), self.counterexample)

    def __str__(self) -> str:
        if self.counterexample is not None:
            return f"the smallest counterexample has {plural(len(self.counterexample), 'instance')}"
        return _nothing("counterexample", self.max_instances, self.holds is None)


@dataclass(frozen=True)
class Example(Displayable):
    satisfiable: bool | None
    """False if no trace up to the bound satisfies the query; None if undecided."""
    max_instances: int
    trace: Witness | None
    """The smallest that is not empty; or the empty trace, if that alone satisfies the query."""

    def __bool__(self) -> bool:
        return self.satisfiable is True

    def _html(self) -> str:
        return finding_html(str(self), self.trace)

    def __str__(self) -> str:
        if self.trace is None:
            return _nothing(
                "non-empty example" if self.satisfiable is None else "example",
                self.max_instances,
                self.satisfiable is None,
            )
        if not len(self.trace):
            bound = plural(self.max_instances, "instance")
            return f"up to {bound}, only the empty trace satisfies the query"
        return f"the smallest example has {plural(len(self.trace), 'instance')}"


def _nothing(noun: str, reached: int, timed_out: bool) -> str:
    searched = (
        f"no {noun} up to {plural(reached, 'instance')}" if reached >= 0 else "nothing searched"
    )
    return f"undecided: the time ran out, with {searched}" if timed_out else searched


def equivalent(
    one: Query | str,
    other: Query | str,
    semantics: str = "paper",
    *,
    max_instances: int | None = None,
    any_order: bool = False,
    timeout: float | None = None,
) -> Verdict:
    """Look for a trace that satisfies one query and not the other.

    The search covers every trace that a log can hold, or with `any_order` every partial order,
    over the queries' labels and one more. `timeout` is in seconds.
    """
    space = Space([as_query(one), as_query(other)], semantics, any_order)
    return _refute(space, DIFFER, max_instances, timeout)


def implies(
    premise: Query | str,
    conclusion: Query | str,
    semantics: str = "paper",
    *,
    max_instances: int | None = None,
    any_order: bool = False,
    timeout: float | None = None,
) -> Verdict:
    """Look for a trace that satisfies the premise and not the conclusion, as `equivalent` does."""
    space = Space([as_query(premise), as_query(conclusion)], semantics, any_order)
    return _refute(space, "goal :- query(0), not query(1).", max_instances, timeout)


def example(
    query: Query | str,
    semantics: str = "paper",
    *,
    max_instances: int | None = None,
    any_order: bool = False,
    timeout: float | None = None,
) -> Example:
    """Look for the smallest trace that satisfies a query and is not empty."""
    space = Space([as_query(query)], semantics, any_order)
    bound, deadline = space.bound(max_instances), deadline_in(timeout)
    trace, reached, timed_out = space.smallest(SATISFY, bound, deadline, least=1)
    if timed_out:
        return Example(None, reached or -1, None)
    if trace is None:
        trace = space.smallest(SATISFY, 0).witness
    return Example(trace is not None, bound, None if trace is None else Witness.of(trace))


def generate_traces(
    query: Query | str,
    count: int,
    semantics: str = "paper",
    *,
    seed: int = 0,
    max_instances: int | None = None,
    timeout: float | None = None,
    output: str | os.PathLike[str] | None = None,
) -> list[Witness]:
    """`count` different non-empty variants that satisfy a query, or as many as the bound allows.

    With `output`, they are also written as a log. Raises `Undecided` if the time runs out.
    """
    if count < 1:
        raise PoqlError("--count must be at least 1")
    space = Space([as_query(query)], semantics)
    found = generate(space, count, seed, space.bound(max_instances), deadline_in(timeout))
    witnesses = list(map(Witness.of, found))
    if output is not None and witnesses:
        write_log(witnesses, output)
    return witnesses


def _refute(space: Space, goal: str, max_instances: int | None, timeout: float | None) -> Verdict:
    bound = space.bound(max_instances)
    witness, reached, timed_out = space.smallest(goal, bound, deadline_in(timeout))
    if timed_out:
        return Verdict(None, reached, None)
    return Verdict(witness is None, bound, None if witness is None else Witness.of(witness))
