"""Counting the instances of BPI 2012 by resource beside DuckDB, and how that grows.

    pip install duckdb    # for this benchmark only
    python tests/benchmarks/instances.py

Both tools have the log loaded, resources included, and go from text to a row for each resource.
"""

import statistics
import tempfile
import time
import warnings
from pathlib import Path

from conditions import LOG, SIZES, prepare
from harness import machine, row, table

import poql
from poql.language.sought import Sought
from poql.library.log import inquiry_of

ROUNDS = 20
FIGURES = (
    "count(DISTINCT case_id), median(length), avg(length), quantile_cont(length, 0.9), sum(length)"
)
SELECTIONS = {"*": "TRUE", "'W_Completeren aanvraag'": "activity = 'W_Completeren aanvraag'"}


def timed(work):
    """Seconds on the clock and of all cores, and the result."""
    begun, used = time.perf_counter(), time.process_time()
    result = work()
    return time.perf_counter() - begun, time.process_time() - used, result


def tally(log, selector, name):
    """What the command computes."""
    return inquiry_of(log, Sought.instances(selector), "paper").tally([name])


def against_duckdb():
    import duckdb

    log, connection = poql.read_log(LOG), duckdb.connect()
    frame = log.instances("*", attributes="resource")
    frame = frame.assign(
        case_id=frame["case_id"].factorize()[0], length=frame["duration"].dt.total_seconds()
    )
    connection.register("frame", frame[["case_id", "activity", "resource", "length"]])
    connection.execute("CREATE TABLE instances AS FROM frame")
    log = poql.Log(log._backing.loaded)  # nothing derived
    log.query("*[resource LIKE '*'] isC")
    results = []
    for selector, condition in SELECTIONS.items():

        def command(selector=selector):
            groups = tally(log, selector, "resource").groups
            return {value: spread.instances for (value,), spread in groups.items()}

        def library(selector=selector):
            found = log.instances(selector, attributes="resource")
            return found["resource"].value_counts(dropna=False).to_dict()

        def sql(more, condition=condition):
            asked = f"SELECT resource, count(*), {more} FROM instances WHERE {condition} GROUP BY 1"
            return {each[0]: each[1] for each in connection.execute(asked).fetchall()}

        ways = [command, library, lambda: sql(FIGURES), lambda: sql("0")]
        rounds = [[timed(way) for way in ways] for _ in range(ROUNDS)]
        counts = [sorted(found.values()) for _, _, found in rounds[0]]
        assert counts == counts[:1] * len(ways)
        for place, clock in enumerate(["clock", "CPU"]):
            times = [[each[place] for each in way] for way in zip(*rounds, strict=True)]
            results.append([selector, clock, times[0][0], *map(statistics.mean, times)])
    return results


def work(path):
    log = poql.read_log(path)
    log.gaps("'A' isEF 'A'[who = '']", attributes="who")

    def all_three():
        tally(log, "'A'[NOT isEF 'B' WITHIN 9]", "who")
        log.instances("*", attributes="who")
        log.gaps("ONLY{'A', 'B'}('A' isEF 'B' DIFFERENT who)")

    return timed(all_three)[1]


def main(path):
    machine()
    if LOG.exists():
        ours, theirs = ["Figures, first", "Figures", "Frame and count"], ["Figures", "Count only"]
        table(
            f"BPI 2012, mean of {ROUNDS}",
            "Time",
            *ours,
            *(f"DuckDB: {t}" for t in theirs),
            "Ratio of figures",
        )
        for selector, clock, *times in against_duckdb():
            row(
                f"`{selector}`",
                clock,
                *(f"{1000 * t:.1f} ms" for t in times),
                f"{times[1] / times[3]:.2f}",
            )
    table("Growing", "From, to", "CPU time", "Ratio")
    for axis, size in SIZES.items():
        times = []
        for each in (size, 10 * size):
            prepare(path, axis, each)
            times.append(work(path))
        row(
            axis,
            f"{size:,}, {10 * size:,}",
            "{:.2f} s, {:.2f} s".format(*times),
            f"{times[1] / times[0]:.1f}",
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        main(Path(scratch, "log.csv"))
