"""How many true claims the prover proves, and how fast.

python tests/benchmarks/proofs.py [CLAIMS [SEED]]

The prover has no say in which claims it gets. They come from the bounded search alone: random
leaves are joined into a premise that a trace of five instances satisfies; another leaf follows from
it on all traces of up to nine, but does not always hold; and the premise is cut down to the
leaves that this takes. Claims whose sides share a leaf after rewriting are left out.
"""

import random
import statistics
import sys
import time
from collections import Counter
from functools import reduce
from operator import and_

from clingo import Function, Number
from harness import machine, row, table

import poql
from poql.engine.solving import background
from poql.language.operators import Cardinality, Operator
from poql.language.tree import LabelSet, Leaf
from poql.reasoning.space import Goal, Space, of_size

SECONDS = 10
BOUND, PREMISE_BOUND = 9, 5
KINDS = ("1", "2", "3", "4 or more")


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


def claims_over(chance, labels, semantics):
    leaves = list(dict.fromkeys(random_leaf(chance, labels) for _ in range(20 * len(labels))))
    search = Space(leaves, semantics).search(Goal("goal."), BOUND)
    atoms = {search.literal(Function("query", [Number(n)])): each for n, each in enumerate(leaves)}
    contingent = [a for a in atoms if all(search.solve([s * a]) is not None for s in (1, -1))]
    small, found = of_size(search, 0, PREMISE_BOUND), []
    for _ in range(8):
        premise = []
        for atom in chance.sample(contingent, 3 * len(labels)):
            premise += [atom] * (search.solve([*small, *premise, atom]) is not None)
        for conclusion in chance.sample(contingent, len(contingent) // 3):
            if conclusion in premise or search.solve([*premise, -conclusion]) is not None:
                continue
            needed = [atom for atom in premise if atom in search.conflict]
            for atom in list(needed):
                if search.solve([*(a for a in needed if a != atom), -conclusion]) is None:
                    needed.remove(atom)
            found.append((tuple(atoms[atom] for atom in needed), atoms[conclusion], semantics))
    return found


def is_rewriting(premise, conclusion):
    return not set(poql.rewrite(premise).leaves).isdisjoint(poql.rewrite(conclusion).leaves)


def true_claims(total, seed=0):
    """As many with one, two, three, and four or more leaves in the premise."""
    chance, kinds, seen = random.Random(seed), Counter(), set()
    while kinds.total() < total:
        labels, semantics = "ABCDEF"[: chance.randint(3, 6)], chance.choice(["paper", "cortado"])
        found = background.run(lambda: claims_over(chance, labels, semantics))  # noqa: B023
        before = kinds.copy()
        for leaves, conclusion, _ in chance.sample(found, len(found)):
            kind, premise = KINDS[min(len(leaves), 4) - 1], reduce(and_, leaves)
            full = kinds[kind] >= total / len(KINDS) or kinds[kind] >= before[kind] + 6
            if not (full or (premise, conclusion) in seen or is_rewriting(premise, conclusion)):
                kinds[kind] += 1
                seen.add((premise, conclusion))
                yield kind, premise, conclusion, semantics


def main(total=260, seed=0):
    machine()
    times, left, false = {kind: [] for kind in KINDS}, [], []
    for kind, premise, conclusion, semantics in true_claims(total, seed):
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
    times["all"] = [run for kind in KINDS for run in times[kind]]
    for kind, runs in times.items():
        proved = [seconds for seconds, done in runs if done]
        median = statistics.median(seconds for seconds, _ in runs)
        row(kind, len(runs), len(proved), f"{median:.2f} s", f"{max(proved, default=0):.1f} s")
    print("\nNot proved:", *left or ["none"], sep="\n  ")
    print(f"\nFalse beyond {BOUND} instances, and left out:", *false or ["none"], sep="\n  ")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
