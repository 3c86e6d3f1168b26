"""The bounded search over the whole language: labels, values and times."""

import json
from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import poql
import reference
from poql.language.tree import And
from poql.quantities import number
from poql.reasoning import decision, space
from poql.traces.spans import canonical
from random_data import any_queries, cases, expected_with_data
from support import SEMANTICS, SHARED, needs_shared, run

exhaustive = pytest.mark.exhaustive
CLAIMS = SHARED / "conformance" / "reasoning" / "conditions.jsonl"


class NoNumber(str):
    """It equals itself, and fails every test against a number."""

    __lt__ = __le__ = __gt__ = __ge__ = __ne__ = lambda *_: False


def by_the_reference(witness, query):
    """On the times and values that the witness shows."""

    def typed(values):
        numbers = {name: v for name, v in values.items() if name in ("n", "age")}
        return values | {
            n: NoNumber(v) if number(v) is None else number(v) for n, v in numbers.items()
        }

    def seconds(time):
        return Decimal(str(datetime.fromisoformat(time).timestamp()))

    times = [span[:2] for span in witness.spans]
    times = times if witness.times is None else [tuple(map(seconds, t)) for t in witness.times]
    labels = [span.label for span in witness.spans]
    values = [
        {"start": start, "complete": complete, **typed(own)}
        for (start, complete), own in zip(times, witness.values, strict=True)
    ]
    levels = [(label, first, last) for first, last, label in witness.spans]
    assert witness.spans == canonical(levels)
    before = reference.order(times)
    assert before == reference.order([s[:2] for s in witness.spans])
    return reference.holds(
        query,
        labels,
        before,
        witness.activities,
        witness.semantics,
        values,
        typed(witness.case_values),
    )


@pytest.mark.parametrize("examples", [12, pytest.param(600, marks=exhaustive)])
def test_the_search_agrees_with_the_reference(examples):
    @settings(max_examples=examples, phases=[Phase.generate])
    @given(
        cases,
        st.lists(any_queries(), min_size=2, max_size=4),
        st.sampled_from(SEMANTICS),
        st.data(),
    )
    def check(case, queries, semantics, data):
        """All that is true of a random case has an example no larger, and of that it is true."""
        unnamed = st.sampled_from([None, None, "u", "v", "uB"])
        case = [(data.draw(unnamed) or label, *rest) for label, *rest in case[0][:5]], case[1]
        named = poql.reasoning.space.Space(queries).named
        activities = {*named, *(each[0] for each in case[0]), data.draw(unnamed) or "u"}
        values = [expected_with_data(q, case, "2", activities, semantics) for q in queries]
        truth = And(tuple(q if v else ~q for q, v in zip(queries, values, strict=True)))
        found = poql.example(truth, semantics, max_instances=len(case[0]))
        assert found.satisfiable or any("durations" in each for each in found.assumes)
        assert not found or by_the_reference(found.trace, truth)

    check()


@needs_shared
@pytest.mark.parametrize("step", [4, pytest.param(1, marks=exhaustive)])
def test_the_claims_with_conditions(step, monkeypatch, tmp_path):
    monkeypatch.setattr(decision, "PATIENCE_SECONDS", 600)
    for claim in map(json.loads, CLAIMS.read_text().splitlines()[::step]):
        asked = claim["premise"], claim["conclusion"]
        verdict = poql.implies(*asked, claim["semantics"], max_instances=12)
        assert verdict.holds == claim["holds"], claim
        if claim["prove"]:
            assert poql.implies(*asked, claim["semantics"], prove=True, timeout=600).proved, claim
        if not claim["holds"]:
            verdict.counterexample.write(tmp_path / "found.xes")
            log = poql.read_log(tmp_path / "found.xes")
            assert ["1" in log.query(q, claim["semantics"]) for q in asked] == [True, False]


@pytest.mark.parametrize(
    ("query", "size", "others"),
    [
        ("* isEF * SAME activity = 0 AND * isDF *[isDF *] >= 1", 3, 3),
        ("WITHOUT{'X'}('A' isDF ~ANY{'A', 'X'} AND NOT 'A' isDF ~ALL{'A', 'X'})", 2, 2),
        ("~ALL{} isC = 1 AND * isC = 4", 4, 4),
        ("*[activity LIKE 'P*'] isDF *[activity LIKE 'P*'] DIFFERENT activity >= 1", 2, 2),
        ("~ALL{} isC AND 'A' isC", 1, 0),
        ("~ALL{} isC <= 1 AND * isC >= 11", 11, 11),
    ],
)
def test_there_are_as_many_unnamed_activities_as_it_takes(query, size, others, tmp_path):
    found = poql.example(query, max_instances=11)
    assert (len(found.trace), found.smallest) == (size, True)
    assert len(set(found.trace.activities) - {"A", "X"}) == others
    poql.generate_traces(query, 1, max_instances=size, output=tmp_path / "log.csv")
    assert "1" in poql.read_log(tmp_path / "log.csv").query(query)


