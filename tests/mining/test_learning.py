"""What is learned is as good as brute force where it says so, and planted queries come back."""

import json
import random
from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
from planted import all_leaves, planted
from poql.cli import mining
from poql.mining.learning import choosing, drafts, literals
from support import LOANS, SEMANTICS, SHARED, expected, loans, log_of, needs_shared, run, sequences

SLOW = "CASE[duration > 10d]"


def brute_force(cases, target, labels, semantics, most):
    """The fewest errors of each size. A set of cases is the bits of a number."""
    everything = 2 ** len(cases) - 1
    leaves = {
        sum(expected(leaf, case, labels, semantics) << n for n, case in enumerate(cases))
        for leaf in all_leaves(labels)
    }
    sizes = [None, leaves | {everything ^ each for each in leaves}]
    for size in range(2, most + 1):
        pairs = [p for n in range(1, size // 2 + 1) for p in product(sizes[n], sizes[size - n])]
        sizes.append({a & b for a, b in pairs} | {a | b for a, b in pairs})
    return [min((each ^ target).bit_count() for each in found) for found in sizes[1:]]


def against_brute_force(examples):
    @settings(max_examples=examples)
    @given(st.integers(), st.sampled_from(SEMANTICS), st.booleans())
    def test(seed, semantics, blind):
        rng = random.Random(seed)
        starts = [rng.choices(range(6), k=rng.randint(0, 5)) for _ in range(16)]
        cases = [[(rng.choice("ABZ"), at, at + rng.randint(0, 1)) for at in own] for own in starts]
        target = rng.randrange(1, 2**16 - 1)
        ids = [n for n in range(16) if target >> n & 1]
        with pytest.MonkeyPatch.context() as patch:
            if blind:  # clingo must then find by itself what the shortlist lacks
                patch.setattr(drafts, "_MOST_PRODUCTS", 0)
                patch.setattr(drafts, "_BLOCK", 1)
            found = log_of(cases).learn(None, semantics, cases=ids, without=["Z"])
        best = brute_force(cases, target, "AB", semantics, 3)
        to_beat = [min(len(ids), 16 - len(ids)), *best]
        better = [(n, e) for n, e in enumerate(best, 1) if e < min(to_beat[:n])]
        assert [(row.leaves, row.errors, row.optimal) for row in found] == [
            (*each, True) for each in better
        ]
        for row in found:
            holds = {
                n for n, case in enumerate(cases) if expected(row.query, case, "ABZ", semantics)
            }
            sides = (len(set(ids) - holds), len(holds - set(ids)))
            assert (row.false_negatives, row.false_positives, "Z" in row.query.labels) == (
                *sides,
                False,
            )

    return test


test_against_brute_force = against_brute_force(5)
test_often_against_brute_force = pytest.mark.exhaustive(against_brute_force(150))


def test_a_tree_that_is_no_chain():
    words = ["".join(word) for word in product(*["aA", "bB", "cC", "dD"])]
    log = log_of([[(label, None, 0) for label in word if label.isupper()] for word in words])
    found = log.learn("ALL{'A', 'B'} isC OR ALL{'C', 'D'} isC", max_leaves=4)
    assert (found[-1].errors, found[-1].leaves <= 4) == (0, True)


def assert_recovered(log, seed):
    target = planted(log, seed)
    best = log.learn(target)[-1]
    assert log.query(best.query).case_ids == log.query(target).case_ids, target
    assert (best.errors, best.optimal) == (0, True)


@pytest.mark.parametrize("seed", range(2))
def test_a_planted_query_comes_back(seed):
    assert_recovered(loans(), seed)


@cache
def public(name):
    return poql.read_log(SHARED / "logs" / f"{name}.xes.gz")


@needs_shared
@pytest.mark.exhaustive
@pytest.mark.parametrize("name", ["sepsis", "bpic2012"])
@pytest.mark.parametrize("seed", range(8))
def test_a_planted_query_comes_back_on_a_public_log(name, seed):
    assert_recovered(public(name), seed)


def test_optimal_is_claimed_only_after_an_exhaustive_search(monkeypatch):
    monkeypatch.setattr(choosing, "_MOST_FACTS", 0)
    assert [row.optimal for row in loans().learn(SLOW)] == [True, True, False]
    monkeypatch.setattr(literals, "MOST_PAIRED", 3)
    with pytest.warns(poql.PoqlWarning, match="3 most telling"):
        assert not any(row.optimal for row in loans().learn(SLOW, max_leaves=2))


def test_at_the_timeout_it_gives_the_best_so_far():
    with pytest.warns(poql.PoqlWarning, match="the time ran out"):
        (row,) = loans().learn(SLOW, timeout=0)
    wrong = set(loans().query(row.query)) ^ set(loans().query(SLOW))
    assert (row.errors, row.optimal) == (len(wrong), False)


def test_the_search_never_sees_the_cases_that_are_held_out():
    # Each case has a label of its own, so a query about one that was held out would show.
    log = sequences(*([f"case {n}"] for n in range(8)))
    rows = [log.learn(cases=[*"0123"], max_leaves=4, holdout=0.25)[-1] for _ in range(2)]
    row = rows[0]
    wrong = set(log.query(row.query)) ^ set("0123")
    assert (row.errors, row.holdout_errors, rows[1]) == (0, len(wrong), row)
    assert row.holdout_errors > 0


def test_groups_that_control_flow_cannot_tell_apart():
    found = sequences("AB", "AB", "B", "B").learn(cases=["0", "2"])
    assert (list(found), len(found.to_frame())) == ([], 0)
    assert "no query avoids 2 errors" in repr(found)
    assert "no query of up to 3 leaves does better than the guess" in repr(found)


def test_optimal_names_the_leaves_and_a_tie_with_the_guess_is_not_listed():
    log = sequences(*["A" * n for n in (2, 3, 4, 5)], "B", "B")
    assert "among the leaves that were tried, no query" in repr(log.learn("'A' isC >= 5"))
    assert not log.learn("'A' isC >= 5")  # 'A' isC >= 2 is worse than the guess
    assert not sequences("A", "A", "B", "B", "B").learn(cases=["0"])  # 'A' isC ties it
    found = log.learn("'A' isC >= 3", without="B")
    assert [(row.errors, row.optimal) for row in found] == [(0, True)]
    assert found.optimal_among.endswith(">= 1, >= 2 or = 0, that do not name 'B'")
    assert f"optimal: among {found.optimal_among}" in repr(found)


def test_it_says_when_the_answer_is_the_target(recwarn):
    log = sequences(["Return ER", "B"], "B", "C", "C")
    log.learn("'Return ER' isC", without="Return ER")
    assert not recwarn
    with pytest.warns(poql.PoqlWarning, match="is the target itself.* --without 'Return ER'$"):
        log.learn("'Return ER' isC")
    with pytest.warns(poql.PoqlWarning, match="only restates the target"):
        log.learn("'Return ER' isEF 'B' >= 1")


@pytest.mark.parametrize("form", ["text", "json"])
def test_each_size_is_printed_before_the_next_is_searched(monkeypatch, form):
    events, next_size = [], drafts.Drafts.next_size
    monkeypatch.setattr(mining, "show", events.append)
    monkeypatch.setattr(
        drafts.Drafts, "next_size", lambda *given: events.append(given[1]) or next_size(*given)
    )
    run("learn", LOANS, "--target", SLOW, "--max-leaves", 2, "--format", form)
    assert (events[0], "'RIP' isC >= 2" in events[1], events[2]) == (1, True, 2)
    if form == "text":
        assert "\n".join(events[1:2] + events[3:]) == repr(loans().learn(SLOW, max_leaves=2))


def test_the_command(file):
    ids = file("\r\n".join(loans().query(SLOW)) + "\r\n\r\n", "ids.txt")
    options = ["--max-leaves", 1, "--format", "json", "--without", "RIP"]
    one, other = (run("learn", LOANS, *g, *options) for g in (["--cases", ids], ["--target", SLOW]))
    found = json.loads(one.stdout)
    assert (one.stdout, list(found)[:4]) == (other.stdout, ["query", "leaves", "errors", "optimal"])
    assert (found["baseline"], "RIP" in found["query"]) == (len(loans().query(SLOW)), False)
    assert "do not name 'RIP'" in found["optimal_among"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either a target"),
        ({"cases": "L001"}, "list of case ids"),
        ({"cases": ["L001", "X"]}, "no case 'X'"),
        ({"target": "'CRR' isC"}, "every case"),
        ({"cases": []}, "no case, so"),
        ({"target": SLOW, "holdout": 1}, "share from 0"),
        ({"target": SLOW, "holdout": 0.0001}, "too few"),
        ({"target": SLOW, "max_leaves": 7}, "from 1 to 6"),
        ({"target": SLOW, "without": "rip"}, "did you mean 'RIP'"),
        ({"target": SLOW, "timeout": -1}, "not negative"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(poql.PoqlError, match=message):
        loans().learn(**options)
