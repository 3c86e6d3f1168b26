"""Ctrl-C at every moment. Each test runs in a process of its own, since a fault would end it."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import poql
from support import LOANS

AT_EVERY_CALL = """
import itertools, signal, sys
from poql.engine.solving import background, solver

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
print(next(n for n in itertools.count() if not interrupted_at(n, lambda: {work})))
try:
    signal.raise_signal(signal.SIGINT)
    sys.exit("Ctrl-C no longer gets through")
except KeyboardInterrupt:
    pass
"""


def python(script, *arguments, **environment):
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=120, env=os.environ | environment
    )


@pytest.mark.parametrize(
    ("name", "work"),
    [
        ("SIGINT", "solver.numbers('#show 1.')"),
        ("SIGALRM", "solver.numbers('#show 1.')"),
        ("SIGINT", "background.run(lambda: solver.Search('{ a; b }.').all([]))"),
    ],
)
def test_a_signal_in_the_solver_reaches_the_caller(name, work):
    done = python(AT_EVERY_CALL.format(name=name, work=work))
    assert (done.returncode, done.stderr) == (0, "")
    assert int(done.stdout) > 10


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


AS_A_GUEST = """
import multiprocessing, signal, sys
import poql
from poql import signals

log = poql.read_log(sys.argv[1])
signal.signal = lambda *_: sys.exit("a handler was set")
log.query("'CA' isP 'SRA'").explain(log.case_ids[0])
with signals.uninherited():
    assert poql.implies("'A' isS", "'A' isC")

child = multiprocessing.get_context("fork").Process(target=poql.example, args=["'A' isC"])
child.start()
child.join()
sys.exit(child.exitcode)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="no fork")
def test_the_library_sets_no_handler_and_solves_in_a_forked_child():
    done = python(AS_A_GUEST, LOANS, PYTHONWARNINGS="ignore")
    assert (done.returncode, done.stderr) == (0, "")


def test_many_threads_get_their_own_answers():
    with ThreadPoolExecutor(8) as pool:
        found = pool.map(lambda k: len(poql.example(f"'A' isC = {k % 5 + 1}").trace), range(20))
        assert list(found) == [1, 2, 3, 4, 5] * 4


# The grounding is a loop that takes no memory. With N = 10**5 it would outlast the test's timeout.
GROUNDING = """
import os, signal, sys, tempfile, threading, time
from poql import files
from poql.cli import logs, main
from poql.engine.solving import background, solver

def ground(n):
    solver.answer(f"p(1..{n}). q(f(X)) :- p(X), p(Y), X + Y < 0.")

def once_busy(act):
    def wait():
        while not background.busy():
            time.sleep(0.01)
        time.sleep(0.1)
        act()
    threading.Thread(target=wait, daemon=True).start()

signal.signal(signal.SIGINT, signal.default_int_handler)
"""
WHILE_WRITING = """
def read_log(folder, **_):
    global kept
    kept = tempfile.TemporaryDirectory(dir=folder)
    print("so far", end="")
    with files.replacing(f"{folder}/out.csv"):
        ground(10**5)

logs.read_log = read_log
once_busy(lambda: os.kill(os.getpid(), signal.%s))
main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="os.kill ends a process outright")
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 143)])
def test_the_command_abandons_a_grounding_and_leaves_nothing_behind(tmp_path, name, status):
    done = python(GROUNDING + WHILE_WRITING % name, "info", tmp_path, PYTHONWARNINGS="ignore")
    assert (done.returncode, done.stdout, done.stderr) == (status, "so far", "")
    assert list(tmp_path.iterdir()) == []


AT_EXIT = """
once_busy(lambda: os.kill(os.getpid(), signal.SIGINT))
try:
    ground(2500)
except KeyboardInterrupt:
    print(background.busy(), solver.numbers("#show 1."))

def as_a_server_does():
    while True:
        ground(300)

threading.Thread(target=as_a_server_does, daemon=True).start()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="os.kill ends a process outright")
def test_a_host_goes_on_after_ctrl_c_and_exits_whole_amid_groundings():
    done = python(GROUNDING + AT_EXIT)
    assert (done.returncode, done.stdout, done.stderr) == (0, "True [1]\n", "")


AS_ON_WINDOWS = """
import os, types, click.core
from poql.cli import main
click.core.os = types.SimpleNamespace(**vars(os) | {"name": "nt"})
click.core._expand_args = lambda arguments: ["--version"]
main()
"""


def test_arguments_are_not_expanded_and_redirected_output_is_utf8():
    done = python(AS_ON_WINDOWS, "example", "'日' isDF '*' = 1", PYTHONIOENCODING="cp1252")
    assert "日 → *" in done.stdout
