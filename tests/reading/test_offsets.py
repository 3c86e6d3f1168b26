"""What a report says of offsets, and lengths in calendar days."""

import polars as pl
import pytest

import poql
from support import scattered

# Summer time ends in Rome on 29 October 2006, and begins on 25 March 2007.
MIDNIGHTS = pl.DataFrame(
    {
        "case": ["autumn", "autumn", "spring", "spring"],
        "activity": ["A", "B", "A", "B"],
        "time": [
            "2006-10-01T00:00:00+02:00",
            "2006-11-30T00:00:00+01:00",
            "2007-03-01T00:00:00+01:00",
            "2007-04-30T00:00:00+02:00",
        ],
    }
)


def facts(source, **options):
    report = poql.read_log(source, **options).report
    return any(report.offsets), report.shifting_midnights


def rewritten(old, new):
    return MIDNIGHTS.with_columns(pl.col("time").str.replace(old, new))


def test_offsets_and_midnights():
    typed = MIDNIGHTS.with_columns(pl.col("time").str.to_datetime(time_zone="Europe/Rome"))
    naive = rewritten(r"T.*", "")
    assert facts(MIDNIGHTS) == facts(typed) == facts(rewritten("T", " ")) == (True, True)
    assert facts(naive, timezone="Europe/Rome") == (True, True)
    assert facts(rewritten(r"\+02", "+01")) == (True, False)
    assert facts(rewritten(r"\+..:00", "-00:30")) == (True, False)
    assert facts(rewritten("04-30T00", "04-30T01")) == (True, False)
    assert facts(naive) == facts(rewritten(r"\+.*", "Z")) == (False, False)


def test_they_come_from_the_cache_and_from_parts(tmp_path):
    MIDNIGHTS.write_csv(path := tmp_path / "log.csv")
    for source in (path, path, scattered(MIDNIGHTS, tmp_path / "parts")):
        report = poql.read_log(source, cache=True, ties="parallel", day_first=False).report
        assert (report.given, report.shifting_midnights) == (["ties"], True)


@pytest.mark.parametrize("in_parts", [False, True])
def test_with_days_as_the_granularity_lengths_are_calendar_days(tmp_path, in_parts):
    MIDNIGHTS.write_csv(path := tmp_path / "log.csv")
    source = scattered(MIDNIGHTS, tmp_path / "parts") if in_parts else path
    assert poql.read_log(source).query("'A' isEF 'B' AFTER 60d").case_ids == ["autumn"]
    for _ in ("read", "cached"):
        log = poql.read_log(source, cache=True, timezone="Europe/Rome", granularity="day")
        assert len(log.query("'B' isEP 'A' WITHIN 60d..60d AND CASE[duration = 60d]")) == 2
        assert log.gaps("'A' isEF 'B'")["gap"].dt.total_seconds().tolist() == [60 * 86400] * 2
        assert log.query("'B'[complete = 2006-11-30] isC").case_ids == ["autumn"]
        assert log.query("CASE[start = 2007-03-01 AND complete = 2007-04-30]").case_ids == [
            "spring"
        ]
