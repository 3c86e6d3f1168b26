"""A single large table is read as parts are, and is still the single file that it is."""

import gzip
import pickle
from pathlib import Path

import polars as pl
import pytest

import poql
from poql.reading import whole
from poql.reading.partitioned import large, parts
from support import LOANS, orders

QUERY = "'CRR' isDF 'DC' AND CASE[amount > 9000]"


@pytest.fixture
def as_large(monkeypatch):
    def start():
        monkeypatch.setattr(large, "MOST_ROWS", 1000)
        monkeypatch.setattr(parts, "EVENTS_A_BUCKET", 1200)
        monkeypatch.setattr(whole, "load", None)

    return start


@pytest.mark.parametrize("kind", ["csv.gz", "parquet"])
def test_it_gives_what_it_would_give_at_once(kind, file, tmp_path, as_large):
    path = file(gzip.compress(Path(LOANS).read_bytes() + b"L1,DC,,never\n"), f"log.{kind}")
    if kind == "parquet":
        pl.read_csv(LOANS).sample(fraction=1, shuffle=True, seed=1).write_parquet(path)

    def behaviour(name):
        log = poql.read_log(path, skip_invalid=True)
        result = pickle.loads(pickle.dumps(log.query(QUERY)))
        for ending in ("csv", "parquet", "xes"):
            result.write(tmp_path / f"{name}.{ending}")
        texts = [(tmp_path / f"{name}.{ending}").read_text() for ending in ("csv", "xes")]
        table = pl.read_parquet((tmp_path / f"{name}.parquet").read_bytes()).to_dicts()
        return log.report, list(orders(log).items()), result.case_ids, texts, table

    expected = behaviour("at once")
    as_large()
    assert behaviour("in buckets") == expected


def test_a_fault_reads_the_same(file, as_large):
    path = file(Path(LOANS).read_bytes() + b"L1,DC,,never\n")
    with pytest.raises(poql.LogError) as at_once:
        poql.read_log(path)
    as_large()
    with pytest.raises(poql.LogError) as in_buckets:
        poql.read_log(path)
    assert str(in_buckets.value) == str(at_once.value)


def test_it_is_cached_by_buckets(as_large, monkeypatch, own_cache):
    as_large()

    def behaviour():
        log = poql.read_log(LOANS, cache=True)
        return log.report, list(orders(log).items()), log.query(QUERY).case_ids

    expected = behaviour()
    entries = sorted(own_cache.rglob("*-[0-9].entry"))
    assert len(entries) == 3
    entries[1].write_bytes(b"damaged")
    assert behaviour() == expected
    monkeypatch.setattr(parts, "load_parts", None)
    assert behaviour() == expected


def test_its_attributes_are_cached_too(as_large, monkeypatch):
    expected = poql.read_log(LOANS).query(QUERY).case_ids
    as_large()
    assert poql.read_log(LOANS, cache=True).query(QUERY).case_ids == expected
    monkeypatch.setattr(parts.Parted, "again", None)
    assert poql.read_log(LOANS, cache=True).query(QUERY).case_ids == expected
