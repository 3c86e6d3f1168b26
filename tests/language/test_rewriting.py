import pytest
from hypothesis import given

from poql import parse, rewrite
from poql.language.rewriting import apply_rule, rule_for
from support import SEMANTICS, expected, queries, traces

RULES = [
    ("'A' isS", "'A' isS >= 1"),
    ("ANY{'A','B'} isE", "'A' isE OR 'B' isE"),
    ("ALL{'A','B'} isC", "'A' isC AND 'B' isC"),
    ("ANY{'A','B'} isC = 2", "'A' isC = 2 OR 'B' isC = 2"),
    ("ALL{'A','B'} isS <= 2", "'A' isS <= 2 AND 'B' isS <= 2"),
    ("ANY{'A','B'} isDF 'C'", "'A' isDF 'C' OR 'B' isDF 'C'"),
    ("ALL{'A','B'} isEF 'C'", "'A' isEF 'C' AND 'B' isEF 'C'"),
    ("ANY{'A','B'} isP 'C' >= 2", "'A' isP 'C' >= 2 OR 'B' isP 'C' >= 2"),
    ("ALL{'A','B'} isP 'C' = 0", "'A' isP 'C' = 0 AND 'B' isP 'C' = 0"),
    ("'A' isDF ALL{'B','C'}", "'A' isDF 'B' AND 'A' isDF 'C'"),
]


@pytest.mark.parametrize(("number", "rule"), list(enumerate(RULES, 1)))
def test_each_rule(number, rule):
    left, right = map(parse, rule)
    assert (rule_for(left), apply_rule(left)) == (number, right)


@pytest.mark.parametrize(
    "text", ["'A' isP ANY{'B','C'}", "'A' isP ALL{'B','C'} = 1", "~ANY{'A'} isC", "ALL{} isS"]
)
def test_what_no_rule_covers_stays(text):
    assert rewrite(text) == parse(text)


@given(queries(), traces)
def test_rewriting_ends_and_keeps_the_meaning(query, trace):
    rewritten = rewrite(query)
    assert all(rule_for(leaf) is None for leaf in rewritten.leaves)
    for semantics in SEMANTICS:
        assert expected(rewritten, trace, "ABC", semantics) == expected(
            query, trace, "ABC", semantics
        )
