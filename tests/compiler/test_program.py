import json
import subprocess
import sys

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import poql
from support import (
    FIGURE_2,
    HOSTILE,
    LOANS,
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
