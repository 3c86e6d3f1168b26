import copy
import pickle
from contextlib import suppress
from functools import reduce
from operator import and_, or_

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
from poql import activity, all_of, any_of, parse
from support import FIGURE_2, leaves, loans, mutated, queries


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("'A' isContained", "'A' isC"),
        ("'A' isStart ≥ 2;", "'A' isS >= 2"),
        ("'A'isEnd≤0", "'A' isE <= 0"),
        ("'A' isDirectlyFollowed 'B' <3", "'A' isDF 'B' < 3"),
        ("'A' isEventuallyFollowed any{'B','C'} > 03", "'A' isEF ANY{'B', 'C'} > 3"),
        ("~all{'A'} ISPARALLEL 'B' = 1", "~ALL{'A'} isP 'B' = 1"),
        ("'A' isPANY{'B'}AND'C'isC", "'A' isP ANY{'B'} AND 'C' isC"),
        ("not 'A' isc and 'B' isC or 'C' isC", "(NOT('A' isC) AND 'B' isC) OR 'C' isC"),
        ("'A' isC OR 'B' isC -> 'C' isC", "('A' isC OR 'B' isC) -> 'C' isC"),
        ("'A' isC -> 'B' isC -> 'C' isC", "'A' isC -> ('B' isC -> 'C' isC)"),
        ("(('A' isC AND ('B' isC)) AND 'C' isC)", "'A' isC AND 'B' isC AND 'C' isC"),
        ("NOT NOT 'A' isC", "NOT(NOT('A' isC))"),
        ("'Bob''s # AND' isC # a comment\n", "'Bob''s # AND' isC"),
        ('"Bob\'s ""x""" isC', "'Bob''s \"x\"' isC"),
        ("‘Bob’s’ isDF “B”", "'Bob’s' isDF 'B'"),
        ("‘A’isDF „B“\u00a0AND «C» isC", "'A' isDF 'B' AND 'C' isC"),
        ("'' isC", "'' isC"),
        ("ANY{} isC", "ANY{} isC"),
    ],
)
def test_spellings(text, printed):
    assert str(parse(text)) == printed


@given(queries(leaves(st.text())))
def test_printing_round_trips(query):
    again = parse(str(query))
    assert [type(node) for node in again.walk()] == [type(node) for node in query.walk()]
    assert [leaf.left for leaf in again.leaves] == [leaf.left for leaf in query.leaves]
    assert again == query
    assert hash(again) == hash(query)


def test_builders_make_what_the_parser_makes():
    a = activity("A")
    built = (
        a.is_contained().at_least(1) & ~a.is_start().at_most(2)
        | any_of("A", "B").is_end().exactly(3)
    ).implies(
        a.is_directly_followed(activity("B")).more_than(4)
        & a.is_eventually_followed(~all_of("B")).fewer_than(5)
        & (~any_of("C")).is_parallel("A")
    )
    assert built == parse(
        "'A' isC >= 1 AND NOT 'A' isS <= 2 OR ANY{'A','B'} isE = 3 -> "
        "'A' isDF 'B' > 4 AND 'A' isEF ~ALL{'B'} < 5 AND ~ANY{'C'} isP 'A'"
    )


@pytest.mark.parametrize(
    "build",
    [
        lambda: any_of("A").is_parallel(all_of("B")),
        lambda: activity("A").is_end().at_least(-1),
        lambda: activity("A").is_end().at_least(1.5),
        lambda: activity("A").is_end().at_least(1).at_most(2),
        lambda: activity(1).is_end(),
        lambda: any_of(["A", "B"]),
        lambda: parse("'A' isC") & "'B' isC",
        lambda: parse(None),
    ],
)
def test_builders_refuse_what_has_no_text(build):
    with pytest.raises(poql.QueryError):
        build()


