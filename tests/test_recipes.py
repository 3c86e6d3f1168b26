"""The recipes of docs/questions.md, against counts that poql has no part in."""

import re
from itertools import product

import pandas as pd
import pytest

from support import LOANS, ROOT, loans, sequences

PAGE = (ROOT / "docs" / "questions.md").read_text(encoding="utf-8")
RECIPES = re.findall(r"^\| [^|`]+ \| `([^`]+)` \| `([^`]+)` \|$", PAGE, re.MULTILINE)
WORDS = ["".join(each) for size in range(1, 6) for each in product("ABCD", repeat=size)]


@pytest.fixture(scope="module")
def every_short_sequence():
    return sequences(*WORDS)


def test_the_table_is_found():
    assert len(RECIPES) == 6


@pytest.mark.parametrize(("query", "pattern"), RECIPES)
def test_a_recipe_finds_what_its_regular_expression_does(every_short_sequence, query, pattern):
    found = [WORDS[int(case)] for case in every_short_sequence.query(query)]
    assert found == [word for word in WORDS if re.search(pattern, word)]


def test_late_is_about_the_first_check():
    events = pd.read_csv(LOANS, parse_dates=["start", "complete"])
    received = events[events["activity"] == "CRR"].set_index("case")["complete"]
    checks = events[events["activity"] == "DC"].groupby("case")["start"]
    late = "'CRR'[isEF 'DC' AND NOT isEF 'DC' WITHIN 12h] isC"
    for query, start in ((late, checks.min()), ("'CRR' isEF 'DC' AFTER 12h >= 1", checks.max())):
        waits = start - received
        assert query in PAGE
        assert loans().query(query).case_ids == list(waits[waits > pd.Timedelta(hours=12)].index)
