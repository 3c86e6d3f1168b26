"""Mining equals asking each filling by itself."""

import json
import re
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
from poql.engine.fast.instances import Instances
from poql.language.open_labels import filled, open_labels
from poql.language.parser import parse_pattern
from poql.mining.patterns import excerpts, situations
from poql.mining.rulesets import proving
from poql.mining.support import activation
from random_data import any_queries, log_with_data, logs
from support import HOSTILE, LOANS, SEMANTICS, loans, run, sequences

PATTERNS = [
    "?x isEF ?y",
    "?x isDF ?y = 1 OR ?y isDP ?x",
    "?x isDF ?x",
    "?x isP ?y >= 1",
    "?x isC -> ?y isE",
    "?x isEF ?y AND ?y isEP ?x",
    "'A' isC -> 'A' isDF ?x WITHIN 1m",
    "?x[n > 0] isEF ?y DIFFERENT who",
    "?x[isDF ?y] isEF ?z = 1",
    "?x isEF ?y[isEF ?x] >= 1",
    "?x isDF ?y[isDP ?x]",
    "ALL{?x, 'A'} isEP ?y",
    "?x isEF ANY{?y, ?z}",
    "*[isEF ?x AND isEP ?y] isC",
    "~ALL{?x} isC OR ?y isDF ~ANY{?y, 'A'}",
    "~ANY{?x, ?y} isC = 0",
    "ONLY{?x, ?y}(?x isDF ?y)",
    "ONLY{?x[n < 2], ?y}(* isDP ?y[activity != 'A'] WITHIN 2m)",
    "ONLY{?x[isS], ?y}(?x isDF ?y)",
    "ONLY{?x, ?y}(?x isDF ?y OR CASE[age = 0])",
    "ONLY{'A', 'B'}(?x isDF ?y)",
    "WITHOUT{'A'}(ONLY{?x, ?y}(?x isDF ?y))",
    "WITHOUT{?x}(?y isS)",
    "WITHOUT{?z}(?x isDF ?y)",
    "WITHOUT{?z[n > 0]}(ONLY{?y, *[isDF ?z]}(ANY{?x, ?y} isDP * >= 1 OR NOT(?x[n < 2] isE)))",
    "WITHOUT{?x}(?y isEF ?x OR ?y isP ?y)",
]


@pytest.fixture(autouse=True)
def as_on_a_large_log(monkeypatch):
    monkeypatch.setattr(excerpts, "_COST", 0)
    monkeypatch.setattr(excerpts, "_BATCH", 100)
    monkeypatch.setattr(situations, "_BATCH", 40)
    monkeypatch.setattr(situations, "_PART", 200)


def one_by_one(log, pattern, semantics):
    names, found = open_labels(pattern), {}
    for labels in permutations(log.activities, len(names)):
        query = filled(pattern, dict(zip(names, labels, strict=True)))
        trigger = activation(query)
        cases = set(log.query(query, semantics))
        activated = set(log.query(trigger, semantics) if trigger is not None else log.case_ids)
        both = len(cases & activated)
        confidence = both / len(activated) if activated else None
        found[labels] = (query, len(cases), len(activated), both / len(log), confidence)
    return found


def assert_as_one_by_one(log, pattern, semantics):
    mined = log.mine(pattern, semantics)
    found = {tuple(rule.labels.values()): (rule.query, *rule[2:]) for rule in mined}
    assert found == one_by_one(log, pattern, semantics)
    assert list(mined._records()) == list(map(mined._record, mined))
    ranks = [(rule.support, -1 if rule.confidence is None else rule.confidence) for rule in mined]
    assert (len(ranks), ranks) == (len(found), sorted(ranks, reverse=True))


@settings(max_examples=3)
@given(st.lists(logs, min_size=3, max_size=3), st.sampled_from(SEMANTICS))
def test_each_kind_of_pattern(drawn, semantics):
    log = log_with_data([case for part in drawn for case in part])
    for pattern in PATTERNS:
        assert_as_one_by_one(log, parse_pattern(pattern), semantics)


def random_patterns(examples):
    @settings(max_examples=examples)
    @given(logs, any_queries(), st.sampled_from(SEMANTICS), st.randoms())
    def test(drawn, query, semantics, random):
        def opened(found):
            return found[0] if found[1] else random.choice(["?x", "?y", found[0], "?x", "?y", "?z"])

        text = re.sub(r"(activity !?= '\w'|activity IN {.*?})|'[ABCZ]'", opened, str(query))
        pattern = parse_pattern(text)
        pattern = pattern if open_labels(pattern) else pattern & parse_pattern("?x isC")
        assert_as_one_by_one(log_with_data(drawn), pattern, semantics)

    return test


test_random_patterns = random_patterns(40)
test_many_random_patterns = pytest.mark.exhaustive(random_patterns(1000))


