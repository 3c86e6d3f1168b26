"""Syntax errors that say where, what was expected, and which slip is likely."""

import re

from lark import Lark, Token, UnexpectedInput, UnexpectedToken

from ..errors import QueryError
from ..text import quoted, suggestion
from .operators import Operator
from .places import at
from .values import OWN_RULES_HINT, UNITS_HINT

_OPERATORS = [name for each in Operator for name in (each.value, each.long_name)]
_QUOTES = "'\"‘’“”„‚«»"
_QUALIFIERS = ("WITHIN", "AFTER", "SAME", "DIFFERENT")
_TEST = re.compile(
    r"""(?:[\w:]+|`[^`]*`)\s*(?:[<>=!≤≥≠]+|\sLIKE\b|\sIN\b)\s*(?:'[^']*'|\{[^}]*}|[\w.:+-]+)""",
    re.IGNORECASE,
)

_NAMES = {
    "LABEL": "a label in quotes",
    "QUANTIFIER": "a set (ANY{…} or ALL{…})",
    "NAME": "the name of an attribute",
    "UNARY": "an operator (isC, isS, isE, isDF, isEF, isP, isDP or isEP)",
    "UNEQUAL": "a comparison (=, !=, <, <=, >, >=, IN or LIKE)",
    "VALUE": "a value (text in quotes, a number, a date, a duration, TRUE or FALSE)",
    "GAP": "a duration (such as 90d)",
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
    "_CLOSE_CONDITION": "']'",
    "$END": "the end of the query",
}


def explain(text: str, error: UnexpectedInput, tokens: list[Token], parser: Lark) -> QueryError:
    """`tokens` are those that were read before the parser stopped."""
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    position = (tokens[-1].end_pos if at_end and tokens else error.pos_in_stream) or 0
    read = [token for token in tokens if (token.end_pos or 0) <= position]
    state = parser.parse_interactive("")
    for token in read:
        state.feed_token(token)
    expected = state.accepts()
    # These tokens also serve in a test, where another name says more.
    shown = expected - ({"LABEL", "COMPARISON"} if expected & {"VALUE", "UNEQUAL"} else set())
    if read and read[-1].type == "NAME":  # few names are calendar parts
        shown -= {"_OPEN"}
    names = [name for terminal, name in _NAMES.items() if terminal in shown] or ["'['"]
    wanted = " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

    if (unclosed := _unclosed_quote(text, read, position, parser)) is not None:
        hint = "a quote is missing: write labels as 'A', and an apostrophe inside one as ''"
        return at(text, unclosed, "syntax error: expected a closing quote for this label", hint)
    rest = "" if at_end else text[position:][:200]
    word = re.match(r"\w+", rest)
    found = word[0] if word else rest[:1]
    hint = _hint_beyond_the_paper(found, rest, expected, read) or _hint(found, expected, read)
    if parser.options.start == ["selection"]:
        hint = _hint_for_a_selector(found, expected, read) or hint
    return at(text, position, f"syntax error: expected {wanted}", hint)


def _unclosed_quote(text: str, read: list[Token], position: int, parser: Lark) -> int | None:
    """Where a label opens that never closes, or that runs on into the next label."""
    rest = text[position:]
    if read and (token := read[-1]).type == "LABEL" and token.end_pos == position:
        swallowed = re.search(r"\sis[A-Z]|,\s*.$", token) or re.match(r"\w[\w ]*'", rest)
        if swallowed and rest[:1].isalnum():
            return token.start_pos
    closes = re.match(parser.get_terminal("LABEL").pattern.to_regexp(), rest)
    return position if rest and rest[0] in _QUOTES and not closes else None


