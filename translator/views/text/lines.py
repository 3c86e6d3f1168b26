"""Variants as lines of text for a terminal, folded to its width and perhaps in colour."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

from ...text import columns, listed, plural
from ..layout.folding import Folding, blocks_of, shared
from ..layout.legend import PALETTE, Legend, legend_of
from ..layout.listing import GROUPED, NOTHING_SPOKEN, ListedVariant, Listing
from ..layout.structure import Nest, Piece, members, phrase, plain, structure

_ARROW = " → "
_STYLE = re.compile(r"\x1b\[[\d;]*m")
_BREAK = re.compile(r"(?= [→‖] )|(?<=\d,)(?= )")  # so that labels stay whole
_FAINT = "2"
# The palette, in the 256 colours that all terminals have.
_COLOURS = (75, 191, 203, 189, 223, 159, 85, 142, 212, 35, 172, 66, 104, 54, 88, 23, 94, 24, 64, 96)


def variant_lines(listing: Listing, most: int, width: int, colour: bool) -> Iterator[str]:
    rows = listing.rows(most)
    counts = [row.listed for row in rows]
    margin = max([7, *map(len, counts)])
    indent, room = " " * (margin + 2), max(20, width - margin - 2)
    writers = [_Writer(row, legend_of(listing.log), colour) for row in rows]
    shown = [writer.part(listing, room) for writer in writers]
    kinds = {kind for part in shown for kind in _kinds(part)}

    signs = ["→ then", "‖ in parallel"]
    if not colour and any(row.spoken for row in rows):
        signs.append("*in the query*")
    if "fold" in kinds:
        signs.append("+n folded")
    yield f"{'cases':>{margin}}  {listing.noun} ({', '.join(signs)})"
    for count, writer, part in zip(counts, writers, shown, strict=True):
        yield f"{count:>{margin}}  " + f"\n{indent}".join(writer.lines(part, room))
    if rest := len(listing.variants) - len(rows):
        yield f"{indent}and {plural(rest, f'more {listing.noun}')}"
    if listing.gists is not None:
        yield from textwrap.wrap(
            GROUPED, margin + 2 + room, initial_indent=indent, subsequent_indent=indent
        )
    if listing.hidden:
        yield f"{indent}Hidden: {listed(sorted(listing.hidden))}"
    if "tangle" in kinds:
        yield f"{indent}In [ ], numbers are steps in time: instances that share one overlap."


@dataclass(frozen=True)
class _Writer:
    row: ListedVariant
    legend: Legend
    colour: bool

    def part(self, listing: Listing, room: int) -> Piece:
        spans, marks = self.row.spans, dict.fromkeys(self.row.spoken or (), "spoken")
        if listing.fold:
            folding = Folding(spans, marks, lambda part: _length(self.text(part) + _ARROW), room)
            parts = [segment.shown for segment in folding.row(listing.hidden)]
        else:
            parts = list(blocks_of(shared(structure(spans, listing.hidden), spans, marks)))
        return parts[0] if len(parts) == 1 else Nest("sequence", tuple(parts))

    def text(self, part: Piece) -> str:
        return phrase(part, self.row.spans, self._name)

    def lines(self, whole: Piece, room: int) -> list[str]:
        """Lines break between blocks, and within one only if it is longer than a line."""
        if self.row.spans and not members(whole):
            return ["(all hidden)"]
        if self.row.variants and not self.row.spans:
            return [NOTHING_SPOKEN]
        blocks = blocks_of(whole)
        texts = [self.text(Nest("sequence", (each,))) for each in blocks]
        texts = (
            [texts[0], *(_ARROW + each for each in texts[1:])] if texts[1:] else [self.text(whole)]
        )
        lines = [""]
        for text in texts:
            for piece in _BREAK.split(text) if _length(text) > room else [text]:
                if lines[-1] and _length(lines[-1] + piece) > room:
                    lines.append(piece.lstrip())
                else:
                    lines[-1] += piece
        return lines

    def _name(self, item: Piece) -> str:
        instances = members(item)
        spoken = len((self.row.spoken or frozenset()) & set(instances))
        if isinstance(item, Nest) and item.kind == "fold":
            text = f"+{len(instances):,}"
            if spoken:
                return f"{text} with {spoken:,} in the query"
            return _styled(text, _FAINT) if self.colour else text
        label = self.row.spans[instances[0]].label
        times = f" ×{len(instances):,}" if len(instances) > 1 else ""
        if not self.colour:
            return f"*{plain(label)}*{times}" if spoken else plain(label) + times
        if not spoken:
            return _styled(plain(label) + times, _FAINT)
        ink = 231 if self.legend.ink(label) == "#ffffff" else 16
        ground = _COLOURS[PALETTE.index(self.legend.colour(label))]
        return _styled(plain(label) + times, f"38;5;{ink};48;5;{ground}")


def _kinds(part: Piece) -> Iterator[str]:
    if isinstance(part, Nest):
        yield part.kind
        yield from (kind for each in part.parts for kind in _kinds(each))


def _styled(text: str, style: str) -> str:
    return f"\x1b[{style}m{text}\x1b[0m"


def _length(text: str) -> int:
    return columns(_STYLE.sub("", text))
