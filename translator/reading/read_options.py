"""How to read a log: the keywords of `read_log`, which are also the command's options."""

import re
from collections.abc import Mapping, Sequence
from datetime import UTC, timedelta, timezone, tzinfo
from typing import TypedDict
from zoneinfo import ZoneInfo

from ..errors import LogError
from ..sources.decoding import text_encoding
from ..text import listed, quoted, suggestion

GRANULARITIES = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}
TIES = ("parallel", "touching", "rows")
DECIMALS = {"point": ".", "comma": ","}
MEANINGS = ("start", "complete", "abort", "ignore")


class Options(TypedDict, total=False):
    case: str | None
    activity: str | None
    start: str | None
    complete: str | None
    lifecycle: str | None
    instance: str | None
    classifier: str | None
    lifecycle_map: Mapping[str, str] | None
    time_format: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    granularity: str | None
    ties: str | None
    encoding: str | None
    sheet: str | None
    missing: str | Sequence[str] | None
    decimal: str | None
    skip_invalid: bool


def given(options: Options) -> dict[str, object]:
    """The options that say something. Empty text does: it says that there is no such column."""
    return {name: value for name, value in options.items() if value not in (None, False, {})}


def check(options: Options) -> None:
    """Refuse options that are wrong whatever the log holds."""
    for name, value in options.items():
        if name not in Options.__annotations__:
            close = suggestion(name, Options.__annotations__)
            raise LogError(f"unknown option {quoted(name)}{close}")
        if Options.__annotations__[name] == (str | None) and not isinstance(value, str | None):
            raise LogError(f"the option {name} takes text, not {type(value).__name__}")
    if options.get("day_first") and options.get("month_first"):
        raise LogError("--day-first and --month-first exclude each other")
    if options.get("classifier") and options.get("activity"):
        raise LogError("--classifier and --activity exclude each other")
    if options.get("granularity") not in (None, *GRANULARITIES):
        raise LogError(f"--granularity is one of {listed(GRANULARITIES)}")
    if options.get("ties") not in (None, *TIES):
        raise LogError(f"--ties is one of {listed(TIES)}")
    if options.get("decimal") not in (None, *DECIMALS):
        raise LogError(f"--decimal is one of {listed(DECIMALS)}")
    words = options.get("missing")
    if words is not None and not (
        isinstance(words, Sequence) and all(isinstance(word, str) for word in words)
    ):
        raise LogError("the option missing takes text, or a list of texts")
    for word, meaning in (options.get("lifecycle_map") or {}).items():
        if str(meaning).lower() not in MEANINGS:
            raise LogError(f"--lifecycle-map must map {quoted(word)} to one of {listed(MEANINGS)}")
    if encoding := options.get("encoding"):
        text_encoding(encoding)
    zone(options)


def missing_words(options: Options) -> frozenset[str] | None:
    """What `missing` names, or None if it is not given. The empty word turns the usual ones off."""
    if (words := options.get("missing")) is None:
        return None
    return frozenset(
        word.strip() for word in ([words] if isinstance(words, str) else words or [""])
    )


def zone(options: Options) -> tzinfo:
    name = options.get("timezone") or "UTC"
    if name.upper() in ("UTC", "Z"):
        return UTC
    if offset := re.fullmatch(r"([+-])([01]\d|2[0-3]):?([0-5]\d)?", name):
        shift = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-shift if offset[1] == "-" else shift)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise LogError(
            f"unknown time zone {quoted(name)}; --timezone takes a name such as "
            "Europe/Amsterdam, or an offset such as +02:00"
        ) from None
