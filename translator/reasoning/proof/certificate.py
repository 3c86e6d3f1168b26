"""A proof as one program, which plain clingo finds unsatisfiable."""

from collections.abc import Sequence
from typing import NamedTuple

from clingo import Function, Number, Symbol

from ...compiler.encodings import encoding
from ...compiler.terms import comment
from ...engine.solving.solver import Search
from .counting import Counting
from .ic3 import Invariant

_MOST_TO_TRIM = 40
_HOW_TO_CHECK = """\
% To check it, run `python -m clingo` on this file: the answer must be UNSATISFIABLE.
%
% An automaton reads traces and keeps the counts that the queries ask for. The invariant at the end
% is a set of its states. A model of this program would be a flaw: the invariant misses the first
% state, a step leads out of it, or it holds a last state that refutes the claim. With no flaw, no
% reading ends in such a state. What remains to trust is that every trace has a reading which ends
% with its true counts, and that the rules under "The queries" say what the queries do."""


class Precision(NamedTuple):
    """How much the automaton remembers. Any choice is sound; more detail proves more."""

    aged: Sequence[Symbol] | None
    """The marks against which it knows the ages of open instances; None for all."""
    many: int
    cap: int

    def __str__(self) -> str:
        kept = ["aged(M) :- mark(M)."] if self.aged is None else map("aged({}).".format, self.aged)
        return " ".join([f"many({self.many}).", *kept])


def automaton(counting: Counting, detail: Precision, frame: str = "induction") -> str:
    """The automaton for some queries, and the file that gives it a state and a step."""
    files = ["automaton", "ages", "counts", frame]
    if counting.guesses_partners:
        files.insert(2, "partners")
    sections = {
        **{f"{name}.lp": encoding(name).strip() for name in files},
        "The queries": counting.program(detail.cap),
        "How much the automaton remembers": str(detail),
    }
    return "\n\n\n".join(f"%%%% {title}\n\n{text}" for title, text in sections.items())


def trimmed(automaton: str, invariant: Invariant) -> Invariant:
    """Without the cubes that the proof can spare, unless there are too many for anyone to read."""
    if not 0 < len(invariant) <= _MOST_TO_TRIM:
        return invariant
    rules = (
        f"{{ cube({n}) }}. outside(T) :- cube({n}), {_body(c)}." for n, c in enumerate(invariant)
    )
    search = Search("\n".join([automaton, *rules, ":- not flaw(_). #show."]))
    switches = [search.literal(Function("cube", [Number(n)])) for n in range(len(invariant))]
    before: list[int] = []
    while before != switches:  # dropping one may leave another idle
        before = list(switches)
        for n in (n for n, switch in enumerate(before) if switch > 0):
            switches[n] *= -1
            if search.solve(switches) is not None:
                switches[n] *= -1
    return [cube for cube, switch in zip(invariant, switches, strict=True) if switch > 0]


def _body(cube: Sequence[tuple[Symbol, bool]]) -> str:
    return ", ".join(f"{'not ' * (not value)}is(T,{fact})" for fact, value in cube)


def certificate(claim: Sequence[str], automaton: str, invariant: Invariant) -> str:
    rules = [f"outside(T) :- {_body(cube)}." for cube in invariant] or ["% Every state will do."]
    parts = [
        "\n".join(map(comment, claim)) + f"\n%\n{_HOW_TO_CHECK}",
        automaton,
        "\n".join(["%%%% The invariant\n", *rules]),
        "%%%% The check\n\n:- not flaw(_).",
        "#show flaw/1. #show now/1. #show open/1. #show close/2.",
    ]
    return "\n\n\n".join(parts) + "\n"


def is_valid(certificate: str) -> bool:
    """By a fresh solve of the very text, which shares nothing with the search for it."""
    return Search(certificate).solve() is None
