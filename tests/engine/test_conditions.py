"""The language beyond the paper: the tuned path, the compiled program and the reference agree."""

import random
import re
from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
import reference
from random_data import (
    any_leaves,
    any_queries,
    expected_with_data,
    log_with_data,
    logs,
    matching_ids,
)
from support import SEMANTICS, SHARED, expected, needs_shared, shown_matches, traces

semantics = st.sampled_from(SEMANTICS)
EXHAUSTIVE = pytest.param(500, marks=pytest.mark.exhaustive)


@pytest.mark.parametrize("examples", [50, EXHAUSTIVE])
def test_the_three_evaluators_agree(examples):
    @settings(max_examples=examples)
    @given(logs, st.lists(any_queries(), min_size=2, max_size=3), semantics, st.booleans())
    def agree(cases, asked, semantics, by_levels):
        log = log_with_data(cases)
        for query in asked:
            ids = matching_ids(query, cases, log.activities, semantics)
            assert log.query(str(query), semantics).case_ids == ids
            assert (
                log.query(poql.rewrite(query), semantics, early_termination=False).case_ids == ids
            )
            order = "levels" if by_levels else "definitional"
            assert shown_matches(poql.to_asp(query, log, semantics, order=order)) == ids
            other = "definitional" if by_levels else "levels"
            assert log.query(query, semantics, engine="program", order=other).case_ids == ids

    agree()


@settings(max_examples=60)
@given(traces, any_queries(data=False), semantics)
def test_control_flow_needs_only_an_order(case, query, semantics):
    graph = poql.Trace([each[0] for each in case], reference.order([each[1:] for each in case]))
    holds = graph.satisfies(query, semantics, activities="ABC")
    assert holds == expected(query, case, "ABC", semantics)


def test_a_graph_has_no_time_and_no_data():
    with pytest.raises(poql.PoqlError, match=r"needs time \(WITHIN or AFTER\)"):
        poql.Trace(["A"]).satisfies("'A' isEF 'B' WITHIN 1h")
    with pytest.raises(poql.PoqlError, match=r"needs data \(Age\)"):
        poql.Trace(["A"]).satisfies("CASE[Age > 70]")


def crowded(size):
    """Long traces, in which stretches hold several candidates of several kinds."""
    chance = random.Random(11)

    def instance():
        start, values = (
            chance.randrange(25),
            {"who": chance.choice("xyz"), "n": chance.randrange(2)},
        )
        kept = {name: value for name, value in values.items() if chance.random() < 0.85}
        return chance.choice("AABBC"), start, start + chance.choice([0, 0, 0, 1, 2, 9]), kept

    return [([instance() for _ in range(chance.randrange(13))], {}) for _ in range(size)]


QUALIFIERS = ["", "SAME who", "DIFFERENT who DIFFERENT n", "SAME n DIFFERENT who"]
WINDOWS = ["WITHIN 2m", "AFTER 3m", "WITHIN 2m..6m"]


@pytest.mark.parametrize("operator", ["isDF", "isEF", "isP", "isDP", "isEP"])
def test_every_qualifier_on_many_long_traces(operator):
    log = log_with_data(cases := crowded(60))
    windows = [""] if operator == "isP" else WINDOWS
    for number, qualifier in enumerate(f"{w} {q}" for w in windows for q in QUALIFIERS):
        right, semantics = ["'B'", "*"][number % 2], SEMANTICS[number // 2 % 2]
        for k in (0, 1, 2):
            query = poql.parse(f"'A' {operator} {right} {qualifier} = {k}")
            ids = matching_ids(query, cases, "ABC", semantics)
            assert log.query(query, semantics).case_ids == ids, query


@pytest.mark.parametrize("relation", ["isEF * WITHIN 9m", "isDP *", "isP *"])
@pytest.mark.parametrize(
    "pairings",
    [
        "SAME n SAME who SAME activity SAME n SAME who SAME activity",
        "DIFFERENT who SAME n DIFFERENT activity DIFFERENT who SAME n DIFFERENT complete",
        "DIFFERENT who DIFFERENT n DIFFERENT activity DIFFERENT complete DIFFERENT n DIFFERENT who",
    ],
)
def test_as_many_pairings_as_the_limit_allows(relation, pairings):
    log = log_with_data(cases := crowded(40))
    found = set()
    for k, semantics in enumerate([*SEMANTICS] * 2):
        query = poql.parse(f"* {relation} {pairings} = {k}")
        ids = matching_ids(query, cases, "ABC", semantics)
        assert log.query(query, semantics).case_ids == ids, query
        found.add(tuple(ids))
    assert len(found) > 2


@pytest.mark.parametrize("operator", ["isDF", "isEF", "isDP", "isEP"])
@pytest.mark.parametrize("rest", ["'B'", "ANY{'B', 'C'} AFTER 2m", "* DIFFERENT who WITHIN 9m"])
def test_gaps_lead_to_the_nearest_partner(operator, rest):
    log = log_with_data(cases := crowded(25))
    leaf = poql.parse(f"'A' {operator} {rest}")
    frame = log.gaps(leaf, attributes=["who"])
    found = frame.groupby("case_id")["gap"].agg(list)
    for case_id, case in enumerate(cases):
        # As many instances have a gap of up to d as satisfy the leaf with that window.
        for gap in {*found.get(str(case_id), []), timedelta(hours=1)}:
            for most in (gap, gap - timedelta(seconds=1)):
                count = sum(each <= most for each in found.get(str(case_id), []))
                assert expected_with_data(
                    leaf.within(most).exactly(count), case, "", "ABC", "paper"
                )
    later, earlier = (
        ("start", "partner_complete") if "P" in operator else ("partner_start", "complete")
    )
    assert len(frame) > 10
    assert (frame[later] - frame[earlier] == frame["gap"]).all()
    assert "who" not in rest or (frame["who"] != frame["partner_who"]).all()


@settings(max_examples=40)
@given(logs, any_queries(depth=1) | any_leaves(depth=1, counted=False))
def test_the_advised_query_gives_the_promised_count(cases, query):
    log = log_with_data(cases)
    paper, strict = (set(matching_ids(query, cases, log.activities, each)) for each in SEMANTICS)
    result = log.query(query)
    if result.note:
        promise, advice = result.note.split("\n")
        advised = set(log.query(advice))
        assert promise.endswith(f"gives {len(advised)} case{'s' * (len(advised) != 1)}:")
        assert (f"{len(paper - advised)} of these cases" in promise) == bool(paper - advised)
        assert (f"{len(advised - paper)} of the other" in promise) == bool(advised - paper)
    if not re.search(r"\bisP\b|NOT", str(query)):
        assert (bool(result.note), result.vacuous.cases) == (paper != strict, len(paper - strict))


def test_variants_may_match_in_part():
    cases = [([("A", None, 0, {"n": n})], {}) for n in (1, 2, 1)] + [([], {})]
    result = log_with_data(cases).query("'A'[n = 1] isC")
    assert (result.case_ids, [variant.count for variant in result.variants]) == (["0", "2"], [3])
    assert result.to_frame()["case_id"].tolist() == ["0", "2"]


@needs_shared
def test_figures_on_sepsis():
    log = poql.read_log(SHARED / "logs" / "sepsis.xes.gz")
    assert len(log.query("'ER Sepsis Triage' isEF 'IV Antibiotics' AFTER 1h >= 1")) == 481
    assert len(log.query("'IV Antibiotics' isEF 'CRP'[isEF 'Admission NC'] >= 1")) == 268
