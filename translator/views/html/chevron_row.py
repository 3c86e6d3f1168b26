"""A variant as a row of chevrons that wraps like text, and whose folds open with no script."""

from collections.abc import Container, Mapping, Sequence, Set
from dataclasses import replace

from ...traces.spans import Span
from ..layout.folding import SNUG, Folding, Segment, blocks_of, shared
from ..layout.legend import Legend
from ..layout.structure import Piece, members, structure
from ..svg.chevrons import Pen

ROOM = 900
"""The width in pixels that a row is folded for, unless the page tells its own."""


def row_html(
    spans: Sequence[Span],
    legend: Legend | None = None,
    *,
    spoken: Set[int] | None = None,
    marks: Mapping[int, str] | None = None,
    hidden: Container[str] = (),
    fold: bool = True,
    room: int | None = None,
    empty: str = "(empty trace)",
) -> str:
    """In a list, the `spoken` instances stand out, and labels are short unless there is room.

    With `marks` instead, which are CSS classes, labels are whole, and the unfolded row has a
    chevron for each instance.
    """
    told, room = room is not None, room or ROOM
    legend = legend or Legend(sorted(span.label for span in spans))
    listed = marks is None
    if spoken is not None:
        marks = dict.fromkeys(spoken, "spoken")
    pen = Pen(spans, legend, marks if listed else marks or None)
    if listed:
        pen = _fitted(pen, hidden, room)
    folding = Folding(spans, marks or {}, pen.width, room)

    def whole(block: Piece) -> Piece:
        return shared(block, spans, folding.marks) if listed else block

    if fold:
        row = folding.row(hidden)
    else:
        row = [Segment(whole(each), (each,)) for each in blocks_of(structure(spans, hidden))]

    def image(part: Piece) -> str:
        # Shrinking more than this would leave nothing to read.
        wide = pen.width(part) > 1.5 * room
        return f'<span class="wide">{pen.svg(part)}</span>' if wide else pen.svg(part)

    def piece(segment: Segment) -> str:
        shown, blocks = segment
        if len(blocks) > 1:
            opened = "".join(piece(Segment(folding.lowered(each), (each,))) for each in blocks)
        elif shown == whole(blocks[0]):
            return image(shown)
        else:
            opened = image(whole(blocks[0]))
        return (
            f'<label class="shut"><input type="checkbox" aria-label="Unfold"/>{image(shown)}'
            f'</label><span class="open">{opened}</span>'
        )

    nothing = f'<span class="quiet">{"(all hidden)" if spans else empty}</span>'
    # A row that is a little too long shrinks, rather than leave one chevron on a line alone.
    is_snug = told and sum(pen.width(each.shown) for each in row) <= SNUG * room
    kind = "chevrons snug" if is_snug else "chevrons"
    return f'<div class="{kind}">{"".join(map(piece, row)) or nothing}</div>'


def _fitted(pen: Pen, hidden: Container[str], room: int) -> Pen:
    """A pen that writes every label whole, or those that stand out, or none: what has room."""
    marks, everything = pen.marks or {}, range(len(pen.spans))
    mixed = replace(pen, short=set(everything).difference(marks))
    brief = replace(pen, short=everything)
    lowered = Folding(pen.spans, marks, pen.width, room).lowered(structure(pen.spans, hidden))
    for each in (pen, mixed, brief):
        if sum(map(each.width, blocks_of(lowered))) <= room:
            return each
    standing_out = (each for each in members(lowered) if each in marks)
    return mixed if sum(map(pen.width, standing_out)) <= room / 2 else brief