def test_queries_are_immutable_and_have_no_truth_value():
    query = parse("'A' isC")
    with pytest.raises(AttributeError):
        query.left = "B"
    with pytest.raises(TypeError, match="compose with &"):
        bool(query)


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("'A isC", 1, "a quote is missing"),
        ("'A isDF 'B'", 1, "a quote is missing"),
        ("'A' isDF 'B", 10, "a quote is missing"),
        ("ANY{'A, 'B'} isC", 5, "a quote is missing"),
        ("'Bob's' isC", 1, "an apostrophe inside"),
        ("A isC", 1, "needs quotes around it, as in 'A'"),
        ("Order isC", 1, "as in 'Order'"),
        ("'A' isDF Notify", 10, "as in 'Notify'"),
        ("'A' isDF", 9, "isDF needs a right side"),
        ("'A' isP >= 2", 9, "isP needs a right side"),
        ("ANY{'A'} isDF ALL{'B'}", 15, "sets on both sides"),
        ("ANY{'A'} isDF ~ALL{'B'}", 15, "sets on both sides"),
        ("'A' isDFF 'B'", 5, "did you mean 'isDF'?"),
        ("'A' isParalel 'B'", 5, "did you mean 'isParallel'?"),
        ("'A' isC 'B'", 9, "isC takes no right side"),
        ("'A'", 4, "expected an operator"),
        ("('A' isC", 9, "or ')'"),
        ("'A' isC)", 8, "or the end of the query"),
        ("'A' isC >= -1", 12, "expected a whole number"),
        ("'A' isC && 'B' isC", 9, "write AND and OR"),
        ("'A' isC; 'B' isC", 10, "one query at a time"),
        ("", 1, "the query is empty"),
    ],
)
def test_errors_point_at_the_slip(text, column, words):
    with pytest.raises(poql.QueryError) as caught:
        parse(text)
    _, shown, caret, *_ = str(caught.value).split("\n")
    assert words in str(caught.value)
    assert (shown, caret) == (f"  {text}", " " * (column + 1) + "^")
    assert caught.value.position == column - 1


def test_an_error_on_a_later_line_shows_that_line_harmlessly():
    with pytest.raises(poql.QueryError, match="line 2, column 12") as caught:
        parse("'A' isC AND\n'\x1b[2J' isC 5")
    assert str(caught.value).split("\n")[1:3] == [r"  '\x1b[2J' isC 5", " " * 16 + "^"]


@pytest.mark.parametrize(
    "text",
    [
        "(" * 100_000 + "'A' isC" + ")" * 100_000,
        "NOT " * 251 + "'A' isC",
        " -> ".join(["'A' isC"] * 300),
        " OR ".join(["'A' isC"] * 10_001),
        "'A' isC >= 1000000001",
        "'A' isC >= " + "9" * 5000,
        "'" + "A" * 1_000_000 + "' isC",
    ],
    ids=lambda text: text[:12],
)
def test_limits(text):
    with pytest.raises(poql.QueryError, match="limit of") as caught:
        parse(text)
    assert len(str(caught.value)) < 500


def test_queries_at_the_limits_work():
    leaf = parse("'PI' isC")
    deep = reduce(lambda query, n: (and_, or_)[n % 2](leaf, query), range(250), leaf)
    wide = reduce(or_, [leaf] * 1000)
    for query in (deep, wide, parse("NOT " * 250 + "'PI' isC")):
        assert parse(str(query)) == pickle.loads(pickle.dumps(query)) == copy.deepcopy(query)
        assert loans().query(poql.rewrite(query)).case_ids == loans().query(leaf).case_ids
        assert poql.Trace(["PI"]).satisfies(query)
    assert len(loans().query("'PI' isC <= 1000000000")) == 500


@settings(max_examples=500)
@given(mutated((FIGURE_2 + " -> ~ANY{'a', \"b\"} isParallel ‘c’ ≤ 2; # x").encode()) | st.binary())
def test_any_text_gives_a_query_or_a_query_error(data):
    with suppress(poql.QueryError):
        query = parse(data.decode(errors="surrogateescape"))
        assert parse(str(query)) == query
