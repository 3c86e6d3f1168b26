"""Open labels: finding and filling them.

>>> from poql.language.parser import parse_pattern
>>> print(filled(parse_pattern("?x isEF *[isDF ?y]"), {"x": "A", "y": "B"}))
'A' isEF *[isDF 'B']
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .conditions import Scope
from .rewriting import with_children
from .tree import LabelSet, Leaf, Open, Query, Selector, This


def open_labels(pattern: Query) -> tuple[str, ...]:
    """Their names, without the question mark, each once."""
    spelled = (each for node in pattern.walk(conditions=True) for each in node.spelled)
    labels = (each.label for each in spelled if isinstance(each, Selector))
    return tuple(dict.fromkeys(label.name for label in labels if isinstance(label, Open)))


def filled(pattern: Query, labels: Mapping[str, str]) -> Query:
    """The pattern with these labels in place. Open labels that are not named stay open."""

    def side(given: Any) -> Any:
        if isinstance(given, LabelSet):
            return replace(given, labels=tuple(map(side, given.labels)))
        if not isinstance(given, Selector) or isinstance(given, This):
            return given
        label = given.label
        label = labels.get(label.name, label) if isinstance(label, Open) else label
        if given.condition is not None:
            return Selector(label, filled(given.condition, labels))
        return label if isinstance(label, str) else given

    if isinstance(pattern, Leaf):
        return replace(pattern, left=side(pattern.left), right=side(pattern.right))
    if isinstance(pattern, Scope):
        pattern = replace(pattern, selectors=tuple(map(side, pattern.selectors)))
    return with_children(pattern, [filled(child, labels) for child in pattern.children])
