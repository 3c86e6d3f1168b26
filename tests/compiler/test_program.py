import json
import subprocess
import sys

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import poql
from poql.engine.program import batches
from poql.engine.solving import solver
from support import (
    FIGURE_2,
    HOSTILE,
    LOANS,
    ROOT,
    SEMANTICS,
    expected,
    loans,
    log_of,
    queries,
    run,
    shown_matches,
    traces,
)


@given(st.lists(traces, max_size=4), queries(), st.sampled_from(SEMANTICS))
def test_both_orders_give_the_right_cases(cases, query, semantics):
    log = log_of(cases)
    ids = [
        str(n) for n, case in enumerate(cases) if expected(query, case, log.activities, semantics)
    ]
    for order in ("definitional", "levels"):
        assert shown_matches(poql.to_asp(query, log, semantics, order=order)) == ids


def test_the_command_feeds_the_clingo_command():
    program = run("compile", FIGURE_2, "--log", LOANS).stdout
    solved = subprocess.run(
        [sys.executable, "-m", "clingo", "--outf=2"], input=program.encode(), capture_output=True
    )
    (witness,) = json.loads(solved.stdout)["Call"][0]["Witnesses"]
    assert sorted(witness["Value"]) == [f'match("{case}")' for case in loans().query(FIGURE_2)]
    assert "bridged(T,I,K)" in program


def test_without_a_log_the_user_adds_facts():
    program = poql.to_asp("'A' isDF ~ANY{'A'} >= 1")
    facts = 'trace("x";"y"). label(("x";"y"),1,"A"). label(("x";"y"),2,"B"). precedes("x",1,2).'
    assert (shown_matches(program), shown_matches(program + facts)) == ([], ["x"])


def test_long_traces_are_given_by_levels():
    frame = pl.DataFrame({"case": "c", "activity": ["A", "B"] * 1000, "time": range(2000)})
    assert shown_matches(poql.to_asp("'A' isDF 'B' = 1000", poql.read_log(frame))) == ["c"]


@pytest.mark.parametrize("text", HOSTILE)
def test_labels_and_ids_never_change_the_program(text):
    log = poql.read_log(pl.DataFrame({"case": HOSTILE, "activity": HOSTILE, "time": 1}))
    query = poql.activity(text).is_parallel(poql.any_of(text)).at_least(1)
    assert shown_matches(poql.to_asp(query, log)) == log.query(query).case_ids == [text]


def test_conditions_on_levels_need_no_closure():
    query = "WITHOUT{'CA'}('DC'[isDP *] isEF 'DM' WITHIN 2d SAME desk)"
    assert "bridged" not in poql.to_asp(query, loans(), order="levels")


def test_the_program_engine_solves_what_compile_prints(monkeypatch):
    solved, solve = [], solver.at_most_two
    monkeypatch.setattr(batches, "_BATCH", 300)
    monkeypatch.setattr(solver, "at_most_two", lambda text: solved.append(text) or solve(text))
    printed = run("query", LOANS, FIGURE_2, "--engine=program", "--format=ids").stdout
    assert printed.split() == loans().query(FIGURE_2).case_ids
    whole = run("compile", FIGURE_2, "--log", LOANS).stdout
    rules = whole[: whole.index("trace(0).")]
    assert len(solved) > 3
    assert all(text.startswith(rules) for text in solved)
    assert sum(text.count("label(") for text in solved) == (
        whole.count("label(") + (len(solved) - 1) * rules.count("label(")
    )


def test_the_options_of_the_engine(tmp_path):
    rules = ROOT / "examples/loans.rules"
    checks = [
        run("check", LOANS, rules, "--format=json", "--no-notes", *way).stdout
        for way in ([], ["--engine=program", "--order=levels"])
    ]
    assert checks[0] == checks[1] != ""
    frame = pl.read_csv(LOANS)
    assert poql.filter_log(frame, FIGURE_2, engine="program").equals(
        poql.filter_log(frame, FIGURE_2)
    )
    done = run("experiment", LOANS, "-o", tmp_path, "--count=2", "--engine=program")
    assert "early termination changes nothing" in done.stdout
    assert "add --engine program" in run("query", LOANS, FIGURE_2, "--order=levels").stderr
    with pytest.raises(poql.PoqlError, match="unknown engine"):
        loans().query(FIGURE_2, engine="slow")
