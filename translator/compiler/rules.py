"""Queries to rules.

Each node of a query gets a number N, and rules for `holds(N,T)`: the node holds on trace T.

>>> from poql import parse
>>> print(query_rules(parse("NOT('A' isDF 'B' >= 2)")))
% 1: NOT(2)
holds(1,T) :- trace(T), not holds(2,T).
<BLANKLINE>
% 2: 'A' isDF 'B' >= 2
satisfies(2,T,I) :- label(T,I,"A"), directly_followed(T,I,"B").
holds(2,T) :- trace(T), #count{ I : satisfies(2,T,I) } >= 2.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ..language.conditions import Case, Scope
from ..language.needs import is_plain
from ..language.operators import Operator
from ..language.own import OF_OPERATORS, PREFIX
from ..language.semantics import Meaning
from ..language.tree import And, Implies, LabelSet, Leaf, Not, Or, Own, Query, Side, members
from . import selectors
from .encodings import encoding
from .order import Order, relations
from .terms import comment, string

PREDICATES = {
    Operator.START: "start",
    Operator.END: "end",
    **{operator: predicate.name for operator, predicate in OF_OPERATORS.items()},
}
_DEFINITIONAL = Order()


class Node(NamedTuple):
    number: int
    query: Query
    children: list[int]


def numbered(query: Query, root: int = 1) -> list[Node]:
    """The nodes in reading order, numbered from `root`."""
    nodes: list[Node] = []
    pending: list[tuple[Query, list[int]]] = [(query, [])]
    while pending:
        part, siblings = pending.pop()
        node = Node(root + len(nodes), part, [])
        siblings.append(node.number)
        nodes.append(node)
        pending.extend((child, node.children) for child in reversed(part.children))
    return nodes


def query_rules(query: Query, root: int = 1, order: Order = _DEFINITIONAL) -> str:
    """All rules of a query, each node's under a comment. It holds where `holds(root,T)` does."""
    blocks, endings = [], {root: ""}
    for node in numbered(query, root):
        ending = endings[node.number]
        rules = [order.inside(ending, rule) for rule in _node_rules(node)]
        if isinstance(node.query, Scope):
            rules += selectors.scope_rules(node.number, node.query, ending, order)
            ending = f"_{node.number}"
        endings.update(dict.fromkeys(node.children, ending))
        blocks.append("\n".join(dict.fromkeys(rules)))
    leaves = [node for node in query.walk(conditions=True) if isinstance(node, Leaf)]
    if any(leaf.operator.is_past for leaf, _ in relations(query)):
        blocks.append(order.past)
    if any(leaf.qualifiers for leaf in leaves):
        blocks.append(encoding("qualifiers").strip())
    return "\n\n".join(blocks)


def semantics_facts(semantics: Meaning) -> str:
    readings = {"vacuous": semantics.vacuous, "reflexive": semantics.reflexive}
    return "\n".join(f"{name}." if on else f"#defined {name}/0." for name, on in readings.items())


def _node_rules(node: Node) -> Iterator[str]:
    number, part, children = node
    if not children:
        yield comment(f"{number}: {part}")
    if isinstance(part, Leaf):
        yield from _leaf_rules(number, part)
    elif isinstance(part, Case):
        yield from selectors.case_rules(number, part)
    elif isinstance(part, Own):
        yield f"holds({number},T) :- {PREFIX}{part.name}(T)."
    else:
        yield comment(f"{number}: {_outline(part, children)}")
        yield connective_rules(node)


def _outline(part: Query, children: list[int]) -> str:
    if isinstance(part, Scope | Not):
        return f"{part.heading if isinstance(part, Scope) else 'NOT'}({children[0]})"
    words: dict[type[Query], str] = {And: " AND ", Or: " OR ", Implies: " -> "}
    return words[type(part)].join(map(str, children))


def _leaf_rules(number: int, leaf: Leaf) -> Iterator[str]:
    if isinstance(leaf.left, LabelSet):
        yield set_members("left", number, leaf.left)
    if isinstance(leaf.right, LabelSet) and is_plain(leaf):
        yield set_members("right", number, leaf.right)
    yield instance_rule(number, leaf)
    yield count_rules(number, leaf)
    if isinstance(leaf.left, LabelSet):
        yield set_rule(number, leaf.left)
    if _carrier(leaf.left) == "picks":
        for member in members(leaf.left):
            yield from selectors.selector_rules(member)
    if not is_plain(leaf) and leaf.operator is not Operator.CONTAINED:
        yield from selectors.condition_rules(selectors.as_test(leaf))


def _carrier(side: Side) -> str:
    """The predicate that gives the instances of a side's members."""
    listed = side.labels if isinstance(side, LabelSet) else [side]
    return "label" if all(isinstance(member, str) for member in listed) else "picks"


