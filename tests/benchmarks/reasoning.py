"""How long equivalence takes at 12 instances, and how long `poql verify` does.

python tests/benchmarks/reasoning.py
"""

import random
import statistics
import sys
import time

from harness import machine, row, run, table

import poql
from poql.experiments.queries import QueryMaker

machine()
table("200 pairs of one to four leaves", "Equivalent", "Median", "Slowest")
maker = QueryMaker(random.Random(0), "ABC")
# Random pairs mostly part on a tiny trace. A query and its rewriting need the whole search.
partners = {
    "random pairs": lambda query: maker.query(len(query.leaves)),
    "a query and its rewriting": poql.rewrite,
}
for kind, partner in partners.items():
    times, equivalent = [], 0
    for number in range(200):
        query = maker.query(1 + number % 4)
        begun = time.perf_counter()
        equivalent += poql.equivalent(query, partner(query), max_instances=12).holds
        times.append(time.perf_counter() - begun)
    row(kind, equivalent, f"{statistics.median(times):.3f} s", f"{max(times):.2f} s")
print(f"\n`poql verify`: {run(sys.executable, '-m', 'poql', 'verify').seconds:.0f} s")
