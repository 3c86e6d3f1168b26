"""Making a long variant short, so that the instances that matter are in sight.

A fold takes neighbours in a sequence, or branches of one parallel group. So the folded order is
still exact: in `A → +2 → B`, both folded instances follow A and precede B. In a tangle, that is
true between a fold and an instance that stays. Two folds there are drawn one after the other only
if all their instances are in that order, and else above one another.

>>> from poql.traces.spans import canonical
>>> spans = canonical([(label, time, time) for time, label in enumerate("ABCDEF")])
>>> folding = Folding(spans, {2: "spoken", 4: "spoken"}, size=lambda part: 1, room=5)
>>> [segment.shown for segment in folding.row()]
[Nest(kind='fold', parts=(0, 1)), 2, 3, 4, 5]
"""

from bisect import bisect_left, bisect_right
from collections.abc import (
    Callable,
    Container,
    Hashable,
    Iterable,
    Iterator,
    Mapping,
    Sequence,
    Set,
)
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import NamedTuple, TypeVar

from ...traces.spans import Span
from .structure import Nest, Piece, members, structure

LINES = 3
"""The most lines that a folded row should fill."""

SNUG = 1.18
"""A row of up to so many lines can shrink into one."""

_STACK = 4  # the most items above one another
_CONTEXT = 127  # the most other instances that are tried in the room that is left
_TANGLE = 24  # the most instances in a tangle that has none that matter

T = TypeVar("T")


class Segment(NamedTuple):
    """A piece of a row, and the blocks of the variant's sequence that it opens into."""

    shown: Piece
    blocks: tuple[Piece, ...]


@dataclass(frozen=True)
class Folding:
    spans: Sequence[Span]
    marks: Mapping[int, str]
    """The instances that matter. Those with different marks never share an item."""
    size: Callable[[Piece], int]
    room: int
    """The length of a line, in the unit of `size`."""

    def row(self, hidden: Container[str] = ()) -> list[Segment]:
        """A variant that fits on one line stays whole, but for its tall stacks."""
        blocks = blocks_of(structure(self.spans, hidden))
        row = [Segment(self.lowered(block), (block,)) for block in blocks]
        spoken = [each for block in blocks for each in members(block) if each in self.marks]
        if spoken and self._length(row) > self.room:
            # If they are too many, the first few of each label stay, and its last.
            alike = _grouped(spoken, lambda instance: self.spans[instance].label)
            for most in (len(spoken), 12, 6, 3, 1):
                kept = {each for group in alike for each in (*group[:most], group[-1])}
                row = list(self._around(blocks, kept))
                if self._length(row) <= LINES * self.room:
                    return self._filled(blocks, kept, row)
        return self._shortened(row)

    def _filled(self, blocks: Sequence[Piece], kept: Set[int], row: list[Segment]) -> list[Segment]:
        """The row, with as much unfolded as it can have without taking another line."""
        if self.room < self._length(row) <= SNUG * self.room:
            return row
        lines, others = self._lines(row), self._nearest_first(blocks, kept)[:_CONTEXT]
        fitting, too_many = 0, len(others) + 1
        while too_many - fitting > 1:
            tried = (fitting + too_many) // 2
            longer = list(self._around(blocks, {*kept, *others[:tried]}))
            if self._lines(longer) <= lines:
                fitting, row = tried, longer
            else:
                too_many = tried
        return row

    def _nearest_first(self, blocks: Sequence[Piece], kept: Set[int]) -> list[int]:
        """The other instances: the kept ones' neighbours, then those between, then the rest."""
        anchors = [place for place, block in enumerate(blocks) if _meets(block, kept)]

        def rank(place: int) -> tuple[bool, int]:
            after = bisect_left(anchors, place)
            distance = min(abs(place - each) for each in anchors[max(0, after - 1) : after + 1])
            return distance > 1 and not anchors[0] < place < anchors[-1], distance

        places = sorted(range(len(blocks)), key=rank)
        return [each for place in places for each in members(blocks[place]) if each not in kept]

    def _lines(self, row: Iterable[Segment]) -> int:
        """How many lines the row takes, if they break between its segments."""
        lines, used = 1, 0
        for size in (self.size(each.shown) for each in row):
            if used and used + size > self.room:
                lines, used = lines + 1, 0
            used += size
            lines += (size - 1) // self.room  # one that is longer than a line
        return lines

    def lowered(self, part: Piece) -> Piece:
        """The part with each tall stack cut down to its top, or to the items that matter."""
        if isinstance(part, int) or part.kind in ("fold", "alike"):
            return part
        if part.kind == "tangle":
            idle = len(part.parts) > _TANGLE and not _meets(part, self.marks.keys())
            return _fold([part]) if idle else part
        parts = [self.lowered(each) for each in part.parts]
        if part.kind == "parallel" and len(parts) > _STACK:
            parts = _alike(parts, self.spans, self.marks)
        if part.kind == "parallel" and len(parts) > _STACK:
            parts.sort(key=lambda each: not _meets(each, self.marks.keys()))
            staying = min(
                sum(_meets(each, self.marks.keys()) for each in parts) or _STACK, _STACK - 1
            )
            parts[staying:] = [_fold(parts[staying:])]
        return Nest(part.kind, tuple(parts))

    def _around(self, blocks: Sequence[Piece], kept: Set[int]) -> Iterator[Segment]:
        for run in _runs(blocks, kept):
            yield Segment(self.lowered(self._folded(run, kept)), run)

    def _folded(self, run: Sequence[Piece], kept: Set[int]) -> Piece:
        """One part that has a kept instance, or several that have none, as one."""
        part = run[0]
        if len(run) == 1 and isinstance(part, int):
            return part
        if isinstance(part, int) or not _meets(part, kept):
            return _fold(run)
        if part.kind == "tangle":
            return self._untangled(members(part), kept)
        parts = part.parts
        if part.kind == "parallel":
            parts = tuple(sorted(parts, key=lambda each: not _meets(each, kept)))
        return Nest(part.kind, tuple(self._folded(each, kept) for each in _runs(parts, kept)))

    def _untangled(self, instances: list[int], kept: Set[int]) -> Piece:
        """Instances share a fold if the same kept ones precede them, and the same follow."""
        staying = [instance for instance in instances if instance in kept]
        firsts = sorted(self.spans[instance].first for instance in staying)
        lasts = sorted(self.spans[instance].last for instance in staying)

        def place(instance: int) -> tuple[int, int]:
            span = self.spans[instance]
            return bisect_left(lasts, span.first), bisect_right(firsts, span.last)

        folds = map(_fold, _grouped((each for each in instances if each not in kept), place))
        return Nest("tangle", tuple(sorted((*staying, *folds), key=members)))

    def _shortened(self, row: list[Segment]) -> list[Segment]:
        """A row that is still too long keeps its beginning and its end."""
        ends = list(accumulate(self.size(each.shown) for each in row))
        if not row or ends[-1] <= LINES * self.room:
            return row
        # Each line loses some room where it breaks.
        head = max(1, bisect_right(ends, LINES * self.room * 0.85 - self._length(row[-1:])))
        if len(middle := row[head:-1]) < 2:
            return row
        blocks = tuple(block for each in middle for block in each.blocks)
        return [*row[:head], Segment(_fold(blocks), blocks), row[-1]]

    def _length(self, row: Iterable[Segment]) -> int:
        return sum(self.size(each.shown) for each in row)


