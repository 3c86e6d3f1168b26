"""Syntax errors that say where, what was expected, and which slip is likely."""

import re
import unicodedata

from lark import Lark, Token, UnexpectedInput, UnexpectedToken

from ..errors import QueryError
from ..text import nearest, quoted, visible
from .tree import Operator

_OPERATORS = [name for each in Operator for name in (each.value, each.long_name)]
_QUOTES = "'\"‘’“”„‚«»"
_CONTEXT = 60  # characters shown on each side of the caret

_NAMES = {
    "LABEL": "a label in quotes",
    "QUANTIFIER": "a set (ANY{…} or ALL{…})",
    "UNARY": "an operator (isC, isS, isE, isDF, isEF or isP)",
    "COMPARISON": "a cardinality (such as >= 2)",
    "NUMBER": "a whole number",
    "_NOT": "NOT",
    "_AND": "AND",
    "_OR": "OR",
    "_ARROW": "->",
    "_OPEN": "'('",
    "_CLOSE": "')'",
    "_OPEN_SET": "'{'",
    "_COMMA": "','",
    "_CLOSE_SET": "'}'",
    "$END": "the end of the query",
}


def at(text: str, position: int, reason: str, hint: str = "") -> QueryError:
    """An error that quotes the query's line with a caret under `position`."""
    start = text.rfind("\n", 0, position) + 1
    before, after = text[start:position], text[position:].split("\n", 1)[0].rstrip("\r")
    place = f"column {len(before) + 1}"
    if "\n" in text.rstrip():
        place = f"line {text.count(chr(10), 0, position) + 1}, {place}"
    before = visible("…" * (len(before) > _CONTEXT) + before[-_CONTEXT:])
    after = visible(after[:_CONTEXT] + "…" * (len(after) > _CONTEXT))
    lines = [f"{reason} (at {place})", f"  {before}{after}", f"  {' ' * _width(before)}^"]
    if hint:
        lines.append(f"hint: {hint}")
    return QueryError("\n".join(lines), f"{reason}; {hint}" if hint else reason, position)


def explain(text: str, error: UnexpectedInput, parser: Lark) -> QueryError:
    tokens, unlexed = _tokens(text, parser)
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    position = (tokens[-1].end_pos if at_end and tokens else error.pos_in_stream) or 0
    # Keywords need no space after them, so the parser may have stopped inside a word.
    while not at_end and position and text[position - 1 : position + 1].isalpha():
        position -= 1
    read = [token for token in tokens if (token.end_pos or 0) <= position]
    state = parser.parse_interactive("")
    for token in read:
        state.feed_token(token)
    expected = _accepted(set(state.choices()), read)
    names = [name for terminal, name in _NAMES.items() if terminal in expected]
    wanted = " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

    if (unclosed := _unclosed_quote(text, tokens, unlexed, position)) is not None:
        hint = "a quote is missing: write labels as 'A', and an apostrophe inside one as ''"
        return at(text, unclosed, "syntax error: expected a closing quote for this label", hint)
    word = re.match(r"\w+", text[position:])
    found = "" if at_end else word[0] if word else text[position : position + 1]
    return at(text, position, f"syntax error: expected {wanted}", _hint(found, expected, read))


def _tokens(text: str, parser: Lark) -> tuple[list[Token], int]:
    """The tokens up to the first character that begins none, and that character's offset."""
    tokens: list[Token] = []
    try:
        tokens.extend(parser.lex(text))
    except UnexpectedInput as error:
        return tokens, error.pos_in_stream or 0
    return tokens, len(text)


def _accepted(choices: set[str], read: list[Token]) -> set[str]:
    """LALR merges the states inside and outside brackets; tell them apart again."""
    kinds = [token.type for token in read]
    choices.discard("$END" if kinds.count("_OPEN") > kinds.count("_CLOSE") else "_CLOSE")
    if kinds and kinds[-1] in ("LABEL", "_CLOSE_SET"):
        if kinds.count("_OPEN_SET") > kinds.count("_CLOSE_SET"):
            return {"_COMMA", "_CLOSE_SET"}
        side = {"LABEL", "TILDE", "QUANTIFIER", "_OPEN_SET", "_COMMA", "_CLOSE_SET"}
        before = next((kind for kind in reversed(kinds) if kind not in side), None)
        return choices - {"UNARY", "_COMMA", "_CLOSE_SET"} if before == "BINARY" else {"UNARY"}
    return choices


def _unclosed_quote(text: str, tokens: list[Token], unlexed: int, position: int) -> int | None:
    """Where a label opens that never closes, or that runs on into the next label."""
    for token in tokens:
        if token.type == "LABEL" and token.end_pos == position:
            swallowed = re.search(r"\sis[A-Z]|,\s*.$", token) or re.match(
                r"\w[\w ]*'", text[position:]
            )
            if swallowed and text[position : position + 1].isalnum():
                return token.start_pos
    return position if position == unlexed < len(text) and text[position] in _QUOTES else None


def _hint(found: str, expected: set[str], read: list[Token]) -> str:
    last = read[-1] if read else Token("", "")
    keyword = found.upper() in ("AND", "OR", "NOT", "ANY", "ALL")
    word = found[:1].isalnum() and not keyword
    if last.type == "BINARY" and found.upper() in ("ANY", "ALL", "~"):
        return "sets on both sides are not allowed: write one leaf for each label of one side"
    if "LABEL" in expected and word:
        return f"a label needs quotes around it, as in {quoted(found)}"
    if last.type == "BINARY":
        return f"{last} needs a right side, as in 'A' {last} 'B'"
    if "UNARY" in expected and word:
        close = nearest(found, _OPERATORS)
        return f"{quoted(found)} is not an operator" + (
            f"; did you mean {close[0]}?" if close else ""
        )
    if last.type == "UNARY" and found and found in _QUOTES:
        return f"{last} takes no right side; join two leaves with AND or OR"
    if last.type == "_SEMICOLON":
        return "give one query at a time, or a file of them with --queries"
    if "_AND" in expected and found in ("&", "|"):
        return "in the text of a query, write AND and OR"
    return "" if read or found else "the query is empty; try 'A' isC"


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))
