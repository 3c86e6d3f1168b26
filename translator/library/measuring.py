"""The gaps that the explorer and reports show beside the variants."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from ..engine.results.comparable import sharing
from ..engine.results.measures import tally
from ..engine.results.seeking import Seeking
from ..errors import QueryError
from ..language.conditions import Scope
from ..language.semantics import Meaning
from ..language.sought import Sought
from ..language.tree import Leaf, Query, Selector
from ..notes import Note
from ..traces.contents import Choice
from ..traces.tallies import Figures
from .backing import Backing
from .noting import worded


@dataclass(frozen=True)
class Measuring:
    """The gaps of a query's leaves."""

    backing: Backing
    query: Query
    meaning: Meaning
    matches: Choice

    @cached_property
    def leaves(self) -> list[Sought]:
        """Those that have gaps. Under rules that change the order, none can be measured."""
        is_possible = self.backing.contents.report.timed and not self.meaning.own.replaced
        return measurable(self.query) if is_possible else []

    def gaps(self, leaf: Sought) -> tuple[Figures, Figures, list[Note]]:
        """In the matches and in the other cases, and a note if instances share a partner."""
        contents, meaning = self.backing.contents, self.meaning.of(leaf.query)
        seeking = Seeking(self.backing.engine, leaf, meaning, contents.everything)
        others = contents.less(contents.everything, self.matches)
        tallies = [tally(seeking._replace(among=cases)) for cases in (self.matches, others)]
        return tallies[0], tallies[1], worded([sharing(seeking)], self.backing, "gaps")


def measurable(query: Query) -> list[Sought]:
    """Each follows or precedes leaf, with no count and no window. Those with a window come first.

    A window would hide the gaps that miss it, and those are half of what a reader wants to see.

    >>> from poql import parse
    >>> query = parse("ONLY{'A', 'B'}('A' isDF 'B' = 0) OR 'A'[isEP 'C' AFTER 1h] isC")
    >>> list(map(str, measurable(query)))
    ["'A' isEP 'C'", "ONLY{'A', 'B'}('A' isDF 'B')"]
    """
    found = []
    for leaf, scopes in sorted(_scoped_leaves(query), key=lambda pair: not pair[0].windows):
        plain = replace(leaf, cardinality=None, qualifiers=tuple(leaf.pairings))
        try:
            found.append(replace(Sought.gaps(plain), scopes=scopes))
        except QueryError:  # its operator has no gap
            continue
    return list(dict.fromkeys(found))


def _scoped_leaves(query: Query) -> Iterator[tuple[Leaf, tuple[Scope, ...]]]:
    """A test of the instance on the left, as in `'A'[isEF 'B']`, counts as a leaf about it."""
    pending: list[tuple[Query, tuple[Scope, ...]]] = [(query, ())]
    while pending:
        node, scopes = pending.pop()
        inner = (*scopes, node) if isinstance(node, Scope) else scopes
        pending += ((child, inner) for child in reversed(node.children))
        if not isinstance(node, Leaf):
            continue
        yield node, scopes
        if isinstance(left := node.left, Selector) and left.condition is not None:
            subject = left.label if isinstance(left.label, str) else Selector(None)
            tests = (each for each in left.condition.walk() if isinstance(each, Leaf))
            yield from ((replace(test, left=subject), scopes) for test in tests)
