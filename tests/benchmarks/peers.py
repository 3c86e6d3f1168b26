"""poql beside pm4py's filters and, if their Pythons are given, beside Cortado and r4pm.

python tests/benchmarks/peers.py [--cortado path/to/python] [--r4pm path/to/python]
"""

import argparse
import json
import re
import sys
import tempfile
from pathlib import Path

from harness import (
    HERE,
    in_turns,
    machine,
    median_run,
    middles,
    milliseconds,
    ratios,
    row,
    run,
    table,
)

LOGS = ("bpic2012", "rtfm", "bpic2020_prepaid")
COLD, PROGRAM = slice(None, None, 10), slice(None, None, 200)
"""The queries of a workload that are also asked in these slower ways."""
# Cortado makes a counted isDF or isEF leaf with a set on the right always false.
DEFECT = re.compile(r"is[DE]F (ANY|ALL)\{[^}]*\} [<>=]")
TOOLS = HERE / "tools.py"


def against_cortado(shared, cortado):
    table("Log", "Work", "poql", "Cortado", "Ratio")
    for name in LOGS:
        log, workload = shared / f"logs/{name}.xes.gz", shared / f"conformance/{name}.workload.txt"
        one_log(name, log, workload, cortado)


def one_log(name, log, workload, cortado):
    queries = workload.read_text().splitlines()
    # The first query that needs the reduction, which is the most work to derive.
    first = next(number for number, query in enumerate(queries) if "isDF" in query)
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "poql", "query", log, queries[first], "--format", "json"]
        run(*command, XDG_CACHE_HOME=scratch)
        uncached = median_run(3, *command, "--no-cache")
        cached = median_run(3, *command, XDG_CACHE_HOME=scratch)
    tools = [(sys.executable, tool) for tool in ("poql", "with_ids", "warm")]
    tools += [(cortado, "cortado")] if cortado else []
    ours, with_ids, warm, *peer = in_turns(
        *([py, TOOLS, tool, log, workload] for py, tool in tools)
    )
    theirs = peer[0] if cortado else None

    def whole(work, form, own, other):
        cells = [form.format(other), f"{other / own:.1f}"] if theirs else ["", ""]
        row(name, work, form.format(own), *cells)

    def each(work, printed, which=slice(None)):
        assert counts(printed) == counts(ours.printed[which]), work
        own, other = times(printed), theirs and times(theirs.printed[which])
        cells = [milliseconds(*other), ratios(own, other)] if theirs else ["", ""]
        row(name, work, milliseconds(*own), *cells)

    answered = theirs and theirs.starting + theirs.printed[first][0]
    whole("file to first answer, whole process", "{:.2f} s", uncached.seconds, answered)
    whole("its peak memory", "{:.0f} MB", uncached.megabytes, theirs and theirs.megabytes)
    whole("the same from poql's cache", "{:.2f} s", cached.seconds, answered)
    whole(
        "file to 1,000 answers, whole process", "{:.1f} s", ours.seconds, theirs and theirs.seconds
    )
    each("a query, cold", alone("cold", log, queries[COLD]).result, COLD)
    each("a query, in the workload", ours.printed)
    each("the same, and poql lists the case ids", with_ids.printed)
    each("a query, warm", warm.printed)
    each(
        "a query, with the program engine", alone("program", log, queries[PROGRAM]).result, PROGRAM
    )
    if theirs:
        answers = zip(queries, counts(ours.printed), counts(theirs.printed), strict=True)
        same = [one == other for query, one, other in answers if not DEFECT.search(query)]
        row(name, "same count of cases, outside its defect", f"{sum(same)} of {len(same)}", "", "")


def times(printed):
    return middles([seconds for seconds, _ in printed])


def counts(printed):
    return [cases for _, cases in printed]


def alone(tool, log, queries):
    with tempfile.TemporaryDirectory() as scratch:
        (path := Path(scratch, "queries.txt")).write_text("\n".join(queries))
        return run(sys.executable, TOOLS, tool, log, path)


def against_pm4py(shared):
    table("BPI 2012", "poql", "pm4py", "Ratio")
    timed = run(sys.executable, TOOLS, "filters", shared / "logs/bpic2012.xes.gz").result
    for work, (ours, theirs) in timed.items():
        row(work, milliseconds(*ours), milliseconds(*theirs), ratios(ours, theirs))


def against_r4pm(shared, r4pm):
    table("Reading, without imports", "poql", "r4pm", "Ratio")
    readers = [(sys.executable, "poql_reading"), (r4pm, "r4pm_reading")]
    for name in LOGS[:2]:
        log = shared / f"logs/{name}.xes.gz"
        turns = [
            [run(python, TOOLS, tool, log).result for python, tool in readers] for _ in range(3)
        ]
        ours, theirs = (middles(runs)[0] for runs in zip(*turns, strict=True))
        row(name, f"{ours:.2f} s", f"{theirs:.2f} s", f"{theirs / ours:.2f}")


def hospital(shared):
    lines = (shared / "conformance/bpic2011_hospital.jsonl").read_text().splitlines()[1:]
    queries = [json.loads(line)["query"] for line in lines]
    done = alone("cold", shared / "logs/bpic2011_hospital.xes.gz", queries)
    table("Hospital log", "Median / mean", "Slowest", "Peak memory")
    spread = milliseconds(*times(done.result)), milliseconds(max(done.result)[0])
    row("a conformance query, cold", *spread, f"{done.megabytes:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cortado", help="a Python that can import cortado_core")
    parser.add_argument("--r4pm", help="a Python that can import r4pm and polars")
    parser.add_argument("--shared", type=Path, default=HERE.parents[2] / "shared")
    arguments = parser.parse_args()
    if not (arguments.shared / "conformance").is_dir():
        print(f"skipped: the public logs and workloads are not in {arguments.shared}")
        sys.exit()
    machine()
    against_cortado(arguments.shared, arguments.cortado)
    against_pm4py(arguments.shared)
    if arguments.r4pm:
        against_r4pm(arguments.shared, arguments.r4pm)
    hospital(arguments.shared)
