import pytest
from hypothesis import given
from hypothesis import strategies as st

import poql
from poql.language.wildcards import like
from poql.reasoning.like_labels import representatives

patterns = st.lists(st.text("ax *?\\", max_size=4), min_size=1, max_size=3)
labels = st.text("ax *\\y", min_size=1, max_size=4)


@given(patterns, st.lists(labels, max_size=3), st.lists(labels, min_size=20, max_size=20))
def test_every_label_has_one_representative(patterns, taken, tried):
    def kind(label):
        return [like(pattern, label) for pattern in patterns]

    found = representatives(patterns, taken, "other")
    assert set(found).isdisjoint([*taken, ""])
    for label in {*tried, *found, *filter(None, patterns)}.difference(taken):
        assert list(map(kind, found)).count(kind(label)) == 1


def test_too_many_patterns_are_refused():
    with pytest.raises(poql.PoqlError, match="limit of 128 labels"):
        representatives([f"*{letter}*" for letter in "abcdefgh"], [], "other")
