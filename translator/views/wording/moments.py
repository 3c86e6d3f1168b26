"""Times and durations for people.

>>> duration(93_784), duration(0.25), duration(0)
('1d 2h', '250ms', '0s')
"""

from datetime import UTC, datetime, tzinfo

from ...traces.cases import Time

_UNITS = {"d": 86_400_000, "h": 3_600_000, "m": 60_000, "s": 1000, "ms": 1}


def moment(time: Time, zone: tzinfo = UTC) -> str:
    """The time on the clocks of a zone, which the text does not name."""
    if not isinstance(time, datetime):
        return str(time)
    try:
        local = time.astimezone(zone).replace(tzinfo=None)
    except OverflowError:  # beyond the years 1 to 9999 in that zone
        return str(time)
    return str(local).removesuffix("000" if local.microsecond else "")


def duration(seconds: float) -> str:
    """In its largest unit and the next, rounded down."""
    rest = int(round(seconds * 1000, 3))
    amounts: list[tuple[int, str]] = []
    for unit, size in _UNITS.items():
        amount, rest = divmod(rest, size)
        if amount or amounts:
            amounts.append((amount, unit))
    text = " ".join(f"{amount:,}{unit}" for amount, unit in amounts[:2] if amount)
    return text or ("< 1ms" if seconds else "0s")


def length(amount: float, numeric: bool) -> str:
    """A gap or a duration: in seconds, or in the log's own unit if its times are numbers."""
    return f"{amount:,.9f}".rstrip("0").rstrip(".") if numeric else duration(amount)


def distance(earlier: Time, later: Time) -> float:
    """In seconds, or in the log's own unit if its times are numbers."""
    if isinstance(earlier, datetime) or isinstance(later, datetime):
        assert isinstance(earlier, datetime)
        assert isinstance(later, datetime)
        return (later - earlier).total_seconds()
    return later - earlier


def between(earlier: Time, later: Time) -> str:
    return length(distance(earlier, later), numeric=not isinstance(later, datetime))
