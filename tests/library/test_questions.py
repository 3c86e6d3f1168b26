import json
import subprocess
import sys
import warnings
from functools import cache
from itertools import combinations_with_replacement, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
import reference
from poql.reasoning import decision, space
from poql.reasoning.space import Space
from poql.reasoning.verification import distinct_traces
from support import HOSTILE, SEMANTICS, leaves, queries, run

small_queries = queries(leaves(st.sampled_from("AB")), max_leaves=3)
semantics = st.sampled_from(SEMANTICS)
SPLIT = ("'A' isEF ANY{'B', 'C'}", "'A' isEF 'B' OR 'A' isEF 'C'")


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """So that a busy machine gives the same answers."""
    monkeypatch.setattr(decision, "ATTEMPT_SECONDS", 100)


@cache
def every_order(size):
    """All orders of `size` intervals, made without the generator."""
    intervals = list(combinations_with_replacement(range(size), 2))
    found = {
        frozenset(reference.order(each)) for each in combinations_with_replacement(intervals, size)
    }
    return sorted(found, key=sorted)


def smallest(wanted, asked, semantics, least=0):
    """By exhaustion up to three instances: the first size at which `wanted(values)` is true."""
    named = list({label: None for query in asked for label in query.labels})
    others = range(5) if any("~" in str(query) for query in asked) else [1]
    for size, count in product(range(least, 4), others):
        activities = [*named, *map(str, range(count))]
        for labels, before in product(
            product(activities[: len(named) + size], repeat=size), every_order(size)
        ):
            if wanted(*(reference.holds(q, labels, before, activities, semantics) for q in asked)):
                return size
    return None


def confirmed(witness):
    """The queries' values by the reference evaluator, which the witness must have too."""
    labels = [span.label for span in witness.spans]
    before = reference.order([span[:2] for span in witness.spans])
    values = {
        q: reference.holds(q, labels, before, witness.activities, witness.semantics)
        for q in witness.holds
    }
    assert values == witness.holds
    return values


@settings(max_examples=60)
@given(small_queries, small_queries, semantics)
def test_verdicts_agree_with_exhaustive_enumeration(one, other, semantics):
    for ask, refutes in ((poql.equivalent, bool.__ne__), (poql.implies, bool.__gt__)):
        verdict = ask(one, other, semantics, max_instances=3)
        size = smallest(refutes, [one, other], semantics)
        assert (verdict.holds, verdict.max_instances) == (size is None, 3)
        if witness := verdict.counterexample:
            values = confirmed(witness)
            assert (len(witness), refutes(values[one], values[other])) == (size, True)


@settings(max_examples=50)
@given(small_queries, semantics)
def test_examples_are_the_smallest_and_not_empty(query, semantics):
    found = poql.example(query, semantics, max_instances=3)
    size = smallest(bool, [query], semantics, least=1) or smallest(bool, [query], semantics)
    assert found.satisfiable == (size is not None)
    assert not found or (len(found.trace), confirmed(found.trace)[query]) == (size, True)


@settings(max_examples=30)
@given(queries(), queries(), semantics)
def test_a_saved_counterexample_is_confirmed_by_querying_it(
    tmp_path_factory, one, other, semantics
):
    if witness := poql.equivalent(one, other, semantics, max_instances=6).counterexample:
        witness.write(path := tmp_path_factory.mktemp("out") / "found.xes")
        log = poql.read_log(path)
        assert {q: "1" in log.query(q, semantics) for q in (one, other)} == confirmed(witness)
        assert witness.holds[one] != witness.holds[other]


@pytest.mark.parametrize(
    ("any_order", "counts"), [(False, [1, 2, 5, 15, 53, 217]), (True, [1, 2, 5, 16, 63])]
)
def test_the_generator_yields_every_order(any_order, counts):
    space = Space([], any_order=any_order)
    assert [len(distinct_traces(space, n + 1)) for n in range(len(counts))] == counts


def test_the_wider_search_finds_orders_that_no_log_has(tmp_path):
    assert poql.equivalent(*SPLIT)
    witness = poql.equivalent(*SPLIT, any_order=True).counterexample
    assert (len(witness), len(witness.closure), witness.spans) == (4, 2, None)
    with pytest.raises(poql.LogError, match="no timestamps give this order"):
        witness.write(tmp_path / "out.xes")
    shown = json.loads(run("equivalent", *SPLIT, "--any-order", "--format", "json").stdout)
    assert sorted(len(each["precedes"]) for each in shown["counterexample"]) == [0, 0, 1, 1]


def test_the_bound_rises_with_the_cardinalities():
    assert len(poql.example("'A' isC >= 30").trace) == 30
    assert len(poql.example("ALL{'A', 'B'} isC > 8").trace) == 18
    assert len(poql.equivalent("'A' isC <= 20", "'A' isC <= 21").counterexample) == 21
    assert poql.implies("'A' isS", "'A' isC").max_instances == 12


def test_a_bound_that_the_limit_cuts_short_is_announced_unless_the_prover_decides(monkeypatch):
    monkeypatch.setattr(space, "MAX_INSTANCES", 14)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(poql.example("'A' isC >= 30").trace) == 30
    monkeypatch.setattr(decision, "ATTEMPT_SECONDS", 0)
    with pytest.warns(poql.PoqlWarning, match="up to 31 instances, but .* the limit of 14"):
        assert str(poql.example("'A' isC >= 30")).startswith("no example up to 14 instances (no")


@pytest.mark.parametrize("bound", range(8))
def test_the_bound_itself_hides_no_trace(bound):
    verdict = poql.implies("NOT(~ANY{} isC)", "'A' isC", max_instances=bound)
    assert (verdict.holds, len(verdict.counterexample)) == (False, 0)
    assert len(poql.example(f"'A' isC = {bound}", max_instances=bound).trace) == bound


