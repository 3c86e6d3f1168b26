"""How explanations and the reduction grow with the length of one case.

    python tests/benchmarks/explanations.py

Each step doubles the case, so a factor near 2 is linear growth and one near 4 is quadratic.
"""

import sys
import time

import polars as pl
from harness import machine, row, table

import poql

SIZES = (2_500, 5_000, 10_000, 20_000)
SHAPES = {
    "a chain": lambda n, size: ("AB"[n % 2], n),
    "two blocks of ties": lambda n, size: ("AB"[2 * n // size], 2 * n // size),
}
QUERY = (
    "'A' isDF 'B' AND 'B' isEF 'A' AND 'A' isP 'B' AND "
    "WITHOUT{*[who = 'z']}('B'[who = 'x'] isEP 'A'[isEF 'B'] WITHIN 5 DIFFERENT who)"
)


def log_of(shape, size):
    labels, times = zip(*(SHAPES[shape](n, size) for n in range(size)), strict=True)
    who = ["xyz"[n % 3] for n in range(size)]
    return poql.read_log(pl.DataFrame({"case": "1", "activity": labels, "time": times, "who": who}))


def measured(shape, size):
    """For each task, its CPU seconds and the size of what it gives."""
    log = log_of(shape, size)
    result = log.query(QUERY)
    tasks = {
        "text": lambda: str(result.explain("1")),
        "HTML": lambda: result.explain("1")._repr_html_(),
    }
    if shape == "a chain":  # between two blocks, the answers themselves are quadratic
        tasks["every direct partner"] = lambda: (
            result.explain("1").tree.children[0].tallies[0].satisfying
        )
        tasks["reduction"] = lambda: log.variants[0].reduction
    found = {}
    for name, task in tasks.items():
        begun = time.process_time()
        length = len(task())
        found[name] = time.process_time() - begun, length
    return found


def main(sizes):
    machine()
    table(
        "Case",
        "Task",
        *(f"{size:,} instances" for size in sizes),
        "Time, last step",
        "Size, last step",
    )
    for shape in SHAPES:
        measured(shape, 10)  # imports, and the answers that clingo gives once
        runs = [measured(shape, size) for size in sizes]
        for task in runs[0]:
            factors = (f"×{b / a:.1f}" for a, b in zip(runs[-2][task], runs[-1][task], strict=True))
            row(shape, task, *(f"{run[task][0]:.2f} s" for run in runs), *factors)


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])) or SIZES)
