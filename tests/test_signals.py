"""Ctrl-C at every moment. Each test runs in a process of its own, since a fault would end it."""

import subprocess
import sys

import pytest

from support import LOANS

AT_EVERY_CALL = """
import itertools, signal, sys
from poql.engine import solver

def interrupted_at(moment, work):
    calls = itertools.count()
    sys.setprofile(lambda *_: next(calls) == moment and signal.raise_signal(signal.{name}))
    try:
        work()
        sys.setprofile(None)
    except KeyboardInterrupt:
        return True
    assert next(calls) <= moment, f"the signal at call {{moment}} was lost"

for each in (signal.SIGINT, signal.SIGALRM):
    signal.signal(each, signal.default_int_handler)
search = solver.Search("{{ a; b }}.")
print(next(n for n in itertools.count() if not interrupted_at(n, lambda: {work})))
try:
    signal.raise_signal(signal.SIGINT)
    sys.exit("Ctrl-C no longer gets through")
except KeyboardInterrupt:
    pass
"""


def python(script, *arguments):
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize(
    ("name", "work"),
    [
        ("SIGINT", "solver.numbers('#show 1.')"),
        ("SIGALRM", "solver.numbers('#show 1.')"),
        ("SIGINT", "search.all([])"),
    ],
)
def test_a_signal_in_the_solver_reaches_the_caller(name, work):
    done = python(AT_EVERY_CALL.format(name=name, work=work))
    assert (done.returncode, done.stderr) == (0, "")
    assert int(done.stdout) > 50


IN_A_COMMAND = """
import signal, time
from poql.cli import logs, main

def press():
    signal.raise_signal(signal.SIGINT)

class Doomed:
    def __del__(self):
        press()

def in_a_destructor(*_, **__):
    Doomed()
    for _ in range(3000):
        time.sleep(0.01)

def as_another_error(*_, **__):
    try:
        press()
    except BaseException as error:
        raise ImportError("as an extension module reports it") from error

signal.signal(signal.SIGINT, signal.default_int_handler)
logs.read_log = {}
main()
"""


@pytest.mark.parametrize("how", ["in_a_destructor", "as_another_error"])
def test_the_command_ends_quietly_however_ctrl_c_surfaces(how):
    done = python(IN_A_COMMAND.format(how), "info", LOANS)
    assert (done.returncode, done.stderr) == (130, "")
