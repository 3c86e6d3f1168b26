"""Whole programs, which plain clingo runs."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..errors import PoqlError
from ..language.needs import is_of_the_paper
from ..language.semantics import Meaning
from ..language.tree import Query
from ..traces.spans import Traces
from .encodings import encoding
from .facts import alphabet_facts
from .rules import query_rules, semantics_facts
from .selectors import like_facts
from .terms import comment, string

ORDERS = ("auto", "definitional", "levels")

# Grounding order.lp is cubic in a trace's length. This many triples take about a minute.
_MOST_TRIPLES = 2 * 10**8


def level_encoding(query: Query) -> str:
    """What stands in for order.lp on traces that are given by levels."""
    if not is_of_the_paper(query):  # conditions read pairs of instances, so give order.lp its arcs
        arcs = "precedes(T,I,J) :- span(T,I,_,L), horizon(T,I,H), F = L+1..H, span(T,J,F,_)."
        return "\n".join([encoding("horizon"), arcs, "", encoding("order")])
    labels = dict.fromkeys(leaf.right for leaf in query.leaves if isinstance(leaf.right, str))
    targets = [f"target({string(label)})." for label in labels]
    sets = "#defined right/2.\ntarget(B) :- right(_,B)."
    return "\n".join([encoding("horizon"), encoding("levels"), sets, *targets])


def query_program(query: Query, semantics: Meaning) -> str:
    """A program to which a user adds facts."""
    beyond = not is_of_the_paper(query)
    usage = [
        '% Add facts trace(T), label(T,I,"A") and precedes(T,I,J); match(T) is then shown',
        "% for each trace T that satisfies the query.",
        *["% Tests and qualifiers read facts about values too, which --log gives."] * beyond,
        "#defined trace/1.",
        "activity(A) :- label(_,_,A).",
        "match(T) :- holds(1,T).",
        "#show match/1.",
    ]
    return _program(query, semantics, encoding("order"), {"The answer": "\n".join(usage)})


def is_by_levels(variants: Traces, order: str) -> bool:
    if order not in ORDERS:
        raise PoqlError(f"unknown encoding of the order {order!r}; choose from {ORDERS}")
    triples = (np.diff(variants.offsets).astype(float) ** 3).sum()
    return order == "levels" or (order == "auto" and triples > _MOST_TRIPLES)


def log_program(
    query: Query,
    semantics: Meaning,
    activities: Sequence[str],
    facts: Iterable[str],
    by_levels: bool,
) -> str:
    """A program that shows `match("case id")` for the cases of a log that satisfy the query."""
    known = ["#defined trace/1.\n#defined case/2.", alphabet_facts(activities)]
    sections = {
        "The answer": "match(C) :- case(C,T), holds(1,T).\n#show match/1.",
        "The log: its traces, and the trace of each case": "\n".join(
            filter(None, [*known, like_facts(query, activities), *facts])
        ),
    }
    return _program(
        query, semantics, level_encoding(query) if by_levels else encoding("order"), sections
    )


def _program(query: Query, semantics: Meaning, order: str, rest: dict[str, str]) -> str:
    sections = {
        "The query: holds(N,T) says that its node N holds on trace T": query_rules(query),
        f"The {semantics.name} semantics": semantics_facts(semantics),
        "The order": order.strip(),
        **rest,
    }
    parts = (f"%% {title}\n\n{text}" for title, text in sections.items())
    return "\n\n\n".join([comment(f"poql: {query}"), *parts]) + "\n"
