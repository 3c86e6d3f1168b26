import distributed
import polars as pl
import pytest

from poql.reading.partitioned import buckets
from poql.reading.partitioned import parts as reading
from poql.sources.frames import parquet
from support import LOANS, scattered


@pytest.fixture(scope="module")
def client():
    settings = {"threads_per_worker": 1, "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.Client(n_workers=2, set_as_default=False, **settings) as client:
        yield client


@pytest.fixture
def small_buckets(monkeypatch):
    monkeypatch.setattr(reading, "EVENTS_A_BUCKET", 1200)
    monkeypatch.setattr(buckets, "EVENTS_A_LOAD", 600)
    monkeypatch.setattr(parquet, "BATCH_ROWS", 300)


@pytest.fixture
def folder(tmp_path):
    return scattered(pl.read_csv(LOANS, try_parse_dates=True), tmp_path / "log")
