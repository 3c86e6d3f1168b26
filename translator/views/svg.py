"""What all drawings share: safe text, the colours of activities, and lanes."""

import hashlib
import heapq
import html
import math
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from ..text import visible

GREY = "#808890"
"""Shows on a light page and on a dark one."""

ROW = 24
"""The height of one instance, in pixels."""

_INK = "#16181d"
_LONGEST_LABEL = 44
_SHADES = ((0.74, 0.13), (0.88, 0.08), (0.81, 0.14), (0.78, 0.07))
_OKLAB_TO_CONES = np.array([[1, 0.3963, 0.2158], [1, -0.1056, -0.0639], [1, -0.0895, -1.2915]])
_CONES_TO_RGB = np.array([[4.077, -3.308, 0.231], [-1.268, 2.610, -0.341], [-0.004, -0.703, 1.708]])


def escaped(text: str) -> str:
    """Text for HTML or SVG, inside an element or an attribute."""
    return html.escape(visible(text))


@lru_cache(maxsize=4096)
def colour(label: str) -> str:
    """The same for a label in every log and picture, and always light enough for dark text."""
    # The last character turns the hue by the golden angle, so that A, B and C lie far apart.
    stem = hashlib.sha256(label[:-1].encode(errors="replace")).digest()
    number = int.from_bytes(stem[:3]) + ord(label[-1:] or " ")
    hue, (lightness, chroma) = number * math.pi * (3 - math.sqrt(5)), _SHADES[number % len(_SHADES)]
    # In Oklab, hues that are equally far apart also look it.
    cones = (_OKLAB_TO_CONES @ [lightness, chroma * math.cos(hue), chroma * math.sin(hue)]) ** 3
    channels = (_CONES_TO_RGB @ cones).clip(0, 1) ** (1 / 2.2)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


@lru_cache(maxsize=4096)
def caption(label: str) -> tuple[str, int]:
    """A label as it is drawn, and a width that common sans-serif fonts stay within."""
    text = " ".join(visible(label).split())
    if len(text) > _LONGEST_LABEL:  # keep the end too: long labels often differ only there
        text = f"{text[: _LONGEST_LABEL - 13]}…{text[-12:]}"
    return text, round(sum(map(_advance, text)))


def _advance(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF" or character in "MWmw@%…":
        return 11.5
    return 4.2 if character in " .,:;'!|-()Iijlftr" else 8.4 if character.isupper() else 7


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
    """An SVG image with room for outlines around its content."""
    width, height = width + 6, height + 6
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="-3 -3 {width} {height}" role="img" aria-label="{escaped(description)}" '
        'font-family="Helvetica, Arial, sans-serif" font-size="12" text-anchor="middle" '
        f'fill="{_INK}">{"".join(elements)}</svg>'
    )
