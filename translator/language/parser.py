"""Text to syntax tree.

>>> parse('"A" isDirectlyFollowed “B” ≥ 2; # pasted from a document')
poql.parse("'A' isDF 'B' >= 2")
"""

from functools import cache
from importlib.resources import files
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from ..errors import QueryError
from . import diagnosis
from .conditions import Case, Scope, Test
from .operators import Cardinality, Operator, OwnOperator
from .places import Place, fault
from .tree import (
    MAX_DEPTH,
    And,
    Implies,
    LabelSet,
    Leaf,
    Member,
    Not,
    Open,
    Or,
    Own,
    Query,
    Selector,
    Side,
    This,
)
from .values import Literal, Name, Pairing, Qualifier, Window, literal, literal_of

MAX_LENGTH = 1_000_000

OPERATORS = {name.casefold(): each for each in Operator for name in (each.value, each.long_name)}

_SIGNS = {"≤": "<=", "≥": ">=", "≠": "!=", "<>": "!="}
_BRACKETS = {"_OPEN": 1, "_CLOSE": -1}


def parse(text: str) -> Query:
    """Parse a query, or raise a `QueryError` that points at the fault."""
    return _parse(text, is_pattern=False)


def parse_pattern(text: str) -> Query:
    """The same for a query that may have open labels, such as `?x`."""
    return _parse(text, is_pattern=True)


def parse_selector(text: str) -> Query:
    """A selector or a set, perhaps in scopes, as the query that it `isC`."""
    return _parse(text, is_pattern=False, start="selection")


def _parse(text: str, is_pattern: bool, start: str = "start") -> Query:
    if not isinstance(text, str):
        raise QueryError(f"a query is text, not {type(text).__name__}")
    if len(text) > MAX_LENGTH:
        raise QueryError(f"the query is longer than the limit of {MAX_LENGTH:,} characters")
    state = _parser(start).parse_interactive(text)
    read: list[Token] = []
    depth = 0
    try:
        for token in state.iter_parse():
            read.append(token)
            token.value = text  # so that `_place` can tell where a token stands
            depth += _BRACKETS.get(token.type, 0)
            if depth > MAX_DEPTH:
                raise QueryError(f"the query nests deeper than the limit of {MAX_DEPTH} levels")
            if token.type == "OPEN_LABEL" and not is_pattern:
                hint = "to try each activity in its place, use poql mine or Log.mine"
                raise fault(_place(token), f"{token[:60]} is an open label", hint)
        query: Query = state.feed_eof()
    except UnexpectedInput as error:
        raise diagnosis.explain(text, error, read, _parser(start)) from None
    except QueryError as error:
        located = error.position is not None
        raise (error if located else fault(_place(read[-1]), error.reason)) from None
    return query


def as_query(query: Query | str) -> Query:
    if not isinstance(query, Query):
        return parse(query)
    if query.is_condition:
        raise QueryError(f"{query} is a condition; put it in where(…) or case(…)")
    return query


@cache
def _parser(start: str) -> Lark:
    grammar = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=start, transformer=_Builder())


@v_args(inline=True)
class _Builder(Transformer[Token, Query]):
    def implication(self, premise: Query, conclusion: Query) -> Query:
        return Implies(premise, conclusion)

    def disjunction(self, *operands: Query) -> Query:
        return Or(operands) if operands[1:] else operands[0]

    def conjunction(self, *operands: Query) -> Query:
        return And(operands) if operands[1:] else operands[0]

    def negation(self, operand: Query) -> Query:
        return Not(operand)

    def unary(self, left: Side, name: Token, cardinality: Cardinality | None) -> Query:
        return Leaf(left, _operator(name), None, cardinality)

    def binary(
        self, left: Side, name: Token, right: Side, qualifiers: Any, count: Cardinality | None
    ) -> Query:
        return Leaf(left, _operator(name), right, count, qualifiers)

    def set(self, tilde: Token | None, quantifier: Token, *labels: Member) -> LabelSet:
        return LabelSet("ANY" if quantifier.upper() == "ANY" else "ALL", labels, tilde is not None)

    def cardinality(self, sign: Token, digits: Token) -> Cardinality:
        comparison: Any = _SIGNS.get(sign, str(sign))
        # Twenty digits are past the limit already, and int() refuses thousands.
        return Cardinality(comparison, int(digits.lstrip("0")[:20] or "0"))

    def selector(self, token: Token, condition: Query | None = None) -> Member:
        if token.type == "LABEL":
            return _unquoted(token) if condition is None else Selector(_unquoted(token), condition)
        return Selector(None if token == "*" else Open(token[1:]), condition)

    def selection(self, side: Side) -> Query:
        return Leaf(side, Operator.CONTAINED)

    def case(self, condition: Query) -> Query:
        return Case(condition)

    def own_leaf(self, name: Token) -> Query:
        return Own(name[:], False, _place(name))

    def own_test(self, name: Token) -> Query:
        return Own(name[:], True, _place(name))

    def scope(self, word: Token, *parts: Any) -> Query:
        return Scope(word.upper() == "ONLY", parts[:-1], parts[-1])

    def qualifiers(self, *qualifiers: Qualifier) -> tuple[Qualifier, ...]:
        return qualifiers

    def within(self, word: Token, one: Token, other: Token | None) -> Window:
        least = None if other is None else _literal(one)
        return Window(least, _literal(other or one), _place(word))

    def after(self, word: Token, least: Token) -> Window:
        return Window(_literal(least), None, _place(word))

    def pairing(self, word: Token, name: Name) -> Pairing:
        return Pairing(name, same=len(word) == len("SAME"))

    def name(self, token: Token) -> Name:
        backquoted = token[0] == "`"
        return Name(_unquoted(token) if backquoted else token[:], backquoted, _place(token))

    def calendar_part(self, word: Token, whole: Token) -> Name:
        return self.name(whole).in_part(word[:], _place(word))

    def test(self, name: Name, sign: Token, *literals: Token) -> Query:
        comparison = sign.type if sign.isalpha() else _SIGNS.get(sign, str(sign))
        return Test(name, comparison, tuple(map(_literal, literals)))

    def relation(self, name: Token, right: Side | None = None, qualifiers: Any = ()) -> Query:
        return Leaf(This(), _operator(name), right, None, qualifiers)


def _place(token: Token) -> Place:
    return Place(token.value, token.start_pos or 0)


def _unquoted(token: Token) -> str:
    quote, text = token[0], token[1:-1]
    return text.replace(quote * 2, quote) if quote in "'\"`" else text


def _literal(token: Token) -> Literal:
    if token.type == "LABEL":
        return literal(_unquoted(token), _place(token))
    if token.type == "TRUTH":
        return literal(token.upper() == "TRUE", _place(token))
    return literal_of(token[:], _place(token))


def _operator(name: Token) -> Operator | OwnOperator:
    if name.type == "OWN":
        return OwnOperator.of(name[:], _place(name))
    # Matching in any letter case also lets in the Turkish dotted and dotless i.
    return OPERATORS[name.replace("İ", "i").upper().casefold()]
