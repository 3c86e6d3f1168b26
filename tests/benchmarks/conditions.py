"""Leaves beside SQL for DuckDB on BPI 2012, and how those with conditions grow.

    pip install duckdb    # for this benchmark only
    python tests/benchmarks/conditions.py

Both tools have the log loaded, resources included, and go from a query's text to a count of cases.
"""

import json
import random
import sys
import tempfile
import warnings
from itertools import permutations
from pathlib import Path

from harness import HERE, machine, middles, milliseconds, ratios, row, run, table, timed

LOG = HERE.parents[2] / "shared/logs/bpic2012.xes.gz"
PAIRS, PLAIN_PAIRS = 120, 60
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
# On sequences, SQL needs only an event's position, or the activity that comes next.
PLAIN = {
    "'{}' isEF '{}' >= 1": [form.format("{}", "{}", "a.position < b.position") for form in FORMS],
    "'{}' isDF '{}' >= 1": [
        "SELECT count(DISTINCT trace) FROM instances WHERE activity = '{}' AND next = '{}'"
    ],
}
GROWING = [
    "'A' isEF 'B' WITHIN 50 DIFFERENT who",
    "'A' isDP *[who = 'w1'] AFTER 1 >= 2",
    "'A' isP 'B' SAME who >= 1",
    "'A' isEF 'B'[isEF 'C' SAME who WITHIN 20] >= 1",
    "ONLY{'A', *[who = 'w2']}('A' isDF 'B' WITHIN 9)",
]
SIZES = {"cases": 10_000, "trace length, in a chain": 20_000, "trace length, overlapping": 20_000}
PAIRED = {"six `SAME`": "SSSSSS", "three of each": "SDSDSD", "six `DIFFERENT`": "DDDDDD"}


def database(rows, columns):
    import duckdb
    import pandas

    connection = duckdb.connect()
    connection.register("frame", pandas.DataFrame(rows, columns=["trace", "activity", *columns]))
    connection.execute("CREATE TABLE instances AS FROM frame")
    return connection


def race(log, connection, query, forms, pairs):
    """poql's time for each pair, and DuckDB's with the form that is quicker in all."""
    times = []
    for pair in pairs:
        ours, result = timed(log.query, query.format(*pair))
        statements = [form.format(*pair) for form in forms]
        theirs = [timed(lambda sql: connection.execute(sql).fetchone(), s) for s in statements]
        assert {count for _, (count,) in theirs} == {len(result)}, statements
        times.append((ours, *(seconds for seconds, _ in theirs)))
    ours, *theirs = zip(*times, strict=True)
    return middles(ours), middles(min(theirs, key=sum))


def plain():
    import poql

    log, rows = poql.read_log(LOG, cache=True, lifecycle="", ties="rows"), []
    for trace, case_id in enumerate(log.case_ids):
        labels = [label for label, _, _ in log._backing.case(case_id).instances]
        rows += [(trace, label, n, [*labels, None][n + 1]) for n, label in enumerate(labels)]
    connection = database(rows, ["position", "next"])
    pairs = random.Random(0).sample(list(permutations(log.activities, 2)), PLAIN_PAIRS)
    poql.parse("'A' isC")  # builds the parser
    results = {}
    for query, forms in PLAIN.items():
        log = poql.Log(log._backing.loaded)  # nothing derived, and no answer kept
        for state in ("new pairs", "the same again"):
            work = f"`{query.format('A', 'B')}`, {state}"
            results[work] = race(log, connection, query, forms, pairs)
    return results


def with_conditions():
    import poql

    log, rows = poql.read_log(LOG), []
    for trace, case_id in enumerate(log.case_ids):
        case = log._backing.case(case_id)
        for (label, start, complete), values in zip(case.instances, case.values, strict=True):
            times = [round(time.timestamp() * 1000) for time in (start or complete, complete)]
            rows.append((trace, label, *times, values.get("org:resource")))
    connection = database(rows, ["start", "complete", "resource"])
    pairs = random.Random(0).sample(list(permutations(log.activities, 2)), PAIRS)
    results = {}
    for query, condition in KINDS.items():
        log = poql.Log(log._backing.loaded)
        log.query("*[resource = ''] isC")
        forms = [form.format("{}", "{}", condition) for form in FORMS]
        results[f"`{query.format('A', 'B')}`"] = race(log, connection, query, forms, pairs)
    return results


def paired(words, events=200_000):
    """One leaf with six SAME or DIFFERENT, on cases of 50 events with two values for each name."""
    import numpy as np
    import polars as pl

    import poql

    values = np.random.default_rng(0).integers(2, size=(6, events))
    case, time = np.divmod(np.arange(events), 50)
    columns = {f"x{n}": column for n, column in enumerate(values)}
    log = poql.read_log(pl.DataFrame({"case": case, "activity": "A", "time": time, **columns}))
    qualifiers = (f"{'SAME' if word == 'S' else 'DIFFERENT'} x{n}" for n, word in enumerate(words))
    return timed(log.query, f"* isEF * WITHIN 30 {' '.join(qualifiers)} >= 1")[0]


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


def against_duckdb(worker, title):
    table(title, "poql", "DuckDB", "Ratio")
    for work, (ours, theirs) in run(sys.executable, __file__, worker).result.items():
        row(work, milliseconds(*ours), milliseconds(*theirs), ratios(ours, theirs))


def plain_leaves():
    against_duckdb("plain", f"BPI 2012 as sequences, {PLAIN_PAIRS} pairs of labels")


def leaves_with_conditions():
    against_duckdb("with_conditions", f"BPI 2012, {PAIRS} new pairs of labels")


def six_pairings():
    table("One leaf on 200,000 events", "Time", "Peak memory")
    for work, words in PAIRED.items():
        done = run(sys.executable, __file__, "paired", words)
        row(work, f"{done.result:.1f} s", f"{done.megabytes:.0f} MB")


def growth(path):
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
    machine()
    if LOG.exists():
        plain_leaves()
        leaves_with_conditions()
    six_pairings()
    with tempfile.TemporaryDirectory() as scratch:
        growth(Path(scratch, "log.csv"))
