"""One line of a Declare model, taken apart by declare.lark.

>>> parse_line("bind Order: tier, PO #")
Binding(attributes=['tier', 'PO #'])
"""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

from lark import Lark, Token, UnexpectedInput, v_args

from ...errors import QueryError
from ...language.tree import MAX_NESTING
from ...language.values import Window, literal_of
from ...text import quoted
from .data_conditions import IN_QUOTES, Clause, ConditionBuilder

FORM = "a constraint is Template[A, B] |activation condition |correlation condition |min,max,unit"

_BRACKETS = {"_OPEN": 1, "_CLOSE": -1}

Field = list[Clause] | Window | None


class Written(NamedTuple):
    """A constraint, before its template says what the parts mean."""

    template: str
    number: int | None
    labels: str
    fields: list[Field]
    comment: str
    unquoted: frozenset[str] = frozenset()
    """The values that stand in no quotes."""


class Declared(NamedTuple):
    label: str


class Binding(NamedTuple):
    attributes: list[str]


class Domain(NamedTuple):
    attributes: list[str]
    is_range: bool
    values: list[str]


ModelLine = Written | Declared | Binding | Domain


def parse_line(text: str) -> ModelLine:
    state = _parser().parse_interactive(text)
    field, depth, side, unquoted = None, 0, "", set()
    try:
        for token in state.iter_parse():
            field = token.end_pos if token.type == "_BAR" and not depth else field
            if token.type in ("TEXT", "ITEM") or (side and token.type == "PAIRED"):
                unquoted.add(side + token.strip())
            side = str(token) if token.type == "SIDE" else ""
            depth += _BRACKETS.get(token.type, 0)
            if depth > MAX_NESTING:
                raise QueryError(f"the condition nests deeper than the limit of {MAX_NESTING}")
        line: ModelLine = state.feed_eof()
    except UnexpectedInput as error:
        at_end = getattr(error, "token", None) is not None and error.token.type == "$END"  # type: ignore[attr-defined]
        raise _fault(text, field, len(text) if at_end else error.pos_in_stream or 0) from None
    return line._replace(unquoted=frozenset(unquoted)) if isinstance(line, Written) else line


def _fault(text: str, field: int | None, place: int) -> QueryError:
    """`field` is where the text behind the last bar begins."""
    if field is None:
        return QueryError(f"cannot read {quoted(text)}; {FORM}")
    written, rest = (text[start:].partition("|")[0].strip() for start in (field, place))
    if written[:1].isdigit() and "," in written:
        return QueryError(f"cannot read the time {quoted(written)}; write 0,5,d, with s, m, h or d")
    return QueryError(
        f"cannot read the condition {quoted(written) if written else 'behind the bar'} "
        f"{f'at {quoted(rest)}' if rest else 'to its end'}; a test is like A.amount > 5, "
        f"T.desk is risk, A.desk in (a, b) or same clerk; {IN_QUOTES} if it has signs in it"
    )


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("declare.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", transformer=_LineBuilder())


@v_args(inline=True)
class _LineBuilder(ConditionBuilder):
    def constraint(
        self, name: Token, count: Token | None, labels: Token, fields: list[Field], comment: str
    ) -> Written:
        number = None if count is None else int(count)
        return Written(name.strip(), number, labels[1:-1].strip(), fields, comment or "")

    def fields(self, *fields: Field) -> list[Field]:
        return list(fields)

    def field(self, content: Field) -> Field:
        return content

    def time(self, least: Token, most: Token, unit: Token) -> Window:
        lower, upper = (literal_of(bound + unit.lower()) for bound in (least, most))
        return Window(lower if lower.value else None, upper)

    def activity(self, label: Token) -> Declared:
        return Declared(str(label))

    def binding(self, labels: Token, attributes: Token) -> Binding:
        return Binding(_names(attributes))

    def domain(self, attributes: Token, values: Token) -> Domain:
        return Domain(_names(attributes), values.type == "RANGE", _names(values))


def _names(listed: str) -> list[str]:
    return [name.strip() for name in listed.split(",")]
