import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import poql
from poql.language.wildcards import like
from poql.reasoning.like_labels import representatives
from poql.reasoning.ways import ways

patterns = st.lists(st.text("ax *?\\", max_size=4), min_size=1, max_size=3)
labels = st.text("ax *\\y", min_size=1, max_size=4)


@given(patterns, st.lists(labels, max_size=3), st.sets(labels, min_size=20, max_size=20))
def test_every_kind_of_text_has_its_representatives(patterns, taken, tried):
    def kind(label):
        return [like(pattern, label) for pattern in patterns]

    found = [text for group in representatives(patterns, taken, 2) for text in group]
    assert set(found).isdisjoint([*taken, ""])
    known = {each for each in {*tried, *found, *patterns} if each.strip()}.difference(taken)
    for label in known:
        there_are = list(map(kind, known)).count(kind(label))
        assert list(map(kind, found)).count(kind(label)) == min(2, there_are)


def test_too_many_patterns_are_refused():
    with pytest.raises(poql.PoqlError, match="limit of 128 kinds"):
        representatives([f"*{letter}*" for letter in "abcdefgh"], [])


TEXTS = "|a|ab|0|1|1.0|01|-7|3|3.2|7|7.0|17|1e1|true|No|90m|1h|-2s|2020-01-01|2021-05-01T10:00"


@pytest.mark.filterwarnings("ignore::poql.PoqlWarning")
@pytest.mark.parametrize(
    "condition",
    [
        "x > 3 OR x = 7 OR x < 3.5 OR x != 1",
        "x LIKE '*' OR x > 5",
        "x LIKE '1*' OR x LIKE '*7' OR x > 5 OR x = '7'",
        "x = TRUE OR x > 0 OR x != FALSE OR x = 'true'",
        "x > 2020-01-01 OR x <= 1h OR x IN {1, 'a', 2020-01-01}",
    ],
)
def test_the_ways_are_those_of_a_log(condition):
    tests = poql.parse(f"*[{condition}] isC").conditions[0].children
    found = ways(tests, count=2)
    values = list({*TEXTS.split("|"), *(v or "" for way in found for v in way.values)})
    frame = pd.DataFrame({"case": map(str, range(len(values))), "activity": "A", "x": values})
    log = poql.read_log(frame.assign(timestamp="2020-01-01"))
    passing = {test: set(log.query(f"*[{test}] isC").case_ids) for test in tests}
    meets = {v: {t for t in tests if str(case) in passing[t]} for case, v in enumerate(values)}
    assert all(meets[value or ""] == way.meets for way in found for value in way.values)
    assert all(each in [way.meets for way in found] for each in meets.values())
