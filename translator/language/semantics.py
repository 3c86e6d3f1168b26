"""What a query is taken to mean: one of the two named semantics, and any rules of one's own."""

from dataclasses import dataclass, field, replace

from ..errors import PoqlError, QueryError
from ..text import shortened, visible
from .needs import is_plain, own_names
from .operators import Operator
from .own import OF_OPERATORS, OwnRules
from .tree import Leaf, Query

ENGINES = ("fast", "program")
ORDERS = ("auto", "definitional", "levels")


@dataclass(frozen=True)
class Meaning:
    name: str
    vacuous: bool
    """A binary leaf with no cardinality holds on a trace that lacks its left label."""
    reflexive: bool
    """An instance is parallel to itself."""
    own: OwnRules = field(default_factory=OwnRules)
    program: str | None = None
    """If the compiled program itself is to answer: with which of ORDERS."""

    @property
    def plain(self) -> "Meaning":
        """The named semantics alone, on the fast engine."""
        return Meaning(self.name, self.vacuous, self.reflexive)

    def of(self, *queries: Query) -> "Meaning":
        """With own rules only if they bear on the queries. An unknown `@name` is an error."""
        names = {name: place for query in queries for name, place in own_names(query).items()}
        for name, place in names.items():
            self.own.check(name, place)
        for query in queries if self.own.replaced else ():
            self._refuse_bypassing(query)
        bears = names or self.own.replaced
        return replace(self, own=OwnRules()) if self.own and not bears else self

    def _refuse_bypassing(self, query: Query) -> None:
        """A leaf that reads pairs of instances would pass by a changed relation to labels."""
        for leaf in (node for node in query.walk(conditions=True) if isinstance(node, Leaf)):
            read = OF_OPERATORS.get(leaf.operator) if isinstance(leaf.operator, Operator) else None
            if read and read in self.own.replaced and not is_plain(leaf):
                raise QueryError(
                    f"{self.own.replaced[read]} redefines {read}, which only leaves between plain "
                    f"labels read, and not {visible(shortened(str(leaf), 200))}; to change "
                    f"{leaf.operator} everywhere, redefine before/3, directly/3 or parallel/3"
                )

    def on(self, engine: str, order: str) -> "Meaning":
        """The same for an engine. Only the program can honour rules that change the order."""
        if engine not in ENGINES:
            raise PoqlError(f"unknown engine {engine!r}; choose 'fast' or 'program'")
        if order not in ORDERS:
            raise PoqlError(f"unknown encoding of the order {order!r}; choose from {ORDERS}")
        if engine == "program" or self.own.replaced:
            return replace(self, program=order)
        if order != "auto":
            raise PoqlError("--order chooses the text of the program, so add --engine program")
        return self

    def refuse_another_order(self) -> None:
        """For work that knows only the log's own order."""
        for predicate, origin in self.own.replaced.items():
            raise PoqlError(
                f"{origin} redefines {predicate}, and this can only be answered for the log's own "
                "order; query, check and compile honour the change"
            )


class Customised:
    """What `poql.Semantics` is to the floors below the library."""

    _meaning: Meaning


AnySemantics = str | Customised

SEMANTICS = {
    "paper": Meaning("paper", vacuous=True, reflexive=True),
    "cortado": Meaning("cortado", vacuous=False, reflexive=False),
}


def named(given: AnySemantics | Meaning) -> Meaning:
    if isinstance(given, Customised):
        return given._meaning
    if isinstance(given, Meaning):
        return given
    if not isinstance(given, str) or given not in SEMANTICS:
        raise PoqlError(f"unknown semantics {given!r}; choose 'paper' or 'cortado'")
    return SEMANTICS[given]
