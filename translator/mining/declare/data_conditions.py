"""The data conditions of a Declare constraint, as tests of the language.

A condition may speak of the activation (`A.`), of its target (`T.` or `B.`), or of both. A query
keeps these apart, so a condition becomes alternatives, each with a part for either and for the
pair. In `T.amount > 5 and same clerk`, the target's part is `amount > 5`, and the pair's is
`SAME clerk`.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from lark import Token, Transformer, v_args

from ...errors import QueryError
from ...language.conditions import Test
from ...language.tree import And, Or, Query
from ...language.values import Literal, Name, Pairing, literal, literal_of
from ...text import quoted

MAX_ALTERNATIVES = 64

IN_QUOTES = "put text in quotes"
_SIGNS = {"is": "=", "==": "=", "is not": "!=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">="}
_NUMBER = re.compile(r"[+-]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)(e[+-]?[0-9]{1,2})?", re.I)
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9]{2}:[0-9:.Z+-]+)?")
_FIGURES = re.compile(r"[0-9.\s,+*/^%-]*")
_CALCULATION = re.compile(r"[0-9][\s,+*^]|[0-9]\.\.")  # 007, 18-25 and 1.2.3 are codes


class Clause(NamedTuple):
    own: Query | None = None
    partner: Query | None = None
    pairings: tuple[Pairing, ...] = ()

    def joined(self, other: Clause) -> Clause:
        own, partner = both(self.own, other.own), both(self.partner, other.partner)
        return Clause(own, partner, self.pairings + other.pairings)

    def turned(self) -> Clause:
        return Clause(self.partner, self.own, self.pairings)

    @property
    def sides(self) -> tuple[bool, bool, bool]:
        return self.own is not None, self.partner is not None, bool(self.pairings)


_OWN, _PARTNER = (True, False, False), (False, True, False)


def both(one: Query | None, other: Query | None) -> Query | None:
    return other if one is None else one if other is None else And((one, other))


def either(*tests: Query) -> Query:
    return Or(tests) if tests[1:] else tests[0]


@v_args(inline=True)
class ConditionBuilder(Transformer[Token, object]):
    """Each rule of a condition in declare.lark gives its alternatives."""

    def alternatives(self, *operands: list[Clause]) -> list[Clause]:
        found = [clause for operand in operands for clause in operand]
        merged = [each for each in found if each.sides not in (_OWN, _PARTNER)]
        if own := [each.own for each in found if each.own is not None and each.sides == _OWN]:
            merged.append(Clause(own=either(*own)))
        if partner := [c.partner for c in found if c.partner is not None and c.sides == _PARTNER]:
            merged.append(Clause(partner=either(*partner)))
        return merged

    def conjunction(self, found: list[Clause], *operands: list[Clause]) -> list[Clause]:
        for operand in operands:
            if len(found) * len(operand) > MAX_ALTERNATIVES:
                raise QueryError(f"the condition has more than {MAX_ALTERNATIVES} alternatives")
            found = [one.joined(other) for one in found for other in operand]
        return found

    def negation(self, operand: list[Clause]) -> list[Clause]:
        first, *others = operand
        if others or first.sides not in (_OWN, _PARTNER):
            raise QueryError("`not` goes before tests on A alone, or on T alone")
        own, partner = (None if test is None else ~test for test in first[:2])
        return [Clause(own, partner)]

    def pairing(self, word: Token, name: Token) -> list[Clause]:
        return [Clause(pairings=(Pairing(_name(name), len(word) == len("same")),))]

    def test(self, side: Token, name: Token, sign: Token, value: Token) -> list[Clause]:
        is_equality = _sign(sign) in ("=", "!=")
        compared = _literal(value) if is_equality else literal_of(str(value))
        return _on(side, Test(_name(name), _sign(sign), (compared,)))

    def comparison(
        self, side: Token, name: Token, sign: Token, other_side: Token, other: Token
    ) -> list[Clause]:
        is_equality = _sign(sign) in ("=", "!=")
        if is_equality and str(other) == str(name) and _is_own(side) != _is_own(other_side):
            return [Clause(pairings=(Pairing(_name(name), _sign(sign) == "="),))]
        if is_equality and side.isupper() and other_side.islower() and not other.startswith(name):
            return self.test(side, name, sign, Token("TEXT", other_side + other))  # t.jones
        raise QueryError(
            f"no query compares {side}{name} with {other_side}{other}; "
            "two values can only be the same attribute's, and the same or different"
        )

    def membership(self, side: Token, name: Token, word: Token, *items: Token) -> list[Clause]:
        for item in items:
            if item.type == "ITEM" and re.match(r"[ATB]\.(?!\w\.)\w", item):
                raise QueryError(f"a list holds values, and not {item.strip()}; {IN_QUOTES}")
        test: Query = Test(_name(name), "IN", tuple(map(_literal, items)))
        if len(word) > len("in"):  # a missing value passes no test, so it is not `not in` either
            test = Test(_name(name), "LIKE", (literal("*"),)) & ~test
        return _on(side, test)


def _is_own(side: Token) -> bool:
    return side.upper() == "A."


def _on(side: Token, test: Query) -> list[Clause]:
    return [Clause(own=test) if _is_own(side) else Clause(partner=test)]


def _name(token: Token) -> Name:
    return Name(str(token), backquoted=True)


def _sign(token: Token) -> str:
    words = " ".join(token.lower().split())
    return _SIGNS.get(words, words)


def _literal(token: Token) -> Literal:
    value = token.strip()
    if token.type == "QUOTED":
        return literal(value[1:-1])
    if value.lower() in ("true", "false"):
        return literal(value.lower() == "true")
    if _NUMBER.fullmatch(value) or _DATE.fullmatch(value):
        return literal_of(value.removesuffix("."))
    if _FIGURES.fullmatch(value) and _CALCULATION.search(value):
        raise QueryError(f"{quoted(value)} is not a number; write one as -1500.5, and {IN_QUOTES}")
    return literal(value)
