"""A query in the shape that the builder edits; static/printing.js turns that back into text.

What the builder has no form for travels as text.
"""

from ..language.conditions import Case, Scope, Test
from ..language.tree import And, LabelSet, Leaf, Member, Or, Own, Query, Selector, Side, printed
from .fields import Json


def tree_of(query: Query) -> Json:
    if isinstance(query, Own):
        return {"kind": "OWN", "text": str(query)}
    if isinstance(query, Scope):
        return {"kind": "TEXT", "text": str(query)}
    if isinstance(query, Case):
        return {"kind": "CASE", "condition": _condition(query.condition)}
    if not isinstance(query, Leaf):
        children = list(map(tree_of, query.children))
        return {"kind": type(query).__name__.upper(), "children": children}
    count = query.cardinality
    qualifiers = (str(each).split(" ", 1) for each in query.qualifiers)
    return {
        "kind": "LEAF",
        "left": _side(query.left),
        "operator": str(query.operator),
        "right": None if query.right is None else _side(query.right),
        "qualifiers": [{"word": word, "value": value} for word, value in qualifiers],
        "comparison": count.comparison if count else "",
        "k": count.k if count else 1,
    }


def _side(side: Side) -> Json:
    members = side.labels if isinstance(side, LabelSet) else (side,)
    kind = ""
    if isinstance(side, LabelSet):
        kind = f"~{side.quantifier}" if side.complement else side.quantifier
    return {
        "set": kind,
        "labels": [each for each in members if isinstance(each, str)],
        "members": list(map(_member, members)),
    }


def _member(member: Member) -> Json:
    if isinstance(member, str):
        return {"text": printed(member), "condition": _condition(None)}
    return {"text": str(Selector(member.label)), "condition": _condition(member.condition)}


def _condition(condition: Query | None) -> Json:
    if isinstance(condition, And | Or):
        return {
            "joint": type(condition).__name__.upper(),
            "tests": list(map(_test, condition.children)),
        }
    return {"joint": "AND", "tests": [] if condition is None else [_test(condition)]}


def _test(test: Query) -> Json:
    if isinstance(test, Test) and test.literals:
        value = ", ".join(map(str, test.literals))
        return {"name": str(test.name), "comparison": test.comparison, "value": value}
    return {"text": f"({test})" if isinstance(test, And | Or) else str(test)}
