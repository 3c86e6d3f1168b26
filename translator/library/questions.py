"""Equivalence, implication and examples: proved for every size, refuted, or searched to a bound.

>>> print(implies("'A' isDF 'B'", "'A' isEF 'B'"))
proved for traces of every size
>>> print(implies("'A' isDF 'B'", "'A' isEF 'B'", max_instances=3))
no counterexample up to 3 instances
>>> print(implies("'A' isEF 'B'", "'A' isDF 'B'"))
the smallest counterexample has 3 instances
"""

import os
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..errors import PoqlError
from ..language.parser import as_query
from ..language.semantics import AnySemantics
from ..language.tree import Query
from ..reasoning.decision import Decision, decide
from ..reasoning.generation import generate
from ..reasoning.space import DIFFER, ESCAPE, SATISFY, SATISFY_NON_EMPTY, Space, deadline_in
from ..text import listed, plural
from ..views.witnesses import finding_html
from .display import Displayable
from .witness import Witness, write_log

_EVERY_SIZE = "proved for traces of every size"


@dataclass(frozen=True, kw_only=True)
class _Answer(Displayable):
    smallest: bool = field(default=True, repr=False)
    """Whether the trace that was found is known to have the fewest instances possible."""
    certificate: str | None = field(default=None, repr=False, compare=False)
    """The proof, as a program that plain clingo finds unsatisfiable."""
    caveat: str = field(default="", repr=False)
    """What the sentence has in brackets: why there is no proof, and what is assumed."""
    assumes: tuple[str, ...] = field(default=(), repr=False)
    """What the proof takes for granted; or the search, in ruling out traces."""

    def _found(self, noun: str, trace: Witness) -> str:
        which = f"the smallest {noun}" if self.smallest else f"the {noun} that was found"
        return self._qualified(f"{which} has {plural(len(trace), 'instance')}")

    def _qualified(self, summary: str) -> str:
        return f"{summary} ({self.caveat})" if self.caveat else summary

    def _shown(self, trace: Witness | None) -> str:
        return finding_html(str(self), "" if trace is None else trace._html())


@dataclass(frozen=True)
class Verdict(_Answer):
    holds: bool | None
    """True if nothing was found that refutes the claim; see `proved`. None if undecided."""
    max_instances: int
    """The bound; if undecided, the size up to which the search is complete (-1 for none)."""
    counterexample: Witness | None
    proved: bool = False
    """True only if the claim holds for traces of every size."""

    def __bool__(self) -> bool:
        return self.holds is True

    def _html(self) -> str:
        return self._shown(self.counterexample)

    def __str__(self) -> str:
        if self.counterexample is not None:
            return self._found("counterexample", self.counterexample)
        bounded = _nothing("counterexample", self.max_instances, self.holds is None)
        return self._qualified(_EVERY_SIZE if self.proved else bounded)


@dataclass(frozen=True)
class Example(_Answer):
    satisfiable: bool | None
    """False if nothing was found that satisfies the query; see `proved`. None if undecided."""
    max_instances: int
    trace: Witness | None
    """One that is not empty; or the empty trace, if no other was found."""
    proved: bool = False
    """True only if no trace of any size satisfies the query."""
    _empty_too: bool = field(default=False, repr=False, kw_only=True)

    def __bool__(self) -> bool:
        return self.satisfiable is True

    def _html(self) -> str:
        return self._shown(self.trace)

    def __str__(self) -> str:
        if self.proved:
            return self._qualified(f"{_EVERY_SIZE}: there is no example")
        if self.trace is None:
            noun = "non-empty example" if self.satisfiable is None else "example"
            return self._qualified(_nothing(noun, self.max_instances, self.satisfiable is None))
        if len(self.trace) or not self.smallest:
            return self._found("non-empty example" if self._empty_too else "example", self.trace)
        bound = f"up to {plural(self.max_instances, 'instance')},"
        extent = f"{_EVERY_SIZE}:" if self.certificate else bound
        return self._qualified(f"{extent} only the empty trace satisfies the query")


def _nothing(noun: str, reached: int, timed_out: bool) -> str:
    searched = (
        f"no {noun} up to {plural(reached, 'instance')}" if reached >= 0 else "nothing searched"
    )
    return f"undecided: the time ran out, with {searched}" if timed_out else searched


