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

from ..language.semantics import Semantics
from ..language.tree import And, Implies, LabelSet, Leaf, Not, Operator, Query
from .terms import comment, string

PREDICATES = {
    Operator.START: "start",
    Operator.END: "end",
    Operator.DIRECTLY_FOLLOWED: "directly_followed",
    Operator.EVENTUALLY_FOLLOWED: "eventually_followed",
    Operator.PARALLEL: "in_parallel",
}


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


def query_rules(query: Query, root: int = 1) -> str:
    """All rules of a query, each node's under a comment. It holds where `holds(root,T)` does."""
    return "\n\n".join("\n".join(_node_rules(node)) for node in numbered(query, root))


def semantics_facts(semantics: Semantics) -> str:
    readings = {"vacuous": semantics.vacuous, "reflexive": semantics.reflexive}
    return "\n".join(f"{name}." if on else f"#defined {name}/0." for name, on in readings.items())


def _node_rules(node: Node) -> Iterator[str]:
    number, leaf, children = node
    if not isinstance(leaf, Leaf):
        words = {Not: "", And: " AND ", Implies: " -> "}
        operands = words.get(type(leaf), " OR ").join(map(str, children))
        yield comment(
            f"{number}: NOT({operands})" if isinstance(leaf, Not) else f"{number}: {operands}"
        )
        yield connective_rules(node)
        return
    yield comment(f"{number}: {leaf}")
    for name, side in (("left", leaf.left), ("right", leaf.right)):
        if isinstance(side, LabelSet):
            yield set_members(name, number, side)
    yield instance_rule(number, leaf)
    yield count_rules(number, leaf)
    if isinstance(leaf.left, LabelSet):
        yield set_rule(number, leaf.left)


def set_members(name: str, number: int, labels: LabelSet) -> str:
    """The labels of a set.

    ANY{'B', 'C'}   right(1,("B"; "C")).
    ~ANY{'B'}       right(1,A) :- activity(A), A != "B".
    """
    terms = [string(label) for label in labels.labels]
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
        body = [f"left({number},A)", "label(T,I,A)"]
    else:
        body = [f"label(T,I,{string(leaf.left)})"]
    relation = PREDICATES.get(leaf.operator)
    if isinstance(leaf.right, LabelSet):
        link = "," if leaf.right.quantifier == "ANY" else " :"
        body.append(f"{relation}(T,I,B){link} right({number},B)")
    elif leaf.right is not None:
        body.append(f"{relation}(T,I,{string(leaf.right)})")
    elif relation:
        body.append(f"{relation}(T,I)")
    return f"satisfies({number},T,I) :- {', '.join(body)}."


def count_rules(number: int, leaf: Leaf) -> str:
    """Whether enough instances satisfy it. With a set on the left, `met` says so for each label.

    'A' isS >= 2    holds(1,T) :- trace(T), #count{ I : satisfies(1,T,I) } >= 2.
    'A' isS         holds(1,T) :- satisfies(1,T,I).
    'A' isDF 'B'    holds(1,T) :- trace(T), vacuous, not label(T,_,"A").
                    holds(1,T) :- label(T,_,"A"),
                                  #count{ I : label(T,I,"A"), not satisfies(1,T,I) } = 0.
    """
    satisfied = f"satisfies({number},T,I)"
    if isinstance(leaf.left, LabelSet):
        label, head = "A", f"met({number},T,A) :- left({number},A),"
        witness = f"label(T,I,A), {satisfied}"
    else:
        label, head, witness = string(leaf.left), f"holds({number},T) :-", satisfied
    if leaf.cardinality:
        return f"{head} trace(T), #count{{ I : {witness} }} {leaf.cardinality}."
    if not leaf.is_universal:
        return f"{head} {witness}."
    return (
        f"{head} label(T,_,{label}), #count{{ I : label(T,I,{label}), not {satisfied} }} = 0.\n"
        f"{head} trace(T), not label(T,_,{label}), vacuous."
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
        case _:
            bodies = operands
    return "\n".join(f"holds({node.number},T) :- {body}." for body in bodies)
