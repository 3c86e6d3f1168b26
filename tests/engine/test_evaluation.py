import random
from concurrent.futures import ThreadPoolExecutor

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
import reference
from poql.engine.fast import answers
from poql.language.operators import Operator
from poql.language.tree import Leaf, Not, Or
from support import LOANS, SEMANTICS, WAYS, expected, loans, log_of, queries, traces

logs = st.lists(traces, min_size=1, max_size=6)
semantics = st.sampled_from(SEMANTICS)


@pytest.mark.parametrize("examples", [60, pytest.param(400, marks=pytest.mark.exhaustive)])
def test_the_three_evaluators_agree(examples):
    @settings(max_examples=examples)
    @given(logs, st.lists(queries(), min_size=1, max_size=3), semantics)
    def agree(cases, asked, semantics):
        log = log_of(cases)
        for query in asked:
            truth = [expected(query, case, log.activities, semantics) for case in cases]
            ids = [str(number) for number, holds in enumerate(truth) if holds]
            for way in WAYS:
                assert log.query(query, semantics, **way).case_ids == ids
            assert log.query(query, semantics, early_termination=False).case_ids == ids
            graph = poql.Trace(
                [each[0] for each in cases[0]], reference.order([e[1:] for e in cases[0]])
            )
            assert graph.satisfies(query, semantics, activities=log.activities) == truth[0]

    agree()


@pytest.mark.parametrize("semantics", SEMANTICS)
def test_every_relation_on_many_long_traces(semantics):
    """Grouping only has work to do where many traces are alike in part."""
    chance = random.Random(7)

    def instance():
        start = chance.randrange(30)
        return chance.choice("ABC"), start, start + chance.choice([0, 0, 0, 1, 2, 5, 20])

    cases = [[instance() for _ in range(chance.randrange(14))] for _ in range(150)]
    log = log_of(cases)
    relations = ["isS", "isE", *(f"{op} '{b}'" for op in Operator if op.is_binary for b in "AB")]
    for query in (poql.parse(f"'A' {relation} = {k}") for relation in relations for k in range(4)):
        ids = [str(n) for n, case in enumerate(cases) if expected(query, case, "ABC", semantics)]
        assert log.query(query, semantics).case_ids == ids, query


@given(traces.filter(len), queries())
def test_leaves_are_counted_as_a_depth_first_evaluation_meets_them(case, query):
    log = log_of([case])

    def needed(node):
        if isinstance(node, Leaf):
            return 1
        total = 0
        for child in node.children:
            total += needed(child)
            value = expected(child, case, log.activities, "paper")
            if not isinstance(node, Not) and value == isinstance(node, Or):
                break
        return total

    assert log.query(query).leaves_evaluated == [needed(query)]
    assert log.query(query, early_termination=False).leaves_evaluated == [len(query.leaves)]


@settings(max_examples=40)
@given(st.lists(traces.filter(len), min_size=1, max_size=5), queries(), st.randoms())
def test_shuffling_rows_changes_nothing(cases, query, chance):
    rows = [(str(number), *instance) for number, case in enumerate(cases) for instance in case]
    schema = {"case": str, "activity": str, "start": int, "complete": int}
    one, other = (
        poql.read_log(pl.DataFrame(each, schema, orient="row"))
        for each in (rows, chance.sample(rows, len(rows)))
    )
    assert one.variants == other.variants
    assert sorted(one.query(query)) == sorted(other.query(query))


def test_the_semantics_differ_where_documented():
    log = log_of([[("B", 0, 0)], [("A", 0, 0)], [("A", 0, 1), ("A", 1, 2)], []])
    assert log.query("'A' isDF 'B'").case_ids == ["0", "3"]
    assert log.query("'A' isDF 'B'", "cortado").case_ids == []
    assert log.query("'A' isP 'A' >= 1").case_ids == ["1", "2"]
    assert log.query("'A' isP 'A' >= 1", "cortado").case_ids == ["2"]
    with pytest.raises(poql.PoqlError, match="'paper' or 'cortado'"):
        log.query("'A' isC", "other")


@pytest.mark.parametrize(
    ("query", "vacuous"),
    [
        ("'A' isDF 'B'", (2, ["A"])),
        ("'A' isDF 'B' AND 'A' isC", (0, [])),
        ("'A' isDF 'B' OR 'C' isC", (1, ["A"])),
        ("NOT('A' isDF 'B')", (0, [])),
        ("'A' isDF 'B' AND 'B' isP 'B' AND 'B' isC", (1, ["A"])),
        ("'A' isP 'A' >= 1", (0, [])),
    ],
)
def test_matches_owed_to_an_absent_activity(query, vacuous):
    log = log_of([[("A", 0, 0), ("B", 1, 1)], [("B", 0, 0)], [("C", 0, 0)]])
    assert log.query(query).vacuous == vacuous
    assert log.query(query, "cortado").vacuous == (0, [])


def test_warnings():
    with pytest.warns(poql.PoqlWarning, match="no activity 'crr'; the nearest is 'CRR'") as caught:
        assert len(loans().query("'crr' isC")) == 0
    assert caught[0].filename == __file__
    assert "isP has 'CA' on both sides" in loans().query("'CA' isP ~ANY{'DM'}").warnings[0]
    assert loans().query("'CA' isP 'CA'", "cortado").warnings == []


def test_threads_share_a_log_while_its_caches_turn_over(monkeypatch):
    monkeypatch.setattr(answers, "_MOST_KEPT_BYTES", 5000)
    names = list(loans().activities)
    asked = [f"'{a}' isDF ANY{{'{b}', 'DM'}} >= 1 OR '{b}' isP '{a}'" for a in names for b in names]
    alone = [loans().query(query).case_ids for query in asked]
    log = poql.read_log(LOANS)
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda query: log.query(query).case_ids, asked * 2)) == alone * 2


def test_new_labels_need_no_new_solve(monkeypatch):
    log, names = poql.read_log(LOANS), list(loans().activities)
    for operator in ("isDF", "isEF"):
        log.query(f"* {operator} 'DM'")
    asked = [f"'{a}' {op} '{b}'" for op in ("isDF", "isEF") for a in names for b in names]
    truth = [loans().query(query).case_ids for query in asked]
    monkeypatch.delattr(answers.solver, "answer")
    assert [log.query(query).case_ids for query in asked] == truth


def test_kept_answers_are_bounded(monkeypatch):
    monkeypatch.setattr(answers, "_MOST_KEPT_BYTES", 10_000)
    log = poql.read_log(LOANS)
    for k in range(300):
        log.query(f"'DC' isC >= {k}")
    assert 0 < len(log._backing.engine.answers._kept) < 30
