r"""Text from logs and queries, made fit for a message.

>>> print(visible("red\x1b[31m\n"))
red\x1b[31m\n
>>> plural(1204, "case"), listed("abc", most=2)
('1,204 cases', "'a', 'b' and 1 more")
"""

import difflib
import re
import unicodedata
from collections.abc import Iterable

# Control characters, line separators, direction overrides, and what is not text at all.
_HIDDEN = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """Spell out every character that a terminal would obey rather than show."""
    return _HIDDEN.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def visible_lines(text: str) -> str:
    """Like `visible`, for text whose line breaks are our own."""
    return "\n".join(map(visible, text.split("\n")))


def columns(text: str) -> int:
    """How wide it is in a terminal."""
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def quoted(text: str) -> str:
    """A value in quotes, as a query would have it."""
    return "'" + visible(shortened(text, 120)).replace("'", "''") + "'"


def listed(values: Iterable[str], most: int = 40) -> str:
    items = list(values)
    shown = ", ".join(map(quoted, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def plural(count: int, noun: str, nouns: str = "") -> str:
    return f"{count:,} {noun if count == 1 else nouns or noun + 's'}"


def nearest(word: str, known: Iterable[str], cutoff: float = 0.5) -> list[str]:
    """Up to three known words that resemble `word`, whatever their letter case."""
    spellings: dict[str, list[str]] = {}
    for candidate in known:
        spellings.setdefault(candidate.casefold(), []).append(candidate)
    close = difflib.get_close_matches(word.casefold()[:200], spellings, cutoff=cutoff)
    return [spelling for folded in close for spelling in spellings[folded]][:3]


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.5) -> str:
    """The end of a message about a word that is not known; empty if nothing resembles it.

    >>> suggestion("ties", ["time", "Ties"])
    "; did you mean 'Ties'?"
    """
    close = nearest(word, known, cutoff)
    return f"; did you mean {quoted(close[0])}?" if close else ""


def share(part: float | None) -> str:
    """Only all is 100%, and only none is 0%.

    >>> [share(part) for part in (0, 0.0001, 0.5, 0.9999, 1, None)]
    ['0.0%', '<0.1%', '50.0%', '>99.9%', '100.0%', '-']
    """
    if part is None:
        return "-"
    return "<0.1%" if 0 < part < 0.001 else ">99.9%" if 0.999 < part < 1 else f"{part:.1%}"
