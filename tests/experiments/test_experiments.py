import polars as pl
import pytest

import poql
from poql.engine.solving import solver
from poql.experiments.measurement import Measurement, findings, measure
from poql.language.semantics import named
from poql.language.tree import LabelSet
from support import CREDIT_REQUEST, LOANS, loans, log_of, run


def test_queries_are_seeded_different_and_not_trivial():
    queries = poql.generate_queries(loans(), 150, seed=3)
    assert (
        queries
        == poql.generate_queries(loans(), 150, seed=3)
        != poql.generate_queries(loans(), 150)
    )
    assert len(set(queries)) == 150
    assert all(0 < len(loans().query(query)) < 500 for query in queries)
    assert {len(query.leaves) for query in queries} == set(range(1, 9))


@pytest.mark.parametrize("chance", [0, 1])
def test_the_shape_of_queries_is_under_control(chance):
    shape = ["--leaves", 3, "--operators", "isP,isEnd", "--sets", chance, "--cardinalities", chance]
    queries = list(
        map(
            poql.parse,
            run("generate", LOANS, "--count", 30, "--max-k", 2, *shape).stdout.splitlines(),
        )
    )
    assert [len(query.leaves) for query in queries] == [3] * 30
    for leaf in (leaf for query in queries for leaf in query.leaves):
        assert leaf.operator in ("isP", "isE")
        assert any(isinstance(side, LabelSet) for side in (leaf.left, leaf.right)) == chance
        assert (leaf.cardinality is not None and leaf.cardinality.k <= 2) == chance


def test_a_log_without_such_queries():
    done = run("generate", CREDIT_REQUEST)
    assert (done.exit_code, "the log has 1 variant" in done.stderr) == (2, True)
    alike = log_of([[("A", 0, 0), ("B", 1, 1)], [("B", 0, 0), ("A", 1, 1)]])
    with pytest.raises(poql.PoqlError, match="found only 0 of 1"):
        poql.generate_queries(alike, 1, operators=["isC"], leaves=1)


@pytest.mark.parametrize(
    "bad", [["--leaves", "5-2"], ["--leaves", "x"], ["--sets", 2], ["--operators", "isX"]]
)
def test_bad_shapes(bad):
    assert run("generate", LOANS, *bad).exit_code == 2


def test_each_measurement_has_clingo_solve_its_leaves(monkeypatch):
    programs, numbers = [], solver.numbers
    monkeypatch.setattr(solver, "numbers", lambda text: programs.append(text) or numbers(text))
    rows = list(
        measure(
            "loans",
            poql.read_log(LOANS),
            [poql.parse("'DC' isC >= 2 AND 'DM' isC")],
            named("paper"),
        )
    )
    assert sum("} >= 2" in text for text in programs) == 3  # the warm-up and both measurements
    assert {row.early_termination: row.median_leaves_evaluated for row in rows} == {
        True: 1,
        False: 2,
    }


def test_findings():
    rows = [
        Measurement("log", 1, "", 4, early, leaves, leaves, 1, 1, (1 + 2 * leaves) / 1000)
        for early, leaves in [(True, 1), (True, 2), (True, 3), (False, 4)]
    ]
    assert findings(rows) == pytest.approx((5, 9, 2, 1))


def test_the_experiment_writes_its_files(tmp_path):
    done = run(
        "experiment", LOANS, LOANS, "--count", 25, "--output", out := tmp_path / "new" / "out"
    )
    assert "Warm:" in done.stdout
    assert done.stdout == (out / "summary.md").read_text(encoding="utf-8")
    assert pl.read_csv(out / "logs.csv").rows() == [
        ("loans.csv", 500, 106),
        ("loans.csv (2)", 500, 106),
    ]
    rows = pl.read_csv(out / "measurements.csv")
    assert len(rows) == 2 * 25 * 2
    assert all(len(loans().query(query)) == cases for query, cases in rows["query", "cases"].rows())
    assert [path.read_bytes()[1:4] for path in out.glob("*.png")] == [b"PNG"] * 3
