"""A variant as chevrons: left to right for sequence, stacked for parallel.

One instance precedes another exactly when its chevron ends before the other's begins. An order
that is not series-parallel keeps to that rule too: its chevrons lie along a time line, in a
dashed frame.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from ...text import plural, shortened
from ...traces.spans import Span
from ..layout.folding import shared
from ..layout.legend import Legend
from ..layout.structure import Nest, Piece, members, steps, structure, written
from .drawing import GREY, ROW, caption, document, escaped, image, lanes, text_at

_TIP = 6
_GAP = 2
_INSET = _TIP + 1  # between a group's frame and what it holds, left and right
_TALL = 5 * (ROW + _GAP)  # chevrons beside a taller stack keep their own height
_TANGLE = "Not series-parallel: a chevron precedes those that begin after it ends. See the graph."


class _Box(NamedTuple):
    """A part at its least size. Its width is that of its top edge, without the tip."""

    part: Piece
    width: int
    height: int
    boxes: Sequence[_Box] = ()
    slots: Sequence[tuple[int, int, int]] = ()
    """In a tangle, each box's x, y and width."""


def chevrons_svg(
    spans: Sequence[Span], marks: Mapping[int, str] | None = None, legend: Legend | None = None
) -> str:
    """`marks` gives instances a CSS class. With it, even if empty, each has its own chevron."""
    if not spans:
        return document(90, ROW, "empty trace", [text_at("(empty trace)", 45, ROW // 2, GREY)])
    pen = Pen(spans, legend or Legend(sorted(span.label for span in spans)), marks or None)
    box = pen.measure(shared(structure(spans), spans, {}) if marks is None else structure(spans))
    elements = pen.draw(box, 0, 0, box.width, box.height)
    return document(box.width + _TIP, box.height, shortened(written(spans), 400), elements)


@dataclass(frozen=True)
class Pen:
    """Draws the parts of one variant."""

    spans: Sequence[Span]
    legend: Legend
    marks: Mapping[int, str] | None = None
    """If there are marks, the other instances are faint."""
    short: Container[int] = ()
    """The instances whose labels are the legend's short ones."""

    def width(self, part: Piece) -> int:
        """What its image adds to a row, where it is tucked under the tip before it."""
        return self.measure(part).width + 2 * _GAP

    def svg(self, part: Piece) -> str:
        """An image for a page that has the style sheet."""
        box = self.measure(part)
        return image(box.width + _TIP, box.height, self.draw(box, 0, 0, box.width, box.height))

    def measure(self, part: Piece) -> _Box:
        if isinstance(part, int) or part.kind in ("fold", "alike"):
            bold = 1.07 if self.marks else 1
            return _Box(part, max(round(self._caption(part)[1] * bold), 16) + _TIP + 6, ROW)
        boxes = [self.measure(each) for each in part.parts]
        if part.kind == "tangle":
            return self._tangle(part, boxes)
        if part.kind == "sequence":
            width = sum(box.width + _GAP for box in boxes) - _GAP
            return _Box(part, width, max(box.height for box in boxes), boxes)
        height = sum(box.height + _GAP for box in boxes) + _GAP
        return _Box(part, max(box.width for box in boxes) + 2 * _INSET, height, boxes)

    def _tangle(self, tangle: Nest, boxes: list[_Box]) -> _Box:
        ranges = steps(tangle, self.spans)
        narrowest = 2 * _TIP + _GAP
        columns = [narrowest] * (max(last for _, last in ranges) + 1)
        for box, (first, last) in zip(boxes, ranges, strict=True):
            if (need := math.ceil((box.width + _GAP) / (last - first + 1))) > narrowest:
                columns[first : last + 1] = [max(need, each) for each in columns[first : last + 1]]
        edges = list(accumulate(columns, initial=_INSET))
        rows = lanes(ranges)
        slots = [
            (edges[first], _GAP + row * (ROW + _GAP), edges[last + 1] - edges[first] - _GAP)
            for (first, last), row in zip(ranges, rows, strict=True)
        ]
        height = (max(rows) + 1) * (ROW + _GAP) + _GAP
        return _Box(tangle, edges[-1] - _GAP + _INSET, height, boxes, slots)

    def draw(self, box: _Box, x: int, y: int, width: int, height: int) -> Iterator[str]:
        """The box, stretched to this width and height."""
        places: list[tuple[int, int, int, int]] = []
        outline = _outline(x, y, width, height)
        if isinstance(box.part, int) or not box.boxes:
            centre = x + min(width, box.width + 160) // 2 + _TIP - 2  # in sight, however long
            yield self._chevron(box.part, outline, centre, y + height // 2)
        elif box.part.kind == "sequence":
            spare = (width - box.width) // len(box.boxes)
            for each in box.boxes:
                places.append((x, y, each.width + spare, each.height if height > _TALL else height))
                x += each.width + spare + _GAP
        elif box.part.kind == "parallel":
            yield f'<polygon points="{outline}" fill="{GREY}" fill-opacity=".22"/>'
            spare = (height - box.height) // len(box.boxes)
            for each in box.boxes:
                places.append((x + _INSET, y + _GAP, width - 2 * _INSET, each.height + spare))
                y += each.height + spare + _GAP
        else:
            yield (
                f'<polygon class="tangle" points="{outline}" fill="{GREY}" '
                f'fill-opacity=".1" stroke="{GREY}" stroke-dasharray="4 3">'
                f"<title>{_TANGLE}</title></polygon>"
            )
            top = y + (height - box.height) // 2
            places = [(x + dx, top + dy, wide, ROW) for dx, dy, wide in box.slots]
        for each, place in zip(box.boxes, places, strict=True):
            yield from self.draw(each, *place)

    def _chevron(self, item: Piece, outline: str, x: int, y: int) -> str:
        instances, marks = members(item), self.marks or {}
        label = self.spans[instances[0]].label
        if isinstance(item, Nest) and item.kind == "fold":
            kind = "fold holds-marks" if any(each in marks for each in instances) else "fold"
            title, fill, ink = self._contents(instances), "", ""
        else:
            kind = f"instance {marks.get(instances[0], '' if self.marks is None else 'faint')}"
            title, fill = escaped(label), f' fill="{self.legend.colour(label)}"'
            ink = self.legend.ink(label)
        return (
            f'<g class="{kind}" data-instances="{" ".join(map(str, instances))}">'
            f'<title>{title}</title><polygon points="{outline}"{fill}/>'
            f"{text_at(self._caption(item)[0], x, y, ink)}</g>"
        )

    def _caption(self, item: Piece) -> tuple[str, int]:
        if isinstance(item, int):
            label = self.spans[item].label
            return caption(self.legend.short(label) if item in self.short else label)
        if item.kind == "fold":
            return caption(f"+{len(item.parts):,}")
        (text, width), (times, more) = self._caption(item.parts[0]), caption(f" ×{len(item.parts)}")
        return text + times, width + more

    def _contents(self, instances: list[int]) -> str:
        counts = Counter(self.spans[each].label for each in instances)
        lines = [f"{count:,} × {label}" for label, count in counts.most_common(8)]
        if len(counts) > 8:
            lines.append("…")
        return "\n".join(map(escaped, [f"{plural(len(instances), 'folded instance')}", *lines]))


def _outline(x: int, y: int, width: int, height: int) -> str:
    right, middle, bottom = x + width, y + height // 2, y + height
    front = f"{right},{y} {right + _TIP},{middle} {right},{bottom}"
    return f"{x},{y} {front} {x},{bottom} {x + _TIP},{middle}"
