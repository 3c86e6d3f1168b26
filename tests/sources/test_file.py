"""Containers, files that are no logs, and damage of any kind."""

import gzip
import io
import zipfile
from contextlib import suppress

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
from poql.sources import file as source
from support import event, mutated, orders, trace, xes

CSV = b'case,activity,start,end\n1,A,,2024-01-01T10:00:00Z\n1,"B",2024-01-02 9:00,2024-01-02 9:30\n'
XES = xes(trace("1", event("A", 1), event("B", 2))).encode()
MXML = (
    b'<WorkflowLog><Process><ProcessInstance id="1"><AuditTrailEntry><WorkflowModelElement>A'
    b"</WorkflowModelElement><Timestamp>2024-01-01T10:00:00Z</Timestamp></AuditTrailEntry>"
    b"</ProcessInstance></Process></WorkflowLog>"
)


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def binary(kind):
    frame, data = pl.read_csv(CSV), io.BytesIO()
    if kind == "parquet":
        frame.write_parquet(data, compression="uncompressed")
        return data.getvalue()
    frame.to_pandas().to_excel(data, index=False)
    with zipfile.ZipFile(data) as archive:  # without its dates, so that every run mutates the same
        return zipped({n: archive.read(n) for n in archive.namelist() if "docProps" not in n})


SAMPLES = {"csv": CSV, "xes": XES, "parquet": binary("parquet"), "xlsx": binary("xlsx")}
PACKINGS = {
    "plain": bytes,
    "gzip": gzip.compress,
    "zip": lambda data: zipped({"a/log": data, "__MACOSX/a/._log": b"x"}),
    "gzip in zip": lambda data: zipped({"log.xes.gz": gzip.compress(data), "README.txt": b"x"}),
}


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("kind", SAMPLES)
def test_content_decides_whatever_the_name(file, kind, packing):
    data = PACKINGS[packing](SAMPLES[kind])
    assert orders(file(data, "log.mxml")) == orders(io.BytesIO(data)) == {"1": "A → B"}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (gzip.compress(b" \n"), "empty"),
        (gzip.compress(CSV)[:-5], "truncated"),
        (gzip.compress(XES)[:-20], "truncated"),
        (zipped({"a.csv": CSV})[:-30], "truncated"),
        (SAMPLES["parquet"][:-9], "truncated"),
        (zipped({"a.csv": CSV, "b.csv": CSV}), "'a.csv', 'b.csv'"),
        (b"\n<!DOCTYPE html>\n<html lang='en'>", "web page"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\n", "Git LFS pointer"),
        (b'{"ocel:global-log": {}}', "object-centric"),
        (b'{"objectTypes": [], "events": []}', "object-centric"),
        (b"<log><object-types/><event-types/></log>", "object-centric"),
        (b'<log><global scope="event"/><events><event/></events></log>', "object-centric"),
        (b'[{"case": 1}]', "JSON"),
        (b"<?xml version='1.0'?><pnml><net/></pnml>", "<pnml> begins neither"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "xls"),
        (b"\x7fELF\x02\x01\x01" + bytes(20), "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_log(file, data, message):
    with pytest.raises(poql.LogError, match=rf"log\.xes: .*{message}"):
        poql.read_log(file(data, "log.xes"))


def test_what_is_not_there(tmp_path):
    for given_source in (tmp_path / "none.csv", "a\0b", 42, None):
        with pytest.raises(poql.LogError, match=r"cannot read|a log is a path"):
            poql.read_log(given_source)


@pytest.mark.parametrize("packing", ["gzip", "zip", "gzip in zip", "workbook"])
def test_decompression_bombs(file, monkeypatch, packing):
    monkeypatch.setattr(source, "FREE_BYTES", 2**20)
    pack = PACKINGS.get(packing, lambda data: zipped({"[Content_Types].xml": data}))
    with pytest.raises(poql.LogError, match="limit of 400 times"):
        poql.read_log(file(pack(b"<log>" + b" " * 2**24)))


@pytest.mark.parametrize(
    "sample", [*SAMPLES.values(), MXML, gzip.compress(XES, mtime=0), zipped({"a": CSV})], ids=len
)
@settings(max_examples=100)
@given(data=st.data())
def test_mutated_bytes_give_an_answer_or_a_poql_error(sample, data):
    with suppress(poql.PoqlError):
        log = poql.read_log(io.BytesIO(data.draw(mutated(sample))))
        assert len(log.query("'A' isDF 'B'")) + len(log.query("NOT('A' isDF 'B')")) == len(log)
