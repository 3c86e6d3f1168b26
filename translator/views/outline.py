"""Explanations as text, wrapped to a terminal and perhaps in colour."""

import re
from collections.abc import Iterator, Sequence, Set

from ..engine.explanation import Account, Reason, Tally, evidence
from ..text import visible
from ..traces.spans import Span
from .folding import LINES, Folding, blocks_of
from .reasons import Line, Wording, clock_note, deciding, heading, sign, verdict
from .structure import Group, Part, members, phrase, plain, structure

MOST_INSTANCES = 12

_LEAST_ROOM = 24
_FAINT = "2"
_COLOURS = {"✓": "32", "satisfies": "32", "✗": "31", "breaks": "31"}
# Lines break between clauses; in a long one at spaces, but not within a time, an option or a name
# with its number.
_CLAUSES = re.compile(r"(?<=\S)(?= (?:[→‖]|AND|OR|\((?:at|from|until)) )|(?<=[,;])(?= )")
_BREAK = re.compile(
    r"(?<=\S)(?<!\d{4}-\d\d-\d\d)(?<!\(at)(?<!\(from)(?<!\(until)(?<!--ties)(?= +[^ #×])"
)


def explanation_text(
    account: Account, most: int | None = MOST_INSTANCES, width: int = 80, colour: bool = False
) -> str:
    """The query's tree with its values, naming up to `most` instances in each list."""
    decisive = {id(leaf) for leaf in deciding(account.tree)}
    nodes: list[tuple[Reason, str, list[Line]]] = []
    named: set[int] = set()
    pending = [(account.tree, "", False)]
    while pending:
        reason, indent, scoped = pending.pop()
        wording = Wording(account, most, scoped)
        nodes.append((reason, indent, wording.lines(reason)))
        if id(reason) in decisive:
            named.update(wording.marks, *map(_counted, reason.tallies))
        scoped = scoped or reason.kept is not None
        pending += ((child, indent + "  ", scoped) for child in reversed(reason.children))

    def picture(kept: Sequence[int], room: int) -> Line:
        return Line(_picture(account.spans, kept, named, None if most is None else room))

    def laid_out(line: Line, indent: str) -> Iterator[str]:
        lead = f"{line.lead + ':':10} " if line.lead[1:] else line.lead + " " * bool(line.lead)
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


def _counted(tally: Tally) -> list[int]:
    return evidence(tally).positions(True) + evidence(tally).positions(False)


def _picture(spans: Sequence[Span], kept: Sequence[int], named: Set[int], room: int | None) -> str:
    """The order of some instances. Those that decide have their numbers, and others may fold."""
    own = [spans[position] for position in kept]
    spoken = {place: "named" for place, position in enumerate(kept) if position in named}

    def name(item: Part) -> str:
        first, *others = members(item)
        if isinstance(item, Group) and item.kind == "fold":
            return f"+{len(others) + 1:,}"
        number = f" #{kept[first] + 1}" * (first in spoken)
        return plain(own[first].label) + (f" ×{len(others) + 1:,}" if others else number)

    whole = phrase(structure(own), own, name)
    if room is None or len(whole) <= LINES * room * 0.9:  # lines lose room where they break
        return whole
    folding = Folding(own, spoken, lambda part: len(phrase(part, own, name)) + 3, max(room, 40))
    parts = tuple(block for each in folding.row() for block in blocks_of(each.shown))
    return phrase(parts[0] if len(parts) == 1 else Group("sequence", parts), own, name)


def _wrapped(text: str, room: int) -> list[str]:
    """The lines after the first are left two columns to hang by."""
    lines = [""]
    clauses = _CLAUSES.split(text)
    for word in (w for c in clauses for w in (_BREAK.split(c) if len(c) > room - 2 else [c])):
        if lines[-1] and len(lines[-1] + word) > room - 2 * (len(lines) > 1):
            lines.append(word.lstrip())
        else:
            lines[-1] += word
        while len(lines[-1]) > (fits := room - 2 * (len(lines) > 1)):
            lines[-1:] = lines[-1][:fits], lines[-1][fits:]
    return lines


def _styled(text: str, kind: str) -> str:
    return f"\x1b[{_COLOURS.get(kind, _FAINT)}m{text}\x1b[0m"
