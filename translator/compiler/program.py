"""Whole programs, which plain clingo runs."""

from collections.abc import Sequence

import numpy as np

from ..errors import PoqlError
from ..language.needs import needs
from ..language.own import OF_THE_ORDER, TIME, OwnRules, Predicate
from ..language.semantics import Meaning
from ..language.tree import Query
from ..traces.spans import Traces
from .facts import alphabet_facts
from .order import Order
from .rules import query_rules, semantics_facts
from .selectors import like_facts
from .terms import comment

# Grounding order.lp is cubic in a trace's length. This many triples take about a minute.
_MOST_TRIPLES = 2 * 10**8

_INSTANCE = Predicate("instance", 2)


def order_for(variants: Traces, semantics: Meaning) -> Order:
    """The encoding that was asked for; for `auto`, the definitions unless traces are too long."""
    own, wanted = semantics.own, semantics.program
    if own.replaced and wanted == "levels":
        predicate, origin = next(iter(own.replaced.items()))
        raise PoqlError(
            f"{origin} redefines {predicate}, which --order levels cannot honour; leave that out"
        )
    if own.replaced or wanted != "auto":
        return Order(wanted == "levels", own)
    return Order((np.diff(variants.offsets).astype(float) ** 3).sum() > _MOST_TRIPLES, own)


def definitions(semantics: Meaning, *queries: Query, order: Order | None = None) -> str:
    """All that the rules of some queries rest on. Compile those with the same `order`."""
    order = order or Order(own=semantics.own)
    sections = {
        f"The {semantics.name} semantics": semantics_facts(semantics),
        "The order": order.rules(*queries),
    }
    return _joined(sections | _own_section(order))


def query_program(query: Query, semantics: Meaning) -> str:
    """A program to which a user adds facts."""
    usage = [
        '% Add facts trace(T), label(T,I,"A") and precedes(T,I,J); match(T) is then shown',
        "% for each trace T that satisfies the query.",
    ]
    if needs(query, semantics.own):
        usage.append("% It also reads facts about times or values, which --log gives.")
    usage += ["#defined trace/1.", "activity(A) :- label(_,_,A)."]
    usage += ["match(T) :- holds(1,T).", "#show match/1."]
    return _program(query, semantics, Order(own=semantics.own), {"The answer": "\n".join(usage)})


def log_program(query: Query, semantics: Meaning, order: Order, activities: Sequence[str]) -> str:
    """With the facts of some traces behind it, and `case(C,T)` for each case C of a trace T, it
    shows `match(C)` for the cases that satisfy the query."""
    known = ["#defined trace/1.\n#defined case/2.", alphabet_facts(activities)]
    sections = {
        "The answer": "match(C) :- case(C,T), holds(1,T).\n#show match/1.",
        "The log: its traces, and the trace of each case": "\n".join(
            filter(None, [*known, like_facts(query, activities)])
        ),
    }
    return _program(query, semantics, order, sections)


def own_program(semantics: Meaning, activities: Sequence[str]) -> tuple[str, Order | None]:
    """Own rules with no query, and the order that they read, if they read any."""
    own = semantics.own
    if not own.replaced and not own.reads & OF_THE_ORDER - {_INSTANCE}:
        return "\n".join([_joined(_own_section(Order(own=own))), alphabet_facts(activities)]), None
    order = Order(not own.replaced, own)
    return "\n".join([definitions(semantics, order=order), alphabet_facts(activities)]), order


def _program(query: Query, semantics: Meaning, order: Order, rest: dict[str, str]) -> str:
    title = "The query: holds(N,T) says that its node N holds on trace T"
    parts = [
        comment(f"poql: {query}"),
        _joined({title: query_rules(query, order=order)}),
        definitions(semantics, query, order=order),
        _joined(rest),
    ]
    return "\n\n\n".join(parts) + "\n"


def _own_section(order: Order) -> dict[str, str]:
    text = "\n".join([*_inputs(order.own), order.own_rules()])
    return {"Rules of one's own: own_ keeps their predicates from ours": text} if order.own else {}


def _inputs(own: OwnRules) -> list[str]:
    read = [str(TIME)] if own.time else []
    for value in own.values:
        name, arity = ("text", 4) if value.digits is None else ("number", 5)
        read.append(f"case_{name}/{arity - 1}" if value.of_case else f"{name}/{arity}")
    return [f"#defined {each}." for each in dict.fromkeys(read)]


def _joined(sections: dict[str, str]) -> str:
    return "\n\n\n".join(f"%% {title}\n\n{text}" for title, text in sections.items())
