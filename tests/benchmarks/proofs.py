"""How many true claims the prover proves, and how fast.

python tests/benchmarks/proofs.py [plain|conditions [CLAIMS [SEED]]]

The prover has no say in which claims it gets. They come from the bounded search alone: random
leaves are joined into a premise that a small trace satisfies; another leaf follows from it on all
traces of up to nine instances, but does not always hold; and the premise is cut down to the leaves
that this takes. Claims whose sides share a leaf after rewriting are left out.

`plain` claims keep to labels and sets. Each of `conditions` has a nested test, a scope, or a test
of an attribute or of the case.
"""

import random
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from operator import and_
from typing import NamedTuple

from clingo import Function, Number
from harness import machine, row, table

import poql
from poql.engine.solving import background
from poql.language.conditions import Scope
from poql.language.operators import Cardinality, Operator
from poql.language.tree import LabelSet, Leaf, Selector
from poql.reasoning.proof.colours import scoped
from poql.reasoning.space import ESCAPE, Goal, Space, of_size

SECONDS = 10
BOUND = 9
DATA = 0.35  # the share of tests that read a value


def random_leaf(chance, labels):
    operator = chance.choice([*Operator, *(each for each in Operator if each.is_binary)])
    sides = [chance.choice(labels), chance.choice(labels) if operator.is_binary else None]
    if chance.random() < 0.3:
        quantifier, complement = chance.choice(["ANY", "ALL"]), chance.random() < 0.25
        if complement:  # ~ALL and counted ~ sets depend on the alphabet, which the search fixes
            quantifier, complement = "ANY", operator.is_binary
        place = 1 if complement else chance.randrange(1 + operator.is_binary)
        sides[place] = LabelSet(quantifier, chance.sample(labels, 2), complement)
    count = Cardinality(chance.choice([">=", ">=", "<=", "="]), chance.choice([0, 1, 1, 1, 2, 3]))
    return Leaf(sides[0], operator, sides[1], count if chance.random() < 0.5 else None)


def random_test(chance, labels, depth):
    if chance.random() < DATA:
        number = poql.attribute("n")
        compare = chance.choice([number.__lt__, number.__ge__, number.__eq__, number.__ne__])
        return compare(chance.randint(1, 2))
    operator = chance.choice([each for each in Operator if each is not Operator.CONTAINED])
    right = random_member(chance, labels, depth - 1, 0.2) if operator.is_binary else None
    return Leaf(poql.this(), operator, right)


def random_member(chance, labels, depth, share):
    """A label; or that often a selector."""
    if not depth or chance.random() >= share:
        return chance.choice(labels)
    test, shape = random_test(chance, labels, depth), chance.random()
    if shape < 0.2:
        other = random_test(chance, labels, depth)
        test = test & other if shape < 0.1 else test | other
    return Selector(chance.choice([*labels, None]), ~test if chance.random() < 0.25 else test)


def random_part(chance, labels):
    """A leaf with selectors, in a scope, or neither; or a test of the case."""
    if chance.random() < 0.1 * DATA:
        return poql.case(poql.attribute("size") > chance.randint(1, 3))
    leaf, shape = random_leaf(chance, labels), chance.random()
    if shape < 0.3:
        listed = [random_member(chance, labels, 1, 0.15) for _ in range(chance.randint(1, 2))]
        return (
            poql.only([*leaf.labels, *listed[1:]], leaf)
            if shape < 0.15
            else poql.without(listed, leaf)
        )
    for side in ("left", "right") if shape < 0.75 else ():
        if isinstance(getattr(leaf, side), str):
            leaf = replace(leaf, **{side: random_member(chance, labels, 2, 0.6)})
    return leaf


class Language(NamedTuple):
    draw: Callable
    most_labels: int
    bound: int
    """For the search of all parts at once. If it is below BOUND, each claim is searched again."""
    premise_bound: int
    kinds: tuple[str, ...]


LANGUAGES = {
    "plain": Language(random_leaf, 6, BOUND, 5, ("1", "2", "3", "4 or more")),
    "conditions": Language(random_part, 4, 6, 4, ("1", "2 or more")),
}


