"""Explanations as text, wrapped to a terminal and perhaps in colour."""

import re
from collections.abc import Iterator, Sequence

from ...accounts import Account, Reason
from ...text import visible
from ...traces.spans import Span
from ..layout.folding import LINES, Folding, blocks_of
from ..layout.marks import Marks, deciding, marks_of, merged
from ..layout.structure import Nest, Piece, members, phrase, plain, structure
from ..wording.reasons import MOST_INSTANCES, Line, Wording, clock_note, heading, sign, verdict

_LEAST_ROOM = 24
_FAINT = "2"
_COLOURS = {"✓": "32", "satisfies": "32", "✗": "31", "breaks": "31"}
# Where a line breaks, best first: in a sequence, between clauses, and at a space that is not within
# a time, an option or a name with its number.
_BREAKS = (
    r"(?= → )",
    r"(?<=\S)(?= (?:‖|AND|OR|\((?:at|from|until)) )|(?<=[,;])(?= )",
    r"(?<=\S)(?<!\d{4}-\d\d-\d\d)(?<!\(at)(?<!\(from)(?<!\(until)(?<!--ties)(?= +[^ #×])",
)


def explanation_text(
    account: Account, most: int | None = MOST_INSTANCES, width: int = 80, colour: bool = False
) -> str:
    """The query's tree with its values, naming up to `most` instances in each list."""
    decisive = {id(leaf) for leaf in deciding(account.tree)}
    nodes: list[tuple[Reason, str, list[Line]]] = []
    marked: list[tuple[int, str]] = []
    pending = [(account.tree, "", False)]
    while pending:
        reason, indent, scoped = pending.pop()
        wording = Wording(account, most, scoped)
        nodes.append((reason, indent, wording.lines(reason)))
        if id(reason) in decisive:
            marked += marks_of(reason, wording.named).items()
        scoped = scoped or reason.kept is not None
        pending += ((child, indent + "  ", scoped) for child in reversed(reason.children))

    def picture(kept: Sequence[int], room: int) -> Line:
        return Line(_picture(account.spans, kept, merged(marked), None if most is None else room))

    def laid_out(line: Line, indent: str) -> Iterator[str]:
        lead = f"{line.lead + ':':10} " if line.lead[1:] else line.lead and f"{line.lead} "
        first, *rest = _wrapped(line.text, max(_LEAST_ROOM, width - len(indent + lead)))
        yield indent + (_styled(lead, line.lead) if colour and lead else lead) + first
        yield from (f"{indent}{'':{len(lead)}}  {each}" for each in rest)
        for each in line.below:
            yield from laid_out(each, indent + "  " * (1 + bool(line.lead)))

    title = Line(" ".join(filter(None, [verdict(account), clock_note(account)])))
    lines = [*laid_out(title, ""), *laid_out(picture(range(len(account.spans)), width), ""), ""]
    for reason, indent, below in nodes:
        if reason.kept:
            below[0] = below[0]._replace(below=[picture(reason.kept, width - len(indent) - 6)])
        lines += laid_out(Line(visible(heading(reason.query)), below, sign(reason.holds)), indent)
    return "\n".join(lines)


def _picture(spans: Sequence[Span], kept: Sequence[int], marks: Marks, room: int | None) -> str:
    """The order of some instances. Those that decide have their numbers, and others may fold."""
    own = [spans[position] for position in kept]
    spoken = {place: marks[position] for place, position in enumerate(kept) if position in marks}

    def name(item: Piece) -> str:
        first, *others = members(item)
        if isinstance(item, Nest) and item.kind == "fold":
            return f"+{len(others) + 1:,}"
        number = f" #{kept[first] + 1}" if first in spoken else ""
        return plain(own[first].label) + (f" ×{len(others) + 1:,}" if others else number)

    whole = phrase(structure(own), own, name)
    if room is None or len(whole) <= LINES * room * 0.9:  # lines lose room where they break
        return whole
    folding = Folding(own, spoken, lambda part: len(phrase(part, own, name)) + 3, max(room, 40))
    parts = tuple(block for each in folding.row() for block in blocks_of(each.shown))
    return phrase(parts[0] if len(parts) == 1 else Nest("sequence", parts), own, name)


def _wrapped(text: str, room: int) -> list[str]:
    """The lines after the first are left two columns to hang by."""
    lines = [""]
    for piece in _pieces(text, room - 2, _BREAKS) if len(text) > room else [text]:
        if lines[-1] and len(lines[-1] + piece) > room - 2 * (len(lines) > 1):
            lines.append(piece.lstrip())
        else:
            lines[-1] += piece
    return lines


def _pieces(text: str, room: int, breaks: Sequence[str]) -> list[str]:
    if len(text) <= room or not breaks:
        return [text[at : at + room] for at in range(0, len(text), room)]
    return [p for part in re.split(breaks[0], text) for p in _pieces(part, room, breaks[1:])]


def _styled(text: str, kind: str) -> str:
    return f"\x1b[{_COLOURS.get(kind, _FAINT)}m{text}\x1b[0m"
