"""The times of a search: facts for generate_times.lp, and the times in its answers.

Times are whole ticks. If every bound is a multiple of g, and n times are sought, then ticks of g/n
show all that finer ones could: no cycle of constraints has more than n strict steps. So for
`WITHIN 1h` and 12 instances, minutes will do.
"""

import math
from collections.abc import Iterator, Sequence
from datetime import UTC
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from clingo import Symbol

from ..compiler.encodings import encoding
from ..compiler.selectors import key, window_key
from ..compiler.terms import string
from ..language.conditions import Test
from ..language.needs import Need, needs, with_subjects
from ..language.places import fault
from ..language.tree import Leaf, Query
from ..language.values import UNITS_HINT, Literal
from ..quantities import Kind
from .ways import EXACT, spelled

_FRACTIONS = [Fraction(1, 10**digits) for digits in range(10)]  # a log holds nanoseconds
_ROUND = [*map(Fraction, (86400, 3600, 60)), *_FRACTIONS]
_MOST_TICKS = 2**52
_SAMPLED = 8  # for variety, so many further limits cut up a scale

_Range = tuple[float, float]
"""From and to, in ticks. Either is a whole number, or infinite."""


class Times(NamedTuple):
    """The start and the completion of each instance."""

    kind: Kind
    """Seconds since 1970 for a `date`, since the case began for a `duration`; or any `number`."""
    ends: Sequence[tuple[Decimal, Decimal]]


