"""Grouping cases by the instances that a query speaks of."""

from collections import defaultdict

import polars as pl
import pytest

import poql
from poql.library.exploring import Matches
from poql.reading.partitioned import parts
from poql.traces.spans import canonical
from support import LOANS, loans

QUERIES = {
    "'CA' isP 'PI'": lambda label, values: label in ("CA", "PI"),
    "'CA' isC = 99": lambda label, values: False,
    "CASE[amount > 200000]": lambda label, values: False,
    "CASE[amount < 0]": lambda label, values: False,
    "'CA'[score < 600] isEF 'DM' WITHIN 4d": lambda label, values: (
        label == "DM" or (label == "CA" and float(values["score"]) < 600)
    ),
}


@pytest.fixture(scope="module")
def cases():
    return {each: loans()._backing.case(each) for each in loans().case_ids}


@pytest.fixture(scope="module")
def in_parts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parts")
    for number, part in enumerate(pl.read_csv(LOANS, infer_schema=False).iter_slices(2500)):
        part.write_csv(folder / f"part-{number}.csv")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parts, "EVENTS_A_BUCKET", 1500)
        log = poql.read_log(folder)
    assert len(log._contents.buckets) > 1
    return log


@pytest.mark.parametrize("query", QUERIES)
def test_each_case_is_in_the_group_of_its_own_instances(query, cases, in_parts):
    expected = defaultdict(list)
    for case in map(cases.get, loans().query(query).case_ids):
        pairs = zip(case.spans, case.values, strict=True)
        spoken = [span for span, values in pairs if QUERIES[query](span.label, values)]
        expected[canonical([(a, first, last) for first, last, a in spoken])].append(case)
    for log in (loans(), in_parts):
        matches = Matches(log.query(query))
        rows = matches.listing("commonest", (), True, marked=True, grouped=True).rows(999)
        assert {
            row.spans: (matches.ids(row.variant, grouped=True), row.cases, row.variants)
            for row in rows
        } == {
            gist: ([each.case_id for each in own], len(own), len({each.spans for each in own}))
            for gist, own in expected.items()
        }
