"""A variant as chevrons: left to right for sequence, stacked for parallel.

One instance precedes another exactly when its chevron ends before the other's begins. An order
that is not series-parallel keeps to that rule too: its chevrons lie along a time line, in a
dashed frame.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from ..text import shortened
from ..traces.spans import Span
from .structure import Group, Part, structure, written
from .svg import GREY, ROW, caption, colour, document, escaped, lanes

_TIP = 8
_GAP = 3
_INSET = _TIP + 2  # between a group's frame and what it holds, left and right
_TALL = 5 * (ROW + _GAP)  # chevrons beside a taller stack keep their own height
_CROWD = 6  # in a larger stack, instances of one label share a chevron
_TANGLE = "Not series-parallel: a chevron precedes those that begin after it ends. See the graph."


@dataclass
class _Box:
    """Something to draw, at its least size. Its width is that of its top edge, without the tip."""

    kind: str
    width: int
    height: int
    instances: list[int] = field(default_factory=list)
    parts: list[_Box] = field(default_factory=list)
    slots: list[tuple[int, int, int]] = field(default_factory=list)
    """In a tangle, each part's x, y and width."""


def chevrons_svg(spans: Sequence[Span], marks: Mapping[int, str] | None = None) -> str:
    """`marks` gives instances a CSS class. With it, even if empty, each has its own chevron."""
    if not spans:
        return document(
            90, ROW, "empty trace", [f'<text x="45" y="16" fill="{GREY}">(empty trace)</text>']
        )
    box = _measure(structure(spans), spans, share=marks is None)
    elements = _draw(box, 0, 0, box.width, box.height, spans, marks or {})
    return document(box.width + _TIP, box.height, shortened(written(spans), 400), elements)


def _measure(part: Part, spans: Sequence[Span], share: bool) -> _Box:
    if isinstance(part, int):
        return _chevron([part], spans)
    if part.kind == "tangle":
        return _tangle(part, spans)
    boxes = [_measure(each, spans, share) for each in part.parts]
    if part.kind == "sequence":
        width = sum(box.width + _GAP for box in boxes) - _GAP
        return _Box("sequence", width, max(box.height for box in boxes), parts=boxes)
    if share and len(boxes) > _CROWD:
        alike: dict[str, list[int]] = {}
        for instance in (each for each in part.parts if isinstance(each, int)):
            alike.setdefault(spans[instance].label, []).append(instance)
        boxes = [_chevron(each, spans) for each in alike.values()] + [b for b in boxes if b.parts]
    height = sum(box.height + _GAP for box in boxes) + _GAP
    return _Box("parallel", max(box.width for box in boxes) + 2 * _INSET, height, parts=boxes)


def _chevron(instances: list[int], spans: Sequence[Span]) -> _Box:
    width = caption(spans[instances[0]].label)[1] + 30 * (len(instances) > 1)
    return _Box("instance", max(width, 16) + _TIP + 10, ROW, instances)


def _tangle(group: Group, spans: Sequence[Span]) -> _Box:
    boxes = [_chevron([each], spans) for each in group.parts if isinstance(each, int)]
    floor = spans[boxes[0].instances[0]].first
    ranges = [
        (spans[b.instances[0]].first - floor, spans[b.instances[0]].last - floor) for b in boxes
    ]
    columns = [2 * _TIP + _GAP] * (max(last for _, last in ranges) + 1)
    for box, (first, last) in zip(boxes, ranges, strict=True):
        if (need := math.ceil((box.width + _GAP) / (last - first + 1))) > 2 * _TIP + _GAP:
            columns[first : last + 1] = [max(need, width) for width in columns[first : last + 1]]
    edges = list(accumulate(columns, initial=_INSET))
    rows = lanes(ranges)
    slots = [
        (edges[first], _GAP + row * (ROW + _GAP), edges[last + 1] - edges[first] - _GAP)
        for (first, last), row in zip(ranges, rows, strict=True)
    ]
    height = (max(rows) + 1) * (ROW + _GAP) + _GAP
    return _Box("tangle", edges[-1] - _GAP + _INSET, height, parts=boxes, slots=slots)


def _draw(
    box: _Box,
    x: int,
    y: int,
    width: int,
    height: int,
    spans: Sequence[Span],
    marks: Mapping[int, str],
) -> Iterator[str]:
    """The box, stretched to this width and height."""
    places: list[tuple[int, int, int, int]] = []
    outline = _outline(x, y, width, height)
    if box.kind == "instance":
        label = spans[box.instances[0]].label
        text = caption(label)[0] + f" ×{len(box.instances)}" * (len(box.instances) > 1)
        centre = x + min(width, box.width + 160) // 2 + _TIP - 2  # in sight, however long it is
        yield (
            f'<g class="instance {marks.get(box.instances[0], "")}" '
            f'data-instances="{" ".join(map(str, box.instances))}"><title>{escaped(label)}</title>'
            f'<polygon points="{outline}" fill="{colour(label)}"/>'
            f'<text x="{centre}" y="{y + height // 2 + 4}">'
            f"{escaped(text)}</text></g>"
        )
    elif box.kind == "sequence":
        spare = (width - box.width) // len(box.parts)
        for part in box.parts:
            places.append((x, y, part.width + spare, height if height <= _TALL else part.height))
            x += part.width + spare + _GAP
    elif box.kind == "parallel":
        yield f'<polygon points="{outline}" fill="{GREY}" fill-opacity=".25"/>'
        spare = (height - box.height) // len(box.parts)
        for part in box.parts:
            places.append((x + _INSET, y + _GAP, width - 2 * _INSET, part.height + spare))
            y += part.height + spare + _GAP
    else:
        yield (
            f'<polygon class="tangle" points="{outline}" fill="{GREY}" '
            f'fill-opacity=".1" stroke="{GREY}" stroke-dasharray="4 3">'
            f"<title>{_TANGLE}</title></polygon>"
        )
        places = [
            (x + dx, y + dy + (height - box.height) // 2, wide, ROW) for dx, dy, wide in box.slots
        ]
    for part, place in zip(box.parts, places, strict=True):
        yield from _draw(part, *place, spans, marks)


def _outline(x: int, y: int, width: int, height: int) -> str:
    right, middle, bottom = x + width, y + height // 2, y + height
    front = f"{right},{y} {right + _TIP},{middle} {right},{bottom}"
    return f"{x},{y} {front} {x},{bottom} {x + _TIP},{middle}"
