"""The year, month, weekday, hour or date of moments, on the clocks of a zone.

>>> from zoneinfo import ZoneInfo
>>> new_year = np.array([1_388_532_600])  # 2013-12-31T23:30 in UTC
>>> [parts(part, new_year, ZoneInfo("Europe/Rome"))[1] for part in ("year", "weekday", "date")]
[[2014], [3], [datetime.date(2014, 1, 1)]]
"""

from datetime import UTC, date, datetime, timedelta, tzinfo
from typing import assert_never

import numpy as np

from ..language.values import CalendarPart
from ..traces.grouping import Ints

_HOUR, _DAY = 3600, 86_400
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_FIRST, _LAST = -62_135_596_800, 253_402_300_799  # the years 1 to 9999


def parts(part: CalendarPart, seconds: Ints, zone: tzinfo) -> tuple[Ints, list[int] | list[date]]:
    """For seconds since 1970: the place of each among the distinct parts, and those in order."""
    local = np.clip(seconds + _offsets(seconds, zone), _FIRST, _LAST)
    if part == "hour":
        hours, places = np.unique(local % _DAY // _HOUR, return_inverse=True)
        return places, hours.tolist()
    days, of_day = np.unique(local // _DAY, return_inverse=True)
    dates = days.astype("datetime64[D]").tolist()
    match part:
        case "date":
            return of_day, dates
        case "year":
            numbers = [each.year for each in dates]
        case "month":
            numbers = [each.month for each in dates]
        case "weekday":
            numbers = [each.isoweekday() for each in dates]
        case _:
            assert_never(part)
    distinct, places = np.unique(np.array(numbers, dtype=np.int64), return_inverse=True)
    return places[of_day], distinct.tolist()


def _offsets(seconds: Ints, zone: tzinfo) -> Ints:
    """The zone is asked once a day, and for each moment only on a day when its offset changes."""
    days, of_day = np.unique(seconds // _DAY, return_inverse=True)
    morning, night = _asked(days * _DAY, zone), _asked((days + 1) * _DAY, zone)
    offsets, changing = morning[of_day], (morning != night)[of_day]
    moments, of_moment = np.unique(seconds[changing], return_inverse=True)
    offsets[changing] = _asked(moments, zone)[of_moment]
    return offsets


def _asked(seconds: Ints, zone: tzinfo) -> Ints:
    inside = np.clip(seconds, _FIRST + _DAY, _LAST - _DAY).tolist()
    offsets = ((_EPOCH + timedelta(0, each)).astimezone(zone).utcoffset() for each in inside)
    return np.array([(each or timedelta()).total_seconds() for each in offsets], dtype=np.int64)
