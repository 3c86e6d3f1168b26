"""The type that XES gives each attribute."""

import json
from xml.etree.ElementTree import Element

from ...traces.attributes import SourceType

TAGS = {
    "int": SourceType.NUMBER,
    "float": SourceType.NUMBER,
    "date": SourceType.DATE,
    "boolean": SourceType.TRUTH,
}
"""Any other tag holds text."""


def typed_value(attribute: Element) -> tuple[str, SourceType]:
    """A list or a container is written as JSON, and has no value if it is empty."""
    if isinstance(content := _content(attribute), str):
        return content, TAGS.get(attribute.tag, SourceType.TEXT)
    return json.dumps(content, ensure_ascii=False) if content else "", SourceType.NESTED


def _content(attribute: Element) -> object:
    if attribute.tag == "list":
        values = attribute.find("values")  # before XES became a standard, lists had no such tag
        return list(map(_content, attribute if values is None else values))
    if attribute.tag == "container":
        return {each.get("key", ""): _content(each) for each in attribute}
    return attribute.get("value", "")
