"""Rules that were mined or learned, as tables whose rows are named tuples."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeVar, overload

from ..errors import PoqlError, warn
from ..language import advice
from ..language.parser import as_query, parse_pattern
from ..language.semantics import Meaning
from ..language.tree import Query
from ..mining.patterns import ranking
from ..views import rule_tables as views
from ..views.audits import AuditView
from .backing import Backing
from .display import Displayable

if TYPE_CHECKING:
    import pandas

Record = TypeVar("Record", bound=tuple[Any, ...])

SHOWN = 20


class Rows(Sequence[Record], Displayable):
    """It prints as a table, and shows itself in a notebook."""

    _columns: ClassVar[tuple[str, ...]]

    def _row(self, number: int) -> Record:
        raise NotImplementedError

    def _sheet(self) -> views.Sheet | AuditView:
        raise NotImplementedError

    @overload
    def __getitem__(self, place: int) -> Record: ...
    @overload
    def __getitem__(self, place: slice) -> list[Record]: ...
    def __getitem__(self, place: int | slice) -> Record | list[Record]:
        numbers = range(len(self))[place]
        return self._row(numbers) if isinstance(numbers, int) else list(map(self._row, numbers))

    def _record(self, row: Record) -> dict[str, Any]:
        """As plain data, for JSON and for frames."""
        plain = (str(value) if isinstance(value, Query) else value for value in row)
        return dict(zip(self._columns, plain, strict=True))

    def _records(self) -> Iterator[dict[str, Any]]:
        return map(self._record, self)

    def to_frame(self) -> pandas.DataFrame:
        """A pandas frame with these rows, and the queries as text."""
        import pandas

        frame = pandas.DataFrame(list(self._records()), columns=self._columns)
        return frame.astype({"confidence": float} if "confidence" in frame else {})

    def _html(self) -> str:
        return self._sheet().html()

    def __repr__(self) -> str:
        return self._sheet().text()


class MinedRule(NamedTuple):
    query: Query
    labels: dict[str, str]
    cases: int
    activated: int
    support: float
    confidence: float | None


class Mined(Rows[MinedRule]):
    """The fillings of a pattern, best first."""

    _columns = MinedRule._fields

    def __init__(
        self, fillings: ranking.Fillings, dropped: int, top: int | None, assumes: list[str] | None
    ) -> None:
        self._assumes = assumes  # of the proofs that dropped rules; None if none was asked for
        self._found, self._dropped, self._top = len(fillings), dropped, top
        self._fillings = fillings.take(slice(top))

    def __len__(self) -> int:
        return len(self._fillings)

    def _row(self, number: int) -> MinedRule:
        found = self._fillings
        return MinedRule(found.query(number), found.labels(number), *found.measures(number))

    def _records(self) -> Iterator[dict[str, Any]]:
        found = self._fillings
        for row, text in enumerate(found.texts()):
            values = (text, found.labels(row), *found.measures(row))
            record = dict(zip(self._columns, values, strict=True))
            yield record if self._assumes is None else record | {"assumes": self._assumes}

    def _sheet(self) -> views.Sheet:
        shown = self[: SHOWN if self._top is None else self._top]
        sizes = self._found, self._dropped, self._fillings.total
        return views.mined_sheet(shown, *sizes, self._assumes or ())


def as_pattern(pattern: Query | str) -> Query:
    parsed = as_query(pattern) if isinstance(pattern, Query) else parse_pattern(pattern)
    ranking.check_size(parsed)
    return parsed


def mine(
    backing: Backing,
    pattern: Query,
    semantics: Meaning,
    least: tuple[float, float],
    top: int | None,
    reduce: bool,
) -> Mined:
    if top is not None and not (hasattr(top, "__index__") and top >= 0):
        raise PoqlError(f"top is a number of rules, and not {top!r}")
    found = ranking.mine(backing.engine, pattern, semantics, *least)
    warn(advice.surprises(pattern, semantics, found.activities))
    kept, assumes = found, None
    if reduce:
        from ..mining.rulesets import logic  # it brings in the prover

        kept, provisos = logic.without_implied(found, semantics)
        assumes = provisos.clauses
    return Mined(kept, len(found) - len(kept), top, assumes)
