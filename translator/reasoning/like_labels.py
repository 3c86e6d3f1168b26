"""Texts for each way of fitting some `LIKE` patterns, since a search has to try them all.

>>> representatives(["A*", "*B"], taken=["A"], count=2)
[['other', 'other2'], ['B', 'xB'], ['Ax', 'Ay'], ['AB', 'AxB']]
"""

import itertools
import re
from collections import Counter, deque
from collections.abc import Collection, Iterator, Sequence

from ..errors import PoqlError
from ..language.wildcards import like

MAX_KINDS = 128
_MOST_STATES = 20_000

_Places = frozenset[tuple[int, int]]  # each is a pattern, and how many of its pieces are matched


def unnamed(taken: Collection[str], count: int) -> list[str]:
    """other, other2, other3, … but for those that are taken."""
    names = itertools.chain(["other"], (f"other{number}" for number in itertools.count(2)))
    return list(itertools.islice((name for name in names if name not in taken), count))


def representatives(
    patterns: Sequence[str], taken: Collection[str], count: int = 1
) -> list[list[str]]:
    """Every text but those taken fits the same patterns as the texts of exactly one group.

    A group has `count` texts, or all that there are. Blank ones are left out.
    """
    texts = unnamed(taken, count)
    if patterns:  # space around a text may not survive a table, so such texts come last
        texts += sorted(_texts(patterns, taken, count), key=lambda text: text != text.strip())
    groups: dict[tuple[bool, ...], list[str]] = {}
    for text in dict.fromkeys(texts):
        groups.setdefault(tuple(like(pattern, text) for pattern in patterns), []).append(text)
        if len(groups) > MAX_KINDS:
            raise PoqlError(
                f"the LIKE patterns tell apart more than the limit of {MAX_KINDS} kinds of text"
            )
    return [group[:count] for group in groups.values()]


def _texts(patterns: Sequence[str], taken: Collection[str], count: int) -> Iterator[str]:
    """The shortest texts for each state of an automaton that reads all patterns and labels."""
    pieces = [re.findall(r"\\.|.", pattern, re.DOTALL) for pattern in patterns]
    pieces += [[f"\\{character}" for character in label] for label in taken]
    spelled = {piece[-1] for each in pieces for piece in each if piece not in ("*", "?")}
    letters = filter(str.isalpha, map(chr, itertools.count(ord("x"))))
    unspelled = list(itertools.islice((each for each in letters if each not in spelled), count))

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

    pending = deque([("", past_stars((number, 0) for number in range(len(pieces))))])
    visits: Counter[object] = Counter()
    while pending:
        text, places = pending.popleft()
        wanted = {piece[-1] for n, at in places for piece in pieces[n][at : at + 1]} & spelled
        elsewhere = past_stars(step(places, unspelled[0]))
        steps = [(character, elsewhere) for character in unspelled]
        steps += [(each, past_stars(step(places, each))) for each in sorted(wanted)]
        for character, following in steps:
            longer = text + character
            state = following, longer[0].isspace(), character.isspace(), longer.isspace()
            if visits[state] < count:
                visits[state] += 1
                pending.append((longer, following))
                if longer not in taken and not longer.isspace():
                    yield longer
        if len(visits) > _MOST_STATES:
            raise PoqlError(
                f"the LIKE patterns take more than the limit of {_MOST_STATES:,} states"
            )
