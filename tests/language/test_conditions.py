"""The text of the language beyond the paper."""

import pickle
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
import reference
from poql import activity, any_of, anything, attribute, parse, this
from poql.language.open_labels import filled, open_labels
from poql.language.parser import parse_pattern
from poql.language.wildcards import like
from random_data import any_queries
from support import loans, mutated


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("'A' isDirectlyPreceded * OR 'A' iseventuallypreceded 'B'", "'A' isDP * OR 'A' isEP 'B'"),
        ("'A'isEF'B'within 1H30m..2.5d same org:x after 0s>=1", None),
        ("*[isPaid=true and order<>-1.5e3 or not notes like'a*']isC", None),
        ("*[android in{1,'x'} AND case = 1 AND in = 2 AND 2nd:x ≥ 3] isC", None),
        ("*[`duration` > 1 AND `x` > 1 AND `a ``b` = 1 AND `isE` = 1 AND `not` = 1] isC", None),
        (
            "case [ start >= 2014-01-01 10:00:30.5+02:00 ]",
            "CASE[start >= 2014-01-01 10:00:30.5+02:00]",
        ),
        (
            "only{}(without{*}('A'[not(isS or isE)] isC))",
            "ONLY{}(WITHOUT{*}('A'[NOT(isS OR isE)] isC))",
        ),
    ],
)
def test_spellings(text, printed):
    query = parse(text)
    assert parse(str(query)) == query
    assert printed in (None, str(query))


def test_words_that_begin_like_keywords_are_names():
    query = parse("*[isPaid = 1 AND order = 1 AND notes = 1 AND android = 1 AND notall = 1] isC")
    names = [str(test.name) for test in query.left.condition.children]
    assert names == ["isPaid", "order", "notes", "android", "notall"]


@settings(max_examples=80)
@given(any_queries())
def test_printing_and_pickling_round_trip(query):
    for again in (parse(str(query)), pickle.loads(pickle.dumps(query))):
        assert again == query
        assert list(map(type, again.walk(True))) == list(map(type, query.walk(True)))


@given(st.text(max_size=8), st.text(max_size=4))
def test_any_name_and_any_text_can_be_written(name, text):
    (test,) = parse(str(poql.case(attribute(f"`{name.replace('`', '``')}`") == text))).conditions
    assert (test.name.text, test.literals[0].value) == (name, text)


def test_builders_make_what_the_parser_makes():
    crp = attribute("CRP")
    high = activity("CRP").where((crp > 200) & (attribute("complete") >= date(2014, 1, 1)))
    chain = activity("B").where(this().is_eventually_followed("C").after(timedelta(days=90)))
    built = poql.only(
        ["A", anything().where(~crp.is_in(1.5, True) | crp.like("a*"))],
        high.is_directly_preceded(any_of(chain, "D")).within("2h", least=timedelta(seconds=90))
        & activity("A")
        .is_eventually_preceded(anything())
        .same("x")
        .different("`start`")
        .at_most(1),
    ) | poql.case(
        (attribute("start") != datetime(2014, 1, 1, tzinfo=UTC)) & (attribute("id") == "7")
    )
    assert str(built) == (
        "ONLY{'A', *[NOT(CRP IN {1.5, TRUE}) OR CRP LIKE 'a*']}("
        "'CRP'[CRP > 200 AND complete >= 2014-01-01] isDP ANY{'B'[isEF 'C' AFTER 90d], 'D'} "
        "WITHIN 90s..2h AND 'A' isEP * SAME x DIFFERENT `start` <= 1) "
        "OR CASE[start != 2014-01-01T00:00:00+00:00 AND id = '7']"
    )
    assert (parse(str(built)), built.labels) == (built, ("A", "CRP", "B", "D", "C"))


@pytest.mark.parametrize(
    "build",
    [
        lambda: activity("A").where(parse("'A' isC")),
        lambda: activity("A").where("x > 1"),
        lambda: (attribute("x") > 1) & parse("'A' isC"),
        lambda: (attribute("x") > 1).implies(attribute("y") > 1),
        lambda: attribute("x") > "text",
        lambda: attribute("x") == None,  # noqa: E711
        lambda: attribute("x") == float("nan"),
        lambda: activity("A").is_start().within("1h"),
        lambda: activity("A").is_parallel("B").after("1h"),
        lambda: activity("A").is_directly_followed("B").within(timedelta(hours=-1)),
        lambda: this().is_end().at_least(1),
        lambda: poql.case(this().is_end()),
        lambda: ~any_of(anything()),
        lambda: loans().query(attribute("score") > 1),
    ],
)
def test_builders_refuse_what_has_no_text(build):
    with pytest.raises(poql.QueryError):
        build()