def equivalent(
    one: Query | str,
    other: Query | str,
    semantics: AnySemantics = "paper",
    *,
    max_instances: int | None = None,
    any_order: bool = False,
    timeout: float | None = None,
    prove: bool = False,
) -> Verdict:
    """Prove that two queries hold on the same traces, or find one on which they differ.

    If a few seconds bring no proof, the answer is that of a bounded search, as far as it gets in
    half a minute. With `max_instances`, or `any_order` (every partial order, not only those of
    logs), there is that search alone. With `prove`, it goes on until the claim is decided or
    `timeout` seconds have passed.
    """
    space = Space([as_query(one), as_query(other)], semantics, any_order)
    return _verdict(space, decide(space, DIFFER, max_instances, prove, timeout))


def implies(
    premise: Query | str,
    conclusion: Query | str,
    semantics: AnySemantics = "paper",
    *,
    max_instances: int | None = None,
    any_order: bool = False,
    timeout: float | None = None,
    prove: bool = False,
) -> Verdict:
    """Whether every trace that satisfies the premise satisfies the conclusion, as `equivalent`."""
    space = Space([as_query(premise), as_query(conclusion)], semantics, any_order)
    return _verdict(space, decide(space, ESCAPE, max_instances, prove, timeout))


def example(
    query: Query | str,
    semantics: AnySemantics = "paper",
    *,
    max_instances: int | None = None,
    any_order: bool = False,
    timeout: float | None = None,
    prove: bool = False,
) -> Example:
    """The smallest trace that satisfies a query and is not empty, or a proof that none does."""
    space = Space([as_query(query)], semantics, any_order)
    empty = decide(space, SATISFY, 0, prove=False, timeout=None).witness
    goal = SATISFY if empty is None else SATISFY_NON_EMPTY
    found = decide(space, goal, max_instances, prove, timeout)
    if found.timed_out:
        return Example(None, found.reached or -1, None, **_grounds(space, found))
    trace = found.witness or empty
    return Example(
        trace is not None,
        found.reached,
        None if trace is None else Witness.of(trace),
        proved=trace is None and found.outcome == "proved",
        _empty_too=empty is not None,
        **_grounds(space, found),
    )


def generate_traces(
    query: Query | str,
    count: int,
    semantics: AnySemantics = "paper",
    *,
    seed: int = 0,
    max_instances: int | None = None,
    timeout: float | None = None,
    output: str | os.PathLike[str] | None = None,
) -> list[Witness]:
    """`count` different non-empty variants that satisfy a query, or as many as the bound allows.

    With `output`, they are also written as a log. Raises `Undecided` if the time runs out.
    """
    return generated(query, count, semantics, seed, max_instances, timeout, output).traces


class Batch(NamedTuple):
    traces: list[Witness]
    max_instances: int
    activities: list[str]
    """Those of the log. Variants with any others were not sought."""
    assumes: tuple[str, ...]


def generated(
    query: Query | str,
    count: int,
    semantics: AnySemantics,
    seed: int,
    max_instances: int | None,
    timeout: float | None,
    output: str | os.PathLike[str] | None,
) -> Batch:
    """`generate_traces`, with what the search covered."""
    if count < 1:
        raise PoqlError("--count must be at least 1")
    space = Space([as_query(query)], semantics)
    if max_instances is None:
        space.warn_of_the_limit()
    bound = space.bound(max_instances)
    found, closed = generate(space, count, seed, bound, deadline_in(timeout))
    witnesses = list(map(Witness.of, found))
    if output is not None and witnesses:
        write_log(witnesses, output)
    return Batch(witnesses, bound, closed.activities, closed.restrictions(bound))


def _verdict(space: Space, found: Decision) -> Verdict:
    return Verdict(
        None if found.timed_out else found.witness is None,
        found.reached,
        None if found.witness is None else Witness.of(found.witness),
        proved=found.outcome == "proved",
        **_grounds(space, found),
    )


def _grounds(space: Space, found: Decision) -> dict[str, Any]:
    """The fields that all answers have."""
    assumes = (*map(str, found.assumes), *found.restrictions)
    remarks = [found.caveat, *assumes]
    if found.witness is not None:
        remarks = [str(each) for each in found.assumes if each.kind != "activities"]
        if space.labelling.counts_activities:
            activities = listed(found.witness.activities) or "none"
            remarks.insert(0, f"in a log whose activities are {activities}")
    return {
        "smallest": found.smallest,
        "certificate": found.certificate,
        "caveat": "; ".join(filter(None, remarks)),
        "assumes": assumes,
    }
