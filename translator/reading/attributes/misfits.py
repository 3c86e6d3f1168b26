"""Warnings that what a query compares an attribute with does not fit the attribute's values."""

import heapq
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import compress, islice
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from ...text import listed, nearest, quoted
from ...traces.attributes import MISSING, Compared, SourceType, Stored
from ...traces.runner import Handle, Runner

_MOST_KEPT = 200
_MOST_SUGGESTIONS = 20
_MOST_CANDIDATES = 300  # comparing two texts closely is slow


class Misfits:
    """Those of one attribute. The last few are kept, since each takes a look at every value."""

    def __init__(self, name: str, runner: Runner, stored: list[Handle], of_case: bool) -> None:
        self._name, self._runner, self._stored, self._of_case = name, runner, stored, of_case
        self._known: dict[tuple[Compared, ...], list[str]] = {}

    def __call__(self, compared: Sequence[Compared]) -> list[str]:
        if (found := self._known.get(key := tuple(compared))) is None:
            fits = self._runner.map("Reading values", _fit, self._stored, self._of_case, key)
            found = list(_warnings(self._name, key, list(fits)))
            if len(self._known) >= _MOST_KEPT:
                self._known.clear()
            self._known[key] = found
        return found


class _Fit(NamedTuple):
    """How some texts fit the values of one bucket."""

    unmet: dict[Compared, list[str]]
    """Those that fit no value, with the nearest values."""
    nested: str | None
    """A value that is a list or a record."""


def _fit(stored: Stored, of_case: bool, compared: Sequence[Compared]) -> _Fit:
    is_used = np.zeros(len(stored.texts) + 1, dtype=bool)
    is_used[stored.codes(of_case)], is_used[MISSING] = True, False
    has_text = any(each.text is not None for each in compared)
    texts = list(compress(stored.texts, is_used.tolist())) if has_text else []
    absent = {each.text for each in compared}.difference(texts)
    unmet: dict[Compared, list[str]] = {}
    for each in compared:
        if each.text is None:
            continue
        is_met = (
            any(map(partial(each.fits, each.text), texts)) if each.fits else each.text not in absent
        )
        if not is_met:
            unmet[each] = _nearest(each, texts) if len(unmet) < 5 * _MOST_SUGGESTIONS else []
    nested = np.flatnonzero(is_used[:-1] & (stored.types == SourceType.NESTED))
    return _Fit(unmet, stored.texts[nested[0]] if len(nested) else None)


def _warnings(name: str, compared: Sequence[Compared], fits: Sequence[_Fit]) -> Iterator[str]:
    nested = next((each.nested for each in fits if each.nested), None)
    if nested and not all(map(_is_for_lists, compared)):
        member = '"member"' if '"' in nested else "member"
        yield (
            f"{quoted(name)} holds lists or records, such as {quoted(nested)}, which are compared "
            f"as that whole text; to ask for a member, write LIKE '*{member}*'"
        )
    unmet = [each for each in compared if all(each in bucket.unmet for bucket in fits)]
    for each in unmet[:_MOST_SUGGESTIONS]:
        close = _nearest(each, [text for bucket in fits for text in bucket.unmet[each]])
        yield _unmet(name, each.text or "", each.is_pattern, close)
    if rest := unmet[_MOST_SUGGESTIONS:]:
        yield f"{quoted(name)} also lacks {listed(each.text or '' for each in rest)}"


def _unmet(name: str, text: str, is_pattern: bool, close: list[str]) -> str:
    parts = [f"no value of {quoted(name)} {'is like' if is_pattern else 'is'} {quoted(text)}"]
    if not text.strip():
        parts.append("an empty value is missing, so ask with NOT … LIKE '*'")
    elif close and normalize("NFKC", close[0]) == normalize("NFKC", text):
        parts.append(f"the log spells it {close[0]!a}, and the query {text[:200]!a}")
    elif close:
        parts.append(f"the nearest {'are' if close[1:] else 'is'} {listed(close)}")
    if is_pattern and "%" in text:
        parts.append("in LIKE, * stands for any characters, and not %")
    elif not is_pattern and "*" in text:
        parts.append("for a pattern, write LIKE")
    return "; ".join(parts)


def _is_for_lists(compared: Compared) -> bool:
    text = compared.text or ""
    return text.startswith(("[", "{")) or (compared.is_pattern and text.startswith("*"))


def _nearest(compared: Compared, texts: list[str]) -> list[str]:
    word = compared.text or ""
    word = word.strip("*?%") if compared.is_pattern else word
    if len(texts) > _MOST_CANDIDATES:
        texts = _candidates(word.casefold(), texts)
    texts = list(dict.fromkeys(text[:200] for text in texts))
    return nearest(word, texts) or nearest(word, texts, cutoff=0)


def _candidates(word: str, texts: list[str]) -> list[str]:
    """Some that contain the word, and its neighbours in the alphabet."""
    folded, most = [(text.casefold(), text) for text in texts], _MOST_CANDIDATES // 3
    containing = islice((pair for pair in folded if word in pair[0]), most)
    after = heapq.nsmallest(most, (pair for pair in folded if pair[0] >= word))
    before = heapq.nlargest(most, (pair for pair in folded if pair[0] < word))
    return [text for _, text in (*containing, *after, *before)]