class Timing:
    def __init__(self, queries: Sequence[Query], varied: bool = False) -> None:
        self._needs = [need for query in queries for need in needs(query) if need.is_time]
        self._nodes = list(dict.fromkeys(each for q in queries for each in with_subjects(q)))
        self._varied = varied
        self.kind = kind_of_times(self._needs)
        bounded = [
            (n, Fraction(n.literal.measured(UTC))) for n in self._needs if _bounds(n) and n.literal
        ]
        points = [value for need, value in bounded if need.name.text != "duration"]
        self._origin = min(points, default=None)
        self._lengths = [value for need, value in bounded if need.name.text == "duration"]
        self._amounts = [*self._lengths, *(point - min(points) for point in points)]

    def __bool__(self) -> bool:
        return bool(self._needs)

    @property
    def hangs_on_the_zone(self) -> bool:
        """Whether the time between two of the dates depends on the log's zone."""
        dates = {n.literal.value for n in self._needs if n.literal and n.literal.kind == "date"}
        return len(dates) > 1 and any(moment.tzinfo is None for moment, _ in dates)

    def restrictions(self, room: int) -> Iterator[str]:
        """What the search takes for granted."""
        if (tick := self._tick(room)) > self._needed_tick(room):
            unit = spelled("number" if self.kind == "number" else "duration", _decimal(tick))
            yield f"only times that are whole multiples of {unit} apart were tried"
        if any(name.startswith("exactly") for name, _, _ in self._ranges(room)):
            yield "only durations that are very short, or near a bound of the claim, were tried"

    def rules(self, room: int) -> str:
        if not self:
            return ""
        ranges = [each for each in dict.fromkeys(self._ranges(room)) if each[2][0] <= each[2][1]]
        facts = [encoding("generate_times")]
        for scale in dict.fromkeys(scale for _, scale, _ in ranges):
            own = [(name, low - 1, high) for name, of, (low, high) in ranges if of == scale]
            limits = {int(end) for _, *ends in own for end in ends if math.isfinite(end)}
            if self._varied and limits:
                limits |= {2 * max(limits) * n // _SAMPLED for n in range(1, _SAMPLED + 1)}
            ranks = {end: n for n, end in enumerate([-math.inf, *sorted(limits), math.inf])}
            facts += [f'limit({scale},{ranks[n]},"{n}","{-n - 1}").' for n in sorted(limits)]
            facts += [
                f"range({name},{scale},{ranks[low]},{ranks[high]})." for name, low, high in own
            ]
        return "\n".join(facts)

    def read(self, shown: Sequence[Symbol], size: int, room: int) -> Times | None:
        if not self:
            return None
        assigned = (symbol.arguments for symbol in shown if symbol.name == "assigned")
        ticks, tick = {str(name): int(value.string) for name, value in assigned}, self._tick(room)
        ends = [(ticks[f"s({n})"] * tick, ticks[f"c({n})"] * tick) for n in range(1, size + 1)]
        origin = -min(ends, default=[0])[0] if self._origin is None else self._origin
        return Times(self.kind, [(_decimal(s + origin), _decimal(c + origin)) for s, c in ends])

    def _needed_tick(self, room: int) -> Fraction:
        """The largest round one that shows everything."""
        common = Fraction(
            math.gcd(*(each.numerator for each in self._amounts)),
            math.lcm(*(each.denominator for each in self._amounts)),
        )
        if not common:
            return Fraction(1 if self.kind == "number" else 3600)
        ticks = _FRACTIONS if self.kind == "number" else _ROUND
        fitting = (t for t in ticks if not common % t and common / t >= _unknowns(room))
        return next(fitting, _FRACTIONS[-1])

    def _tick(self, room: int) -> Fraction:
        """That one, or a larger, if the sum of all gaps could otherwise not be held."""
        tick, longest = self._needed_tick(room), max(map(abs, self._amounts), default=0)
        while 2 * _unknowns(room) * longest / tick > _MOST_TICKS:
            tick *= 10
        return tick

    def _ranges(self, room: int) -> Iterator[tuple[str, str, _Range]]:
        """Each with its name and its scale. A test holds in any of the ranges of its name."""
        tick = self._tick(room)

        def allowed(comparison: str, literal: Literal, scale: str = "duration") -> list[_Range]:
            if comparison == "LIKE":  # only '*' gets here
                return [(-math.inf, math.inf)]
            origin = 0 if scale == "duration" else self._origin or 0
            return _compared(comparison, (Fraction(literal.measured(UTC)) - origin) / tick)

        for node, of_case in self._nodes:
            if isinstance(node, Test) and Need(node.name, of_case, None).is_time:
                name = node.name.text
                for each in (r for e in node.literals for r in allowed(node.comparison, e, name)):
                    yield f"test({key(node)})", f"case({name})" if of_case else name, each
            if isinstance(node, Leaf) and node.windows:
                sides = [allowed("<=", w.most) for w in node.windows if w.most]
                sides += [
                    allowed(">=" if w.most else ">", w.least) for w in node.windows if w.least
                ]
                lows, highs = zip(*(each for (each,) in sides), strict=True)
                way = "behind" if node.operator.is_past else "ahead"
                yield f"{way}({window_key(node)})", "gap", (max(lows), min(highs))
            for pairing in node.pairings if isinstance(node, Leaf) else ():
                name, paired = pairing.name.built_in() or "", string(str(pairing.name))
                if name in ("start", "complete"):
                    yield f"together({paired})", f"apart({name})", (0, 0)
                elif name == "duration":
                    bounds = [0, *(math.floor(length / tick) for length in self._lengths)]
                    lengths = {bound + n for bound in bounds for n in range(-1, room + 1)}
                    for number, length in enumerate(sorted(n for n in lengths if n >= 0)):
                        yield f"exactly({paired},{number})", name, (length, length)


def kind_of_times(needed: Sequence[Need]) -> Kind:
    """What the times must be in a log that can be asked all this; see `Times`."""
    bounded = [(need.name.text, need.literal) for need in needed if _bounds(need) and need.literal]
    # A length of 0 needs no unit.
    bounded = [(name, each) for name, each in bounded if (name, each.written) != ("duration", "0")]
    for name, literal in bounded:
        wanted = "duration" if name == "duration" else "date"
        if literal.kind not in (wanted, "number"):
            raise fault(literal.place, f"{name} is a {wanted}, and {literal} is not")
    numbers = [literal for _, literal in bounded if literal.kind == "number"]
    if others := numbers and [literal for _, literal in bounded if literal.kind != "number"]:
        reason = (
            f"no log has times that are plain numbers, as {numbers[0]} is, and also {others[0]}"
        )
        raise fault(numbers[0].place, reason, UNITS_HINT)
    if numbers:
        return "number"
    return "date" if any(name != "duration" for name, _ in bounded) else "duration"


def _bounds(need: Need) -> bool:
    return need.is_time and need.literal is not None and need.literal.value != "*"


def _compared(comparison: str, ticks: Fraction) -> list[_Range]:
    below, above = (-math.inf, math.ceil(ticks) - 1), (math.floor(ticks) + 1, math.inf)
    equal = (math.ceil(ticks), math.floor(ticks))
    ranges: dict[str, list[_Range]] = {
        "<": [below],
        "<=": [(-math.inf, math.floor(ticks))],
        "=": [equal],
        "IN": [equal],
        "!=": [below, above],
        ">=": [(math.ceil(ticks), math.inf)],
        ">": [above],
    }
    return ranges[comparison]


def _unknowns(room: int) -> int:
    """Two times for each instance and for the case, and the origin."""
    return 2 * room + 3


def _decimal(amount: Fraction) -> Decimal:
    return EXACT.divide(amount.numerator, amount.denominator)
