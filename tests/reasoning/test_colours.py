"""The prover on the whole language: its counters say what the queries do, and it proves no more."""

from dataclasses import dataclass, replace

import pytest
from clingo import Control, Function, Number
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from ic3_alone import PATIENCE, has_proof

import poql
import reference
from poql.compiler.encodings import encoding
from poql.compiler.terms import string
from poql.engine.solving import background
from poql.engine.solving.solver import Search
from poql.language.needs import needs
from poql.language.operators import Operator
from poql.reasoning.proof.certificate import Precision
from poql.reasoning.proof.colours import SEES_ITS_SCOPE
from poql.reasoning.proof.counting import Counting
from poql.reasoning.proof.coverage import assumptions, uncovered
from poql.reasoning.space import ESCAPE, Goal, Space
from random_data import any_leaves, any_queries, cases, expected_with_data
from support import SEMANTICS

semantics = st.sampled_from(SEMANTICS)
details = st.sampled_from([Precision((), 1, 1), Precision((), 1, 3), Precision(None, 1, 1)])


def covered(queries, semantics):
    assume(not uncovered(space := Space(queries, semantics)))
    return space


def check_counters(case, queries, semantics):
    """Some labels fit the trace and give each query its value. Without guesses, all that fit do."""
    counting = Counting(space := covered(queries, semantics), Goal(""), True, may_mirror=False)
    known, colouring = counting.alphabet.activities, counting.colouring
    instances = [(a if a in space.named else known[-1], *rest) for a, *rest in case[0]]
    values = [expected_with_data(q, (instances, case[1]), "0", known, semantics) for q in queries]

    program = [encoding("order"), encoding("twins"), counting.program(), ":- absent(_)."]
    program += [f"precedes(0,{i},{j})." for i, j in reference.order([i[1:3] for i in instances])]
    for number, (activity, *_) in enumerate(instances):
        labels = (f"label(0,{number},{string(each)})" for each in colouring.picked(activity))
        program.append(f"present({number}). {{ {'; '.join(labels)} }} = 1.")
    guesses = any(map(needs, queries)) or any(getattr(n, "qualifiers", 0) for n in space.nodes)

    def check():
        search = Search("\n".join(program))
        atoms = [search.literal(Function("query", [Number(n)])) for n in range(len(queries))]
        right = [atom if value else -atom for atom, value in zip(atoms, values, strict=True)]
        assert search.solve(right) is not None
        assert guesses or all(search.solve([-each]) is None for each in right)

    background.run(check)


def check_trace(case, queries, others, semantics, detail):
    """Whatever values some queries have on a case, in any log, cannot be proved impossible."""
    space = covered(queries, semantics)
    activities = {*space.named, *(label for label, *_ in case[0]), *"XY"[:others]}
    values = [expected_with_data(query, case, "0", activities, semantics) for query in queries]
    body = ", ".join(f"{'' if value else 'not '}query({n})" for n, value in enumerate(values))
    assert not has_proof(space, Goal(f"goal :- {body}."), detail, PATIENCE, seconds=5)


def check_pair(one, other, semantics, detail):
    space = covered([one, other], semantics)
    is_proved = has_proof(space, ESCAPE, detail, PATIENCE, seconds=5)
    assert not (is_proved and space.smallest(ESCAPE, 5).witness)


def property_of(data):
    several = st.lists(any_queries(1, data) | any_leaves(2, data), min_size=1, max_size=3)
    return [
        (check_counters, cases, several, semantics),
        (check_trace, cases, several, st.integers(0, 2), semantics, details),
        (check_pair, any_queries(1, data), any_leaves(1, data), semantics, details),
    ]


@pytest.mark.parametrize("examples", [8, pytest.param(400, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("data", [False, True], ids=["order", "data"])
@pytest.mark.parametrize("which", range(3), ids=["counters", "trace", "pair"])
def test_nothing_false_is_proved(which, data, examples):
    check, *drawn = property_of(data)[which]

    @settings(max_examples=examples)
    @given(st.tuples(*drawn))
    def each(arguments):
        check(*arguments)

    each()


OWN = "near(T,I,J) :- parallel(T,I,J). late(T,I) :- end(T,I). paid(T) :- trace(T)."
MANY = [f"x{number} = 1" for number in range(9)]


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("'A' @near 'B'", "@near"),
        ("'A'[@late] isC", "@late"),
        ("@paid OR 'A' isC", "@paid"),
        (" AND ".join(f"*[{test}] isC" for test in MANY), "256 kinds of instance"),
        (" AND ".join(f"* isP * SAME x{number}" for number in range(9)), "256 kinds of pair"),
    ],
)
def test_what_is_not_listed_is_refused_by_name(query, named):
    assert uncovered(Space([poql.parse(query)], poql.Semantics(asp=OWN))).endswith(named)


@dataclass(frozen=True)
class Nearby:
    """A qualifier that the language might gain."""

    def __str__(self):
        return "NEARBY"


@pytest.mark.parametrize(
    ("node", "named"),
    [
        (poql.attribute("start", part="weekday") == 1, "weekday(start)"),
        (poql.this().is_parallel("B").same("due", part="hour"), "hour(due)"),
        (replace(poql.this().is_parallel("B"), qualifiers=(Nearby(),)), "NEARBY"),
    ],
)
def test_so_is_what_no_search_would_let_through(node, named):
    space = Space([])
    space.nodes = [node]
    assert uncovered(space) == named


def test_an_operator_that_is_not_listed_is_refused(monkeypatch):
    monkeypatch.delitem(SEES_ITS_SCOPE, Operator.PARALLEL)
    with pytest.raises(poql.PoqlError, match="does not cover isP"):
        poql.implies("'A'[isP 'B'] isC", "'B' isC", prove=True)


@pytest.mark.parametrize(
    ("query", "assumed"),
    [
        ("~ALL{'Skip'} isC AND 'Cancel' isC = 0", [("activities", ("Cancel",))]),
        ("'A'[isEF ~ALL{'B'}] isEF 'B'", [("activities", ("A",))]),
        ("~ALL{'A'} isC AND 'A' isC", []),
        ("~ANY{'A'} isC AND 'B' isDF ~ANY{}", []),
        ("*[start > 2020-01-01T10:00 AND start < 2020-01-01T09:00Z] isC", [("utc", ())]),
        ("*[start > 2020-01-01T10:00Z AND start < 2020-01-01T09:00Z] isC", []),
        ("*[start > 2020-02-01 AND start < 2020-01-01T09:00Z] isC", []),
    ],
)
def test_assumptions(query, assumed):
    assert list(assumptions(Space([poql.parse(query)]))) == assumed


def test_plain_clingo_has_no_remark_on_a_certificate_of_the_whole_language():
    verdict = poql.implies(
        "CASE[size > 9] AND ONLY{'A', 'B'}('A'[x > 5 AND isS] isDF 'B' WITHIN 1h >= 1)",
        "CASE[size > 2] AND 'A'[x > 3] isEF 'B' WITHIN 2h >= 1",
        prove=True,
        max_instances=0,
    )

    def has_flaw(text):
        control = Control(logger=lambda _, remark: remarks.append(remark))
        control.add(text)
        control.ground()
        return control.solve().satisfiable

    remarks, text = [], verdict.certificate
    assert (has_flaw(text), remarks) == (False, [])
    assert has_flaw(text.replace("not query(1)", "query(1)"))
