"""A variant as nested sequences and parallel groups, as far as its order allows.

>>> from poql.traces.spans import canonical
>>> print(written(canonical([("A", 0, 0), ("B", 1, 4), ("C", 1, 2), ("D", 3, 4)])))
A → (B ‖ (C → D))
>>> print(written(canonical([("A", 0, 0), ("B", 0, 1), ("C", 1, 2), ("D", 2, 2)])))
[A 1, B 1–2, C 2–3, D 3]
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ..text import visible
from ..traces.spans import Span

_MOST_LEVELS = 60  # deeper nesting is left as a tangle, which is just as true


class Group(NamedTuple):
    """Parts in sequence, parts in parallel, or instances whose order is neither: a tangle."""

    kind: Literal["sequence", "parallel", "tangle"]
    parts: tuple[Part, ...]


Part = Group | int
"""A number stands for the instance at that position."""


def structure(spans: Sequence[Span]) -> Part:
    return _part(spans, list(range(len(spans))), 0) if spans else Group("sequence", ())


def _part(spans: Sequence[Span], instances: list[int], depth: int) -> Part:
    if len(instances) == 1:
        return instances[0]
    blocks: list[list[int]] = []
    reach = -1
    for instance in instances:
        if spans[instance].first > reach:
            blocks.append([])
        blocks[-1].append(instance)
        reach = max(reach, spans[instance].last)
    if len(blocks) > 1:
        return Group("sequence", tuple(_part(spans, block, depth + 1) for block in blocks))

    # In an interval order, all parallel branches but one are single instances.
    earliest_end, latest_start = min(spans[i].last for i in instances), spans[instances[-1]].first
    free = [
        i for i in instances if spans[i].first <= earliest_end and spans[i].last >= latest_start
    ]
    if not free or (depth > _MOST_LEVELS and len(free) < len(instances)):
        return Group("tangle", tuple(instances))
    rest = sorted(set(instances).difference(free))
    return Group("parallel", (*free, _part(spans, rest, depth + 1)) if rest else tuple(free))


def written(spans: Sequence[Span]) -> str:
    """One line of text. In a tangle each instance has its steps; those that share one overlap."""

    def text(part: Part, outermost: bool = False) -> str:
        if isinstance(part, int):
            return plain(spans[part].label)
        if part.kind == "tangle":
            members = [spans[each] for each in part.parts if isinstance(each, int)]
            return (
                "[" + ", ".join(_with_steps(span, members[0].first - 1) for span in members) + "]"
            )
        joined = (" → " if part.kind == "sequence" else " ‖ ").join(map(text, part.parts))
        return joined if outermost else f"({joined})"

    return text(structure(spans), outermost=True) or "(empty trace)"


def plain(label: str) -> str:
    """A label, in quotes only if it could be taken for structure."""
    risky = re.search(r"[→‖()\[\],']|^\s|\s$|^$", label)
    return "'" + visible(label).replace("'", "''") + "'" if risky else visible(label)


def _with_steps(span: Span, floor: int) -> str:
    until = f"–{span.last - floor}" if span.last > span.first else ""
    return f"{plain(span.label)} {span.first - floor}{until}"
