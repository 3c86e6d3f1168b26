"""A fast path for XES as tools write it: flat attributes, double quotes, no comments.

Such traces form a regular language. A pattern checks every character of them, so whatever it
accepts is well formed, and polars can then cut the values out with no Python object for each
event. Whatever the pattern does not accept goes to the XML parser.
"""

import re
from collections.abc import Callable, Iterator
from html import unescape
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

import polars as pl

from ...traces.attributes import SourceType
from ..table import NAME, types_of
from .xes_types import TAGS

TRACE = "\x1etrace"

_MOST_KEYS = 200  # keeps the pattern small
_SPACE = r"[ \t\n]*"
_TEXT = r'[^"<&\x00-\x1f\ufffe\uffff]*'
_VALUE = rf"{_TEXT}(?:&(?:amp|lt|gt|quot|apos);{_TEXT})*"
_ENTITIES = {"&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&amp;": "&"}


class Plain(NamedTuple):
    names: list[str | None]
    events: pl.DataFrame
    heads: pl.Series
    """On request, the text of each trace in front of its events."""


def read(
    text: str, keys: dict[str, bool], typed: Callable[[str], bool], with_heads: bool
) -> Plain | None:
    """The names and the events of the whole traces in `text`.

    `keys` says which keys events may have, and which of them to load; `typed` is that of
    the `Request`. Gives None for a text that has another key or is not plain.
    """
    plain = [key for key in keys if len(key) < 100 and re.fullmatch(_TEXT, key)][:_MOST_KEYS]
    if not plain:
        return None
    pattern = rf"\A{_rest_of_trace('|'.join(map(pl.escape_regex, plain)))}\z"

    pieces = pl.Series("text", [text]).str.split("<trace>")[0]
    if len(pieces) == 1 or pieces[0].strip(" \t\n"):
        return None
    traces = pieces[1:].to_frame("text").lazy().with_row_index(TRACE)
    parts = pl.col("text").str.split("<event>")
    events = (
        traces.select(pl.col(TRACE).cast(pl.Int64), parts.list.slice(1))
        .explode("text")
        .drop_nulls()
    )
    escaped, head = "&" in text, pl.col("text").str.splitn("<event>", 2).struct[0]
    loaded = [key for key in plain if keys[key]]
    checked, names, values = pl.collect_all(
        [
            traces.select(pl.col("text").str.contains(pattern).all()),
            traces.select(_value(head, NAME, escaped)),
            events.select(
                TRACE,
                *(_value(pl.col("text"), key, escaped) for key in loaded),
                *(_type(pl.col("text"), key) for key in loaded if typed(key)),
            ),
        ],
    )
    heads = traces.select(head).collect().to_series() if with_heads else pl.Series()
    return Plain(names[NAME].to_list(), values, heads) if checked.item() else None


def attributes(head: str) -> list[tuple[str, str, SourceType]]:
    """The keys, values and types in one of `Plain.heads`."""
    found = re.findall(r'<(\w+) key="([^"]*)" value="([^"]*)"', head)
    return [(key, unescape(value), TAGS.get(tag, SourceType.TEXT)) for tag, key, value in found]


def elements(text: str) -> Iterator[Element] | None:
    """The whole traces in `text`, if they are plain. Built in C, with no limits to watch over."""
    if not pl.Series([text]).str.contains(rf"\A{_SPACE}(?:<trace>{_rest_of_trace(_TEXT)})+\z")[0]:
        return None
    # One at a time: many elements that are alive together keep the garbage collector busy.
    return (fromstring(f"<trace>{rest}") for rest in text.split("<trace>")[1:])


def _rest_of_trace(event_key: str) -> str:
    event = f"{_SPACE}<event>{_attributes(event_key)}{_SPACE}</event>"
    return f"{_attributes(_TEXT)}(?:{event})*{_SPACE}</trace>{_SPACE}"


def _attributes(key: str) -> str:
    return (
        f'(?:{_SPACE}<(?:string|date|int|float|boolean|id) key="(?:{key})" value="{_VALUE}" ?/>)*'
    )


def _value(text: pl.Expr, key: str, escaped: bool) -> pl.Expr:
    value = text.str.splitn(f' key="{key}" value="', 2).struct[1].str.splitn('"', 2).struct[0]
    return (value.str.replace_many(_ENTITIES) if escaped else value).alias(key)


def _type(text: pl.Expr, key: str) -> pl.Expr:
    marker = f' key="{key}" value="'
    before, after = (text.str.splitn(marker, 2).struct[side] for side in (0, 1))
    found = pl.when(after.str.contains(marker, literal=True)).then(int(SourceType.REPEATED))
    types = [pl.when(before.str.ends_with(f"<{tag}")).then(int(TAGS[tag])) for tag in TAGS]
    return pl.coalesce(found, *types).cast(pl.UInt8).alias(types_of(key))
