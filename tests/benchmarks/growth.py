"""Time and peak memory at one and ten times the size, and memory over many queries.

    python tests/benchmarks/growth.py [REPEATS]

Time is that of reading and querying, without imports. Memory is the whole process's.
"""

import json
import random
import resource
import sys
import tempfile
import time
import warnings
from pathlib import Path

from harness import machine, row, run, table

LABELS = "ABCDEFGH"
SIZES = {
    "cases": 20_000,
    "distinct variants": 2_000,
    "trace length, in a chain": 2_000,
    "trace length, all overlapping": 2_000,
    "trace length, each overlapping half": 2_000,
    "leaves": 1_000,
}


def instances(axis, size):
    chance = random.Random(0)
    if axis.startswith("trace length"):
        length = 0 if "chain" in axis else size if "all" in axis else size // 4
        return ((0, chance.choice(LABELS), n, n + length) for n in range(size))
    cases = 300 if axis == "leaves" else size
    shapes = [
        [(chance.choice(LABELS), n, n + chance.randrange(3)) for n in range(12)]
        for _ in range(100 if axis == "cases" else cases)
    ]
    return ((case, *each) for case in range(cases) for each in shapes[case % len(shapes)])


def work(axis, size, path):
    import poql.reading.whole
    from poql.experiments.queries import QueryMaker

    maker = QueryMaker(random.Random(0), LABELS)
    queries = [str(maker.query(int(size) if axis == "leaves" else 4)) for _ in range(10)]
    begun = time.perf_counter()
    log = poql.read_log(path)
    if axis == "leaves":
        begun = time.perf_counter()
    for query in queries:  # without early termination, so that every leaf is work
        log.query(query, early_termination=False)
    return time.perf_counter() - begun


def many_queries(path):
    import poql
    from poql.experiments.queries import QueryMaker

    log, maker = poql.read_log(path), QueryMaker(random.Random(0), LABELS, max_k=50)
    peaks = []
    for number in range(10_000):
        log.query(maker.query(2 + number % 7))
        if number % 1000 == 999:
            pages = int(Path("/proc/self/statm").read_text().split()[1])
            peaks.append(pages * resource.getpagesize() / 2**20)
    return peaks


def main(path, repeats=3):
    def prepare(axis, size):
        with path.open("w") as file:
            print("case,activity,start,complete", file=file)
            file.writelines(",".join(map(str, each)) + "\n" for each in instances(axis, size))

    machine()
    table("Growing", "From, to", "Time", "Ratio", "Peak memory", "Ratio")
    for axis, size in SIZES.items():
        runs = []
        for each in (size, 10 * size):
            prepare(axis, each)
            command = (sys.executable, __file__, "work", axis, each, path)
            repeated = [run(*command) for _ in range(repeats)]
            runs.append(sorted((done.result, done.megabytes) for done in repeated)[repeats // 2])
        (short, small), (long, large) = runs
        times, memory = f"{short:.2f} s, {long:.2f} s", f"{small:.0f} MB, {large:.0f} MB"
        row(
            axis,
            f"{size:,}, {10 * size:,}",
            times,
            f"{long / short:.1f}",
            memory,
            f"{large / small:.1f}",
        )
    prepare("distinct variants", 2_000)
    resident = run(sys.executable, __file__, "many_queries", path).result
    print("\nResident MB after each 1,000 of 10,000 different queries:", *map(round, resident))


if __name__ == "__main__" and sys.argv[2:]:
    warnings.simplefilter("ignore")
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
elif __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch, "log.csv"), *map(int, sys.argv[1:]))
