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


SLOW = ("bpic2011_hospital", "rtfm.parallel")
SAMPLED = ("receipt", "purchasing.touching")
LONG = ("bpic2011", "bpic2012", "bpic2013", "bpic2017", "sepsis")  # where order.lp takes minutes


def runs(names):
    """Each log on each engine; and for every test run, the program on a few queries."""
    for name in names:
        yield pytest.param(name, "fast", 1, marks=[pytest.mark.exhaustive] if name in SLOW else [])
        yield pytest.param(name, "program", 1, marks=pytest.mark.exhaustive)
        if name in SAMPLED:
            yield pytest.param(name, "program", 25)


def compare(log, lines, name, engine):
    order = "levels" if engine == "program" and name.startswith(LONG) else "auto"
    for line in lines:
        for semantics in SEMANTICS:
            result = log.query(line["query"], semantics, engine=engine, order=order)
            assert digest(result.case_ids) == line[semantics], line


@pytest.mark.parametrize(("name", "engine", "step"), list(runs(CONFORMANCE)))
def test_every_answer(name, engine, step):
    head, lines = conformance(name)
    file = head.pop("log")
    log = poql.read_log(SHARED / "logs" / file, **SHARED_OPTIONS.get(file, {}))
    assert sizes(log._contents) == head
    compare(log, lines[::step], name, engine)


def test_mxml_is_the_same_log_as_xes():
    assert orders(SHARED / "logs/repair.mxml.gz") == orders(SHARED / "logs/repair.xes.gz")


@pytest.mark.parametrize(("name", "engine", "step"), list(runs(CONDITIONS)))
def test_every_answer_with_conditions(name, engine, step):
    head, lines = conformance(f"conditions/{name}")
    log = poql.read_log(SHARED / "logs" / head["log"], ties=head["ties"])
    assert log.attributes  # in one reading, which is quicker than one for each
    compare(log, lines[::step], name, engine)
