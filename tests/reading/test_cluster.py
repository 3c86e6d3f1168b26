"""A cluster: how it is started or reached, and what happens when it fails."""

import os
import socket
import subprocess
import sys
from pathlib import Path

import distributed
import pytest

import poql
from poql.engine import engine
from poql.reading.partitioned import cluster
from poql.reading.partitioned import parts as reading
from support import FIGURE_2, loans, run

pytestmark = [pytest.mark.xdist_group("cluster"), pytest.mark.usefixtures("small_buckets")]


def test_workers_that_die_change_nothing(folder, client, tmp_path, monkeypatch):
    build, marker = reading._build, str(tmp_path / "died")

    def dying_once(*arguments):
        try:
            Path(marker).mkdir()
        except FileExistsError:
            return build(*arguments)
        os._exit(1)

    monkeypatch.setattr(reading, "_build", dying_once)
    monkeypatch.setattr(engine, "MANY_VARIANTS", 100)
    log = poql.read_log(folder, scheduler=client)
    assert Path(marker).exists()
    client.wait_for_workers(2)
    holder = max(client.has_what().items(), key=lambda item: len(item[1]))[0]
    os.kill(client.run(os.getpid)[holder], 9)  # this one holds finished buckets
    assert sorted(log.query(FIGURE_2)) == loans().query(FIGURE_2).case_ids
    client.wait_for_workers(2)


def test_the_program_and_own_rules_run_on_the_workers(folder, client, monkeypatch):
    monkeypatch.setattr(engine, "MANY_VARIANTS", 100)
    log = poql.read_log(folder, scheduler=client)
    flow = poql.Semantics(asp="p(T,I,J) :- directly(T,I,J).")
    data = poql.Semantics(asp='p(T,I,J) :- text(T,I,"clerk",C), text(T,J,"clerk",C), I != J.')
    for query, semantics, way in (
        (FIGURE_2, "paper", "program"),
        ("'DC' @p 'CA' >= 1 AND CASE[amount > 99000]", flow, "fast"),
        ("'DC' @p 'DC' >= 1", data, "fast"),
        ("'DC' @p 'DC' >= 1", data, "program"),
    ):
        found = log.query(query, semantics, engine=way)
        assert sorted(found) == loans().query(query, semantics).case_ids != []


@pytest.mark.exhaustive  # the next test runs the command on a cluster that is there already
def test_the_command_starts_a_cluster_of_its_own(folder):
    command = [
        sys.executable,
        "-m",
        "poql",
        "query",
        folder,
        FIGURE_2,
        "--format",
        "ids",
        "--scheduler",
        "local",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (sorted(done.stdout.split()), done.stderr) == (loans().query(FIGURE_2).case_ids, "")


def test_a_local_cluster_is_a_guest_and_outlives_ctrl_c_and_a_fork(folder):
    script = f"""
import multiprocessing, os, signal, sys, time, dask, polars, poql
from poql.cli import main
from poql.reading.partitioned import cluster

def host():
    handlers = list(map(signal.getsignal, signal.valid_signals()))
    return handlers, dict(os.environ), dask.config.get("scheduler", None)

signal.signal(signal.SIGINT, signal.default_int_handler)
before = host()
log = poql.read_log({str(folder)!r}, scheduler="local")
assert host() == before
workers = cluster._clients["local"].run(os.getpid)

def in_a_child():
    try:
        log.case_ids
    except poql.PoqlError as error:
        print(len(log.query("'DM' isC")), "spawn" in str(error))

(child := multiprocessing.get_context("fork").Process(target=in_a_child)).start()
child.join()
try:
    os.killpg(0, signal.SIGINT)  # as a terminal or a notebook does
    time.sleep(60)
except KeyboardInterrupt:
    print(len(log.case_ids), cluster._clients["local"].run(os.getpid) == workers, flush=True)
if not os.fork():
    sys.stderr = None  # multiprocessing complains of children that are not its own
    multiprocessing.process._children.clear()
    sys.exit()
os.wait()
main(["query", {str(folder)!r}, "'DM' isC", "--format", "ids", "--scheduler", "local"])
"""
    # Since Python 3.12, a process with threads warns of each fork, and this one forks on purpose.
    command = [sys.executable, "-W", "ignore:This process:DeprecationWarning", "-c", script]
    done = subprocess.run(
        command, capture_output=True, text=True, start_new_session=True, timeout=120
    )
    lines = done.stdout.splitlines()
    assert (lines[:2], done.stderr) == (["472 True", "500 True"], "")
    assert sorted(lines[2:]) == loans().query("'DM' isC").case_ids


def test_a_scheduler_that_cannot_be_used(folder, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        done = run("info", folder, "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}")
    assert (done.exit_code, "cannot reach a Dask scheduler" in done.stderr) == (2, True)
    with distributed.LocalCluster(n_workers=0, dashboard_address="127.0.0.1:0") as idle:
        assert (
            "it has no worker" in run("info", folder, "--scheduler", idle.scheduler_address).stderr
        )


def test_without_the_extra_parts_work_and_a_cluster_says_what_is_missing(folder):
    script = "import sys; sys.modules['dask'] = None; from poql.cli import main; main()"
    alone, failed = (
        subprocess.run(
            [sys.executable, "-c", script, "info", folder, *more], capture_output=True, text=True
        )
        for more in ([], ["--scheduler", "local"])
    )
    assert "Read as 4 parts of CSV and Parquet" in alone.stdout
    assert (failed.returncode, "pip install '.[dask]'" in failed.stderr) == (2, True)
