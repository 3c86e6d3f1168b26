"""A label for each way of fitting some `LIKE` patterns, since a search has to try them all.

>>> representatives(["A*", "*B"], taken=["A"], preferred="other")
['other', 'B', 'Ax', 'AB']
"""

import re
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from itertools import count

from ..errors import PoqlError
from ..language.wildcards import like

MAX_KINDS = 128
_MOST_STATES = 20_000

_Places = frozenset[tuple[int, int]]  # each is a pattern, and how many of its pieces are matched


def representatives(patterns: Sequence[str], taken: Collection[str], preferred: str) -> list[str]:
    """Every label but those taken fits the same patterns as exactly one of these."""

    def kind(label: str) -> tuple[bool, ...]:
        return tuple(like(pattern, label) for pattern in patterns)

    found = {kind(preferred): preferred}
    for text in _texts(patterns, taken) if patterns else ():
        # Space around a label may not survive a table.
        for label in (text, f"{text}x", f"x{text}", f"x{text}x"):
            if label == label.strip() and label not in taken and kind(label) == kind(text):
                found.setdefault(kind(text), label)
        found.setdefault(kind(text), text)
        if len(found) > MAX_KINDS:
            raise PoqlError(
                f"the LIKE patterns tell apart more than the limit of {MAX_KINDS} labels"
            )
    return list(found.values())


def _texts(patterns: Sequence[str], taken: Collection[str]) -> Iterator[str]:
    """A shortest text for each state of an automaton that reads all patterns and labels."""
    pieces = [re.findall(r"\\.|.", pattern, re.DOTALL) for pattern in patterns]
    pieces += [[f"\\{character}" for character in label] for label in taken]
    spelled = {piece[-1] for each in pieces for piece in each if piece not in ("*", "?")}
    unspelled = next(chr(code) for code in count(ord("x")) if chr(code) not in spelled)

    def past_stars(places: Iterator[tuple[int, int]]) -> _Places:
        reached = set()
        for number, at in places:
            reached.add((number, at))
            while pieces[number][at : at + 1] == ["*"]:
                reached.add((number, at := at + 1))
        return frozenset(reached)

    def step(places: _Places, character: str) -> Iterator[tuple[int, int]]:
        for number, at in places:
            for piece in pieces[number][at : at + 1]:
                if piece in ("*", "?") or piece[-1] == character:
                    yield number, at + (piece != "*")

    # The empty text is no label, so the first state is not marked as seen.
    pending = deque([("", past_stars((number, 0) for number in range(len(pieces))))])
    seen: set[_Places] = set()
    while pending:
        text, places = pending.popleft()
        wanted = {piece[-1] for n, at in places for piece in pieces[n][at : at + 1]} & spelled
        for character in (unspelled, *sorted(wanted)):
            if (following := past_stars(step(places, character))) not in seen:
                seen.add(following)
                pending.append((text + character, following))
                yield from [text + character] * (text + character not in taken)
        if len(seen) > _MOST_STATES:
            raise PoqlError(
                f"the LIKE patterns take more than the limit of {_MOST_STATES:,} states"
            )
