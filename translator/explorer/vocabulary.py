"""A log's attributes for the editor, with names and values as a query writes them."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ..errors import QueryError
from ..language.values import Name, in_quotes, literal_of
from ..library.log import Log
from ..reading.attributes.names import own_name
from ..traces.attributes import MISSING, Attribute, Column
from .fields import Json

_MOST_TEXTS = 300


def attributes_of(log: Log) -> Iterator[Json]:
    listed = sorted(log.attributes.items(), key=lambda item: (not item[1].of_case, -item[1].share))
    for column, attribute in listed:
        # In CASE[…] the prefix is needless, unless it tells two columns apart.
        alone = sum(own_name(other) == own_name(column) for other, _ in listed) == 1
        described = {
            "name": str(Name(own_name(column) if alone else column, backquoted=True)),
            "kind": attribute.kind,
            "values": _literals(log, column, attribute),
        }
        if not attribute.of_case:
            yield described | {"of": "instance"}
        if attribute.of_case or _is_constant(log, column):
            yield described | {"of": "case"}


def _is_constant(log: Log, column: str) -> bool:
    """Whether an attribute of events has one value in each case, and so serves in CASE[…]."""
    try:
        log._backing.attributes.typed(column, True, "text")
    except QueryError:
        return False
    return True


def _literals(log: Log, column: str, attribute: Attribute) -> list[str]:
    if attribute.kind == "truth":
        return ["TRUE", "FALSE"]
    if attribute.kind != "text":
        return [literal for text in attribute.values for literal in _as_literal(text)]
    runner, typed = (
        log._contents.runner,
        log._backing.attributes.typed(column, attribute.of_case, "text"),
    )
    parts = runner.map("Reading values", _commonest, typed.columns)
    return [in_quotes(text) for text, _ in sum(parts, Counter[str]()).most_common(_MOST_TEXTS)]


def _as_literal(text: str) -> list[str]:
    """Nothing for a value that a query would write otherwise, such as `1,5`."""
    try:
        return [str(literal_of(text.replace(" ", "T")))]
    except QueryError:
        return []


def _commonest(column: Column) -> Counter[str]:
    codes, counts = np.unique(column.codes[column.codes != MISSING], return_counts=True)
    order = np.argsort(-counts, kind="stable")[:_MOST_TEXTS]
    return Counter({column.values[codes[each]]: int(counts[each]) for each in order})
