import json
import re
import subprocess
import sys
import time
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ic3_alone import PATIENCE, has_proof

import poql
import reference
from poql.compiler.encodings import encoding
from poql.engine.solving import background
from poql.engine.solving.solver import Search
from poql.language.operators import Operator
from poql.reasoning import claims, decision
from poql.reasoning.decision import follows
from poql.reasoning.proof import certificate, prover
from poql.reasoning.proof.certificate import Precision, is_valid
from poql.reasoning.space import DIFFER, ESCAPE, Goal, Space
from support import ROOT, SEMANTICS, SHARED, leaves, needs_shared, queries, run

LINES = (ROOT / "tests" / "data" / "claims.txt").read_text(encoding="utf-8").splitlines()
CLAIMS = [[*map(str.strip, line.split("|"))] for line in LINES if line[:1] not in ("", "#")]
DETAILS = [Precision((), 1, 1), Precision(None, 1, 1), Precision(None, 2, 2)]
TRUE = ("'A' isDF 'B' AND 'B' isDF 'C'", "'A' isEF 'C'")
# True: of three sets with 700 of 1000 each, all share some. No comparison of two or three sees it.
BEYOND_US = (
    "'A' isC = 1000 AND 'A' isP 'B' >= 700 AND 'A' isP 'C' >= 700 AND 'A' isP 'D' >= 700",
    "'A' isP ALL{'B', 'C', 'D'} >= 1",
)


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """So that a busy machine gives the same answers."""
    monkeypatch.setattr(decision, "ATTEMPT_SECONDS", 100)


@pytest.mark.parametrize(("semantics", "premise", "conclusion", "outcome"), CLAIMS)
def test_claims(semantics, premise, conclusion, outcome):
    verdict = poql.implies(premise, conclusion, semantics, prove=True, max_instances=0, timeout=60)
    assert (verdict.holds, verdict.proved) == (outcome == "proved",) * 2
    if witness := verdict.counterexample:
        assert (len(witness), list(witness.holds.values())) == (int(outcome), [True, False])
        space = Space([poql.parse(premise), poql.parse(conclusion)], semantics)
        assert not has_proof(space, ESCAPE, DETAILS[1])


@needs_shared
def test_the_shared_claims():
    text = (SHARED / "conformance" / "claims.jsonl").read_text(encoding="utf-8")
    for line in map(json.loads, text.splitlines()):
        verdict = poql.implies(line["premise"], line["conclusion"], line["semantics"], prove=True)
        assert (verdict.holds, verdict.proved) == (line["holds"], line["holds"]), line


SELECTORS = [poql.parse(f"{each} isC").left for each in ("*", "*[activity != 'A']")]


@st.composite
def covered_leaves(draw):
    leaf = draw(leaves(st.sampled_from("AAB"), list(Operator)))
    side = draw(st.sampled_from([None, None, None, "left", "right"]))
    if side is None or getattr(leaf, side) is None:
        return leaf
    return replace(leaf, **{side: draw(st.sampled_from(SELECTORS))})


small_queries = queries(covered_leaves(), max_leaves=2)
semantics = st.sampled_from(SEMANTICS)


def check_pair(one, other, semantics, detail):
    space = Space([one, other], semantics)
    for goal in (ESCAPE, DIFFER):
        assert not (has_proof(space, goal, detail, PATIENCE) and space.smallest(goal, 7).witness)


def check_trace(instances, asked, others, semantics, detail):
    """Whatever values some leaves have on a trace, in any log, cannot be proved impossible."""
    activities = [*Space(asked).named, *"XYZ"[:others]]
    kept = [(label, start, start + length) for label, start, length, times in instances
            for _ in range(times) if label in activities]  # fmt: skip
    labels, before = [each[0] for each in kept], reference.order([each[1:] for each in kept])
    values = [reference.holds(leaf, labels, before, activities, semantics) for leaf in asked]
    body = ", ".join(f"{'not ' * (not value)}query({n})" for n, value in enumerate(values))
    assert not has_proof(Space(asked, semantics), Goal(f"goal :- {body}."), detail, PATIENCE)


