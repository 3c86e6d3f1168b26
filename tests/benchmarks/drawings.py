"""How the time and the size of pictures and reports grow with the length of a trace.

python tests/benchmarks/drawings.py [INSTANCES]
"""

import sys
import tempfile
import time
import warnings
from pathlib import Path

import polars as pl
from harness import machine, row, table

import poql

FACTOR = 4
SHAPES = {
    "a chain": lambda n, size: (n, n),
    "two blocks of ties": lambda n, size: (2 * n // size, 2 * n // size),
    "each overlaps the next": lambda n, size: (n, n + 1),
    "each overlaps a third of the rest": lambda n, size: (n, n + size // 6),
}


def report(result):
    with tempfile.TemporaryDirectory() as folder:
        result.write(path := Path(folder, "report.html"))
        return path.read_text(encoding="utf-8")


OUTPUTS = {
    "chevrons": lambda result: result.variants[0].to_svg(),
    "graph": lambda result: result.variants[0].to_svg(graph=True),
    "terminal": lambda result: str(result.view()),
    "report": report,
}


def measured(shape, size):
    """For each output, its least CPU time of three runs, and its length."""
    rows = [("c", f"activity {n % 7}", *shape(n, size)) for n in range(size)]
    log = poql.read_log(pl.DataFrame(rows, ["case", "activity", "start", "end"], orient="row"))
    result = log.query("'activity 1' isC")
    for output in OUTPUTS.values():
        runs = []
        for _ in range(3):
            begun = time.process_time()
            length = len(output(result))
            runs.append(time.process_time() - begun)
        yield min(runs), length


def main(size):
    machine()
    print(f"From {size // FACTOR:,} to {size:,} instances; linear growth is {FACTOR} times.")
    table("Trace", "Output", "Seconds", "Growth", "kB", "Growth")
    for name, shape in SHAPES.items():
        both = zip(OUTPUTS, measured(shape, size // FACTOR), measured(shape, size), strict=True)
        for output, (short_time, short_length), (seconds, length) in both:
            growth = f"{seconds / short_time:.1f}", f"{length / short_length:.1f}"
            row(name, output, f"{seconds:.3f}", growth[0], f"{length / 1000:,.0f}", growth[1])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(int(sys.argv[1]) if sys.argv[1:] else 8000)
