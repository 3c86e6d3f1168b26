"""Leaves with conditions beside SQL for DuckDB on BPI 2012, and how they grow.

    pip install duckdb    # for this benchmark only
    python tests/benchmarks/conditions.py

Both tools have the log loaded, resources included, and go from a query's text to a count of cases.
"""

import json
import random
import statistics
import sys
import tempfile
import time
import warnings
from itertools import permutations
from pathlib import Path

from harness import HERE, machine, row, run, table

LOG = HERE.parents[2] / "shared/logs/bpic2012.xes.gz"
PAIRS = 120
FOLLOWS, PRECEDES = "a.complete < b.start", "b.complete < a.start"
KINDS = {
    "'{}' isEF '{}' WITHIN 1d >= 1": f"{FOLLOWS} AND b.start - a.complete <= 86400000",
    "'{}' isEP '{}' AFTER 1h >= 1": f"{PRECEDES} AND a.start - b.complete > 3600000",
    "'{}' isEF '{}' SAME resource >= 1": f"{FOLLOWS} AND a.resource = b.resource",
    "'{}' isEF '{}' DIFFERENT resource >= 1": f"{FOLLOWS} AND a.resource != b.resource",
    "'{}'[resource != '112'] isEF '{}' >= 1": f"{FOLLOWS} AND a.resource != '112'",
    "'{}' isEF '{}'[resource != '112'] >= 1": f"{FOLLOWS} AND b.resource != '112'",
}
# Each is timed in both forms, and the quicker one counts.
FORMS = [
    "SELECT count(DISTINCT a.trace) FROM instances a JOIN instances b USING (trace) "
    "WHERE a.activity = '{}' AND b.activity = '{}' AND {}",
    "SELECT count(DISTINCT a.trace) FROM instances a WHERE a.activity = '{}' AND EXISTS "
    "(FROM instances b WHERE b.trace = a.trace AND b.activity = '{}' AND {})",
]
GROWING = [
    "'A' isEF 'B' WITHIN 50 DIFFERENT who",
    "'A' isDP *[who = 'w1'] AFTER 1 >= 2",
    "'A' isP 'B' SAME who >= 1",
    "'A' isEF 'B'[isEF 'C' SAME who WITHIN 20] >= 1",
    "ONLY{'A', *[who = 'w2']}('A' isDF 'B' WITHIN 9)",
]
SIZES = {"cases": 10_000, "trace length, in a chain": 20_000, "trace length, overlapping": 20_000}


def timed(work, *arguments):
    begun = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - begun, result


def database(log):
    import duckdb
    import pandas

    rows = []
    for trace, case_id in enumerate(log.case_ids):
        case = log._backing.case(case_id)
        for (label, start, complete), values in zip(case.instances, case.values, strict=True):
            times = [round(time.timestamp() * 1000) for time in (start or complete, complete)]
            rows.append((trace, label, *times, values.get("org:resource")))
    frame = pandas.DataFrame(rows, columns=["trace", "activity", "start", "complete", "resource"])
    connection = duckdb.connect()
    connection.register("frame", frame)
    connection.execute("CREATE TABLE instances AS FROM frame")
    return connection


def against_duckdb():
    import poql

    log = poql.read_log(LOG)
    connection = database(log)
    pairs = random.Random(0).sample(list(permutations(log.activities, 2)), PAIRS)
    results = {}
    for query, condition in KINDS.items():
        log = poql.Log(log._backing.loaded)  # nothing derived, and no answer kept
        log.query("*[resource = ''] isC")
        times = []
        for pair in pairs:
            ours, result = timed(log.query, query.format(*pair))
            statements = [form.format(*pair, condition) for form in FORMS]
            theirs = [timed(lambda sql: connection.execute(sql).fetchone(), s) for s in statements]
            assert {count for _, (count,) in theirs} == {len(result)}, statements
            times.append((ours, *(seconds for seconds, _ in theirs)))
        ours, *theirs = map(statistics.median, zip(*times, strict=True))
        results[query.format("A", "B")] = ours, min(theirs)
    return results


def work(path):
    import poql

    log = poql.read_log(path)
    log.query("*[who = ''] isC")
    return sum(timed(log.query, query)[0] for query in GROWING)


def prepare(path, axis, size):
    chance = random.Random(0)
    cases, length = (size, 12) if axis == "cases" else (1, size)
    with path.open("w") as file:
        print("case,activity,start,complete,who", file=file)
        for case, n in ((case, n) for case in range(cases) for n in range(length)):
            end = n + (chance.randrange(length // 4) if "overlapping" in axis else 0)
            who = f"w{chance.randrange(length // 4)}"
            print(case, chance.choice("ABCD"), n, end, who, sep=",", file=file)


def main(path):
    machine()
    if LOG.exists():
        table(f"BPI 2012, median over {PAIRS} pairs of labels", "poql", "DuckDB", "Ratio")
        for query, (ours, theirs) in run(sys.executable, __file__, "against_duckdb").result.items():
            times = (f"{1000 * seconds:.2f} ms" for seconds in (ours, theirs))
            row(f"`{query}`", *times, f"{theirs / ours:.1f}")
    table("Growing", "From, to", "Time", "Ratio", "Peak memory", "Ratio")
    for axis, size in SIZES.items():
        runs = []
        for each in (size, 10 * size):
            prepare(path, axis, each)
            runs.append(run(sys.executable, __file__, "work", path))
        (short, small), (long, large) = ((done.result, done.megabytes) for done in runs)
        times, memory = f"{short:.2f} s, {long:.2f} s", f"{small:.0f} MB, {large:.0f} MB"
        sizes = f"{size:,}, {10 * size:,}"
        row(axis, sizes, times, f"{long / short:.1f}", memory, f"{large / small:.1f}")


if __name__ == "__main__" and sys.argv[1:]:
    warnings.simplefilter("ignore")
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
elif __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch, "log.csv"))
