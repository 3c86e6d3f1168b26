"""One trace given as a graph, evaluated by the definitional encoding."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from types import MappingProxyType
from typing import Any

from ...compiler.encodings import encoding
from ...compiler.facts import alphabet_facts, graph_facts, level_facts
from ...compiler.order import Order
from ...compiler.program import definitions
from ...compiler.rules import query_rules
from ...compiler.selectors import like_facts
from ...errors import PoqlError
from ...language.needs import needs
from ...language.own import PRECEDES
from ...language.parser import as_query
from ...language.semantics import AnySemantics, Meaning, named
from ...language.tree import Query
from ...traces.spans import Span
from ..solving import solver
from .batches import ambiguity

Pairs = frozenset[tuple[Any, Any]]


def reduction_of(spans: Sequence[Span]) -> Pairs:
    """The transitive reduction of a variant, from its levels, so that it may be long."""
    asked = "asked(isDF,0,I,any) :- span(0,I,_,_). #show. #show (I,J) : directly(0,I,J)."
    return frozenset(_pairs([encoding("horizon"), encoding("pairs"), level_facts(0, spans), asked]))


def _pairs(program: list[str]) -> Iterator[tuple[int, int]]:
    for one, other in (pair.arguments for pair in solver.answer("\n".join(program))):
        yield one.number, other.number


class Trace:
    """Labelled instances and any acyclic graph over them.

    `labels` maps instances to labels; in a list, the instances are the positions.

    >>> trace = Trace(["A", "B", "C"], [(0, 1), (1, 2), (0, 2)])
    >>> sorted(trace.reduction), trace.satisfies("'A' isDF 'C'")
    ([(0, 1), (1, 2)], False)
    """

    def __init__(
        self,
        labels: Mapping[Any, str] | Sequence[str],
        precedes: Iterable[tuple[Hashable, Hashable]] = (),
    ) -> None:
        self._labels = dict(labels if isinstance(labels, Mapping) else enumerate(labels))
        if not all(isinstance(label, str) for label in self._labels.values()):
            raise PoqlError("the labels of a trace are text")
        numbers = {instance: number for number, instance in enumerate(self._labels)}
        graph: TopologicalSorter[Hashable] = TopologicalSorter()
        arcs = []
        for pair in precedes:
            try:
                earlier, later = pair
                arcs.append((numbers[earlier], numbers[later]))
            except (KeyError, TypeError, ValueError):
                raise PoqlError(f"{pair!r} is not a pair of the trace's instances") from None
            graph.add(later, earlier)
        try:
            graph.prepare()
        except CycleError as error:
            raise PoqlError(
                f"the order has a cycle: {' → '.join(map(repr, error.args[1]))}"
            ) from None
        self._facts = graph_facts(0, list(self._labels.values()), arcs)

    @property
    def labels(self) -> Mapping[Any, str]:
        return MappingProxyType(self._labels)

    @cached_property
    def closure(self) -> Pairs:
        """Every pair of an earlier and a later instance."""
        return self._relation("before")

    @cached_property
    def reduction(self) -> Pairs:
        """The pairs of the closure with no instance between them."""
        return self._relation("directly")

    def satisfies(
        self,
        query: Query | str,
        semantics: AnySemantics | Meaning = "paper",
        *,
        activities: Iterable[str] = (),
    ) -> bool:
        """Whether the query holds. `~` sets range over the trace's labels and `activities`."""
        parsed, alphabet = as_query(query), {*self._labels.values(), *activities}
        meaning = named(semantics).of(parsed)
        for need in needs(parsed, meaning.own)[:1]:
            raise PoqlError(f"a Trace has only labels and an order, but the query needs {need}")
        labels = list(self._labels.values())
        program = [
            definitions(meaning),
            query_rules(parsed, order=Order(own=meaning.own)),
            alphabet_facts(alphabet),
            like_facts(parsed, alphabet),
            graph_facts(0, labels, ()) if PRECEDES in meaning.own.replaced else self._facts,
            "#show. #show T : holds(1,T).",
        ]
        answers = solver.at_most_two("\n".join(program)).answers
        if len(answers) != 1:
            raise ambiguity(meaning.own, "the trace", bool(answers))
        return bool(answers[0])

    def __len__(self) -> int:
        return len(self._labels)

    def __bool__(self) -> bool:
        return True  # so that `if verdict.counterexample:` does not miss the empty trace

    def __repr__(self) -> str:
        place = {instance: number for number, instance in enumerate(self._labels)}
        arcs = sorted(self.reduction, key=lambda arc: (place[arc[0]], place[arc[1]]))
        return f"poql.Trace({self._labels!r}, {arcs!r})"

    def _relation(self, name: str) -> Pairs:
        pairs = _pairs([encoding("order"), self._facts, f"#show. #show (I,J) : {name}(0,I,J)."])
        instances = list(self._labels)
        return frozenset((instances[one], instances[other]) for one, other in pairs)