@pytest.mark.parametrize(
    ("text", "at", "words"),
    [
        ("score > 700", "score", "write CASE[score > 700]"),
        ("'DC' isC AND channel = 'web'", "channel", "write CASE[channel = 'web']"),
        ("CASE(amount > 1)", "CASE", "square brackets"),
        ("'DC' isEF 'DM' WITHIN 3y", "3y", "the units are ms, s, m, h, d and w"),
        ("'DC' isEF 'DM' WITHIN 1M", "1M", "unknown unit"),
        ("'DC' isEF 'DM' WITHIN 3 days", "days", "the units are"),
        ("'DC' isEF 'DM' WITHIN 3", "3", "needs a unit"),
        ("'DC' isEF 'DM' WITHIN 3d..1h", "3d", "the window is empty"),
        ("'DC' isEF 'DM' AFTER -1h", "-1h", "not negative"),
        ("'DC' isP 'DM' AFTER 1h", "AFTER", "go with isDF, isEF, isDP and isEP"),
        ("'DC' isS WITHIN 1h", "WITHIN", "isS has no partner"),
        ("'DC' isEF 'DM' >= 1 SAME clerk", "SAME", "the cardinality comes last"),
        ("'DC' isEF 'DM' SAME clark", "clark", "the nearest: 'clerk'"),
        ("NOT CASE[amont > 1]", "amont", "the nearest: 'case:amount'"),
        ("CASE[clerk = 'clerk 1']", "clerk", "write *[…] isC"),
        ("CASE[amount]", "]", "write amount LIKE '*'"),
        ("CASE[start > 5]", "5", "start is a date"),
        ("CASE[start > 2024-13-01]", "2024", "is not a date"),
        ("CASE[duration > 2024-01-01]", "2024", "needs a unit"),
        ("*[desk = risk] isC", "risk", "as in 'risk'"),
        ("*[desk = clerk] isC", "clerk", "to compare two attributes, write a rule"),
        ("*[paid >= amount] isC", "amount", "fixed value; to compare two attributes, write a rule"),
        ("CASE[paid = `amount due`]", "`", "--asp; docs/extending.md"),
        ("*[paid + fee > 1] isC", "+", "no arithmetic"),
        ("CASE[sum(paid) > 1]", "sum", "For anything else, write a rule"),
        ("ANY{'DC', 'DM'}[isS] isC", "[", "a condition goes on each member"),
        ("'DC' isEF ALL{'CA', 'DM'}[isE]", "[", "a condition goes on each member"),
        ("*[desk > 'risk'] isC", "'risk'", "use =, != or IN"),
        ("*[desk LIKE 5] isC", "5", "LIKE takes text"),
        ("*[front desk = 1] isC", "desk", "goes in backquotes"),
        ("*[isEF 'DM' >= 2] isC", ">=", "takes no cardinality"),
        ("*[score = 1 order = 2] isC", "order", "expected AND, OR or ']'"),
        ("?x isC", "?x", "use poql mine"),
    ],
)
def test_errors_point_at_the_slip(text, at, words):
    with pytest.raises(poql.QueryError) as caught:
        loans().query(text)
    assert words in str(caught.value)
    assert caught.value.position == text.index(at)
    assert str(caught.value).split("\n")[2] == " " * (text.index(at) + 2) + "^"


def test_nesting_has_a_limit():
    def nested(levels):
        return "'DC'" + "[isEF *" * levels + "]" * levels + " isC"

    def scoped(levels):
        return "WITHOUT{'CA'}(" * levels + "'DC' isC" + ")" * levels

    assert (len(loans().query(nested(20))), len(loans().query(nested(2))) > 0) == (0, True)
    assert loans().query(scoped(20)).case_ids == loans().query("'DC' isC").case_ids
    for text in (nested(21), scoped(21), nested(50_000), "'A' isP 'B'" + " SAME x" * 7):
        with pytest.raises(poql.QueryError, match=r"limit of (20|6)"):
            parse(text)
    once, often = (loans().query(f"'DC' isEF *{' DIFFERENT desk' * n} >= 1") for n in (1, 6))
    assert once.case_ids == often.case_ids != []


ALL_OF_IT = (
    b"ONLY{*[a IN {1, 'b'}]}('A'[NOT isDP ANY{*} WITHIN 1h..2d SAME `c`] isEF ?x AFTER 0s = 1) "
    b"OR CASE[start < 2014-01-01T10:00Z AND (x LIKE 'a' OR y != TRUE)]"
)


@settings(max_examples=400)
@given(mutated(ALL_OF_IT))
def test_any_text_gives_a_pattern_or_a_query_error(data):
    with suppress(poql.QueryError):
        pattern = parse_pattern(data.decode(errors="surrogateescape"))
        assert parse_pattern(str(pattern)) == pattern


def test_open_labels_stand_wherever_a_label_may():
    text = "WITHOUT{?a}(~ANY{?b} isEF ?c[isDF ALL{?a, ?d}]) AND ?d isC"
    pattern = parse_pattern(text)
    assert set(open_labels(pattern)) == set("abcd")
    done = filled(pattern, {name: name.upper() for name in "abcd"})
    assert str(done) == "WITHOUT{'A'}(~ANY{'B'} isEF 'C'[isDF ALL{'A', 'D'}]) AND 'D' isC"
    assert open_labels(done) == ()


@settings(max_examples=400)
@given(st.text("ab*?\\.", max_size=6), st.text("ab*\\.\n", max_size=6))
def test_like_is_its_definition(pattern, text):
    assert like(pattern, text) == reference._like(text, pattern)


def test_like_never_backtracks():
    assert not like("*a" * 500 + "*b", "a" * 5000)


def test_none_of_them_is_hinted_at():
    (hint,) = loans().query("ANY{'RIP', 'PI'} isC = 0").warnings
    assert hint.endswith("write ALL{'RIP', 'PI'} isC = 0")
    assert loans().query("ALL{'RIP', 'PI'} isC = 0 OR ANY{'PI'} isC = 0").warnings == []