@pytest.mark.parametrize(
    "query",
    [
        "'A' isDF 'B' WITHIN 1ms >= 1 AND 'B' isDF 'C' AFTER 90d >= 1",
        "'A' isDF 'B' WITHIN 2..2.5 >= 1 AND CASE[start > 7]",
        "'A'[complete < 1950-01-01 AND duration = 1w] isC AND CASE[complete > 2100-01-01]",
        "'A'[x > 0.1 AND x < 0.2 AND paid = TRUE AND due < 2020-01-01 AND wait > 1h] isC",
        "'A'[x LIKE '1*' AND x > 5 AND NOT y LIKE '*'] isC AND CASE[x = 'it''s']",
        "'A'[`case:x` = 1 AND `duration` = 'long'] isP 'B' SAME org:resource >= 1",
        "*[activity > 5 AND lifecycle:transition = 'start'] isC AND CASE[id LIKE 'k*']",
        "'A' isP 'B' SAME start DIFFERENT complete >= 1 AND 'A' isDF 'C' SAME duration >= 1",
    ],
)
def test_times_and_values_are_saved(query, tmp_path):
    trace = poql.example(query, max_instances=4).trace
    for ending in ("xes", "csv", "parquet"):
        trace.write(path := tmp_path / f"log.{ending}")
        assert trace.case_values.get("id", "1") in poql.read_log(path).query(query)


@pytest.mark.parametrize(
    ("query", "size"),
    [
        ("* isDF *[isDF *[isDF *[isDF *]]] >= 1 AND CASE[duration < 1s]", 5),
        ("'A'[x = 5] isEF 'B'[x = 5] DIFFERENT x >= 1", None),
        ("*[x IN {'a', 'b'}] isC = 3 AND * isP * = 0 AND * isEF * SAME x = 0", None),
        ("'A' isDF 'B' WITHIN 0s >= 1", None),
        ("CASE[x = 1] AND *[`case:x` = 2] isC", None),
    ],
)
def test_time_is_dense_and_values_are_counted(query, size):
    found = poql.example(query, "cortado", max_instances=5)
    assert (found.trace and len(found.trace)) == size


def test_a_counterexample_is_drawn_with_its_times_and_values():
    claim = ("'A'[x > 3] isDF 'B' AFTER 1h >= 1 AND CASE[k = 'v']", "*[y = 1] isC")
    text = run("implies", *claim).stdout
    assert "A  ███      at 0s, x = 4\n  B      ███  at 1h1m\n  The case has k = v.\n" in text
    assert "There is no value for y." in text
    assert "<li>A: at 0s, x = 4</li>" in poql.implies(*claim)._repr_html_()
    shown = json.loads(run("implies", *claim, "--format", "json").stdout)
    first, second = shown["counterexample"]
    assert (first["values"], shown["case"]) == ({"x": "4"}, {"k": "v"})
    assert second["start_time"] == "2000-01-01T01:01:00Z"


def test_a_trace_that_its_log_does_not_confirm_is_no_answer(monkeypatch):
    rules = space.Valuation.rules
    monkeypatch.setattr(space.Valuation, "rules", lambda *a: rules(*a) + 'meets("x > 3",0,1).')
    with pytest.raises(poql.PoqlError, match="does not confirm it"):
        poql.example("'A'[x > 3 AND NOT x LIKE '*'] isC", max_instances=1)


def test_generated_logs_have_times_and_values(tmp_path):
    query = "'A'[x > 3] isEF 'B' WITHIN 1h SAME who >= 1 AND CASE[id LIKE 'k*']"
    assert run("example", query, "--count", 20, "--output", tmp_path / "log.xes").exit_code == 0
    log = poql.read_log(tmp_path / "log.xes")
    assert len(log.query(query)) == len(log.variants) == 20
    for narrower in ("'A'[x = 4] isC", "'A' isDF * WITHIN 10m >= 1", "*[duration > 0s] isC"):
        assert 0 < len(log.query(narrower)) < 20


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        (("~ALL{'Skip'} isC", "'Cancel' isC"), "~ is taken to range over 'Cancel'"),
        (("CASE[start > 2020-01-01]", "CASE[start > 2019-12-31T23:00Z]"), "UTC"),
        (("'A' isDF 'B' SAME duration", "'A' isDF 'B'"), "only durations"),
        (("'A'[x = 5] isDF 'B'[x = 5] DIFFERENT x >= 1", "'C' isC"), "written alike"),
        (("*[x LIKE '*a' AND x > 1] isC", "'C' isC"), "usual spellings of x"),
        (("* isDF * WITHIN 0.001ms..9999w", "* isDF *"), "whole multiples of"),
    ],
)
def test_an_answer_says_what_it_assumes(claim, words):
    shown = json.loads(run("implies", *claim, "--max-instances", 3, "--format", "json").stdout)
    assert (shown["holds"], words in " ".join(shown["assumes"])) == (True, True)
    assert words in run("implies", *claim, "--max-instances", 3).stdout