PAIRS = (small_queries, small_queries, semantics, st.sampled_from(DETAILS))
instance = st.tuples(st.sampled_from("AABXY"), *map(st.integers, (0, 0, 1), (3, 2, 2)))
TRACES = (
    st.lists(instance, min_size=1, max_size=4),
    st.lists(covered_leaves(), min_size=2, max_size=4),
    st.integers(0, 3),
    semantics,
    st.sampled_from(DETAILS[:2]),
)


@pytest.mark.parametrize("examples", [25, pytest.param(500, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize(("check", "drawn"), [(check_pair, PAIRS), (check_trace, TRACES)])
def test_nothing_false_is_proved(check, drawn, examples):
    @settings(max_examples=examples)
    @given(st.tuples(*drawn))
    def each(arguments):
        check(*arguments)

    each()


def rules_of(name):
    text = re.sub(r"(?m)^(%|#defined).*", "", encoding(name))
    return [(name, rule) for rule in re.findall(r"(?s)\S.*?(?<!\.)\.(?=\s)", text)]


RULES = [rule for name in ("automaton", "ages", "partners", "counts") for rule in rules_of(name)]


@pytest.fixture(scope="module")
def proofs():
    """Each claim, with the least detail that proves it on the whole automaton if it is true."""
    found = []
    for semantics, premise, conclusion, outcome in reversed(CLAIMS):
        space = Space([poql.parse(premise), poql.parse(conclusion)], semantics)
        enough = (each for each in DETAILS if has_proof(space, ESCAPE, each))
        found.append((space, next(enough) if outcome == "proved" else None))
    return found


def faults(proofs):
    """What the checks have against the automaton: disagreements, false proofs and lost proofs."""
    for claim in reversed(list(claims._automaton())):  # the widest first
        for probe in claim.probes:
            yield probe.space.smallest(probe.goal, 3).witness is not None
    for space, detail in proofs:
        try:
            if detail is None:
                yield has_proof(space, ESCAPE, DETAILS[0], PATIENCE)
            else:
                yield not has_proof(space, ESCAPE, detail)
        except AssertionError:  # the certificate was refused
            yield True


@pytest.mark.exhaustive
def test_the_whole_automaton_has_no_fault(proofs):
    assert not any(faults(proofs))


@pytest.mark.exhaustive
@pytest.mark.parametrize(("name", "rule"), RULES)
def test_a_missing_rule_of_the_automaton_is_noticed(monkeypatch, proofs, name, rule):
    broken = encoding(name).replace(rule, "")
    assert broken != encoding(name)
    monkeypatch.setattr(certificate, "encoding", lambda n: broken if n == name else encoding(n))
    assert any(faults(proofs))


def test_plain_clingo_checks_a_certificate_and_misses_each_of_its_clauses(tmp_path):
    path = tmp_path / "proof.lp"
    assert run("implies", *TRUE, "--certificate", path).exit_code == 0
    done = subprocess.run([sys.executable, "-m", "clingo", path], capture_output=True, text=True)
    assert ("\nUNSATISFIABLE\n" in done.stdout, done.stderr) == (True, "")

    def flaws(program):
        found = background.run(lambda: Search(program + "#project flaw/1.", "--project").all([]))
        return {str(atom) for model in found for atom in model if atom.name == "flaw"}

    text = path.read_text(encoding="utf-8")
    clauses = re.findall(r"outside.*", text.split("%%%% The invariant")[1])
    lacking = [flaws(text.replace(clause, "")) for clause in clauses]
    assert all(lacking)
    assert set.union(*lacking) == {"flaw(is_not_inductive)", "flaw(allows_refutation)"}
    assert flaws(text + "outside(now;next).") == {"flaw(misses_the_start)"}
    assert not background.run(lambda: is_valid(text.replace("not query(1)", "query(1)")))


def test_a_wrong_invariant_never_passes_for_a_proof(monkeypatch):
    def claims_too_much(program):
        yield
        return []

    monkeypatch.setattr(prover, "invariant", claims_too_much)
    with pytest.raises(AssertionError, match="an invariant failed its check"):
        poql.implies(*TRUE)


def test_a_solve_that_is_cut_short_is_not_unsatisfiable():
    pigeons = "{ in(P,1..11) } = 1 :- P = 1..12. :- in(P,H), in(Q,H), P < Q."
    assert background.run(lambda: Search(pigeons).within(10)) is True
    answers = []
    with pytest.raises(poql.Undecided):
        background.run(lambda: answers.append(Search(pigeons).solve()), time.monotonic() + 0.1)
    while background.busy():
        time.sleep(0.01)
    assert answers == []


def test_a_bounded_search_is_never_a_proof(tmp_path):
    for options in ({"max_instances": 8}, {"any_order": True}):
        verdict = poql.implies("'A' isS", "'A' isC", **options)
        assert (verdict.holds, verdict.proved, verdict.certificate) == (True, False, None)
    done = run("implies", *TRUE, "--max-instances", 4, "--certificate", tmp_path / "proof.lp")
    assert ("there is no proof" in done.stderr, list(tmp_path.iterdir())) == (True, [])
    with pytest.raises(poql.PoqlError, match="does not cover --any-order"):
        poql.implies(*TRUE, any_order=True, prove=True)


def test_without_a_proof_the_answer_is_bounded_or_undecided(monkeypatch):
    done = run("implies", *BEYOND_US, "--prove", "--timeout", 0.5, "--format", "json")
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["holds"], answer["proved"]) == (3, None, False)
    monkeypatch.setattr(decision, "ATTEMPT_SECONDS", 0)
    verdict = poql.implies("'A' isS", "'A' isC")
    assert (verdict.holds, verdict.proved, verdict.max_instances) == (True, False, 12)
    assert str(verdict).startswith("no counterexample up to 12 instances (no proof")


def test_an_example_is_proved_only_if_there_is_none():
    found = [poql.example(q) for q in ("'A' isS > 0 AND 'A' isC = 0", "~ALL{} isC = 0", "'A' isC")]
    assert [(each.satisfiable, each.proved) for each in found] == [
        (False, True),
        (True, False),
        (True, False),
    ]
    assert str(found[1]).startswith("proved for traces of every size: only the empty trace")


@pytest.mark.filterwarnings("ignore::poql.PoqlWarning")
@pytest.mark.parametrize(
    ("claim", "words"),
    [
        (("'A' isEF 'B' >= 1000", "'A' isDF 'B' >= 1"), "A ×1000 → other → B"),
        (("~ANY{'A'} isC", "~ALL{'A'} isC"), "activities are 'A', 'other', 'other2'"),
    ],
)
def test_a_counterexample_of_the_prover_is_confirmed_by_querying_it(tmp_path, claim, words):
    done = run("implies", *claim, "--output", tmp_path / "found.csv")
    assert (done.exit_code, words in done.stdout) == (1, True)
    log = poql.read_log(tmp_path / "found.csv")
    assert ["1" in log.query(query) for query in claim] == [True, False]


def test_twins_are_instances_like_any_other():
    witness = poql.example("'A' isEF 'B' = 12 AND 'B' isC = 2", prove=True, max_instances=0).trace
    plain = poql.Trace(witness.labels, witness.reduction)
    assert (len(witness.closure), witness.closure) == (len(plain.closure), plain.closure)
    assert plain.satisfies(*witness.holds)
    assert "×12" in witness._repr_html_()


def test_follows():
    one, two = map(poql.parse, ("'A' isEF 'B'", "'B' isEF 'A'"))
    assert follows([one, two], poql.parse("'A' isC = 0")).outcome == "proved"
    assert follows([one, two, poql.parse("'B' isC")], None).outcome == "proved"
    assert [follows(each, one).outcome for each in ([], [two])] == ["refuted"] * 2
    assert follows([one], one, timeout=0).outcome == "bounded"
