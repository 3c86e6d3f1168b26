"""The benchmarks' workers still run. Nothing here is timed."""

import json
import subprocess
import sys

from support import LOANS, ROOT, loans

BENCHMARKS = ROOT / "tests" / "benchmarks"


def output(script, *arguments):
    return subprocess.check_output([sys.executable, BENCHMARKS / script, *arguments], text=True)


def test_the_worker_counts_the_right_cases(file):
    cases = len(loans().query("'CA' isP 'SRA'", "cortado"))
    ((_, counted),) = json.loads(output("tools.py", "poql", LOANS, file("'CA' isP 'SRA';")))
    assert counted == cases


def test_without_the_public_logs_the_benchmark_says_so(tmp_path):
    assert output("peers.py", "--shared", tmp_path).startswith("skipped")
