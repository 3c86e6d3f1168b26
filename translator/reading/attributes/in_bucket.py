"""The work on one bucket's share of an attribute, wherever that bucket is."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from ...quantities import Kind
from ...traces.attributes import MISSING, Column, SourceType, Stored
from ...traces.cases import Bucket
from ..read_options import Options
from . import kinds, names
from .amounts import Spellings

SAMPLES = 3


class Unreadable(NamedTuple):
    values: int
    example: str


class Remarks(NamedTuple):
    """What a query that reads the attribute should know."""

    varying: str | None
    flaws: list[str]
    doubtful_words: list[str]
    is_repeated: bool


def built_in(bucket: Bucket, of_case: bool) -> Stored:
    none = np.zeros(0, dtype=np.int64)
    if of_case:
        texts, codes = bucket.cases.names.tolist(), (none, np.arange(len(bucket.cases)))
    else:
        labels = bucket.variants.take(bucket.cases.variant).label
        texts, codes = list(bucket.variants.activities), (labels, none)
    return Stored(texts, np.full(len(texts), SourceType.TEXT), *codes)


def values_of(
    bucket: Bucket, case_id: str, columns: list[str], *stored: Stored
) -> tuple[list[dict[str, str]], dict[str, str]]:
    (case,) = bucket.find(case_id)

    def values(of_case: bool, row: int) -> dict[str, str]:
        own = (
            pair
            for pair in zip(columns, stored, strict=True)
            if names.is_of_case(pair[0]) == of_case
        )
        codes = ((column, each, each.codes(of_case)[row]) for column, each in own)
        return {column: each.texts[code] for column, each, code in codes if code != MISSING}

    rows = range(*bucket.cases.offsets[case : case + 2])
    return [values(False, row) for row in rows], values(True, case)


def remarks(stored: Stored) -> Remarks:
    is_repeated = bool((stored.types == SourceType.REPEATED).any())
    return Remarks(stored.varying, list(stored.flaws), list(stored.doubtful_words), is_repeated)


def looks(stored: Stored) -> kinds.Looks | None:
    return kinds.looks(stored.texts, stored.types)


def signs(stored: Stored, kind: Kind) -> Spellings:
    return kinds.signs(stored.texts, kind, stored.types)


def profile(stored: Stored, of_case: bool) -> tuple[int, Counter[str]]:
    """How many values there are, and the commonest."""
    codes = stored.codes(of_case)
    counts = np.bincount(codes[codes != MISSING], minlength=len(stored.texts))
    common = np.argsort(-counts, kind="stable")[: 10 * SAMPLES].tolist()
    return int(counts.sum()), Counter({stored.texts[code]: int(counts[code]) for code in common})


def column(
    stored: Stored,
    of_case: bool,
    kind: Kind,
    found: Spellings,
    options: Options,
    merged: bool,
) -> Column:
    """If `merged`, equal values share a code, and what cannot be read stays the text that it is."""
    codes = stored.codes(of_case)
    values = kinds.read(stored.texts, kind, found, options, stored.types)
    if not merged or kind == "text":
        return Column(codes, values)
    seen: dict[Any, int] = {}
    pairs = zip(values, stored.texts, strict=True)
    same = [seen.setdefault(text if value is None else value, len(seen)) for value, text in pairs]
    return Column(np.array([*same, MISSING])[codes], list(seen))


def unreadable(stored: Stored, column: Column, of_case: bool) -> Unreadable:
    is_unreadable = np.array([*(value is None for value in column.values), False])
    found = stored.codes(of_case)[is_unreadable[column.codes]]
    return Unreadable(len(found), stored.texts[found[0]] if len(found) else "")
