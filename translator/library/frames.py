"""Groups, instances and gaps as frames of pandas."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..engine.results.tabulating import Cells, Form, Tabulated
from ..traces.attributes import Column
from ..traces.contents import Contents
from ..traces.tallies import Group

if TYPE_CHECKING:  # it takes longer to import than most queries take
    import pandas


def _microseconds(seconds: Any) -> int:
    return int(seconds * 10**6 // 1)


# For each form: its type in pandas, and what makes such a value.
_TYPES: dict[Form, tuple[str, Callable[[Any], Any]]] = {
    "label": ("str", str),
    "text": ("object", str),
    "truth": ("boolean", bool),
    "whole": ("Int64", int),
    "long": ("object", int),
    "number": ("float64", float),
    "date": ("datetime64[us, UTC]", lambda seconds: np.datetime64(_microseconds(seconds), "us")),
    "duration": ("timedelta64[us]", lambda seconds: np.timedelta64(_microseconds(seconds), "us")),
    "day": ("datetime64[s]", np.datetime64),
}


def groups_frame(groups: Sequence[Group], contents: Contents) -> pandas.DataFrame:
    import pandas

    frame = pandas.DataFrame(groups, columns=list(Group._fields))
    seconds = frame["median_duration"].astype(float)
    if contents.report.numeric:
        return frame.assign(median_duration=seconds)
    return frame.assign(median_duration=(seconds * 10**6).round().astype("timedelta64[us]"))


def rows_frame(table: Tabulated) -> pandas.DataFrame:
    import pandas

    frames = [
        pandas.DataFrame(dict(zip(table.columns, map(_series, bucket), strict=True)), copy=False)
        for bucket in zip(*table.columns.values(), strict=True)
    ]
    if table.order is None:
        return frames[0]
    return pandas.concat(frames).take(table.order).reset_index(drop=True)


def _series(cells: Cells) -> pandas.Series:
    import pandas

    dtype, convert = _TYPES[cells.form]
    if not isinstance(cells.content, Column):
        plain = cells.content.dtype if cells.form == "whole" else dtype  # no time is missing
        return pandas.Series(cells.content, dtype=plain, copy=False)
    codes, values = cells.content
    if cells.form != "label":
        values = [None if value is None else convert(value) for value in values]
    distinct = pandas.Series([*values, None], dtype=dtype)  # MISSING is the last
    return pandas.Series(distinct.array.take(codes), dtype=distinct.dtype, copy=False)