def _terms(side: Side) -> list[str]:
    listed = side.labels if isinstance(side, LabelSet) else [side]
    term = selectors.key if _carrier(side) == "picks" else lambda label: string(str(label))
    return list(map(term, listed))


def set_members(name: str, number: int, labels: LabelSet) -> str:
    """The labels of a set.

    ANY{'B', 'C'}   right(1,("B"; "C")).
    ~ANY{'B'}       right(1,A) :- activity(A), A != "B".
    """
    terms = _terms(labels)
    if labels.complement:
        others = "".join(f", A != {term}" for term in terms)
        return f"{name}({number},A) :- activity(A){others}."
    return f"{name}({number},({'; '.join(terms)}))." if terms else f"#defined {name}/2."


def instance_rule(number: int, leaf: Leaf) -> str:
    """Which instances satisfy the operator. A set on the right is decided here.

    'A' isS           satisfies(1,T,I) :- label(T,I,"A"), start(T,I).
    'A' isP ANY{…}    satisfies(1,T,I) :- label(T,I,"A"), in_parallel(T,I,B), right(1,B).
    'A' isP ALL{…}    satisfies(1,T,I) :- label(T,I,"A"), in_parallel(T,I,B) : right(1,B).
    """
    if isinstance(leaf.left, LabelSet):
        body = [f"left({number},A)", f"{_carrier(leaf.left)}(T,I,A)"]
    else:
        body = [f"{_carrier(leaf.left)}(T,I,{_terms(leaf.left)[0]})"]
    if leaf.operator is not Operator.CONTAINED:
        body.append(_related(number, leaf))
    return f"satisfies({number},T,I) :- {', '.join(body)}."


def _related(number: int, leaf: Leaf) -> str:
    if not is_plain(leaf):
        return selectors.passing(selectors.as_test(leaf))
    relation = PREDICATES[leaf.built_in]
    if isinstance(leaf.right, LabelSet):
        link = "," if leaf.right.quantifier == "ANY" else " :"
        return f"{relation}(T,I,B){link} right({number},B)"
    return (
        f"{relation}({','.join(['T', 'I', *([] if leaf.right is None else _terms(leaf.right))])})"
    )


def count_rules(number: int, leaf: Leaf) -> str:
    """Whether enough instances satisfy it. With a set on the left, `met` says so for each label.

    'A' isS >= 2    holds(1,T) :- trace(T), #count{ I : satisfies(1,T,I) } >= 2.
    'A' isS         holds(1,T) :- satisfies(1,T,I).
    'A' isDF 'B'    holds(1,T) :- trace(T), vacuous, not label(T,_,"A").
                    holds(1,T) :- label(T,_,"A"),
                                  #count{ I : label(T,I,"A"), not satisfies(1,T,I) } = 0.
    """
    satisfied, has = f"satisfies({number},T,I)", _carrier(leaf.left)
    if isinstance(leaf.left, LabelSet):
        label, head = "A", f"met({number},T,A) :- left({number},A),"
        witness = f"{has}(T,I,A), {satisfied}"
    else:
        label, head, witness = _terms(leaf.left)[0], f"holds({number},T) :-", satisfied
    if leaf.cardinality:
        return f"{head} trace(T), #count{{ I : {witness} }} {leaf.cardinality}."
    if not leaf.is_universal:
        return f"{head} {witness}."
    return (
        f"{head} {has}(T,_,{label}), #count{{ I : {has}(T,I,{label}), not {satisfied} }} = 0.\n"
        f"{head} trace(T), not {has}(T,_,{label}), vacuous."
    )


def set_rule(number: int, labels: LabelSet) -> str:
    """A set on the left holds when the leaf is met for one of its labels, or for each.

    ANY{…} isC    holds(1,T) :- met(1,T,_).
    ALL{…} isC    holds(1,T) :- trace(T), met(1,T,A) : left(1,A).
    """
    if labels.quantifier == "ANY":
        return f"holds({number},T) :- met({number},T,_)."
    return f"holds({number},T) :- trace(T), met({number},T,A) : left({number},A)."


def connective_rules(node: Node) -> str:
    """AND is one rule, OR a rule for each operand, NOT is negation."""
    operands = [f"holds({child},T)" for child in node.children]
    match node.query:
        case And():
            bodies = [", ".join(operands)]
        case Not() | Implies():
            bodies = [f"trace(T), not {operands[0]}", *operands[1:]]
        case Or() | Scope():
            bodies = operands
        case other:
            raise TypeError(f"{type(other).__name__} is not a connective")
    return "\n".join(f"holds({node.number},T) :- {body}." for body in bodies)
