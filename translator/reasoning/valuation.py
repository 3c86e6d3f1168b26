"""The attributes of a search: facts for generate_values.lp, and the values in its answers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

from clingo import Symbol

from ..compiler.encodings import encoding
from ..compiler.selectors import key
from ..compiler.terms import string
from ..language.conditions import Test
from ..language.needs import Need, with_subjects
from ..language.places import fault
from ..language.tree import Leaf, Query
from ..language.values import Name
from ..quantities import Kind
from ..reading.attributes.names import is_of_case, own_name
from .ways import Way, ways

CASE_ID = "case:concept:name"
_BUILT_IN = {
    "concept:name": "activity",
    "time:timestamp": "complete",
    "start_timestamp": "start",
    CASE_ID: "CASE[id …]",
}
_MOST_VARIETY = 5
_TYPED = re.compile(r"\W*(\d|true|false)", re.IGNORECASE)


@dataclass
class _Column:
    tests: dict[tuple[Test, bool], None] = field(default_factory=dict)
    """Each with whether it stands in `CASE[…]`."""
    pairings: dict[Name, None] = field(default_factory=dict)

    @property
    def kinds(self) -> set[Kind]:
        return {each.kind for test, _ in self.tests for each in test.literals}

    @property
    def may_be_typed(self) -> bool:
        """Whether the tests speak of values that a log can write in two ways, as 5 and 5.0."""
        literals = (each for test, _ in self.tests for each in test.literals)
        return any(each.kind != "text" or _TYPED.match(each.value) for each in literals)


class Valuation:
    """With a `variety`, each way has several values, so that as many traces may differ in them."""

    def __init__(self, queries: Sequence[Query], variety: int = 1) -> None:
        self._columns: dict[str, _Column] = {}
        self._variety, self._ways = variety, cache(self._find_ways)
        for node, of_case in (each for query in queries for each in with_subjects(query)):
            if isinstance(node, Test) and (name := _column(node.name, of_case)) is not None:
                self._columns.setdefault(name, _Column()).tests[node, of_case] = None
            for pairing in node.pairings if isinstance(node, Leaf) else ():
                if (name := _column(pairing.name, False)) is not None:
                    self._columns.setdefault(name, _Column()).pairings[pairing.name] = None

    @property
    def columns(self) -> dict[str, Kind]:
        """As a log names them, each with the kind of its values."""
        kinds = {name: column.kinds for name, column in self._columns.items()}
        return {name: each.pop() if len(each) == 1 else "text" for name, each in kinds.items()}

    def restrictions(self, room: int) -> Iterator[str]:
        """What the search takes for granted."""
        for name, column in self._columns.items():
            is_mixed = column.pairings and len(column.kinds) > 1
            if is_mixed or not all(way.values for way in self._ways(name, room)):
                yield f"only the usual spellings of {name_of(name)} were tried"
            if column.pairings and column.may_be_typed:
                yield f"equal values of {name_of(name)} are taken to be written alike"

    def rules(self, room: int) -> str:
        facts = [
            fact
            for number, name in enumerate(self._columns)
            for fact in self._facts(number, name, room)
        ]
        return "\n".join([encoding("generate_values"), *facts]) if facts else ""

    def read(
        self, shown: Sequence[Symbol], size: int, room: int, turn: int
    ) -> tuple[list[dict[str, str]], dict[str, str]]:
        """The values of each instance, and of the case. Each `turn` takes others, if it can."""
        of_instances: list[dict[str, str]] = [{} for _ in range(size)]
        of_case: dict[str, str] = {}
        names = list(self._columns)
        pairs = ([n.number for n in s.arguments] for s in shown if s.name == "equal")
        twin = {(column, later): earlier for column, earlier, later in pairs}
        taken: dict[tuple[str, int], int] = {}
        for column, holder, way in sorted(s.arguments for s in shown if s.name == "has_way"):
            name, is_case = names[column.number], str(holder) == "case"
            if str(way) == "missing" or is_of_case(name) != is_case:
                continue
            own = of_case if is_case else of_instances[holder.number - 1]
            if not is_case and (earlier := twin.get((column.number, holder.number))):
                own[name] = of_instances[earlier - 1][name]
                continue
            values = self._ways(name, room)[way.number].values
            place = taken[name, way.number] = taken.get((name, way.number), turn - 1) + 1
            own[name] = str(values[place % len(values)])
        return of_instances, of_case

    def _facts(self, number: int, name: str, room: int) -> Iterator[str]:
        column = self._columns[name]
        yield f"{'of_case' if is_of_case(name) else 'of_instances'}({number})."
        yield from (f"paired({string(str(each))},{number})." for each in column.pairings)
        for place, way in enumerate(self._ways(name, room)):
            if way.values:
                yield f"way({number},{'missing' if way.values == (None,) else place})."
            if column.pairings and len(way.values) < room:
                yield f"only({number},{place},{len(way.values)})."
            for test, of_case in column.tests:
                if test in way.meets:
                    subject = "case" if of_case else "instance"
                    yield f"gives({number},{place},{key(test)},{subject})."

    def _find_ways(self, name: str, room: int) -> list[Way]:
        column = self._columns[name]
        count = self._variety if name == CASE_ID else min(self._variety, _MOST_VARIETY)
        count = max(count, room) if column.pairings else count
        return ways((test for test, _ in column.tests), name == CASE_ID, count)


def name_of(column: str) -> str:
    return "id" if column == CASE_ID else own_name(column)


def _column(name: Name, of_case: bool) -> str | None:
    """The column that the name finds in a saved log; None for labels and times."""
    if name.part:
        reason = f"reasoning over all traces does not cover calendar parts, such as {name}"
        raise fault(name.place, reason)
    if Need(name, of_case, None).is_time or name.built_in(of_case) == "activity":
        return None
    if name.built_in(of_case):
        return CASE_ID
    column = f"case:{own_name(name.text)}" if of_case or is_of_case(name.text) else name.text
    if column in _BUILT_IN:
        reason = f"a search cannot choose {name} freely, since a log gives it a role"
        raise fault(name.place, reason, f"write {_BUILT_IN[column]}")
    return column
