"""The library in a process that forks or is killed. Each test runs in a process of its own."""

import os
import signal
import subprocess
import sys

import pytest

from support import LOANS, event, trace, xes

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="fork, and files with no name")


def python(script, *arguments, **environment):
    command = [sys.executable, "-W", "ignore", "-c", script, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, timeout=120, env=os.environ | environment
    )


@pytest.fixture
def folder(tmp_path):
    for name in ("parts", "scratch", "out"):
        (tmp_path / name).mkdir()
    (tmp_path / "parts" / "part-0.csv").symlink_to(LOANS)
    return tmp_path


FORKING = """
import os, sys, polars, poql

def in_a_child(*works):
    if not os.fork():
        for work in works:
            try:
                print(work())
            except poql.PoqlError as error:
                print("spawn" if "spawn" in str(error) else error)
        sys.exit()
    assert os.wait()[1] == 0

os.chdir(sys.argv[1])
in_a_child(lambda: len(poql.read_log("parts")))  # polars has no threads yet
file, parts = poql.read_log("parts/part-0.csv"), poql.read_log("parts")
in_a_child(
    lambda: len(file.query("'DM' isC").case_ids),
    lambda: len(parts.query("'DM' isC AND CASE[duration >= 0s]").case_ids),
    lambda: poql.read_log("parts/part-0.csv"),
    lambda: file.query("CASE[amount > 5]"),
    lambda: parts.query("'DM' isC").write("out/a.csv"),
    lambda: poql.example("'A' isC").trace.write("out/b.csv"),
)
print(len(parts.case_ids))
"""


def test_a_forked_child_answers_or_says_to_spawn_and_leaves_its_parent_whole(folder):
    done = python(FORKING, folder)
    assert (done.stdout.split(), done.stderr) == (["500", "472", "472", *["spawn"] * 4, "500"], "")


KILLED_WHILE_WRITING = """
import os, signal, sys, poql
from poql.cli import main

os.chdir(sys.argv.pop(1))
os.fsync = lambda _: signal.raise_signal(signal.SIGTERM)
if sys.argv[1:]:
    main()
poql.read_log("parts").query("'DM' isC").write("out/cases.csv")
"""


@pytest.mark.parametrize(
    ("command", "status"),
    [([], -signal.SIGTERM), (["query", "parts", "'DM' isC", "--output", "out/folder"], 143)],
)
def test_sigterm_leaves_no_draft_and_no_scratch(folder, command, status):
    done = python(KILLED_WHILE_WRITING, folder, *command, TMPDIR=str(folder / "scratch"))
    assert (done.returncode, done.stderr) == (status, "")
    assert [*(folder / "out").iterdir(), *(folder / "scratch").iterdir()] == []


OUTLIVING = """
import sys, threading, poql

def late():
    threading.main_thread().join()
    print(len(poql.read_log(sys.argv[1]).query("'A' isC AND CASE[id != '1']")))

threading.Thread(target=late).start()
"""


def test_a_thread_that_outlives_the_main_one_reads_xes(file):
    done = python(OUTLIVING, file(xes(*(trace(str(n), event("A", 1)) for n in range(3)))))
    assert (done.stdout, done.stderr) == ("2\n", "")
