"""The ways in which one value, or a missing one, can meet a claim's tests of one name.

>>> from poql import attribute
>>> for way in ways([attribute("x") > 3, attribute("x") == 7]):
...     print(way.values, sorted(map(str, way.meets)))
(None,) []
('3',) []
('4',) ['x > 3']
('7',) ['x = 7', 'x > 3']
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Context, Decimal
from fractions import Fraction
from itertools import chain, product, zip_longest
from typing import Any, NamedTuple

import numpy as np

from ..engine.data import Data
from ..errors import PoqlError
from ..language.conditions import Test
from ..language.needs import Need
from ..language.values import Name
from ..quantities import UNITS, Kind
from ..traces.attributes import Column
from .like_labels import representatives

EXACT = Context(prec=5000)
_ROUND_STEPS: dict[Kind, tuple[int, ...]] = {
    "number": (1,),
    "duration": (3600, 60, 1),
    "date": (86400, 3600, 60, 1),
}
_CALENDAR = range(-62_135_596_800, 253_402_300_800)  # in seconds since 1970
_X = Name("x")

_Reading = dict[Kind, Any]
"""What a text is as each kind of value that it can be read as."""


class Way(NamedTuple):
    meets: frozenset[Test]
    """The tests that are true. The others are false."""
    values: tuple[str | None, ...]
    """Different values, as a log writes them; None is the missing one.

    Where kinds of literal are mixed, as in `x LIKE '*7' AND x < 3`, a way may be neither found nor
    ruled out. It then has no values: a proof has to allow for it, and a search cannot show it.
    """


def ways(
    tests: Iterable[Test], of_case: bool = False, count: int = 1, taken: Sequence[str] = ()
) -> list[Way]:
    """Every way, with `count` values, or all that there are. The texts in `taken` are left out.

    The missing value comes first, as a way of its own, wherever there can be one. Dates with no
    offset are in UTC.
    """
    asked = list(dict.fromkeys(tests))
    name = asked[0].name if asked else _X
    is_time = Need(name, of_case, None).is_time
    # Of the built-in names, only the times of the empty trace can be missing.
    can_lack = not name.built_in(of_case) or (is_time and of_case)
    found = _of_times(asked, count) if is_time else _of_texts(asked, count, taken)
    return [Way(frozenset(), (None,)), *found] if can_lack else found


def spelled(kind: Kind, value: Any) -> str:
    """A value as a log and a query write it.

    >>> spelled("duration", Decimal(5400)), spelled("date", Decimal(86400))
    ('1h30m', '1970-01-02T00:00:00Z')
    """
    if kind in ("text", "truth"):
        return value if kind == "text" else str(value).lower()
    if kind == "number":
        plain = f"{EXACT.normalize(value):f}"
        return plain if len(plain) < 40 else str(EXACT.normalize(value))
    if kind == "date":
        whole = math.floor(value)
        if whole not in _CALENDAR:
            raise PoqlError("the trace would need a time outside the years 1 to 9999")
        moment = datetime(1970, 1, 1) + timedelta(seconds=whole)
        return f"{moment.isoformat()}{f'{(value - whole).normalize():f}'[1:]}Z"
    parts, rest = [], value.copy_abs()
    for unit in "dhm":
        amount, rest = EXACT.divmod(rest, UNITS[unit])
        parts += [f"{amount:f}{unit}"] if amount else []
    parts += [f"{EXACT.normalize(rest):f}s"] if rest or not parts else []
    return ("-" if value < 0 else "") + "".join(parts)


def met(tests: Sequence[Test], texts: Sequence[str]) -> list[frozenset[Test]]:
    """For each text, the tests that it meets in a log."""
    return _met(tests, [_read(text, _kinds(tests)) for text in texts])


def _of_times(tests: list[Test], count: int) -> list[Way]:
    """Times are never unreadable, all their literals lie on one line, and `LIKE '*'` is true."""
    always = frozenset(test for test in tests if test.comparison == "LIKE")
    kind: Kind = next((each for each in _kinds(tests) if each in ("date", "duration")), "number")
    compared = [test for test in tests if test not in always]
    values = _around(kind, [e.measured(UTC) for t in compared for e in t.literals], count)
    if tests[0].name.text == "duration":
        values = [value for value in dict.fromkeys([*values, Decimal(0)]) if value >= 0]
    meeting = _met(compared, [dict.fromkeys(_ROUND_STEPS, value) for value in values])
    return _grouped([each | always for each in meeting], [spelled(kind, v) for v in values], count)


def _of_texts(tests: list[Test], count: int, taken: Sequence[str]) -> list[Way]:
    kinds = _kinds(tests)
    patterns = _literals([test for test in tests if test.comparison == "LIKE"], "text")
    named = _literals([test for test in tests if test.comparison != "LIKE"], "text")
    groups = representatives(patterns, [*named, *taken], count)
    named = [text for text in named if text.strip() and text not in taken]
    typed: dict[Kind, list[Any]] = {
        k: _around(k, _literals(tests, k), count + len(named)) for k in kinds if k != "text"
    }

    plain = [spelled(kind, value) for kind, values in typed.items() for value in values]
    texts = list(dict.fromkeys([*named, *plain, *(text for group in groups for text in group)]))
    texts = [text for text in texts if text not in taken]
    found = _grouped(met(tests, texts), texts, count)
    if len(kinds) > 1 or (typed and taken):
        # One value has many spellings, and each may meet other tests.
        texts = [text for text in _respelled(plain, patterns) if text not in taken]
        known = {way.meets for way in found}
        found += [way for way in _grouped(met(tests, texts), texts, 1) if way.meets not in known]

    readings = _conceivable(typed)
    possible = [{**each, "text": group[0]} for group in groups for each in readings]
    for text in named:  # the rest of a column decides what 1,200 is, but not what 12 or A is
        is_settled = (text.isdigit() and "date" not in kinds) or not re.search(r"\d", text)
        possible += [] if is_settled else [{**each, "text": text} for each in readings]
    known = {way.meets for way in found}
    return found + [Way(m, ()) for m in dict.fromkeys(_met(tests, possible)) if m not in known]


def _conceivable(typed: dict[Kind, list[Any]]) -> list[_Reading]:
    """All that one text might be at once. With a `--time-format`, any text might be a date."""
    alone: list[_Reading] = [{}, {"truth": True, "number": 1}, {"truth": False, "number": 0}]
    alone += [{kind: value} for kind in typed if kind != "date" for value in typed[kind]]
    return [{**each, "date": date} for each in alone for date in [None, *typed.get("date", [])]]


def _respelled(plain: list[str], patterns: list[str]) -> Iterator[str]:
    yield from ("1", "0", "yes", "no", "TRUE", "FALSE", "True", "False")
    for text in plain:
        yield from (f"{text}.0", f"{text}0", f"0{text}", f"+{text}", f"{text}e0", text[:-1])
        yield from (f"{text}0s", text[:10], text[:10].replace("-", ""))
    fillings = ["", *"0123456789", "0" * 9, "9" * 9, *plain]
    for pattern, filling in product(patterns, fillings):
        text = pattern.replace("*", filling).replace("?", filling[:1] or "0")
        if text.strip():
            yield from (text, f"-{text}", f"0.{text}")


def _around(kind: Kind, literals: list[Any], count: int) -> list[Any]:
    """The literals, and `count` round values below, between and above them."""
    if kind == "truth":
        return [True, False]
    points = sorted(set(map(Fraction, literals))) or [Fraction(0)]
    steps = _ROUND_STEPS[kind]
    values = list(points)
    for low, high in zip_longest(points, points[1:]):
        for step in chain(map(Fraction, steps), (Fraction(1, 10**n) for n in range(1, 2500))):
            first = math.floor(low / step) + 1
            if high is None or (first + count - 1) * step < high:
                values += [(first + number) * step for number in range(count)]
                break
    top = math.ceil(points[0] / steps[0]) - 1
    below = [Fraction((top - number) * steps[0]) for number in range(count)]
    if kind == "duration" and points[0] > 0:
        below = [points[0] / 2**number for number in range(1, count + 1)]
    exact = [EXACT.divide(each.numerator, each.denominator) for each in sorted(values) + below]
    return [each for each in exact if kind != "date" or math.floor(each) in _CALENDAR]


def _grouped(meeting: list[frozenset[Test]], texts: list[str], count: int) -> list[Way]:
    groups: dict[frozenset[Test], list[str]] = {}
    for meets, text in zip(meeting, texts, strict=True):
        groups.setdefault(meets, []).append(text)
    return [Way(meets, tuple(group[:count])) for meets, group in groups.items()]


def _kinds(tests: Sequence[Test]) -> list[Kind]:
    return list(dict.fromkeys(each.kind for test in tests for each in test.literals))


def _literals(tests: Sequence[Test], kind: Kind) -> list[Any]:
    of_kind = (each for test in tests for each in test.literals if each.kind == kind)
    return list(dict.fromkeys(each.measured(UTC) for each in of_kind))


def _read(text: str, as_kinds: list[Kind]) -> _Reading:
    """As the only value of a column."""
    if set(as_kinds) <= {"text"}:
        return {"text": text}
    from ..reading.attributes import kinds
    from ..reading.read_options import Options

    return {k: kinds.read([text], k, kinds.signs([text], k), Options())[0] for k in as_kinds}


def _met(tests: Sequence[Test], readings: Sequence[_Reading]) -> list[frozenset[Test]]:
    """The engine compares."""
    rows = np.arange(len(readings))
    columns = {
        (_X, False, k): Column(rows, [each.get(k) for each in readings]) for k in _kinds(tests)
    }
    data = Data(Column(rows, ()), columns=columns)  # type: ignore[arg-type]
    meeting = {test: data.meets(replace(test, name=_X), False, rows) for test in tests}
    return [frozenset(test for test in tests if meeting[test][row]) for row in rows]
