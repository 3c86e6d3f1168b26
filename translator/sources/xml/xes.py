"""XES. MXML and pm4py's EventLog are turned into its elements, and so read here too."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import TypeVar
from xml.etree.ElementTree import Element

import polars as pl

from ...errors import LogError
from ...text import listed, plural, quoted
from ...traces.attributes import SourceType
from ..file import File
from ..source import Document, Request
from ..table import CASE, NAME, ROW, TIME, Table, distinct, types_of
from . import stream, xes_plain
from .xes_plain import TRACE, Plain
from .xes_types import typed_value

T = TypeVar("T")

_CLOSE = "</trace>"


def elements(file: File, request: Request, with_lines: bool = False) -> Iterator[Element]:
    """The document. Only `with_lines`, which is slower, does every event know its line."""
    parser, pieces = stream.Parser(depth=1), _pieces(stream.blocks(file, request))
    tried = ((text, None if with_lines else xes_plain.elements(text)) for text in pieces)
    children = chain.from_iterable(_runs(parser, tried))
    first = list(islice(children, 1))  # by then, the parser has met the root
    yield from chain([parser.root], first, children)


def tables(file: File, request: Request) -> Iterator[Table]:
    """Read through the XML parser, but for runs of traces that a pattern can vouch for."""
    collector, document = Collector(request), partial(elements, file, request, True)
    try:
        tried = _tried(_pieces(stream.blocks(file, request)), collector)
        for run in _runs(stream.Parser(depth=1), tried):
            if isinstance(run, Plain):
                collector.add_plain(run)
            else:
                collector.add(run)
    except LogError:
        # The parser has not seen all lines. Meet the fault again with it alone, to say where.
        Collector(replace(request, wanted=lambda key: False)).add(document())
        raise
    yield collector.table(document)


def _runs(
    parser: stream.Parser, tried: Iterable[tuple[str, T | None]]
) -> Iterator[T | list[Element]]:
    """What the fast path made of each piece, where that can be trusted; or else its children."""
    between_traces = False
    for text, plain in tried:
        if plain and between_traces:
            yield plain
            continue
        yield parser.feed(text.removesuffix(_CLOSE))
        # Only the parser knows if this is an end tag at the top, and not in a comment, say.
        yield (closed := parser.feed(_CLOSE if text.endswith(_CLOSE) else ""))
        between_traces = bool(closed) and not parser.has_doctype
    yield parser.feed("", final=True)


def _pieces(blocks: Iterator[str]) -> Iterator[str]:
    """The text, cut behind the end of a trace wherever a block has one."""
    pending = ""
    for block in blocks:
        cut = block.rfind(_CLOSE) + len(_CLOSE) if _CLOSE in block else len(block)
        yield pending + block[:cut]
        pending = block[cut:]
    yield pending


def _tried(pieces: Iterator[str], collector: Collector) -> Iterator[tuple[str, Plain | None]]:
    """Each piece with what the fast path makes of it, which is worked out two pieces ahead."""
    with ThreadPoolExecutor(2) as pool:
        ahead: deque[tuple[str, Callable[[], Plain | None]]] = deque()
        for text in chain(pieces, ["", ""]):
            work = collector.fast_path(text)
            try:
                ahead.append((text, pool.submit(work).result))
            except RuntimeError:  # once the main thread has ended, a pool takes no more work
                ahead.append((text, work))
            if len(ahead) > 2:
                piece, attempt = ahead.popleft()
                yield piece, attempt()


def read_document(document: Document, request: Request) -> Table:
    collector = Collector(request)
    collector.add(document())
    return collector.table(document)


class Collector:
    """Gathers the wanted attributes of events and traces into one table."""

    def __init__(self, request: Request) -> None:
        self._request, self._with_heads = request, request.of_traces and request.by_trace
        self._of_traces: dict[str, dict[int, tuple[str, SourceType]] | None] = {}
        self._typed: set[str] = set()
        self._loads: dict[str, bool] = {}  # every key that events have had
        self._trace_keys: dict[str, bool] = {}
        self._names: list[str | None] = []
        self._frames: list[pl.DataFrame] = []
        self._defaults: dict[str, str] = {}
        self._classifiers: dict[str, str] = {}

    def add(self, children: Iterable[Element]) -> None:
        rows: list[dict[str, str | int | None]] = []
        for element in children:
            if element.tag == "trace":
                rows += self._trace(element)
            elif element.tag == "event":
                rows.append({TRACE: None, **self._values(element, self._loads)})
            elif element.tag == "global" and element.get("scope", "event") == "event":
                self._defaults |= {each.get("key", ""): each.get("value", "") for each in element}
            elif element.tag == "classifier":
                self._classifiers[element.get("name", "")] = element.get("keys", "")
            else:
                _refuse_hidden_events(element)
        if rows:
            keys = [key for key, loads in (self._loads | self._trace_keys).items() if loads]
            columns = [pl.Series(key, [row.get(key) for row in rows], pl.String) for key in keys]
            for name in map(types_of, self._typed):
                columns.append(pl.Series(name, [row.get(name) for row in rows], pl.UInt8))
            owners = pl.Series(TRACE, [row[TRACE] for row in rows], pl.Int64)
            self._frames.append(pl.DataFrame([*columns, owners]))

    def fast_path(self, text: str) -> Callable[[], Plain | None]:
        """The work of reading a piece, with the keys that events have had so far."""
        keys = dict(self._loads) if self._request.by_trace else {}
        return partial(xes_plain.read, text, keys, self._request.typed, self._with_heads)

    def add_plain(self, plain: Plain) -> None:
        self._frames.append(plain.events.with_columns(plain.events[TRACE] + len(self._names)))
        for number, head in enumerate(plain.heads, len(self._names)):
            self._add_to_trace(number, xes_plain.attributes(head))
        self._names += plain.names

    def _add_to_trace(self, number: int, attributes: Iterable[tuple[str, str, SourceType]]) -> None:
        for key, value, kind in attributes:
            if (name := f"case:{key}") not in self._of_traces:
                self._of_traces[name] = {} if self._request.wanted(name) else None
            if (values := self._of_traces[name]) is not None:
                first = values.get(number)
                values[number] = (first[0], SourceType.REPEATED) if first else (value, kind)

    def _trace(self, trace: Element) -> list[dict[str, str | int | None]]:
        names = (each.get("value") for each in trace if each.get("key") == NAME)
        self._names.append(next(names, None))
        shared: dict[str, str | int | None] = {TRACE: len(self._names) - 1}
        if not self._request.by_trace:
            shared |= self._values(trace, self._trace_keys, "case:")
        elif self._with_heads:
            own = (each for each in trace if each.tag != "event" and "key" in each.attrib)
            values = ((each.attrib["key"], *typed_value(each)) for each in own)
            self._add_to_trace(len(self._names) - 1, values)
        for each in trace:
            if each.tag != "event":
                _refuse_hidden_events(each)
        return [self._values(e, self._loads) | shared for e in trace if e.tag == "event"]

    def _values(
        self, owner: Element, loads: dict[str, bool], prefix: str = ""
    ) -> dict[str, str | int]:
        values: dict[str, str | int] = {}
        for attribute in owner:
            if (key := attribute.get("key")) is None:
                if owner.tag == "event":
                    _refuse_hidden_events(attribute)
                continue
            key = prefix + key
            if key not in loads:
                loads[key] = self._request.wanted(key)
                if loads[key] and self._request.typed(key):
                    self._typed.add(key)
            if key in self._typed:
                text, kind = typed_value(attribute)
                values[types_of(key)] = int(SourceType.REPEATED if key in values else kind)
                values.setdefault(key, text)
            elif loads[key]:
                values.setdefault(key, attribute.get("value", ""))
        return values

    def table(self, document: Document) -> Table:
        frame = pl.concat([pl.DataFrame(schema={TRACE: pl.Int64}), *self._frames], how="diagonal")
        classifiers = {name: self._keys(keys) for name, keys in self._classifiers.items()}
        # A default stands in for a label or a transition. For a time it would invent an order.
        labels = classifiers.get(self._request.classifier or "", [])
        keys = [key for key in (*self._request.defaulted, *labels) if key and key != TIME]
        defaults = {key: self._defaults[key] for key in keys if self._defaults.get(key)}
        for key in defaults:
            if key not in frame.columns:
                frame = frame.with_columns(pl.lit(None, pl.String).alias(key))
            self._loads.setdefault(key, True)

        ids, notices = case_ids(self._names)
        owners = pl.Series(CASE, ids, pl.String).gather(frame[TRACE])
        frame = frame.drop(TRACE).with_columns(owners).with_row_index(ROW)
        keys = [*self._loads, *self._trace_keys] if len(frame) else [NAME, TIME]
        return Table(
            frame,
            list(dict.fromkeys([CASE, *keys, *self._of_traces])),
            lambda row: _place(document, row),
            ids if self._request.by_trace else None,
            classifiers,
            notices if self._request.by_trace else [],
            pl.DataFrame(list(self._columns_of_traces())),
            defaults,
            in_order=True,
        )

    def _columns_of_traces(self) -> Iterator[pl.Series]:
        for name, values in self._of_traces.items():
            if values is not None and name != CASE:
                found = [values.get(n, (None, SourceType.TEXT)) for n in range(len(self._names))]
                yield pl.Series(name, [text for text, _ in found], pl.String)
                yield pl.Series(types_of(name), [int(kind) for _, kind in found], pl.UInt8)

    def _keys(self, text: str) -> list[str]:
        if text in self._loads:
            return [text]
        return [inner or bare for inner, bare in re.findall(r"'([^']*)'|(\S+)", text)]


def case_ids(names: list[str | None]) -> tuple[list[str], list[str]]:
    """An id of its own for each trace, and notices about those that needed one."""
    named = [name for name in names if name and not name.isspace()]
    unnamed = [f"trace {n}" for n, name in enumerate(names, 1) if not name or name.isspace()]
    fresh = distinct(named + unnamed)
    notices = []
    if repeats := [new for new, old in zip(fresh, named, strict=False) if new != old]:
        notices.append(
            f"{plural(len(repeats), 'trace has', 'traces have')} the same name as an earlier one, "
            f"and became cases of their own: {listed(repeats, 3)}"
        )
    if not unnamed:
        return fresh, notices
    notices.append(
        f"{plural(len(unnamed), 'trace has', 'traces have')} no name, and got ids by position: "
        f"{listed(fresh[len(named) :], 3)}"
    )
    ours, theirs = iter(fresh[len(named) :]), iter(fresh)
    return [next(theirs if name and not name.isspace() else ours) for name in names], notices


def _refuse_hidden_events(element: Element) -> None:
    if element.tag != "log" and any(each.tag in ("trace", "event") for each in element.iter()):
        line = f"line {element.get(stream.LINE)}: " if element.get(stream.LINE) else ""
        raise LogError(f"{line}a trace or event lies where XES has none, in <{element.tag}>")


def events_of(child: Element) -> list[Element]:
    """The events in a child of the log. ROW counts them through the document."""
    if child.tag == "trace":
        return child.findall("event")
    return [child] if child.tag == "event" else []


def _place(document: Document, row: int) -> str:
    """Where an event is. Finding out takes a second reading, which only faults pay for."""
    traces = 0
    for child in document():
        traces += child.tag == "trace"
        events = events_of(child)
        if row < len(events):
            names = [quoted(each.get("value", "")) for each in child if each.get("key") == NAME]
            where = f"event {row + 1} of trace {names[0] if names else traces}"
            where = where if child.tag == "trace" else "an event outside any trace"
            line = events[row].get(stream.LINE)
            return f"line {line} ({where})" if line else where
        row -= len(events)
    return "an event"
