"""How far two answers to one question lie apart."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...notes import Shift
from ...traces.cases import Bucket, Pick
from ...traces.contents import Choice, Contents
from ...traces.grouping import Ints, classes
from .rereading import Reread

Array = NDArray[Any]


class Listed(NamedTuple):
    """An answer that lists instances, in any order."""

    case_ids: Array
    places: Ints
    """A number that no other instance of the case has, and that no query changes."""
    times: Ints
    """As `Cases.times`."""
    columns: Sequence[Array] = ()
    """What else the answer shows of each: its label, its duration, the values that divide it."""
    gaps: Array | None = None


def shift_of_cases(contents: Contents, own: Choice, other: Reread, theirs: Choice) -> Shift:
    before = int(own.counts.sum())
    if other.origins is None:
        pairs = (own, theirs), (theirs, own)
        lost, gained = (int(contents.less(*pair).counts.sum()) for pair in pairs)
    else:
        both = zip(
            contents.picks(own), other.engine.contents.picks(theirs), other.origins, strict=True
        )
        calls = ((*one, *two, origins) for one, two, origins in both)
        parts = list(contents.runner.starmap("Comparing", _lost_and_gained, calls))
        lost, gained = np.sum(parts, axis=0).tolist()
    return Shift(lost + gained, before, before - lost + gained)


def _lost_and_gained(
    bucket: Bucket, pick: Pick, other: Bucket, theirs: Pick, origins: Ints
) -> tuple[int, int]:
    before, after = np.isin(origins, bucket.chosen(pick)), other.chosen(theirs)
    kept = int(before[after].sum())
    return int(before.sum()) - kept, len(after) - kept


def shift_of_rows(own: Listed, other: Reread, answers: Sequence[Listed]) -> Shift:
    """Where several answers list an instance, its least gap counts."""
    theirs, concerned = joined(answers), np.ones(len(own.case_ids), dtype=bool)
    if answers[1:] and theirs.gaps is not None:
        by_gap = np.argsort(theirs.gaps, kind="stable")
        instance = classes([_codes(theirs.case_ids), theirs.places]).of
        theirs = _taken(theirs, by_gap[np.unique(instance[by_gap], return_index=True)[1]])
    if other.origins is not None:
        ids = set(other.engine.contents.ids(other.engine.contents.everything))
        concerned = np.array([each in ids for each in own.case_ids.tolist()], dtype=bool)

    # Equal rows of the two answers cancel out. Another order gives instances other places.
    both = joined([_taken(own, concerned), theirs])
    identity = [both.places] if other.origins is None else list(both.times.T)
    shown = [*both.columns, *([] if both.gaps is None else [both.gaps])]
    case = _codes(both.case_ids)
    equal = classes([case, *identity, *map(_codes, shown)])
    sign = np.where(np.arange(len(case)) < concerned.sum(), 1, -1)
    left_over = equal.representatives[np.bincount(equal.of, sign) != 0]

    after = joined([_taken(own, ~concerned), theirs])
    mean = float(after.gaps.mean()) if after.gaps is not None and len(after.gaps) else None
    return Shift(len(np.unique(case[left_over])), len(own.case_ids), len(after.case_ids), mean)


def _taken(rows: Listed, which: Array) -> Listed:
    columns, gaps = [each[which] for each in rows.columns], rows.gaps
    gaps = None if gaps is None else gaps[which]
    return Listed(rows.case_ids[which], rows.places[which], rows.times[which], columns, gaps)


def joined(parts: Sequence[Listed]) -> Listed:
    case_ids, places, times, columns, gaps = zip(*parts, strict=True)
    return Listed(
        np.concatenate(case_ids),
        np.concatenate(places),
        np.concatenate(times),
        [np.concatenate(each) for each in zip(*columns, strict=True)],
        None if gaps[0] is None else np.concatenate(gaps),
    )


def _codes(values: Array) -> Ints:
    """Numbers that are equal where the values are."""
    if values.dtype != object:
        return np.unique(values, return_inverse=True)[1]
    seen: dict[Any, int] = {}
    return np.array([seen.setdefault(each, len(seen)) for each in values.tolist()], dtype=np.int64)
