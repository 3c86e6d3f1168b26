"""How long claims take: with conditions, and at 12 instances. And how long `poql verify` does.

python tests/benchmarks/reasoning.py
"""

import json
import random
import statistics
import sys
import time

from harness import HERE, machine, row, run, table, timed

import poql
from poql.experiments.queries import QueryMaker

CLAIMS = HERE.parents[2] / "shared" / "conformance" / "reasoning" / "conditions.jsonl"

machine()
if CLAIMS.exists():
    table("Claims with conditions, with no options", "Right", "Median", "Mean", "Slowest")
    claims = list(map(json.loads, CLAIMS.read_text().splitlines()))
    times, right = [], 0
    for claim in claims:
        asked = claim["premise"], claim["conclusion"], claim["semantics"]
        seconds, verdict = timed(poql.implies, *asked)
        times.append(seconds)
        right += verdict.holds == claim["holds"] and verdict.proved >= claim["prove"]
    figures = (statistics.median(times), statistics.mean(times), max(times))
    row(len(claims), right, *(f"{each:.2f} s" for each in figures))
else:
    print(f"skipped the claims with conditions: there is no {CLAIMS}")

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
