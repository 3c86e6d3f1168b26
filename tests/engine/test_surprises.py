"""Warnings on queries that are legal, and probably not what was meant."""

import pytest

from random_data import log_with_data
from support import sequences


@pytest.mark.parametrize(
    ("query", "warned"),
    [
        ("'A' isP 'A'", "A"),
        ("'A'[n = 1] isP 'A'[n >= 1]", "A"),
        ("'A'[n = 1] isP 'A'[n = 2]", None),
        ("'A'[isS] isP 'A'[NOT isS]", None),
        ("'A' isP *", "A"),
        ("* isP *", "*"),
        ("'A' isP *[activity != 'A']", None),
        ("*[activity LIKE 'B*'] isP ANY{'A', 'B'}", "B"),
        ("'A' isP 'A' DIFFERENT n", None),
        ("'A'[NOT isP 'A'] isC", "A"),
        ("'A'[n = 1 AND isP 'A'[n = 2]] isC", None),
        ("'A'[n = 1 OR isP 'A'[n = 2]] isC", "A"),
        ("'B'[isP 'A'] isC", None),
        ("'B'[isS] isP 'B'", None),
        ("ONLY{'B'}('B'[isS] isP 'B')", "B"),
    ],
)
def test_isp_warns_only_if_one_instance_stands_on_both_sides(query, warned):
    case = [("A", None, 0, {"n": 1}), ("A", None, 1, {"n": 2}), ("B", None, 2, {"n": 1})]
    warnings = log_with_data([(case, {})]).query(query).warnings
    expected = [f"isP has '{warned}' on both sides"] if warned else []
    assert [each.partition(",")[0] for each in warnings] == expected


@pytest.mark.parametrize("label", ["Release*", "Release%", "Release ?"])
def test_a_label_with_a_wildcard_points_to_like(label):
    log = sequences(["Release A"], ["Release B"], ["Return"])
    (warning,) = log.query(f"'{label}' isC").warnings
    selector, _, fits = warning.partition(", but ")[2].partition(" stands for ")
    assert (log.query(f"{selector} isC").case_ids, fits) == (["0", "1"], "'Release A', 'Release B'")
    assert "LIKE" not in log.query("'Nothing*' isC").warnings[0]
    assert sequences([label]).query(f"'{label}' isC").warnings == []


def test_arrows_between_activities_point_to_a_sequence():
    log = sequences("ABCD", "DCBA", "AB", "B", "AXBXCD")
    arrows = log.query("'A' isC -> 'B' isC -> 'C' isC -> 'D' isC")
    (warning,) = arrows.warnings
    said, then = warning.partition("this says ")[2].split('; for "then", write ')
    assert log.query(then).case_ids == ["0", "4"]
    assert (log.query(said).case_ids, log.query(said).warnings) == (arrows.case_ids, [])
    for meant in ("'A' isC -> 'B' isC", "'A' isC -> 'B' isC -> 'C' isC = 0"):
        assert log.query(meant).warnings == []


def test_a_test_on_the_activity_warns_as_a_label_does():
    log = sequences(["Order", "Pay"])
    assert (
        log.query("*[activity = 'order'] isC").warnings == log.query("'order' isC").warnings != []
    )
    assert "no activity like 'ord*'" in log.query("*[activity LIKE 'ord*'] isC").warnings[0]
    assert log.query("*[activity LIKE 'Ord*' OR activity IN {'Pay'}] isC").warnings == []