def test_labels_are_data_and_the_extra_label_is_new():
    query = (
        poql.all_of(*HOSTILE, "a\0b", "other").is_contained()
        & (~poql.any_of(*HOSTILE, "a\0b", "other")).is_end()
    )
    assert set(poql.example(query).trace.labels.values()) == {*HOSTILE, "a\0b", "other", "other2"}
    assert "\x1b" not in run("example", "'\x1b[2J' isC").output


def test_a_search_that_runs_out_of_time_is_undecided():
    hard = ("'A' isDF 'B' >= 40", "'A' isEF 'B' >= 40")
    verdict = poql.implies(*hard, timeout=0)
    assert (verdict.holds, verdict.max_instances, bool(verdict)) == (None, -1, False)
    done = run("implies", *hard, "--max-instances", 200, "--timeout", 0.3, "--format", "json")
    assert (done.exit_code, json.loads(done.stdout)["holds"]) == (3, None)
    assert json.loads(done.stdout)["max_instances"] < 200
    for more in ([], ["--count", 5]):
        done = run("example", "'A' isC", "--timeout", 0, *more)
        assert (done.exit_code, "undecided" in done.output.lower()) == (3, True)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["implies", "'A' isDF 'B'", "'A' isEF 'B'"], 0, "Proved for traces of every size."),
        (["implies", "'A' isS", "'A' isC", "--max-instances", 7], 0, "No counterexample up to 7 "),
        (["implies", "'A' isC", "'A' isS"], 1, "holds: 'A' isC\n  fails: 'A' isS"),
        (["equivalent", "'A' isP 'A'", "ALL{} isC", "--semantics", "cortado"], 1, "(empty trace)"),
        (["example", "'A' isDF 'B' = 1"], 0, "A  ███\n  B      ███"),
        (["example", "~ALL{} isC = 0"], 0, "only the empty trace"),
        (["example", "'A' isS AND 'A' isC = 0"], 1, "every size: there is no example."),
        (["example", "'A' isC", "--max-instances", 201], 2, "limit of 200"),
        (["example", "'A' isC = 2 AND ~ALL{'A'} isC = 0", "--count", 3], 1, "only 2 non-empty"),
    ],
)
def test_commands(arguments, status, words):
    done = run(*arguments)
    assert (done.exit_code, words in done.output) == (status, True)


def test_json_and_output(tmp_path):
    done = run(
        "implies", "'A' isEF 'B' = 1", "'A' isP 'B'", "--format", "json", "-o", tmp_path / "a.csv"
    )
    assert json.loads(done.stdout) == {
        "holds": False,
        "proved": False,
        "max_instances": 12,
        "assumes": [],
        "smallest": True,
        "activities": ["A", "B", "other"],
        "case": {},
        "counterexample": [
            {"activity": "A", "start": 0, "complete": 0},
            {"activity": "B", "start": 1, "complete": 1},
        ],
    }
    assert list(map(str, poql.read_log(tmp_path / "a.csv").variants)) == ["A → B"]
    empty = run("implies", "'A' isDF 'B'", "'A' isC", "--format", "json", "-o", tmp_path / "b.csv")
    assert json.loads(empty.stdout)["counterexample"] == []
    assert "cannot hold the empty trace" in empty.stderr


@pytest.mark.parametrize("ending", ["xes", "csv"])
def test_generated_logs(tmp_path, ending):
    query, path = "'A' isDF ~ANY{'A', 'C'} = 2 AND 'C' isP 'A'", tmp_path / f"log.{ending}"
    assert run("example", query, "--count", 80, "--output", path).exit_code == 0
    log = poql.read_log(path)
    assert len(log) == len(log.variants) == len(log.query(query)) == 80
    assert len({len(variant.spans) for variant in log.variants}) >= 8


def test_generation_is_exhaustive_and_seeded():
    everything = poql.generate_traces("~ANY{} isC", 99, max_instances=4)
    assert len({trace.spans for trace in everything}) == len(everything) == 1 + 2 + 5 + 15
    command = [
        sys.executable,
        "-m",
        "poql",
        "example",
        "'A' isEF 'B' >= 1",
        "--count",
        "20",
        "--seed",
    ]
    one, again, other = (subprocess.run([*command, s], capture_output=True).stdout for s in "112")
    assert one == again != other


def test_what_the_prover_does_not_cover_is_searched_and_named():
    claim = ("*[activity LIKE 'A*'] isC AND ~ALL{} isC", "* isC")
    verdict = poql.implies(*claim)
    assert (verdict.holds, verdict.proved) == (True, False)
    assert "up to 12 instances (the prover does not cover LIKE beside a ~ set" in str(verdict)
    done = run("implies", *claim, "--prove")
    assert (done.exit_code, "LIKE beside a ~ set" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("query", "size"),
    [
        ("'A'[isDP 'B'[isS]] isE", 2),
        ("WITHOUT{'B'}('A' isDF 'C' = 1) AND 'A' isDF 'C' = 0", 3),
        ("* isDF * DIFFERENT activity >= 1", 2),
        ("*[activity LIKE 'Pay *' AND NOT activity LIKE '*x'] isP *[activity = 'B'] >= 1", 2),
    ],
)
def test_examples_of_conditions(tmp_path, query, size):
    assert len(poql.example(query).trace) == size
    poql.generate_traces(query, 5, max_instances=4, output=tmp_path / "log.xes")
    assert len(poql.read_log(tmp_path / "log.xes").query(query)) == 5
