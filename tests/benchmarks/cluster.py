"""Counting the matches in generated Parquet parts, in one process and on two Dask workers.

    python tests/benchmarks/cluster.py [MILLIONS OF EVENTS...]

Each case has ten events, in one of 2,000 shapes, and is spread over ten parts where there are as
many. The cluster runs in processes of its own, with 4 GB for each worker.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import machine, row, run, table

QUERY = "'a0' isDF 'a1' >= 1 OR 'a2' isP ANY{'a3', 'a4'} = 1"
EVENTS_A_PART = 1_000_000


def generate(folder, events):
    import numpy as np
    import polars as pl

    chance = np.random.default_rng(0)
    labels, lengths = chance.integers(20, size=(2, 2000, 10))
    parts = -(-int(events) // EVENTS_A_PART)
    for part in range(parts):
        case, step = np.divmod(np.arange(part, int(events), parts), 10)
        start = 1_700_000_000 + case + 600 * step
        times = {"start": start, "complete": start + 45 * lengths[case % 2000, step]}
        pl.DataFrame({"case": case, "activity": labels[case % 2000, step], **times}).select(
            pl.format("case-{}", "case").alias("case"),
            pl.format("a{}", "activity").alias("activity"),
            (pl.col("start", "complete") * 1000).cast(pl.Datetime("ms")),
            resource=pl.lit("not read by a query"),
        ).write_parquet(Path(folder, f"part-{part}.parquet"))


def serve():
    """A cluster that lives until its standard input closes, and then tells its workers' peak."""
    from distributed import Client

    def peak():
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10

    limits = {"n_workers": 2, "threads_per_worker": 1, "memory_limit": "4GB"}
    with Client(dashboard_address="127.0.0.1:0", silence_logs=40, **limits) as client:
        print(client.scheduler.address, flush=True)
        sys.stdin.read()
        print(json.dumps(max(client.run(peak).values())))


def measure(folder):
    command = [sys.executable, "-m", "poql", "query", folder, QUERY, "--top", 0]
    alone = run(*command)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, __file__, "serve"], **pipes) as cluster:
        shared = run(*command, "--scheduler", cluster.stdout.readline().strip())
        worker = json.loads(cluster.communicate()[0])
    if alone.output != shared.output:
        sys.exit(f"the answers differ:\n{alone.output}\n{shared.output}")
    times = (f"{each.seconds:.0f} s | {each.megabytes:.0f} MB" for each in (alone, shared))
    return *times, f"{worker:.0f} MB"


if __name__ == "__main__" and sys.argv[1:2] in (["generate"], ["serve"]):
    globals()[sys.argv[1]](*sys.argv[2:])
elif __name__ == "__main__":
    machine()
    table("Events", "One process", "Its memory", "Two workers", "The client's memory", "A worker's")
    for millions in map(float, sys.argv[1:] or [5, 50]):
        with tempfile.TemporaryDirectory() as scratch:
            run(sys.executable, __file__, "generate", scratch, int(millions * 10**6))
            row(f"{millions:g} million", *measure(scratch))
