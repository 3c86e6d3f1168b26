"""MXML, the predecessor of XES, as XES elements."""

from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element, SubElement

from ...errors import LogError
from ..file import File
from ..source import Request
from ..table import LIFECYCLE, NAME, TIME, Table
from . import stream, xes

_FIELDS = {
    "WorkflowModelElement": ("string", NAME),
    "EventType": ("string", LIFECYCLE),
    "Timestamp": ("date", TIME),
    "Originator": ("string", "org:resource"),
}


def tables(file: File, request: Request) -> Iterator[Table]:
    yield xes.read_document(partial(elements, file, request), request)


def elements(file: File, request: Request) -> Iterator[Element]:
    yield Element("log")
    parser = stream.Parser(depth=2, keep_text=True)
    for block in stream.blocks(file, request):
        for element in parser.feed(block):
            if element.tag == "ProcessInstance":
                yield _trace(element)
            elif next(element.iter("AuditTrailEntry"), None) is not None:
                raise LogError(f"line {element.get(stream.LINE)}: an entry lies outside any case")
    parser.feed("", final=True)


def _trace(case: Element) -> Element:
    trace = Element("trace")
    own = {NAME if key == "id" else key: text for key, text in case.items() if key != stream.LINE}
    _add(trace, {key: ("string", text) for key, text in own.items()}, case)
    for entry in case.iter("AuditTrailEntry"):
        fields = {}
        for tag, (kind, key) in _FIELDS.items():
            if (field := entry.find(tag)) is not None:
                fields[key] = (kind, field.get("unknowntype") or (field.text or "").strip())
        _add(SubElement(trace, "event", {stream.LINE: entry.get(stream.LINE, "")}), fields, entry)
    return trace


def _add(target: Element, fields: dict[str, tuple[str, str]], owner: Element) -> None:
    for key, (kind, text) in fields.items():
        SubElement(target, kind, key=key, value=text)
    for attribute in owner.iterfind("Data/Attribute"):
        key, text = attribute.get("name", ""), attribute.text or ""
        if key in fields and text.strip() == fields[key][1]:
            continue  # ProM repeats the fields among the data
        SubElement(target, "string", key=f"data:{key}" if key in fields else key, value=text)
