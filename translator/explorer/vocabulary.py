"""A log's attributes for the editor, with names and values as a query writes them."""

from collections.abc import Iterator

from ..errors import QueryError
from ..language.values import Name, in_quotes, literal_of
from ..library.exploring import Explored
from ..library.log import Log
from ..reading.attributes.names import own_name
from ..traces.attributes import Attribute
from .fields import Json

_MOST_TEXTS = 300


def attributes_of(log: Log) -> Iterator[Json]:
    explored = Explored(log)
    listed = sorted(log.attributes.items(), key=lambda item: (not item[1].of_case, -item[1].share))
    for column, attribute in listed:
        # In CASE[…] the prefix is needless, unless it tells two columns apart.
        alone = sum(own_name(other) == own_name(column) for other, _ in listed) == 1
        described = {
            "name": str(Name(own_name(column) if alone else column, backquoted=True)),
            "kind": attribute.kind,
            "values": _literals(explored, column, attribute),
        }
        if not attribute.of_case:
            yield described | {"of": "instance"}
        if attribute.of_case or explored.serves_cases(column):
            yield described | {"of": "case"}


def _literals(explored: Explored, column: str, attribute: Attribute) -> list[str]:
    if attribute.kind == "truth":
        return ["TRUE", "FALSE"]
    if attribute.kind != "text":
        return [literal for text in attribute.values for literal in _as_literal(text)]
    return list(map(in_quotes, explored.commonest_texts(column, attribute.of_case, _MOST_TEXTS)))


def _as_literal(text: str) -> list[str]:
    """Nothing for a value that a query would write otherwise, such as `1,5`."""
    try:
        return [str(literal_of(text.replace(" ", "T")))]
    except QueryError:
        return []