def claims_over(chance, labels, semantics, language):
    leaves = list(dict.fromkeys(language.draw(chance, labels) for _ in range(20 * len(labels))))
    search = Space(leaves, semantics).search(Goal("goal."), language.bound)
    atoms = {search.literal(Function("query", [Number(n)])): each for n, each in enumerate(leaves)}

    def can(*assumptions):
        return search.values(assumptions, ()) is not None

    contingent = [a for a in atoms if can(a) and can(-a)]
    small, found = of_size(search, 0, language.premise_bound), []
    for _ in range(8):
        premise = []
        for atom in chance.sample(contingent, 3 * len(labels)):
            if can(*small, *premise, atom):
                premise.append(atom)
        for conclusion in chance.sample(contingent, len(contingent) // 3):
            if conclusion in premise or can(*premise, -conclusion):
                continue
            needed = [atom for atom in premise if atom in search.conflict]
            for atom in list(needed):
                if not can(*(a for a in needed if a != atom), -conclusion):
                    needed.remove(atom)
            found.append((tuple(atoms[atom] for atom in needed), atoms[conclusion]))
    return found


def holds_so_far(premise, conclusion, semantics):
    return Space([premise, conclusion], semantics).smallest(ESCAPE, BOUND).witness is None


def is_rewriting(premise, conclusion):
    return not parts(premise).isdisjoint(parts(conclusion))


def parts(query):
    """Its leaves after rewriting. One in a scope is not the same as outside."""
    nodes = scoped(poql.rewrite(query))
    return {(node, scopes) for node, scopes in nodes if not node.children}


def has_conditions(*queries):
    return any(n.conditions or isinstance(n, Scope) for query in queries for n in query.walk())


def true_claims(name, total, seed):
    """As many of each kind, which goes by the number of leaves in the premise."""
    chance, kinds, seen, language = random.Random(seed), Counter(), set(), LANGUAGES[name]
    while kinds.total() < total:
        labels = "ABCDEF"[: chance.randint(3, language.most_labels)]
        semantics = chance.choice(["paper", "cortado"])
        found = background.run(partial(claims_over, chance, labels, semantics, language))
        found = [each for each in found if name == "plain" or has_conditions(*each[0], each[1])]
        share, before = total / len(language.kinds), kinds.copy()
        for leaves, conclusion in chance.sample(found, len(found)):
            kind, premise = language.kinds[: len(leaves)][-1], reduce(and_, leaves)
            full = kinds[kind] >= min(share, before[kind] + 6)
            if full or (premise, conclusion) in seen or is_rewriting(premise, conclusion):
                continue
            seen.add((premise, conclusion))
            if language.bound == BOUND or holds_so_far(premise, conclusion, semantics):
                kinds[kind] += 1
                yield kind, premise, conclusion, semantics


def main(language="plain", total=260, seed=0):
    machine()
    times, left, false = {kind: [] for kind in LANGUAGES[language].kinds}, [], []
    for kind, premise, conclusion, semantics in true_claims(language, total, seed):
        begun = time.perf_counter()
        verdict = poql.implies(
            premise, conclusion, semantics, prove=True, max_instances=0, timeout=SECONDS
        )
        text = f"{semantics}: {premise}  implies  {conclusion}"
        if verdict.holds is False:
            false.append(f"{text}  ({verdict})")
            continue
        times[kind].append((time.perf_counter() - begun, verdict.proved))
        left += [text] * (not verdict.proved)
    table("Leaves in the premise", "Claims", f"Proved in {SECONDS} s", "Median", "Slowest proof")
    times["all"] = [run for runs in times.values() for run in runs]
    for kind, runs in times.items():
        proved = [seconds for seconds, done in runs if done]
        median = statistics.median(seconds for seconds, _ in runs)
        row(kind, len(runs), len(proved), f"{median:.2f} s", f"{max(proved, default=0):.1f} s")
    print("\nNot proved:", *left or ["none"], sep="\n  ")
    print(f"\nFalse beyond {BOUND} instances, and left out:", *false or ["none"], sep="\n  ")


if __name__ == "__main__":
    main(*sys.argv[1:2], *map(int, sys.argv[2:]))
