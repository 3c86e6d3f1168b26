"""What the cache saves and costs for attributes, as ratios of whole commands in one run.

python tests/benchmarks/attributes.py [ROWS]
"""

import resource
import sys
import tempfile
from pathlib import Path

from harness import machine, row, run, table

POQL = (sys.executable, "-m", "poql")
QUERY = "'A'[amount > 500] isC"


def write_logs(folder, rows):
    import polars as pl

    def events(count):
        n = pl.int_range(count)
        label = (n * n // 7 % 5).replace_strict(dict(enumerate("ABCDE")))
        time = (n * 60_000).cast(pl.Datetime("ms"))
        return pl.select(case=n // 10, activity=label, time=time, amount=n * 7919 % 1000)

    events(rows).write_csv(folder / "long.csv")
    wide = {f"column {n}": (pl.col("amount") + n) % 50 for n in range(1500)}
    events(200).with_columns(**wide).write_csv(folder / "wide.csv")


def measured(cache, *arguments):
    """The seconds on the clock, and those of the processor."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = run(*POQL, *arguments, XDG_CACHE_HOME=str(cache)).seconds
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return seconds, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare(work, ours, other):
    row(work, *(f"{a:.2f} s / {b:.2f} s = {a / b:.2f}" for a, b in zip(ours, other, strict=True)))


def main(rows=4_200_000):
    machine()
    table("Work", "Time", "Processor time")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(sys.executable, __file__, "write", folder, rows)
        asked = (folder / "long", "query", folder / "long.csv", QUERY)
        first = measured(*asked)
        compare(f"an attribute of {rows:,} rows: asked again / first", measured(*asked), first)
        asked = (folder / "wide", "info", folder / "wide.csv")
        uncached = measured(*asked, "--no-cache")
        for turn in ("first", "again"):
            compare(f"`info` on 1,500 columns: {turn} / `--no-cache`", measured(*asked), uncached)


if __name__ == "__main__":
    if sys.argv[1:2] == ["write"]:
        write_logs(Path(sys.argv[2]), int(sys.argv[3]))
    else:
        main(*map(int, sys.argv[1:]))
