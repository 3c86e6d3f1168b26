"""Instances and gaps of a log in parts are those of one file."""

import json

import distributed
import pandas as pd
import polars as pl
import pytest

import poql
from poql.reading.partitioned import parts
from support import LOANS, loans, run, scattered


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "EVENTS_A_BUCKET", 1200)
    return scattered(pl.read_csv(LOANS, try_parse_dates=True), tmp_path / "log")


@pytest.fixture(params=["here", pytest.param("on a cluster", marks=pytest.mark.exhaustive)])
def scheduler(request):
    if request.param == "here":
        yield None
        return
    settings = {"threads_per_worker": 1, "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.Client(n_workers=2, set_as_default=False, **settings) as client:
        yield client.scheduler.address


def test_parts_give_what_one_file_gives(folder, scheduler):
    log, names = poql.read_log(folder, scheduler=scheduler), ["clerk", "score", "date(start)"]
    assert len(log._contents.buckets) > 1
    questions = [
        ("instances", "WITHOUT{'RIT'}(*[isDF 'DC' OR score > 500])", "--measure", "score"),
        ("gaps", "'DC' isEF 'DM'[weekday(complete) < 6]"),
    ]
    for method, asked, *measure in questions:
        where = "CASE[amount > 9000]"
        ours, theirs = (
            getattr(x.query(where), method)(asked, attributes=names) for x in (log, loans())
        )
        found = list(dict.fromkeys(ours["case_id"]))
        assert found == [each for each in log.case_ids if each in found]
        pd.testing.assert_frame_equal(
            ours.sort_values("case_id", kind="stable", ignore_index=True), theirs
        )

        more = [
            asked,
            *measure,
            "--where",
            where,
            "--by",
            "channel",
            "--by",
            "hour(start)",
            "--format",
            "json",
        ]
        on_parts = run(method, folder, *more, *(["--scheduler", scheduler] if scheduler else []))
        assert json.loads(on_parts.stdout) == json.loads(run(method, LOANS, *more).stdout)


def test_buckets_agree_on_types_and_steps(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "EVENTS_A_BUCKET", 10)
    rows = [f"{n},A,0,{n + 1},{n}" for n in range(40)] + ["odd,A,0,0.25,0.001"]
    for number in range(2):
        text = "\n".join(["case,activity,start,complete,n", *rows[number::2]])
        (tmp_path / f"part-{number}.csv").write_text(text)
    frame = poql.read_log(tmp_path).instances("*[n > 1]", attributes="n")
    assert set(frame.dtypes[2:].map(str)) == {"float64"}
    for measure, total in (("duration", 820.25), ("n", 780.001)):
        printed = run("instances", tmp_path, "*", "--measure", measure, "--format", "json").stdout
        assert json.loads(printed)["sum"] == total
