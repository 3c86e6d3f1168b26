"""The data conditions of a Declare constraint, as tests of the language.

A condition may speak of the activation (`A.`), of its target (`T.`), or of both. A query keeps
these apart, so a condition becomes alternatives, each with a part for either and for the pair.

>>> (only,) = clauses("T.amount > 5 and (T.desk is risk or T.desk is intake) and same clerk")
>>> print(only.partner, *only.pairings, sep="; ")
amount > 5 AND (desk = 'risk' OR desk = 'intake'); SAME clerk
"""

from __future__ import annotations

import re
from typing import NamedTuple

from ...errors import QueryError
from ...language.conditions import Test
from ...language.tree import MAX_NESTING, And, Or, Query
from ...language.values import Literal, Name, Pairing, literal, literal_of
from ...text import quoted

MAX_ALTERNATIVES = 64

_QUOTED = r""" "[^"]*" | '[^']*' """
_WORDS = r"[^()\s]+ (?: \s+ (?! (?:and|or)\b ) [^()\s]+ )*"
_PAIRING = re.compile(rf"(same|different) \s+ ({_WORDS})", re.I | re.X)
_TEST = re.compile(
    rf"""([ATB]) \. ( (?: (?!\s(?:and|or)\s) [^<>=!] )*? [^<>=!\s] )
    (?: \s+ (not\s+in|in) \s* \( ( (?:{_QUOTED}|[^()"'])* | [^()]* ) \)
      | (\s+is\s+not\s | \s+is\s | \s*(?:[<>=!]=|[<>=])) \s* ({_QUOTED}|{_WORDS}) )""",
    re.I | re.X,
)
_SIGNS = {"is": "=", "==": "=", "is not": "!="}
_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?")  # 007 is a code


class Clause(NamedTuple):
    own: Query | None = None
    partner: Query | None = None
    pairings: tuple[Pairing, ...] = ()

    def joined(self, other: Clause) -> Clause:
        own, partner = both(self.own, other.own), both(self.partner, other.partner)
        return Clause(own, partner, self.pairings + other.pairings)

    @property
    def sides(self) -> tuple[bool, bool, bool]:
        return self.own is not None, self.partner is not None, bool(self.pairings)


_OWN, _PARTNER = (True, False, False), (False, True, False)


def both(one: Query | None, other: Query | None) -> Query | None:
    return other if one is None else one if other is None else And((one, other))


def either(*tests: Query) -> Query:
    return Or(tests) if tests[1:] else tests[0]


def clauses(text: str) -> list[Clause]:
    if not text.strip():
        return [Clause()]
    reader = _Reader(text)
    found = reader.alternatives(0)
    if reader.rest:
        raise reader.stuck()
    return found


class _Reader:
    def __init__(self, text: str) -> None:
        self.rest = text.strip()

    def alternatives(self, depth: int) -> list[Clause]:
        found = self._conjunction(depth)
        while self._take(r"(?i)or\b"):
            found += self._conjunction(depth)
        for sides, place in ((_OWN, "own"), (_PARTNER, "partner")):
            if alike := [getattr(each, place) for each in found if each.sides == sides]:
                merged = Clause(**{place: either(*alike)})  # type: ignore[arg-type]
                found = [each for each in found if each.sides != sides] + [merged]
        return found

    def _conjunction(self, depth: int) -> list[Clause]:
        found = self._operand(depth)
        while self._take(r"(?i)and\b"):
            others = self._operand(depth)
            found = [one.joined(other) for one in found for other in others]
            if len(found) > MAX_ALTERNATIVES:
                raise QueryError(f"the condition has more than {MAX_ALTERNATIVES} alternatives")
        return found

    def _operand(self, depth: int) -> list[Clause]:
        if depth > MAX_NESTING:
            raise QueryError(f"the condition nests deeper than the limit of {MAX_NESTING}")
        if self._take(r"(?i)not\b"):
            first, *others = self._operand(depth + 1)
            if others or first.sides not in (_OWN, _PARTNER):
                raise QueryError("`not` goes before tests on A alone, or on T alone")
            own, partner = (None if test is None else ~test for test in first[:2])
            return [Clause(own, partner)]
        if self._take(r"\("):
            found = self.alternatives(depth + 1)
            if not self._take(r"\)"):
                raise self.stuck()
            return found
        if pairing := self._take(_PAIRING):
            return [Clause(pairings=(Pairing(Name(pairing[2], True), len(pairing[1]) == 4),))]
        if test := self._take(_TEST):
            return [_test(*test.groups(""))]
        raise self.stuck()

    def _take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        if found := re.match(pattern, self.rest):
            self.rest = self.rest[found.end() :].lstrip()
        return found

    def stuck(self) -> QueryError:
        where = f"at {quoted(self.rest)}" if self.rest else "to its end"
        hint = "a test is like A.amount > 5, T.desk is risk, A.desk in (a, b) or same clerk"
        return QueryError(f"cannot read the condition {where}; {hint}")


def _test(side: str, attribute: str, among: str, listed: str, sign: str, value: str) -> Clause:
    name, is_own = Name(attribute, True), side in "Aa"
    sign = _SIGNS.get(words := " ".join(sign.lower().split()), words)
    if other := re.fullmatch(r"([ATB])\.(.+)", value):
        if (other[1] == "A") == is_own or other[2] != attribute or sign not in ("=", "!="):
            raise QueryError(
                f"no query compares {side}.{attribute} with {value}; "
                "two values can only be the same attribute's, and the same or different"
            )
        return Clause(pairings=(Pairing(name, sign == "="),))
    test: Query
    if among:
        values = re.findall(rf"\s* ({_QUOTED}|[^,]*[^,\s])", listed, re.X)
        test = Test(name, "IN", tuple(map(_literal, values)))
        if len(among) > len("in"):
            test = Test(name, "LIKE", (literal("*"),)) & ~test  # a missing value passes no test
    else:
        test = Test(name, sign, (literal_of(value) if sign[0] in "<>" else _literal(value),))
    return Clause(own=test) if is_own else Clause(partner=test)


def _literal(value: str) -> Literal:
    if re.fullmatch(_QUOTED, value, re.X):
        return literal(value[1:-1])
    if value.lower() in ("true", "false"):
        return literal(value.lower() == "true")
    return literal_of(value) if _NUMBER.fullmatch(value) else literal(value)
