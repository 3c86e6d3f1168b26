"""pm4py's EventLog, as XES elements."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from numbers import Integral, Real
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from .table import cell_text

_TAGS = ((str, "string"), (datetime, "date"), (bool, "boolean"), (Integral, "int"), (Real, "float"))


def elements(log: Any) -> Iterator[Element]:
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