def blocks_of(whole: Piece) -> tuple[Piece, ...]:
    """The parts of the outermost sequence."""
    return whole.parts if isinstance(whole, Nest) and whole.kind == "sequence" else (whole,)


def shared(part: Piece, spans: Sequence[Span], marks: Mapping[int, str]) -> Piece:
    """The part with nothing folded, but one item for each label in a tall stack."""
    if isinstance(part, int) or part.kind == "tangle":
        return part
    parts = [shared(each, spans, marks) for each in part.parts]
    crowded = part.kind == "parallel" and len(parts) > _STACK
    return Nest(part.kind, tuple(_alike(parts, spans, marks) if crowded else parts))


def _alike(branches: list[Piece], spans: Sequence[Span], marks: Mapping[int, str]) -> list[Piece]:
    single = (each for each in branches if isinstance(each, int))
    groups = _grouped(single, lambda instance: (spans[instance].label, marks.get(instance)))
    items = [Nest("alike", tuple(each)) if each[1:] else each[0] for each in groups]
    return [*items, *(each for each in branches if isinstance(each, Nest))]


def _runs(parts: Iterable[Piece], kept: Set[int]) -> Iterator[tuple[Piece, ...]]:
    """Each part that has a kept instance alone, and the parts between those together."""
    for matters, run in groupby(parts, lambda part: _meets(part, kept)):
        together = tuple(run)
        yield from ((part,) for part in together) if matters else [together]


def _fold(parts: Iterable[Piece]) -> Nest:
    return Nest("fold", tuple(instance for part in parts for instance in members(part)))


def _meets(part: Piece, instances: Set[int]) -> bool:
    return not instances.isdisjoint(members(part))


def _grouped(items: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    groups: dict[Hashable, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())
