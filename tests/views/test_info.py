import json

from support import run

LOG = """case,activity,time,net amount,case:region,remark
1,A,1,10,north,
1,B,2,10,north,it's late
2,A,1,2.5,south,
2,B,2,,south,
"""


def test_info_lists_the_attributes(file):
    path = file(LOG)
    assert run("info", path).stdout.endswith(
        "Attributes of cases\n"
        "  name         kind  present  commonest\n"
        "  case:region  text   100.0%  'north', 'south'\n\n"
        "Attributes of instances\n"
        "  name          kind    present  commonest\n"
        "  `net amount`  number    75.0%  10, 2.5\n"
        "  remark        text      25.0%  'it''s late'\n"
    )
    described = json.loads(run("info", path, "--format", "json").stdout)["attributes"]
    assert described["net amount"] == {
        "kind": "number",
        "of_case": False,
        "present": 3,
        "share": 0.75,
        "values": ["10", "2.5"],
    }


def with_ties(cases):
    """In the first case two instances touch, and in the second two take no time at one moment."""
    rows = [
        "1,A,1,2",
        "1,B,2,3",
        "2,A,1,1",
        "2,B,1,1",
        *(f"{n},A,1,2" for n in range(3, cases + 1)),
    ]
    return "\n".join(["case,activity,start,complete", *rows])


def test_info_counts_the_cases_that_ties_would_change(file):
    path = file(with_ties(5))
    assert "with --ties touching  1\n  with --ties rows      2\n" in run("info", path).stdout
    assert json.loads(run("info", path, "--format=json").stdout)["tied"] == {
        "touching": 1,
        "rows": 2,
    }
    assert "change\n  with --ties rows  1\n\n" in run("info", path, "--ties", "touching").stdout


def test_a_summary_is_silent_on_ties_that_decide_nothing(file):
    assert "ties" not in run("query", file(with_ties(5)), "'A' isC").output
