"""A log in parts gives the same rules, in this process and on a cluster."""

import distributed
import polars as pl
import pytest

import poql
from poql.reading.partitioned import parts
from support import LOANS, ROOT, loans

pytestmark = pytest.mark.xdist_group("cluster")


@pytest.fixture(
    params=[
        "in this process",
        "on threads",
        pytest.param("on processes", marks=pytest.mark.exhaustive),
    ]
)
def log(request, tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "EVENTS_A_BUCKET", 900)
    for number, part in enumerate(pl.read_csv(LOANS, infer_schema=False).iter_slices(1200)):
        part.write_parquet(tmp_path / f"part-{number}.parquet")
    if request.param == "in this process":
        yield poql.read_log(tmp_path)
        return
    settings = {"threads_per_worker": 1, "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    settings["processes"] = request.param == "on processes"
    with distributed.Client(n_workers=1, set_as_default=False, **settings) as client:
        yield poql.read_log(tmp_path, scheduler=client)


def test_mining_checking_and_learning(log, tmp_path_factory):
    assert len(log._contents.buckets) > 1
    rules, slow = ROOT / "examples" / "loans.rules", "CASE[duration > 10d]"
    asks = [
        lambda log: log.mine("?x isDF ?y"),
        lambda log: log.mine("CASE[amount > 200000] -> ?x isEF ?y WITHIN 2d DIFFERENT clerk"),
        lambda log: log.check(rules),
        lambda log: log.learn(slow, max_leaves=1, holdout=0.3),
        lambda log: log.learn(cases=log.query(slow), max_leaves=1),
    ]
    for ask in asks:
        found, whole = ask(log), ask(loans())
        assert (list(found), repr(found)) == (list(whole), repr(whole))
    reports = [tmp_path_factory.mktemp("report") / "report.html" for _ in range(2)]
    for each, report in zip((log, loans()), reports, strict=True):
        each.check(rules).write(report)
    assert len({report.read_text("utf-8").count("L0") for report in reports}) == 1
