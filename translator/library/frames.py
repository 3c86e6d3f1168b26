"""Groups and gaps as frames of pandas."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..engine.results.measures import Gaps, Group
from ..quantities import Kind
from ..traces.cases import NO_START
from ..traces.contents import Contents
from ..traces.grouping import Ints


def groups_frame(groups: Sequence[Group], contents: Contents) -> Any:
    import pandas

    frame = pandas.DataFrame(groups, columns=Group._fields)
    return frame.assign(median_duration=_lengths(frame["median_duration"], contents.report.numeric))


def gaps_frame(gaps: Gaps, names: Sequence[str], contents: Contents) -> Any:
    import pandas

    columns: list[tuple[str, Any]] = [("case_id", gaps.case_ids)]
    sides = {"": (gaps.labels, gaps.times), "partner_": (gaps.partner_labels, gaps.partner_times)}
    for prefix, (labels, times) in sides.items():
        start = np.where(times[:, 1:2] == NO_START, times[:, 2:], times[:, :2])
        columns += [
            (f"{prefix}activity", labels),
            (f"{prefix}start", _times(start, contents)),
            (f"{prefix}complete", _times(times[:, 2:], contents)),
        ]
    columns.append(("gap", _lengths(pandas.Series(gaps.gaps), contents.report.numeric)))
    values = iter(gaps.values)
    for name, kind in zip(names, gaps.kinds, strict=True):
        columns += [(prefix + name, _typed(next(values), kind)) for prefix in sides]
    return pandas.concat([pandas.Series(column, name=name) for name, column in columns], axis=1)


def _times(times: Ints, contents: Contents) -> Any:
    import pandas

    if contents.report.numeric:
        return [contents.time(*time) for time in times.tolist()]
    microseconds = times[:, 0] * 10**6 + times[:, 1] // 1000
    return pandas.Series(microseconds.astype("datetime64[us]")).dt.tz_localize("UTC")


def _lengths(seconds: Any, numeric: bool) -> Any:
    seconds = seconds.astype(float)
    return seconds if numeric else (seconds * 10**6).round().astype("timedelta64[us]")


def _typed(values: Any, kind: Kind) -> Any:
    import pandas

    column = pandas.Series(values, dtype=object)
    if kind == "text" or any(isinstance(value, str) for value in values):
        return column
    if kind == "truth":
        return column.astype("boolean")
    if kind == "number":
        return pandas.to_numeric(column.map(str, na_action="ignore"))
    lengths = _lengths(column, numeric=False)
    return lengths if kind == "duration" else pandas.Timestamp(0, tz="UTC").as_unit("us") + lengths