@pytest.mark.parametrize(
    ("rule", "trigger"),
    [
        ("'A' isS -> 'B' isEF 'C'", "'A' isS"),
        ("'A' isE AND NOT('B'[n > 1] isDP 'C' = 0) OR * isP 'A'", "'B'[n > 1] isC OR * isC"),
        ("~ALL{'A'} isEF 'B'", "~ANY{'A'} isC"),
        ("ONLY{'A', 'B'}('A' isDF 'B')", "'A' isC"),
        ("ONLY{'B'}('A' isDF 'B')", "ONLY{'B'}('A' isC)"),
        ("ONLY{'A'[isDF 'C']}('A'[isDF 'C'] isEF *)", "ONLY{'A'[isDF 'C']}('A'[isDF 'C'] isC)"),
        ("WITHOUT{'A'}('A' isDF 'B')", "WITHOUT{'A'}('A' isC)"),
        ("'A'[isDF 'B'] isC", "None"),
    ],
)
def test_what_activates_a_rule(rule, trigger):
    assert str(activation(poql.parse(rule))) == trigger


def test_thresholds_are_inclusive_and_a_missing_confidence_reaches_only_zero():
    log = sequences(*["AB"] * 3, *["A"] * 2, *["C"] * 5)
    (rule,) = log.mine("?x isEF ?y", min_support=0.3, min_confidence=0.6)
    assert rule[1:] == ({"x": "A", "y": "B"}, 8, 5, 0.3, 0.6)
    assert not log.mine("?x isEF ?y", min_support=0.31)
    assert [rule.confidence for rule in log.mine("'Z' isEF ?y")] == [None] * 3
    assert not log.mine("'Z' isEF ?y", min_confidence=0.01)


@pytest.mark.parametrize("cases", [255, 256])
def test_tallies_that_fill_their_type(cases):
    log = sequences(*["ABC"] * (cases - 3), "CBA", "B", "")
    assert_as_one_by_one(log, parse_pattern("?x isEF ?y AND NOT(?z isS)"), "paper")


def test_an_open_scope_is_entered_once_for_each_label(monkeypatch):
    entered, inside = [], Instances.inside
    monkeypatch.setattr(Instances, "inside", lambda *both: entered.append(both) or inside(*both))
    sequences("ABCD", "DCA").mine("WITHOUT{?z}(?x isDF ?y)")
    assert len(entered) == 2 * 5  # the rule and its activation; four labels, and one that is absent


def test_a_log_with_too_few_activities_has_no_filling():
    for log in (sequences("", ""), sequences("AA")):
        found = log.mine("?x isEF ?y")
        assert (len(found), len(found.to_frame()), repr(found)[:7]) == (0, 0, "0 rules")


@pytest.mark.parametrize(
    ("pattern", "options", "message"),
    [
        ("'A' isC", {}, "no open label"),
        ("ANY{?a, ?b, ?c, ?d, ?e} isC", {}, "17,100,720 fillings, and the limit is 5,000,000"),
        ("ANY{?a, ?b, ?c, ?d, ?e, ?f, ?g} isC", {}, "limit of 6 open labels"),
        ("?x isC", {"min_support": 80}, "share from 0 to 1"),
        ("?x isC", {"min_confidence": float("nan")}, "share from 0 to 1"),
        ("?x isC", {"top": -1}, "number of rules"),
        ("?x[colour = 1] isC", {}, "colour"),
        ("ANY{?x, ?y, ?z} isC", {"reduce": True}, "limit of 1,000 for reducing"),
    ],
)
def test_refusals(pattern, options, message):
    with pytest.raises(poql.PoqlError, match=message):
        sequences([f"A{number}" for number in range(30)]).mine(pattern, **options)


def test_reducing_leaves_the_links_of_a_chain():
    log = sequences("ABCD", "ABCD", "AD")
    found = log.mine("?x isEF ?y", min_confidence=0.6, reduce=True)
    assert ["".join(rule.labels.values()) for rule in found] == ["BC", "CD", "AB"]
    assert "3 more that these imply" in repr(found)


def test_reducing_drops_nothing_without_a_proof(monkeypatch):
    log = sequences("ABC")
    with pytest.warns(poql.PoqlWarning, match="no rule was dropped: .*calendar parts"):
        assert len(log.mine("?x[hour(start) < 24] isEF ?y", min_support=1, reduce=True)) == 3
    monkeypatch.setattr(proving, "follows", lambda *_: poql.reasoning.decision.Decision(12))
    with pytest.warns(poql.PoqlWarning, match="for want of a proof"):
        assert len(log.mine("?x isEF ?y", min_support=1, reduce=True)) == 3


def test_the_command_and_the_frame():
    lines = run("mine", LOANS, "?x isDF ?y", "--format", "json").stdout.splitlines()
    first, frame = json.loads(lines[0]), loans().mine("?x isDF ?y").to_frame()
    assert list(first) == ["query", "labels", "cases", "activated", "support", "confidence"]
    assert (len(lines), first) == (72, frame.iloc[0].to_dict())
    assert run("mine", LOANS, "?x isDF ?y", "--format=json", "--top=2").stdout.count("\n") == 2
    assert "and 52 more rules" in run("mine", LOANS, "?x isDF ?y").stdout


def test_labels_are_shown_harmlessly():
    found = sequences([label for label in HOSTILE if "\x1b" not in label]).mine("?x isC")
    assert list(found.to_frame()["query"]) == [str(rule.query) for rule in found]
    assert "<img" not in found._repr_html_()
    assert len(repr(found).splitlines()) == len(found) + 3
