import json
from datetime import UTC, datetime

import polars as pl
import pytest

import poql
from support import (
    CREDIT_REQUEST,
    FIGURE_2,
    HOSTILE,
    run,
)


def test_the_running_example():
    explanation = poql.read_log(CREDIT_REQUEST).query(FIGURE_2).explain("1")
    assert explanation.instances[0] == ("CRR", None, datetime(2021, 6, 16, 12, 43, 35, tzinfo=UTC))
    text = run("explain", CREDIT_REQUEST, FIGURE_2, "--case", 1).stdout
    assert text == f"{explanation}\n"
    for line in [
        "Case '1' matches.",
        "✗ 'DC' isC = 1",
        "2 instances of 'DC'; needs = 1",
        "directly followed by DC #2 (from 2021-06-17 08:32:23)",
        "breaks:    DC #5 (at 2021-06-28 14:23:59)",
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
