"""A proof as one program, which plain clingo finds unsatisfiable."""

from collections.abc import Sequence
from typing import NamedTuple

from ...compiler.program import encoding
from ...compiler.terms import comment
from ...engine.solver import Search
from .counters import Counting
from .ic3 import Invariant

_HOW_TO_CHECK = """\
% To check it, run `python -m clingo` on this file: the answer must be UNSATISFIABLE.
%
% An automaton reads traces and keeps the counts that the queries ask for. The invariant at the end
% is a set of its states. A model of this program would be a flaw: the invariant misses the first
% state, a step leads out of it, or it holds a last state that refutes the claim. With no flaw, no
% reading ends in such a state. What remains to trust is that every trace has a reading which ends
% with its true counts, and that the rules under "The queries" say what the queries do."""


class Detail(NamedTuple):
    """How much the automaton remembers. Any choice is sound; more detail proves more."""

    aged: bool
    many: int
    cap: int


def automaton(counting: Counting, detail: Detail, frame: str = "induction") -> str:
    """The automaton for some queries, and the file that gives it a state and a step."""
    sections = {
        **{f"{name}.lp": encoding(name).strip() for name in ("automaton", "ages", "counts", frame)},
        "The queries": counting.program(detail.cap),
        "How much the automaton remembers": f"many({detail.many})." + " aged." * detail.aged,
    }
    return "\n\n\n".join(f"%%%% {title}\n\n{text}" for title, text in sections.items())


def certificate(claim: Sequence[str], automaton: str, invariant: Invariant) -> str:
    rules = (
        ", ".join(f"{'not ' * (not value)}is(T,{fact})" for fact, value in cube)
        for cube in invariant
    )
    parts = [
        "\n".join(map(comment, claim)) + f"\n%\n{_HOW_TO_CHECK}",
        automaton,
        "\n".join(["%%%% The invariant\n", *(f"outside(T) :- {body}." for body in rules)]),
        "%%%% The check\n\n:- not flaw(_).",
        "#show flaw/1. #show now/1. #show open/1. #show close/2.",
    ]
    return "\n\n\n".join(parts) + "\n"


def is_valid(certificate: str) -> bool:
    """By a fresh solve of the very text, which shares nothing with the search for it."""
    return Search(certificate).solve() is None
