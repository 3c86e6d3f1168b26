"""Public logs with answers from an independent evaluator."""

import pytest

import poql
from poql.views.wording.summary import sizes
from support import (
    CONDITIONS,
    CONFORMANCE,
    SEMANTICS,
    SHARED,
    SHARED_OPTIONS,
    conformance,
    digest,
    needs_shared,
    orders,
)

pytestmark = needs_shared


def quick_but(slow, names):
    return [pytest.param(n, marks=[pytest.mark.exhaustive] * (n == slow)) for n in names]


@pytest.mark.parametrize("name", quick_but("bpic2011_hospital", CONFORMANCE))
def test_every_answer(name):
    head, lines = conformance(name)
    file = head.pop("log")
    log = poql.read_log(SHARED / "logs" / file, **SHARED_OPTIONS.get(file, {}))
    assert sizes(log._contents) == head
    for line in lines:
        for semantics in SEMANTICS:
            assert digest(log.query(line["query"], semantics).case_ids) == line[semantics], line


def test_mxml_is_the_same_log_as_xes():
    assert orders(SHARED / "logs/repair.mxml.gz") == orders(SHARED / "logs/repair.xes.gz")


@pytest.mark.parametrize("name", quick_but("rtfm.parallel", CONDITIONS))
def test_every_answer_with_conditions(name):
    head, lines = conformance(f"conditions/{name}")
    log = poql.read_log(SHARED / "logs" / head["log"], ties=head["ties"])
    assert log.attributes  # in one reading, which is quicker than one for each
    for line in lines:
        for semantics in SEMANTICS:
            assert digest(log.query(line["query"], semantics).case_ids) == line[semantics], line
