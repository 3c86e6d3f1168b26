r"""`LIKE`, matched by hand so that no text of a query or a log becomes a regular expression.

>>> [like(r"a*\?", text) for text in ("a?", "abc?", "abc")]
[True, True, False]
"""

from functools import lru_cache

Run = tuple[str | None, ...]
"""The characters between two stars. None stands for any one."""


def like(pattern: str, text: str) -> bool:
    head, *middle = _runs(pattern)
    if not middle:
        return len(text) == len(head) and _fits(head, text, 0)
    tail = middle.pop()
    place, end = len(head), len(text) - len(tail)
    if place > end or not (_fits(head, text, 0) and _fits(tail, text, end)):
        return False
    for run in middle:  # the leftmost place leaves the most room for the rest
        places = range(place, end - len(run) + 1)
        if (found := next((at for at in places if _fits(run, text, at)), None)) is None:
            return False
        place = found + len(run)
    return True


def _fits(run: Run, text: str, place: int) -> bool:
    return all(each is None or each == text[at] for at, each in enumerate(run, place))


@lru_cache(maxsize=64)
def _runs(pattern: str) -> list[Run]:
    runs: list[list[str | None]] = [[]]
    characters = iter(pattern)
    for each in characters:
        if each == "*":
            runs.append([])
        else:
            runs[-1].append(
                next(characters, each) if each == "\\" else None if each == "?" else each
            )
    return list(map(tuple, runs))
