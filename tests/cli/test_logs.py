import json
import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import suppress
from functools import partial

import polars as pl
import pytest

import poql
from support import CREDIT_REQUEST, FIGURE_2, HOSTILE, LOANS, loans, run

POQL = [sys.executable, "-m", "poql"]


def test_the_summary():
    lines = run("query", LOANS, "'RIP' isP 'RIT'", "--top", 1).stdout.splitlines()
    matching, lacking = (len(loans().query(q)) for q in ("'RIP' isP 'RIT'", "'RIP' isC = 0"))
    assert lines[1].startswith(f"{matching} of 500 cases match")
    assert f"{lacking} of these cases match only because they lack 'RIP'" in lines[2]
    assert lines[3] == "  'RIP' isP 'RIT' AND 'RIP' isC"
    assert lines[6] == "     68  CRR → DC → (CA ‖ SRA) → DM"


def test_ids_and_json():
    result = loans().query("'PI' isP 'CA'", "cortado")
    asked = ["query", LOANS, "'PI' isP 'CA';", "--semantics", "cortado", "--format"]
    assert run(*asked, "ids").stdout.splitlines() == result.case_ids
    assert json.loads(run(*asked, "json").stdout) == {
        "query": "'PI' isP 'CA';",
        "cases": len(result),
        "variants": len(result.variants),
        "case_ids": result.case_ids,
        "notes": [],
    }


def test_no_match_is_no_failure_and_warnings_keep_out_of_the_results():
    done = run("query", LOANS, "'CRS' isC", "--format", "ids")
    assert (done.exit_code, done.stdout) == (0, "")
    assert done.stderr.startswith("warning: the log has no activity 'CRS'; the nearest")


def test_a_file_of_queries(file):
    path = file("# two\r\n'DM' isE\r\n\r\n'DM' isS\r\n".encode("utf-16"), "queries.txt")
    lines = run("query", CREDIT_REQUEST, "--queries", path, "--format", "json").stdout.splitlines()
    assert [json.loads(line)["case_ids"] for line in lines] == [["1"], []]
    failed = run("query", CREDIT_REQUEST, "--queries", file("'DM' isE\nDM isS", "queries.txt"))
    assert (failed.exit_code, failed.stdout) == (2, "")
    assert "queries.txt, line 2: syntax error" in failed.stderr


def test_info_from_standard_input():
    text = "Case ID;Activity;Lifecycle;Time\n1;A;schedule;1\n1;A;fertig;2\n"
    asked = ["info", "-", "--lifecycle-map", "fertig=complete"]
    counts = json.loads(run(*asked, "--format", "json", stdin=text).stdout)
    assert counts.items() >= {"cases": 1, "instances": 1, "variants": 1, "activities": 1}.items()
    lines = [line.split() for line in run(*asked, stdin=text).stdout.splitlines()]
    assert ["case", "Case", "ID"] in lines
    assert ["schedule", "1"] in lines


def test_output_and_invert_split_the_log(tmp_path):
    run("query", LOANS, FIGURE_2, "--output", tmp_path / "yes.xes")
    run("query", LOANS, FIGURE_2, "--output", tmp_path / "no.csv", "--invert")
    yes, no = (poql.read_log(tmp_path / name).case_ids for name in ("yes.xes", "no.csv"))
    assert yes == loans().query(FIGURE_2).case_ids
    assert sorted(yes + no) == loans().case_ids


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["query", "nowhere.xes", "'A' isC"], "cannot read nowhere.xes"),
        (["query", "nowhere.xes", "'A' isX"], "syntax error"),
        (["query", "nowhere.xes", "'A' isC", "-o", "out.doc"], "cannot tell a format"),
        (["query", LOANS], "either a QUERY or --queries"),
        (["info", LOANS, "--case", "Kase"], "did you mean 'case'"),
        (["info", LOANS, "--lifecycle-map", "end"], "WORD=start"),
        (["info", LOANS, "--day-first", "--month-first"], "exclude each other"),
    ],
)
def test_bad_input(arguments, message):
    failed = run(*arguments)
    assert (failed.exit_code, failed.stdout) == (2, "")
    assert message in failed.stderr


def test_version_and_help():
    assert run("--version").stdout == f"poql {poql.__version__}\n"
    assert "--semantics" in run("compile", "--help").stdout


def on_a_terminal(*arguments):
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        arguments, stdout=terminal, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ):
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while block := os.read(screen, 4096):
                shown += block
    os.close(screen)
    return shown.decode()


def test_labels_and_ids_never_reach_the_terminal_raw(tmp_path):
    path = tmp_path / "log.parquet"
    pl.DataFrame({"case": HOSTILE, "activity": HOSTILE, "time": 1}).write_parquet(path)
    query = "~ANY{'\x1b[1m'} isC"
    shown = [
        run("info", path).output,
        run("info", path, "--case", "\x1b[2J").output,
        run("query", path, query, "--top", 20).output,
        ids := run("query", path, query, "--format", "ids").stdout,
        on_a_terminal(*POQL, "compile", query, "--log", path),
    ]
    assert all("\x1b" not in text and r"\x1b[2J" in text for text in shown)
    assert len(ids.splitlines()) == len(HOSTILE)
    assert json.loads(run("query", path, query, "--format", "json").stdout)["case_ids"] == HOSTILE


def test_progress_shows_on_a_terminal():
    impatient = "from poql.cli import console, main; console._PATIENCE = 0; main()"
    assert "Reading" in on_a_terminal(sys.executable, "-c", impatient, "info", LOANS)


@pytest.mark.parametrize(("stop", "status"), [("close", 141), ("interrupt", 130)])
def test_quiet_exits(file, stop, status):
    path = file("'CRR' isC\n" * 2000, "queries.txt")
    command = [*POQL, "query", LOANS, "--queries", path, "--format", "json"]
    # Under a runner that ignores Ctrl-C, the command would inherit that.
    listening = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, preexec_fn=listening, **pipes) as process:
        process.stdout.readline()
        if stop == "close":
            process.stdout.close()
        else:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        assert (process.stderr.read(), process.wait()) == (b"", status)


@pytest.mark.parametrize("form", ["text", "json", "ids"])
@pytest.mark.parametrize(
    "query", ["NOT(ANY{'RIP', 'PI'} isEF 'CRR')", "'RIP' isDF 'DM' OR 'PI' isDF 'DM'"]
)
def test_every_format_notes_absent_activities_and_advises_a_query(query, form):
    done = run("query", LOANS, query, "--format", form, "--top", 0)
    said = done.stdout if form == "text" else done.stderr
    promised, advice = re.search(r"gives (\d+) cases?:\n(.*)", said).groups()
    advised, paper = len(loans().query(advice)), len(loans().query(query))
    assert int(promised) == advised
    assert f"{abs(advised - paper)} of the" in said
    assert "only because" not in run("query", LOANS, query, "--format", form, "--no-notes").output
