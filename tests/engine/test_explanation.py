import json
from datetime import UTC, datetime

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import poql
from poql.engine import reference
from poql.language.tree import members
from support import (
    CREDIT_REQUEST,
    FIGURE_2,
    HOSTILE,
    SEMANTICS,
    expected,
    log_of,
    queries,
    run,
    traces,
)


@given(traces, queries(), st.sampled_from(SEMANTICS))
def test_every_value_count_and_partner_is_right(case, query, semantics):
    log = log_of([case, [("A", 0, 0), ("C", 0, 0)]])
    explanation = log.query(query, semantics).explain("0")
    shown = [
        (a, start and start.minute, complete.minute) for a, start, complete in explanation.instances
    ]
    assert sorted(shown, key=str) == sorted(case, key=str)
    before, everyone = reference.order([each[1:] for each in shown]), range(len(shown))
    related = {
        "isEF": lambda a, b: (a, b) in before,
        "isDF": lambda a, b: (
            (a, b) in before and not any({(a, c), (c, b)} <= before for c in everyone)
        ),
        "isP": lambda a, b: not {(a, b), (b, a)} & before and (a != b or semantics == "paper"),
    }
    pending = [explanation.tree]
    for node in query.walk():
        reason = pending.pop()
        pending += reversed(reason.children)
        assert (reason.query, reason.holds) == (
            node,
            expected(node, case, log.activities, semantics),
        )
        for tally in reason.tallies:
            alone = type(node)(tally.label, node.operator, node.right, node.cardinality)
            counted = type(node)(tally.label, node.operator, node.right).exactly(tally.count)
            assert tally.holds == expected(alone, case, log.activities, semantics)
            assert expected(counted, case, log.activities, semantics)
            assert (len(tally.satisfying), len(tally.breaking)) == (
                tally.count,
                tally.total - tally.count,
            )
            targets = members(node.right, log.activities)
            assert tally.satisfying | tally.breaking == {
                a: [b for b in everyone if shown[b][0] in targets and related[node.operator](a, b)]
                for a in everyone
                if shown[a][0] == tally.label
            }


def test_the_running_example():
    explanation = poql.read_log(CREDIT_REQUEST).query(FIGURE_2).explain("1")
    assert explanation.instances[0] == ("CRR", None, datetime(2021, 6, 16, 12, 43, 35, tzinfo=UTC))
    text = run("explain", CREDIT_REQUEST, FIGURE_2, "--case", 1).stdout
    assert text == f"{explanation}\n"
    for line in [
        "Case '1' matches.",
        "✗ 'DC' isC = 1",
        "2 instances of 'DC'; needs = 1",
        "directly followed by DC #2 (2021-06-17 08:32:23 to 2021-06-18 12:01:11)",
        "breaks:    DC #5 (2021-06-28 14:23:59)",
    ]:
        assert line in text


@pytest.mark.parametrize("column", [["--case-column", "nr"], ["--case", "nr"]])
def test_the_case_column_can_still_be_named(file, column):
    done = run(
        "explain",
        file("nr,activity,time\n7,A,1.5\n"),
        "'A' isE",
        *column,
        "--case",
        7,
        "--format",
        "json",
    )
    shown = json.loads(done.stdout)
    assert (shown["holds"], shown["tree"]["tallies"][0]["count"]) == (True, 1)
    assert shown["instances"] == [{"activity": "A", "start": None, "complete": 1.5}]


def test_an_unknown_case():
    done = run("explain", CREDIT_REQUEST, FIGURE_2, "--case", 2)
    assert (done.exit_code, "the log has no case '2'" in done.stderr) == (2, True)


def test_long_traces_and_hostile_labels():
    frame = pl.DataFrame({"case": "\x1b", "activity": HOSTILE * 200, "time": range(2000)})
    query = poql.activity(HOSTILE[5]).is_directly_followed(HOSTILE[6])
    explanation = poql.read_log(frame).query(query).explain("\x1b")
    assert explanation.tree.tallies[0].count == 200
    assert "\x1b" not in str(explanation)
    assert "188 more" in str(explanation)
