"""What all drawings share: safe text, its width, and lanes."""

import heapq
import html
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ...text import visible

GREY = "#808890"
"""Shows on a light page and on a dark one."""

ROW = 22
"""The height of one instance, in pixels."""

_LONGEST_LABEL = 44


def escaped(text: str) -> str:
    """Text for HTML or SVG, inside an element or an attribute."""
    return html.escape(visible(text))


@lru_cache(maxsize=4096)
def caption(label: str) -> tuple[str, int]:
    """A label as it is drawn, and a width that common sans-serif fonts stay within."""
    text = visible(label)
    if len(text) > _LONGEST_LABEL:  # keep the end too: long labels often differ only there
        text = f"{text[: _LONGEST_LABEL - 13]}…{text[-12:]}"
    return text, round(sum(map(_advance, text)))


def _advance(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF" or character in "MWmw@%…":
        return 11.5
    return 4.2 if character in " .,:;'!|-()Iijlftr" else 8.4 if character.isupper() else 7


def text_at(words: str, x: int, y: int, ink: str = "") -> str:
    """Centred on a point."""
    attributes = f' fill="{ink}"' * bool(ink) + ' xml:space="preserve"' * ("  " in f" {words} ")
    return f'<text x="{x}" y="{y + 4}"{attributes}>{escaped(words)}</text>'


def lanes(ranges: Sequence[tuple[int, int]]) -> list[int]:
    """A lane for each range of columns, so that ranges that share a column never share a lane."""
    result = [0] * len(ranges)
    busy: list[tuple[int, int]] = []
    free: list[int] = []
    for item in sorted(range(len(ranges)), key=lambda item: ranges[item][0]):
        while busy and busy[0][0] < ranges[item][0]:
            heapq.heappush(free, heapq.heappop(busy)[1])
        result[item] = heapq.heappop(free) if free else len(busy)
        heapq.heappush(busy, (ranges[item][1], result[item]))
    return result


def document(width: int, height: int, description: str, elements: Iterable[str]) -> str:
    """An image that needs no style sheet."""
    own = (
        f' xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{escaped(description)}" '
        'font-family="Helvetica, Arial, sans-serif" font-size="12" text-anchor="middle"'
    )
    return image(width, height, elements, own)


def image(width: int, height: int, elements: Iterable[str], attributes: str = "") -> str:
    """An `svg` element with room for outlines around its content."""
    width, height = width + 4, height + 4
    return (
        f'<svg width="{width}" height="{height}" viewBox="-2 -2 {width} {height}"{attributes}>'
        f"{''.join(elements)}</svg>"
    )
