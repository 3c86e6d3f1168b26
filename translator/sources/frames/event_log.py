"""pm4py's EventLog, as XES elements."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from itertools import count
from numbers import Integral, Real
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from ..source import Document, Request, Source
from ..table import Table, cell_text
from ..xml.xes import read_document
from .fingerprints import Fingerprints

_TAGS = ((str, "string"), (datetime, "date"), (bool, "boolean"), (Integral, "int"), (Real, "float"))


@dataclass(eq=False)
class Pm4pyLog(Source):
    log: Any
    fingerprints: Fingerprints = field(default_factory=Fingerprints)
    format = "EventLog"
    is_object = True

    def tables(self, request: Request) -> Iterator[Table]:
        yield self.fingerprints.checked(read_document(self.document(request), request), request)

    def document(self, request: Request) -> Document:
        return partial(_elements, self.log)

    def cut(self, rows: Sequence[int], keeps: Callable[[int], bool]) -> Any:
        from pm4py.objects.log.obj import EventLog, Trace

        chosen, row, traces = set(rows), count(), []
        for position, case in enumerate(self.log):
            events = [event for event in case if next(row) in chosen]
            if events or keeps(position):
                traces.append(Trace(events, attributes=case.attributes, properties=case.properties))
        about = ("attributes", "extensions", "omni_present", "classifiers", "properties")
        return EventLog(traces, **{name: dict(getattr(self.log, name)) for name in about})


def _elements(log: Any) -> Iterator[Element]:
    yield Element("log")
    for name, extension in log.extensions.items():
        yield Element("extension", {"name": name, **extension})
    for scope, defaults in log.omni_present.items():
        yield _filled(Element("global", scope=scope), defaults)
    for name, keys in log.classifiers.items():
        words = (f"'{key}'" if " " in key else key for key in keys)
        yield Element("classifier", name=name, keys=" ".join(words))
    yield from _filled(Element("log"), log.attributes)
    for case in log:
        trace = _filled(Element("trace"), case.attributes)
        trace.extend([_filled(Element("event"), event) for event in case])
        yield trace


def _filled(owner: Element, attributes: Any) -> Element:
    for key, value in attributes.items() if isinstance(attributes, Mapping) else attributes:
        children = None
        if isinstance(value, dict) and "children" in value:  # pm4py's form of a nested attribute
            children, value = value["children"], value.get("value")
        if (text := cell_text(value)) is not None:
            tag = next((tag for kind, tag in _TAGS if isinstance(value, kind)), "string")
            text = text.lower() if tag == "boolean" else text
            _filled(SubElement(owner, tag, key=str(key), value=text), children or {})
        elif isinstance(children, list):
            _filled(SubElement(SubElement(owner, "list", key=str(key)), "values"), children)
        elif children is not None:
            _filled(SubElement(owner, "container", key=str(key)), children)
    return owner
