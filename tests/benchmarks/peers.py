"""poql beside pm4py's filters and, if its Python is given, beside Cortado, in one run.

python tests/benchmarks/peers.py [--cortado path/to/environment/bin/python]
"""

import argparse
import json
import re
import statistics
import sys
import tempfile
from pathlib import Path

from harness import HERE, in_turns, machine, median_run, row, run, table

# The least that Cortado's figure divided by poql's should be.
TARGETS = {
    "bpic2012": {"first": 12, "memory": 3, "median": 25, "all": 7, "second": 40},
    "rtfm": {"first": 12, "memory": 3, "median": 5, "second": 40},
    "bpic2020_prepaid": {"median": 5},
}
MEASURES = {
    "first": ("file to first answer, whole process", "{:.2f} s"),
    "memory": ("its peak memory", "{:.0f} MB"),
    "second": ("a second `poql query`, against the first answer", "{:.2f} s"),
    "median": ("median of 1,000 queries, parsing included", "{:.2f} ms"),
    "ids": ("the same, with poql also listing the case ids", "{:.2f} ms"),
    "all": ("load and answer all 1,000, whole process", "{:.1f} s"),
}
# Cortado makes a counted isDF or isEF leaf with a set on the right always false.
DEFECT = re.compile(r"is[DE]F (ANY|ALL)\{[^}]*\} [<>=]")
TOOLS = HERE / "tools.py"


def against_cortado(shared, cortado):
    table("Log", "Work", "poql", "Cortado", "Ratio", "Target")
    for name, targets in TARGETS.items():
        log, workload = shared / f"logs/{name}.xes.gz", shared / f"conformance/{name}.workload.txt"
        # The first query that needs the reduction, which is the most work to derive.
        first = next(line for line in workload.read_text().splitlines() if "isDF" in line)
        with tempfile.TemporaryDirectory() as scratch:
            (one := Path(scratch, "one.txt")).write_text(first)
            command = [sys.executable, "-m", "poql", "query", log, first, "--format", "json"]
            run(*command, XDG_CACHE_HOME=scratch)
            uncached = median_run(3, *command, "--no-cache")
            cached = median_run(3, *command, XDG_CACHE_HOME=scratch)
            once = cortado and run(cortado, TOOLS, "cortado", log, one)
        tools = [(sys.executable, "poql"), (sys.executable, "with_ids"), (cortado, "cortado")]
        loops = in_turns(
            *([python, TOOLS, tool, log, workload] for python, tool in tools if python)
        )
        ours = figures(uncached, cached, *loops[:2])
        theirs = cortado and figures(once, once, loops[2], loops[2])
        for measure, (work, form) in MEASURES.items():
            cells = ["", "", ""]
            if cortado:
                ratio, target = theirs[measure] / ours[measure], targets.get(measure)
                verdict = f"{target}{'' if ratio >= target else ' MISSED'}" if target else ""
                cells = [form.format(theirs[measure]), f"{ratio:.1f}", verdict]
            row(name, work, form.format(ours[measure]), *cells)
        if cortado:
            answers = zip(
                workload.read_text().splitlines(), ours["cases"], theirs["cases"], strict=True
            )
            same = [one == other for query, one, other in answers if not DEFECT.search(query)]
            row(
                name,
                "same count of cases, outside its defect",
                f"{sum(same)} of {len(same)}",
                "",
                "",
                "",
            )


def figures(first, second, workload, with_ids):
    return {
        "first": first.seconds,
        "memory": first.megabytes,
        "second": second.seconds,
        "median": 1000 * statistics.median(seconds for seconds, _ in workload[1]),
        "ids": 1000 * statistics.median(seconds for seconds, _ in with_ids[1]),
        "all": workload[0],
        "cases": [cases for _, cases in workload[1]],
    }


def against_pm4py(shared):
    table("BPI 2012", "poql", "pm4py", "Ratio")
    timed = run(sys.executable, TOOLS, "filters", shared / "logs/bpic2012.xes.gz").result
    for work, (ours, theirs) in timed.items():
        row(work, f"{1000 * ours:,.1f} ms", f"{1000 * theirs:,.1f} ms", f"{theirs / ours:.1f}")


def hospital(shared):
    lines = (shared / "conformance/bpic2011_hospital.jsonl").read_text().splitlines()[1:]
    with tempfile.TemporaryDirectory() as scratch:
        (queries := Path(scratch, "queries.txt")).write_text(
            "\n".join(json.loads(n)["query"] for n in lines)
        )
        done = run(sys.executable, TOOLS, "cold", shared / "logs/bpic2011_hospital.xes.gz", queries)
    table(
        "Hospital log, each conformance query with nothing warm", "Median", "Slowest", "Peak memory"
    )
    times = [seconds for seconds, _ in done.result]
    row(
        "poql",
        f"{statistics.median(times):.2f} s",
        f"{max(times):.2f} s",
        f"{done.megabytes:.0f} MB",
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cortado", help="a Python that can import cortado_core")
    parser.add_argument("--shared", type=Path, default=HERE.parents[2] / "shared")
    arguments = parser.parse_args()
    if not (arguments.shared / "conformance").is_dir():
        print(f"skipped: the public logs and workloads are not in {arguments.shared}")
        sys.exit()
    machine()
    against_cortado(arguments.shared, arguments.cortado)
    against_pm4py(arguments.shared)
    hospital(arguments.shared)