def test_smallest_is_said_only_where_it_was_shown():
    assert str(poql.example("'A' isDF 'B'")).startswith("the smallest non-empty example has 1")
    assert not poql.example("'A' isDF 'B' SAME duration >= 1").smallest


def test_with_no_options_the_answer_says_how_far_the_search_got(monkeypatch):
    rooms = space.Space._rooms

    def until_nine(self, goal, least, bound, deadline):
        yield from rooms(self, goal, least, min(bound, 9), deadline)
        if bound > 9:
            raise poql.Undecided

    monkeypatch.setattr(space.Space, "_rooms", until_nine)
    monkeypatch.setattr(decision, "ATTEMPT_SECONDS", 0)
    verdict = poql.implies("'A' isC >= 50", "'B' isC")
    assert (verdict.holds, verdict.proved, verdict.max_instances) == (True, False, 9)
    assert "up to 9 instances (the search stopped there" in str(verdict)
    assert poql.implies("'A' isC >= 50", "'B' isC", timeout=600).holds is None


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("'A'[weekday(start) = 1] isC", "calendar parts, such as weekday(start)"),
        ("'A' isEF 'B' SAME date(due)", "calendar parts"),
        ("'A' isEF 'B' WITHIN 5 AND CASE[duration > 1h]", "plain numbers"),
        ("'A'[start > 9999-12-31T23:59:59] isC", "outside the years 1 to 9999"),
        ("''[x = 1] isC", "no log can hold"),
        ("'A'[start > 1h] isC", "start is a date"),
        ("'A'[concept:name = 'B'] isC", "write activity"),
    ],
)
def test_what_is_refused_is_named(query, words):
    for arguments in (["example"], ["example", "--count", 2]):
        done = run(*arguments, query, "--max-instances", 2)
        assert (done.exit_code, words in done.stderr) == (2, True)


NEXT = "next(T,I,J) :- before(T,I,J), #count{ K : before(T,I,K), before(T,K,J) } = 0."


def test_rules_of_ones_own_get_the_bounded_answer(file):
    done = run("equivalent", "--asp", file(NEXT, "a.lp"), "'A' @next 'B'", "'A' isDF 'B'")
    assert done.stdout.startswith("No counterexample up to 12 instances (the prover does not")
    own = poql.Semantics(asp=NEXT)
    assert len(poql.equivalent("'A' @next 'B'", "'A' isEF 'B'", own).counterexample) == 3
    assert len(poql.example("'A' @next 'B' SAME who >= 1", own).trace) == 2
    assert poql.implies("'A' isDF 'B'", "'A' isEF 'B'", own, prove=True, timeout=600).proved


@pytest.mark.parametrize(
    ("rules", "query", "size"),
    [
        ('it(T) :- trace(T), #count{ A : label(T,_,A) } >= 4, label(T,_,"Z").', "@it", 4),
        ("directly(T,I,J) :- before(T,I,J).", "'A' isDF 'B' = 1 AND 'A' isDF *[isDF 'B'] = 1", 3),
    ],
)
def test_own_rules_may_count_labels_and_change_the_order(rules, query, size):
    assert len(poql.example(query, poql.Semantics(asp=rules)).trace) == size


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("it(T) :- time(T,_,S,_), S > 5.", "read time or data"),
        ('it(T) :- text(T,_,"who","x").', "read time or data"),
        ("it(T) :- trace(T). precedes(T,I,J) :- label(T,I,A), label(T,J,B), A < B.", "precedes"),
        ("it(T) :- trace(T), not no(T). no(T) :- trace(T), not it(T).", "answer set"),
    ],
)
def test_own_rules_that_no_search_can_honour(rules, words):
    with pytest.raises(poql.PoqlError, match=words):
        poql.example("@it", poql.Semantics(asp=rules))