def _hint_beyond_the_paper(found: str, rest: str, expected: set[str], read: list[Token]) -> str:
    last = read[-1] if read else Token("", "")
    if "_CASE" in expected and (test := _TEST.match(rest)):
        return f"to test the case, write CASE[{test[0]}]; to test an instance, *[{test[0]}] isC"
    if "_CASE" in expected and found.upper() == "CASE":
        return "the condition goes in square brackets, as in CASE[Age > 70]"
    after_number = last.type in ("GAP", "VALUE") and last[-1].isdigit() and found.isalpha()
    if "GAP" in expected or (after_number and found[0].lower() in "mshdwy"):
        return UNITS_HINT
    if "VALUE" in expected and found:
        return _hint_for_a_value(found, last)
    if last.type == "_CLOSE_SET" and found == "[":
        return (
            "a condition goes on each member, as in {'A'[isS], 'B'[isS]}; "
            "to count several labels together, write *[activity IN {'A', 'B'} AND isS]"
        )
    if last.type == "UNARY" and found.upper() in _QUALIFIERS:
        return f"{last} has no partner, so it takes no {found.upper()}"
    if "UNEQUAL" in expected and found == "]":
        return f"to ask whether there is a value, write {last} LIKE '*'"
    if "UNEQUAL" in expected and re.match(r"[+*/]|-\s", rest):
        return f"a test does no arithmetic; for that, {OWN_RULES_HINT}"
    if "UNEQUAL" in expected and found:
        return "a name with spaces or other signs goes in backquotes, as in `Case type`"
    if last.type == "NUMBER" and found.upper() in _QUALIFIERS:
        return f"the cardinality comes last, after {found.upper()} …"
    if "_CLOSE_CONDITION" in expected and found and found in "<>=≤≥":
        return "a test takes no cardinality: it asks for one partner"
    if "NAME" in expected and found and found in _QUOTES:
        return "a name stands bare or in backquotes; for the label, write activity = 'A'"
    return ""


def _hint_for_a_value(found: str, sign: Token) -> str:
    """A word in the place of a literal is text without its quotes, or a second attribute."""
    quotes = f"text needs quotes around it, as in {quoted(found)}"
    rule = f"to compare two attributes, {OWN_RULES_HINT}"
    if found == "`" or (found[0].isalpha() and sign.type == "COMPARISON" and sign != "="):
        return f"a test compares with a fixed value; {rule}"
    if not found[0].isalpha():
        return ""
    return f"{quotes}; {rule}" if sign.type in ("COMPARISON", "UNEQUAL") else quotes


def _hint_for_a_selector(found: str, expected: set[str], read: list[Token]) -> str:
    if not (read or found):
        return "the selector is empty; try 'A', or * for all instances"
    if found.upper() == "CASE":
        return "to keep to some cases, use --where or Result.instances"
    if "_AND" not in expected and expected & {"$END", "_CLOSE"} and found[:1].isalpha():
        return (
            "a selector is a label with a condition, as in 'A'[NOT isEF 'B'], and not a query; "
            "to keep to the cases that match a query, use --where or Result.instances"
        )
    return ""


def _hint(found: str, expected: set[str], read: list[Token]) -> str:
    last = read[-1] if read else Token("", "")
    keyword = found.upper() in ("AND", "OR", "NOT", "ANY", "ALL")
    word = found[:1].isalnum() and not keyword
    if last.type in ("BINARY", "OWN") and found.upper() in ("ANY", "ALL", "~"):
        return "sets on both sides are not allowed: write one leaf for each label of one side"
    if "LABEL" in expected and word:
        return f"a label needs quotes around it, as in {quoted(found)}"
    if last.type == "BINARY":
        return f"{last} needs a right side, as in 'A' {last} 'B'"
    if "UNARY" in expected and word:
        return f"{quoted(found)} is not an operator{suggestion(found, _OPERATORS)}"
    if last.type == "UNARY" and found and found in _QUOTES:
        return f"{last} takes no right side; join two leaves with AND or OR"
    if last.type == "_SEMICOLON":
        return "give one query at a time, or a file of them with --queries"
    if "_AND" in expected and found in ("&", "|"):
        return "in the text of a query, write AND and OR"
    return "" if read or found else "the query is empty; try 'A' isC"
