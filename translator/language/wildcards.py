r"""`LIKE`. The runs between its stars are found one after another, so nothing backtracks.

>>> [like(r"a*\?", text) for text in ("a?", "abc?", "abc")]
[True, True, False]
"""

import re
from functools import lru_cache
from typing import NamedTuple


class _Run(NamedTuple):
    """The characters between two stars."""

    pattern: re.Pattern[str]
    length: int


def like(pattern: str, text: str) -> bool:
    head, *middle = _runs(pattern)
    if not middle:
        return head.pattern.fullmatch(text) is not None
    tail = middle.pop()
    place, end = head.length, len(text) - tail.length
    if place > end or not (head.pattern.match(text) and tail.pattern.match(text, end)):
        return False
    for run in middle:  # the leftmost place leaves the most room for the rest
        if (found := run.pattern.search(text, place, end)) is None:
            return False
        place = found.end()
    return True


@lru_cache(maxsize=64)
def _runs(pattern: str) -> list[_Run]:
    runs: list[list[str]] = [[]]
    characters = iter(pattern)
    for each in characters:
        if each == "*":
            runs.append([])
        elif each == "?":
            runs[-1].append(".")
        else:
            runs[-1].append(re.escape(next(characters, each) if each == "\\" else each))
    return [_Run(re.compile("".join(run), re.DOTALL), len(run)) for run in runs]
