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
from .tree import (
    MAX_DEPTH,
    And,
    Cardinality,
    Implies,
    LabelSet,
    Leaf,
    Not,
    Operator,
    Or,
    Query,
    Side,
)

MAX_LENGTH = 1_000_000

OPERATORS = {name.casefold(): each for each in Operator for name in (each.value, each.long_name)}


def parse(text: str) -> Query:
    """Parse a query, or raise a `QueryError` that points at the fault."""
    if not isinstance(text, str):
        raise QueryError(f"a query is text, not {type(text).__name__}")
    if len(text) > MAX_LENGTH:
        raise QueryError(f"the query is longer than the limit of {MAX_LENGTH:,} characters")
    state = _parser().parse_interactive(text)
    position = depth = 0
    try:
        for token in state.iter_parse():
            position = token.start_pos or 0
            depth += (token.type == "_OPEN") - (token.type == "_CLOSE")
            if depth > MAX_DEPTH:
                raise QueryError(f"the query nests deeper than the limit of {MAX_DEPTH} levels")
        query: Query = state.feed_eof()
    except UnexpectedInput as error:
        raise diagnosis.explain(text, error, _parser()) from None
    except QueryError as error:
        raise diagnosis.at(text, position, error.reason) from None
    return query


def as_query(query: Query | str) -> Query:
    return query if isinstance(query, Query) else parse(query)


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", transformer=_Builder())


@v_args(inline=True)
class _Builder(Transformer[Token, Query]):
    def implication(self, premise: Query, conclusion: Query) -> Query:
        return Implies(premise, conclusion)

    def disjunction(self, *operands: Query) -> Query:
        return Or(operands)

    def conjunction(self, *operands: Query) -> Query:
        return And(operands)

    def negation(self, operand: Query) -> Query:
        return Not(operand)

    def unary(self, left: Side, name: Token, cardinality: Cardinality | None) -> Query:
        return Leaf(left, _operator(name), None, cardinality)

    def binary(self, left: Side, name: Token, right: Side, count: Cardinality | None) -> Query:
        return Leaf(left, _operator(name), right, count)

    def set(self, tilde: Token | None, quantifier: Token, *labels: str) -> LabelSet:
        return LabelSet("ANY" if quantifier.upper() == "ANY" else "ALL", labels, tilde is not None)

    def label(self, token: Token) -> str:
        quote, text = token[0], token[1:-1]
        return text.replace(quote * 2, quote) if quote in "'\"" else text

    def cardinality(self, sign: Token, digits: Token) -> Cardinality:
        comparison: Any = {"≤": "<=", "≥": ">="}.get(sign, str(sign))
        # Twenty digits are past the limit already, and int() refuses thousands.
        return Cardinality(comparison, int(digits.lstrip("0")[:20] or "0"))


def _operator(name: Token) -> Operator:
    # Matching in any letter case also lets in the Turkish dotted and dotless i.
    return OPERATORS[name.replace("İ", "i").upper().casefold()]
