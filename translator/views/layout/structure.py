"""A variant as nested sequences and parallel groups, as far as its order allows.

>>> from poql.traces.spans import canonical
>>> print(written(canonical([("A", 0, 0), ("B", 1, 4), ("C", 1, 2), ("D", 3, 4)])))
A → (B ‖ (C → D))
>>> print(written(canonical([("A", 0, 0), ("B", 0, 1), ("C", 1, 2), ("D", 2, 2)])))
[A 1, B 1–2, C 2–3, D 3]
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Sequence
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from ...text import visible
from ...traces.spans import Span

_MOST_LEVELS = 60  # deeper nesting is left as a tangle, which is just as true


class Nest(NamedTuple):
    """Parts in sequence, parts in parallel, or instances whose order is neither: a tangle.

    Folding adds two kinds that show as one item: a fold, and parallel instances that are alike.
    """

    kind: Literal["sequence", "parallel", "tangle", "fold", "alike"]
    parts: tuple[Piece, ...]


Piece = Nest | int
"""A number stands for the instance at that position."""


def structure(spans: Sequence[Span], hidden: Container[str] = ()) -> Piece:
    """The order of the instances whose labels are not hidden."""
    instances = [place for place, span in enumerate(spans) if span.label not in hidden]
    return _part(spans, instances, 0) if instances else Nest("sequence", ())


def members(part: Piece) -> list[int]:
    if isinstance(part, int):
        return [part]
    return [instance for each in part.parts for instance in members(each)]


def steps(tangle: Nest, spans: Sequence[Span]) -> list[tuple[int, int]]:
    """For each part, its first and last step. They count from 0, and none is needless."""
    held = [[spans[instance] for instance in members(part)] for part in tangle.parts]
    hulls = [(min(s.first for s in each), max(s.last for s in each)) for each in held]
    moments = sorted({(level, end) for hull in hulls for end, level in enumerate(hull)})
    begins = (ended and not ends for (_, ended), (_, ends) in pairwise(moments))
    step = dict(zip(moments, accumulate(begins, initial=0), strict=True))
    return [(step[first, 0], step[last, 1]) for first, last in hulls]


def _part(spans: Sequence[Span], instances: list[int], depth: int) -> Piece:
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
        return Nest("sequence", tuple(_part(spans, block, depth + 1) for block in blocks))

    # In an interval order, all parallel branches but one are single instances.
    earliest_end, latest_start = min(spans[i].last for i in instances), spans[instances[-1]].first
    free = [
        i for i in instances if spans[i].first <= earliest_end and spans[i].last >= latest_start
    ]
    if not free or (depth > _MOST_LEVELS and len(free) < len(instances)):
        return Nest("tangle", tuple(instances))
    rest = sorted(set(instances).difference(free))
    return Nest("parallel", (*free, _part(spans, rest, depth + 1)) if rest else tuple(free))


def written(spans: Sequence[Span]) -> str:
    """One line of text. In a tangle each instance has its steps; those that share one overlap."""
    return phrase(structure(spans), spans, lambda item: plain(spans[members(item)[0]].label))


def phrase(whole: Piece, spans: Sequence[Span], name: Callable[[Piece], str]) -> str:
    """The same for a part that may be folded. `name` writes an instance, a fold or alike ones."""

    def text(part: Piece) -> str:
        if isinstance(part, int) or part.kind in ("fold", "alike"):
            return name(part)
        if part.kind == "tangle":
            timed = zip(map(name, part.parts), steps(part, spans), strict=True)
            return "[" + ", ".join(f"{item} {_range(*when)}" for item, when in timed) + "]"
        joined = (" → " if part.kind == "sequence" else " ‖ ").join(map(text, part.parts))
        return joined if part is whole else f"({joined})"

    return text(whole) or "(empty trace)"


def plain(label: str) -> str:
    """A label, in quotes only if it could be taken for structure."""
    risky = re.search(r"[→‖()\[\],']|^\s|\s$|^$", label)
    return "'" + visible(label).replace("'", "''") + "'" if risky else visible(label)


def _range(first: int, last: int) -> str:
    return f"{first + 1}–{last + 1}" if last > first else f"{first + 1}"
