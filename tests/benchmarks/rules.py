"""Mining and checking beside pm4py, two open labels on the hospital log, and planted queries.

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

from harness import HERE, machine, row, run, table

MINED = {"?x isEF ?y": "response", "?x isDF ?y": "chainresponse"}
CHECKED = {
    "Response": "response",
    "Precedence": "precedence",
    "Chain Response": "chainresponse",
    "Alternate Response": "altresponse",
    "Responded Existence": "responded_existence",
}
WIDE = [*MINED, "?x isP ?y", "?x isEF ?y WITHIN 1d", "ONLY{?x, ?y}(?x isDF ?y)"]
EACH_EVENT = {"lifecycle": "", "ties": "rows"}  # as pm4py reads a log


def seconds(work, *arguments, **options):
    begun = time.process_time()
    work(*arguments, **options)
    return time.process_time() - begun


def beside_pm4py(path):
    """Medians of three runs in turns. Each of poql's has a log with nothing derived yet."""
    import pm4py

    import poql

    frame = pm4py.read_xes(path)
    poql.parse("'A' isC")  # builds the parser
    pairs = random.Random(0).sample(list(permutations(sorted(set(frame["concept:name"])), 2)), 50)
    lines, model = [], {}
    for (a, b), (ours, theirs) in zip(pairs, [*CHECKED.items()] * 10, strict=True):
        lines.append(f"{ours}[{a}, {b}]")
        model.setdefault(theirs, {})[a, b] = {"support": 1, "confidence": 1}

    def works():
        for pattern, template in MINED.items():
            yield (
                f"`{pattern}`",
                lambda log, pattern=pattern: list(log.mine(pattern)),
                lambda template=template: pm4py.discover_declare(frame, {template}),
            )
        yield (
            "50 constraints checked, with the ids of the violations",
            lambda log: list(log.check(lines)),
            lambda: pm4py.conformance_declare(frame, model),
        )

    def turn(ours, theirs):
        logs = (poql.read_log(path, cache=True, **options) for options in (EACH_EVENT, {}))
        return [*(seconds(ours, log) for log in logs), seconds(theirs)]

    return {
        name: list(map(statistics.median, zip(*(turn(*both) for _ in range(3)), strict=True)))
        for name, *both in works()
    }


def mined(path, pattern):
    import poql

    return seconds(poql.read_log(path, cache=True).mine, pattern)


def recovered(path, count):
    import poql

    sys.path.append(str(HERE.parent))
    from planted import planted

    log, found = poql.read_log(path, cache=True), []
    for seed in range(int(count)):
        target, begun = planted(log, seed), time.process_time()
        found.append([log.learn(target)[-1].errors, time.process_time() - begun])
    return found


def main(logs, count):
    def worker(name, log, *more):
        return run(sys.executable, __file__, "--worker", name, logs / f"{log}.xes.gz", *more)

    machine()
    table("BPI 2012, CPU time", "poql", "pm4py", "Ratio", "Target", "With lifecycles paired")
    timed = worker("beside_pm4py", "bpic2012").result.items()
    for (work, (ours, paired, theirs)), target in zip(timed, (20, 20, 5), strict=True):
        verdict = f"{target}{'' if theirs / ours >= target else ' MISSED'}"
        figures = f"{ours:.2f} s", f"{theirs:.2f} s", f"{theirs / ours:.1f}"
        row(work, *figures, verdict, f"{paired:.2f} s, ratio {theirs / paired:.1f}")
    table("Hospital log, 388,752 fillings", "CPU time", "Peak memory")
    for pattern in WIDE:
        done = worker("mined", "bpic2011_hospital", pattern)
        row(f"`{pattern}`", f"{done.result:.1f} s", f"{done.megabytes:.0f} MB")
    table("Planted queries", "Found with no error", "Median CPU time", "Slowest")
    for log in ("sepsis", "bpic2012") if count else ():
        errors, times = zip(*worker("recovered", log, count).result, strict=True)
        spread = f"{statistics.median(times):.1f} s", f"{max(times):.1f} s"
        row(log, f"{errors.count(0)} of {count}", *spread)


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
