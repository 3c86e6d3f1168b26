"""Whole programs, which plain clingo runs."""

from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files

import numpy as np

from ..errors import PoqlError
from ..language.semantics import Semantics
from ..language.tree import Query
from ..traces.spans import Traces
from .facts import alphabet_facts, level_facts, order_facts
from .rules import query_rules, semantics_facts
from .terms import comment, string

ORDERS = ("auto", "definitional", "levels")

# Grounding order.lp is cubic in a trace's length. This many triples take about a minute.
_MOST_TRIPLES = 2 * 10**8


@cache
def encoding(name: str) -> str:
    """The text of `asp/<name>.lp`."""
    return files("poql.asp").joinpath(f"{name}.lp").read_text(encoding="utf-8")


def level_encoding(query: Query) -> str:
    """What stands in for order.lp on traces that are given by levels."""
    labels = dict.fromkeys(leaf.right for leaf in query.leaves if isinstance(leaf.right, str))
    targets = [f"target({string(label)})." for label in labels]
    sets = "#defined right/2.\ntarget(B) :- right(_,B)."
    return "\n".join([encoding("horizon"), encoding("levels"), sets, *targets])


def query_program(query: Query, semantics: Semantics) -> str:
    """A program to which a user adds facts."""
    usage = [
        '% Add facts trace(T), label(T,I,"A") and precedes(T,I,J); match(T) is then shown',
        "% for each trace T that satisfies the query.",
        "#defined trace/1.",
        "activity(A) :- label(_,_,A).",
        "match(T) :- holds(1,T).",
        "#show match/1.",
    ]
    return _program(query, semantics, encoding("order"), {"The answer": "\n".join(usage)})


def log_program(
    query: Query,
    semantics: Semantics,
    variants: Traces,
    cases: Sequence[tuple[str, int]],
    order: str,
) -> str:
    """A program that shows `match("case id")` for the cases of a log that satisfy the query."""
    if order not in ORDERS:
        raise PoqlError(f"unknown encoding of the order {order!r}; choose from {ORDERS}")
    triples = (np.diff(variants.offsets).astype(float) ** 3).sum()
    by_levels = order == "levels" or (order == "auto" and triples > _MOST_TRIPLES)
    trace_facts = level_facts if by_levels else order_facts

    def facts() -> Iterator[str]:
        yield "#defined trace/1.\n#defined case/2."
        yield alphabet_facts(variants.activities)
        yield from (trace_facts(number, variants.spans(number)) for number in range(len(variants)))
        yield from (f"case({string(case_id)},{variant})." for case_id, variant in cases)

    sections = {
        "The answer": "match(C) :- case(C,T), holds(1,T).\n#show match/1.",
        "The log: one trace for each variant, and the variant of each case": "\n".join(facts()),
    }
    return _program(
        query, semantics, level_encoding(query) if by_levels else encoding("order"), sections
    )


def _program(query: Query, semantics: Semantics, order: str, rest: dict[str, str]) -> str:
    sections = {
        "The query: holds(N,T) says that its node N holds on trace T": query_rules(query),
        f"The {semantics.name} semantics": semantics_facts(semantics),
        "The order": order.strip(),
        **rest,
    }
    parts = (f"%% {title}\n\n{text}" for title, text in sections.items())
    return "\n\n\n".join([comment(f"poql: {query}"), *parts]) + "\n"
