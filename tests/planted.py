"""Random queries for `learn` to find again."""

import random
from itertools import product

from poql.language.operators import Cardinality, Operator
from poql.language.tree import Leaf

COUNTS = [None, Cardinality(">=", 1), Cardinality(">=", 2), Cardinality("=", 0)]


def all_leaves(labels):
    for left, operator, count in product(labels, Operator, COUNTS):
        for right in labels if operator.is_binary else [None]:
            yield Leaf(left, operator, right, count)


def planted(log, seed):
    """Up to three leaves, each of which matters, and which divide the log."""
    rng, leaves = random.Random(seed), list(all_leaves(list(log.activities)))

    def divides(query):
        return 0.03 < len(log.query(query)) / len(log) < 0.97

    def literal():
        leaf = next(leaf for leaf in iter(lambda: rng.choice(leaves), None) if divides(leaf))
        return rng.choice([leaf, ~leaf])

    query = literal()
    while len(query.leaves) < 3 - (seed % 4 == 3):
        other = literal()
        grown = rng.choice([query & other, query | other])
        if divides(grown) and len(log.query(grown)) not in map(len, map(log.query, (query, other))):
            query = grown
    return query
