r"""Selectors, conditions and scopes to rules. Each is known by its own text.

    picks(T,I,S)     the selector S picks instance I, as `label(T,I,A)` says of a label
    passes(C,T,I)    I passes the condition C
    meets(C,T,I)     a fact: the value of I is as the test C asks

In `CASE[…]`, the constant `case` stands in for I.

>>> from poql import parse
>>> print(*selector_rules(parse("'A'[x > 1 AND NOT isE] isC").left), sep="\n")
picks(T,I,"'A'[x > 1 AND NOT(isE)]") :- label(T,I,"A"), passes("x > 1 AND NOT(isE)",T,I).
passes("x > 1 AND NOT(isE)",T,I) :- meets("x > 1",T,I), passes("NOT(isE)",T,I).
#defined meets/3.
passes("NOT(isE)",T,I) :- instance(T,I), not passes("isE",T,I).
passes("isE",T,I) :- end(T,I).
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import assert_never

from ..errors import QueryError
from ..language.conditions import Case, Scope, Test
from ..language.operators import Operator, OwnOperator
from ..language.own import PREFIX
from ..language.tree import And, LabelSet, Leaf, Member, Not, Open, Or, Own, Query, This, printed
from ..language.values import Pairing, Window
from ..language.wildcards import like
from .order import Order
from .terms import string

_ALONE = {Operator.START: "start(T,I)", Operator.END: "end(T,I)"}
_PAIRS = {
    Operator.DIRECTLY_FOLLOWED: "directly(T,I,J)",
    Operator.EVENTUALLY_FOLLOWED: "before(T,I,J)",
    Operator.DIRECTLY_PRECEDED: "directly(T,J,I)",
    Operator.EVENTUALLY_PRECEDED: "before(T,J,I)",
    Operator.PARALLEL: "parallel(T,I,J)",
}
_NEVER = "instance(T,I), #false"


def key(part: Member | Query) -> str:
    return string(str(part) if isinstance(part, Query) else printed(part))


def window_key(leaf: Leaf) -> str:
    windows = " ".join(map(str, leaf.windows))
    return string(f"{windows} before" if leaf.operator.is_past else windows)


def as_test(leaf: Leaf) -> Leaf:
    """What a leaf asks of each of its instances."""
    return replace(leaf, left=This(), cardinality=None)


def selector_rules(member: Member) -> Iterator[str]:
    label, condition = (
        (member, None) if isinstance(member, str) else (member.label, member.condition)
    )
    if isinstance(label, Open):
        raise QueryError(f"{label} is an open label; fill it first")
    body = f"label(T,I,{'_' if label is None else string(label)})"
    body += "" if condition is None else f", {passing(condition)}"
    yield f"picks(T,I,{key(member)}) :- {body}."
    if condition is not None:
        yield from condition_rules(condition)


def passing(condition: Query, subject: str = "I") -> str:
    """The atom that says so."""
    is_fact = isinstance(condition, Test) and not is_about_the_label(condition, subject)
    return f"{'meets' if is_fact else 'passes'}({key(condition)},T,{subject})"


def condition_rules(condition: Query, subject: str = "I") -> Iterator[str]:
    for node in condition.walk():
        head, operands = passing(node, subject), [passing(c, subject) for c in node.children]
        if isinstance(node, Leaf):
            yield from _relation_rules(head, node)
        elif isinstance(node, Test):
            is_label = is_about_the_label(node, subject)
            yield from _label_rules(head, node) if is_label else ["#defined meets/3."]
        elif isinstance(node, Own):
            yield f"{head} :- {PREFIX}{node.name}(T,I), label(T,I,_)."
        elif isinstance(node, Not):
            domain = "instance(T,I)" if subject == "I" else "trace(T)"
            yield f"{head} :- {domain}, not {operands[0]}."
        elif isinstance(node, And):
            yield f"{head} :- {', '.join(operands)}."
        else:
            assert isinstance(node, Or)
            yield from (f"{head} :- {operand}." for operand in operands)


def is_about_the_label(test: Test, subject: str) -> bool:
    is_text = all(each.kind == "text" for each in test.literals)
    return is_text and test.name.built_in(of_case=subject != "I") == "activity"


def _label_rules(head: str, test: Test) -> Iterator[str]:
    texts = [string(each.value) for each in test.literals]
    if test.comparison == "LIKE":
        yield f"#defined like/2.\n{head} :- label(T,I,A), like(A,{texts[0]})."
    elif test.comparison == "!=":
        yield f"{head} :- label(T,I,A), A != {texts[0]}."
    else:
        yield from [f"{head} :- label(T,I,{text})." for text in texts] or [f"{head} :- {_NEVER}."]


def like_facts(query: Query, activities: Iterable[str]) -> str:
    """Which labels fit each pattern of the query. A program has no way to tell."""
    tests = (node for node in query.walk(conditions=True) if isinstance(node, Test))
    asked = (t for t in tests if t.comparison == "LIKE" and t.name.built_in() == "activity")
    patterns = dict.fromkeys(test.literals[0].value for test in asked)
    fits = ((a, pattern) for a in activities for pattern in patterns if like(pattern, a))
    return "\n".join(f"like({string(label)},{string(pattern)})." for label, pattern in fits)


def _relation_rules(head: str, test: Leaf) -> Iterator[str]:
    """An operator as a test. One and the same partner J meets all qualifiers.

    isEF 'B' WITHIN 1h SAME x    passes(…,T,I) :- before(T,I,J), picks(T,J,"'B'"),
                                                  in_time("WITHIN 1h",T,I,J), same("x",T,I,J).
    """
    if (right := test.right) is None:
        yield f"{head} :- {_ALONE[test.built_in]}."
        return
    pair, qualifiers = _pair(test.operator), "".join(f", {q}" for q in _qualifiers(test))
    if not isinstance(right, LabelSet):
        yield f"{head} :- {pair}, picks(T,J,{key(right)}){qualifiers}."
        yield from selector_rules(right)
    elif right.complement:
        others = ", ".join(["activity(B)", *(f"B != {string(str(a))}" for a in right.labels)])
        reaches = f"reaches({key(test)},T,I,B)"
        yield f"{reaches} :- {pair}, label(T,J,B){qualifiers}."
        link = "," if right.quantifier == "ANY" else " :"
        yield f"{head} :- instance(T,I), {reaches}{link} {others}."
    else:
        each = [replace(test, right=member) for member in right.labels]
        bodies = list(map(passing, each))
        if right.quantifier == "ALL":
            bodies = [", ".join(["instance(T,I)", *bodies])]
        yield from (f"{head} :- {body}." for body in bodies or [_NEVER])
        for single in each:
            yield from _relation_rules(passing(single), single)


def _pair(operator: Operator | OwnOperator) -> str:
    if isinstance(operator, OwnOperator):
        return f"{PREFIX}{operator.name}(T,I,J), label(T,I,_)"
    return _PAIRS[operator]


def _qualifiers(test: Leaf) -> Iterable[str]:
    def atoms(qualifier: Window | Pairing) -> str:
        match qualifier:
            case Window():  # one atom for all of them
                return f"in_time({window_key(test)},T,I,J)"
            case Pairing(name, same) if name.built_in() == "activity":
                return f"label(T,I,A), {'' if same else 'not '}label(T,J,A)"
            case Pairing(name, same):
                return f"{'same' if same else 'different'}({string(str(name))},T,I,J)"
        assert_never(qualifier)

    return dict.fromkeys(map(atoms, test.qualifiers))


def case_rules(number: int, case: Case) -> Iterator[str]:
    yield f"holds({number},T) :- {passing(case.condition, 'case')}."
    yield from condition_rules(case.condition, "case")


def scope_rules(number: int, scope: Scope, outer: str, order: Order) -> Iterator[str]:
    """The scope's own trace, with an order of its own. `outer` is the ending of the one around."""
    for member in scope.selectors:
        yield from (order.inside(outer, rule) for rule in selector_rules(member))
    picked = [f"outer_picks(T,I,{key(member)})" for member in scope.selectors]
    if not scope.keeps:
        picked = [", not ".join(["outer_label(T,I,_)", *picked])]
    for rule in [f"kept(T,I) :- {body}." for body in picked] or ["#defined kept/2."]:
        yield order.inside(f"_{number}", rule, outer)
    yield from order.of_scope(scope, f"_{number}", outer)
