"""Why a case satisfies a query, or does not. All of it is read from one answer set."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from clingo import Symbol

from ..compiler.facts import alphabet_facts, level_facts
from ..compiler.program import encoding, level_encoding
from ..compiler.rules import numbered, query_rules, semantics_facts
from ..compiler.terms import string
from ..language.semantics import Semantics
from ..language.tree import LabelSet, Leaf, Query, members
from ..traces.cases import Instance
from ..traces.spans import Span
from . import solver

Partners = dict[int, list[int]]
"""Instances with their partners, all as positions in `Explanation.instances`."""


@dataclass(frozen=True)
class Tally:
    """A leaf's count for one label of its left side."""

    label: str
    count: int
    total: int
    holds: bool
    satisfying: Partners
    breaking: Partners
    """An instance that breaks `ALL{…}` may still have some partners."""


@dataclass(frozen=True)
class Reason:
    """A node of the query with its value: children for a connective, tallies for a leaf."""

    query: Query
    holds: bool
    children: tuple[Reason, ...]
    tallies: tuple[Tally, ...]


@dataclass(frozen=True)
class Account:
    """A case with the reasons for its answer."""

    case_id: str
    instances: list[Instance]
    spans: tuple[Span, ...]
    tree: Reason

    @property
    def holds(self) -> bool:
        return self.tree.holds


def reasons(
    query: Query, semantics: Semantics, spans: Sequence[Span], activities: Sequence[str]
) -> Reason:
    nodes = numbered(query)
    program = [level_encoding(query), encoding("pairs"), encoding("explain"), query_rules(query)]
    program += [semantics_facts(semantics), alphabet_facts(activities), level_facts(0, spans)]
    for number, leaf, _ in nodes:
        if isinstance(leaf, Leaf):
            sides = {"left": leaf.left, "right": leaf.right}
            program.append(f"operator({number},{leaf.operator}).")
            program += [
                f"{n}({number},{string(s)})." for n, s in sides.items() if isinstance(s, str)
            ]
    shown: dict[tuple[str, int], list[list[Symbol]]] = defaultdict(list)
    for atom in solver.answer("\n".join(program)):
        node, *rest = atom.arguments
        shown[atom.name, node.number].append(rest)

    def tallies(number: int, leaf: Leaf) -> tuple[Tally, ...]:
        partners: Partners = defaultdict(list)
        for one, other in sorted((a.number, b.number) for a, b in shown["partner", number]):
            partners[one].append(other)
        found: dict[tuple[str, str], Partners] = defaultdict(dict)
        for kind in ("satisfying", "breaking"):
            for instance in sorted(each.number for (each,) in shown[kind, number]):
                found[kind, spans[instance].label][instance] = partners[instance]
        counts = {
            str(a): (count.number, total.number) for a, count, total in shown["tally", number]
        }
        enough = {str(label) for (label,) in shown["enough", number]}
        of_set = isinstance(leaf.left, LabelSet)
        return tuple(
            Tally(
                label,
                *counts[string(label)],
                string(label) in enough if of_set else bool(shown["value", number]),
                found["satisfying", label],
                found["breaking", label],
            )
            for label in map(str, members(leaf.left, activities))
        )

    built: dict[int, Reason] = {}
    for number, part, children in reversed(nodes):
        counted = tallies(number, part) if isinstance(part, Leaf) else ()
        below = tuple(built[child] for child in children)
        built[number] = Reason(part, bool(shown["value", number]), below, counted)
    return built[1]
