"""The fast engine against the compiled program, on every small trace.

The two share neither their rules of the order nor their facts. So they part as soon as a rule
changes, or reads more than the fast engine assumes.
"""

from collections.abc import Iterator
from functools import partial
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np

from ..compiler.order import Order
from ..compiler.own_rules import own_rules
from ..compiler.own_syntax import RuleFile
from ..engine.data import Data
from ..engine.fast.answers import Answers
from ..engine.fast.evaluation import evaluate
from ..engine.fast.instances import Instances
from ..engine.fast.relations import Relations
from ..engine.program.running import Program
from ..engine.solving import background
from ..language.operators import Operator
from ..language.parser import parse
from ..language.semantics import SEMANTICS, Meaning
from ..language.values import Name
from ..traces.attributes import MISSING, Clock, Column
from ..traces.cases import Cases
from ..traces.spans import Span, Traces, to_levels

INSTANCES = 4
MOST_INSTANCES = 5  # with six, there are over two million ways to lay them out

# A log gives order.lp the closure as its arcs. With the reduction, it has to derive that too.
_REDUCTION = """
earlier(T,I,J)  :- time(T,I,_,C), time(T,J,S,_), C < S.
precedes(T,I,K) :- earlier(T,I,K), #count{ J : earlier(T,I,J), earlier(T,J,K) } = 0.
"""


class Disagreement(NamedTuple):
    query: str
    semantics: str
    trace: tuple[Span, ...]
    """A smallest one on which the answers differ."""


class _Sample(NamedTuple):
    traces: Traces
    data: Data


def disagreement(bound: int, deadline: float) -> Disagreement | None:
    """Over the labels A and B, and with levels for times. Where a query reads `x`, the traces have
    one instance less, and each instance has either of two values or none."""
    variants = _variants(bound)
    plain, valued = _sample(variants), _with_values(_variants(max(bound - 1, 0)))
    reduced = own_rules([RuleFile("verify", _REDUCTION)])
    for text, name in _questions():
        query, meaning, (traces, data) = (
            parse(text),
            SEMANTICS[name],
            valued if " x" in text else plain,
        )
        fast = evaluate(Instances(Relations(traces), Answers(), meaning, data), query).matches
        programs = [Program(query, meaning, Order(by_levels)) for by_levels in (False, True)]
        if text.endswith("'B' = 1") and text.startswith("'A'"):
            own = Meaning(name, meaning.vacuous, meaning.reflexive, reduced)
            programs.append(Program(query, own, Order(own=reduced)))
        for program in programs:
            solved, _ = background.run(partial(program.solve, traces, data, str), deadline)
            if differing := np.flatnonzero(fast != solved).tolist():
                return Disagreement(text, name, min(map(traces.spans, differing), key=len))
    return None


def _questions() -> Iterator[tuple[str, str]]:
    """An instance that is judged wrongly changes `= 1` on some trace."""
    for operator in Operator:
        leaf = f"'A' {operator} 'B'" if operator.is_binary else f"'A' {operator}"
        asked = [f"{leaf} = 1", f"WITHOUT{{'B'[isS]}}({leaf} = 1)"]
        if operator.is_binary:
            asked += [f"'A' {operator} 'A' = 1", f"ONLY{{'A'}}(* {operator} * = 1)"]
            asked += [f"'A'[NOT {operator} 'B'] isC = 1", f"{leaf} SAME activity OR {leaf} = 2"]
            asked += [f"* {operator} * {word} x = 1" for word in ("SAME", "DIFFERENT")]
        if operator.is_binary and operator is not Operator.PARALLEL:
            asked += [f"{leaf} {window} = 1" for window in ("WITHIN 1", "WITHIN 2..2", "AFTER 1")]
        yield from ((text, "cortado") for text in asked)
    yield "'A' isP 'A' = 2", "cortado"  # neither is parallel to itself, but each to the other
    for text in ("'A' isP 'A' = 1", "* isP * SAME x = 1", "'A' isEF ALL{'A', 'B'}"):
        yield text, "paper"


def _variants(bound: int) -> Traces:
    spans = [(first, last) for last in range(bound) for first in range(last + 1)]
    kinds = [(label, *span) for label in range(2) for span in spans]
    traces = [t for n in range(bound + 1) for t in combinations_with_replacement(kinds, n)]
    rows = [(number, *kind) for number, trace in enumerate(traces) for kind in trace]
    columns = np.array(rows, dtype=np.int64).reshape(-1, 4).T
    return to_levels(("A", "B"), len(traces), *columns)[0].variants()[0]


def _with_values(variants: Traces) -> _Sample:
    sizes = np.diff(variants.offsets)
    ways = (way for size in sizes.tolist() for way in product((0, 1, MISSING), repeat=size))
    codes = np.array([code for way in ways for code in way], dtype=np.int64)
    return _sample(variants.take(np.repeat(np.arange(len(sizes)), 3**sizes)), Column(codes, "pq"))


def _sample(traces: Traces, values: Column | None = None) -> _Sample:
    numbers, zero = np.arange(len(traces)), np.zeros_like(traces.first)
    times = np.stack([traces.first, zero, traces.last, zero], axis=1)
    clock = Clock(Cases(numbers, numbers, traces.offsets, times))
    labels = Column(traces.label, traces.activities)
    data = Data(labels, lambda: clock, {(Name("x"), False, None): values} if values else {})
    return _Sample(traces, data)
