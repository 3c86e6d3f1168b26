"""Mining and checking beside pm4py, patterns that are costly to mine, and planted queries.

python tests/benchmarks/rules.py [--planted N]
"""

import argparse
import json
import random
import statistics
import sys
import time
import warnings
from itertools import permutations
from pathlib import Path

from harness import HERE, machine, median_run, middles, ratios, row, run, table

MINED = {"?x isEF ?y": "response", "?x isDF ?y": "chainresponse"}
CHECKED = {
    "Response": "response",
    "Precedence": "precedence",
    "Chain Response": "chainresponse",
    "Alternate Response": "altresponse",
    "Responded Existence": "responded_existence",
}
WIDE = [*MINED, "?x isP ?y", "?x isEF ?y WITHIN 1d", "ONLY{?x, ?y}(?x isDF ?y)"]
SIX = ["?a isEF ?b AND ?c isDF ?d AND ?e isP ?f", "ALL{?a, ?b, ?c, ?d, ?e, ?f} isC"]
EACH_EVENT = {"lifecycle": "", "ties": "rows"}  # as pm4py reads a log


def seconds(work, *arguments, **options):
    begun = time.process_time()
    work(*arguments, **options)
    return time.process_time() - begun


def worker(name, *arguments):
    return run(sys.executable, __file__, "--worker", name, *arguments)


def constraints(activities):
    """The same 50, as lines for poql and as a model for pm4py."""
    pairs = random.Random(0).sample(list(permutations(sorted(activities), 2)), 50)
    lines, model = [], {}
    for (a, b), (ours, theirs) in zip(pairs, [*CHECKED.items()] * 10, strict=True):
        lines.append(f"{ours}[{a}, {b}]")
        model.setdefault(theirs, {})[a, b] = {"support": 1, "confidence": 1}
    return lines, model


def twice(path, pattern=None):
    """Mining a pattern, or else checking: as the first such work of a process, and then once more.
    Each time the log has nothing derived."""
    import pandas  # noqa: F401  (pm4py has loaded it too by then)

    import poql

    poql.parse("'A' isC")  # builds the parser, as any first query does

    def work(log):
        if pattern:
            return log.mine(pattern).to_frame()
        return list(log.check(constraints(log.activities)[0]))

    return [seconds(work, poql.read_log(path, cache=True, **EACH_EVENT)) for _ in range(2)]


def beside_pm4py(path):
    """Medians of three runs in turns."""
    import pm4py

    frame = pm4py.read_xes(path)
    model = constraints(set(frame["concept:name"]))[1]
    works = {f"`{p}`": ([p], pm4py.discover_declare, {name}) for p, name in MINED.items()}
    works["50 constraints, with the ids of the violations"] = ([], pm4py.conformance_declare, model)

    def turn(ours, theirs, argument):
        return [*worker("twice", path, *ours).result, seconds(theirs, frame, argument)]

    return {
        name: list(map(statistics.median, zip(*(turn(*work) for _ in range(3)), strict=True)))
        for name, work in works.items()
    }


def mined(path, pattern):
    import poql

    return seconds(poql.read_log(path, cache=True).mine, pattern)


def six_labels(pattern):
    import polars as pl

    import poql

    events = {"case": "1", "activity": list("ABCDEFGHIJKLMNO"), "time": range(15)}
    return seconds(poql.read_log(pl.DataFrame(events)).mine, pattern)


def recovered(path, count):
    import poql

    sys.path.append(str(HERE.parent))
    from planted import planted

    log, found = poql.read_log(path, cache=True), []
    for seed in range(int(count)):
        target, begun = planted(log, seed), time.process_time()
        found.append([log.learn(target)[-1].errors, time.process_time() - begun])
    return found


def against_pm4py(logs):
    table("BPI 2012, CPU time", "poql, first / later", "pm4py", "Ratio")
    for work, (*ours, theirs) in worker("beside_pm4py", logs / "bpic2012.xes.gz").result.items():
        row(work, "{:.2f} / {:.2f} s".format(*ours), f"{theirs:.2f} s", ratios(ours, [theirs] * 2))


def open_scope(logs):
    table("Sepsis, the whole command `poql mine`", "Time", "Ratio")
    command, times = [sys.executable, "-m", "poql", "mine", logs / "sepsis.xes.gz"], []
    for pattern in ("?x isDF ?y", "WITHOUT{?z}(?x isDF ?y)"):
        times.append(median_run(3, *command, pattern).seconds)
        row(f"`{pattern}`", f"{times[-1]:.2f} s", f"{times[-1] / times[0]:.1f}")


def costs(title, patterns, *work):
    table(title, "CPU time", "Peak memory")
    for pattern in patterns:
        done = worker(*work, pattern)
        row(f"`{pattern}`", f"{done.result:.1f} s", f"{done.megabytes:.0f} MB")


def many_activities(logs):
    costs("Hospital log, 388,752 fillings", WIDE, "mined", logs / "bpic2011_hospital.xes.gz")


def many_open_labels():
    costs("One case of 15 activities, 3,603,600 fillings", SIX, "six_labels")


def planted_queries(logs, count):
    table("Planted queries", "Found with no error", "CPU time, median / mean", "Slowest")
    for log in ("sepsis", "bpic2012") if count else ():
        errors, times = zip(*worker("recovered", logs / f"{log}.xes.gz", count).result, strict=True)
        spread = "{:.1f} / {:.1f} s".format(*middles(times)), f"{max(times):.1f} s"
        row(log, f"{errors.count(0)} of {count}", *spread)


def main(logs, count):
    machine()
    against_pm4py(logs)
    open_scope(logs)
    many_activities(logs)
    many_open_labels()
    planted_queries(logs, count)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", type=Path, default=HERE.parents[2] / "shared")
    parser.add_argument("--planted", type=int, default=12, help="how many on each log")
    parser.add_argument("--worker", nargs="+", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.worker:
        warnings.simplefilter("ignore")
        print(json.dumps(globals()[arguments.worker[0]](*arguments.worker[1:])))
    elif (arguments.shared / "logs").is_dir():
        main(arguments.shared / "logs", arguments.planted)
    else:
        print(f"skipped: the public logs are not in {arguments.shared}")
