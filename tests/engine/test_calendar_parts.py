import io
import pickle
import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import poql
from poql.engine.calendar_parts import parts
from support import LOANS, run, shown_matches

READINGS = {
    "year": lambda moment: moment.year,
    "month": lambda moment: moment.month,
    "weekday": lambda moment: moment.isoweekday(),
    "hour": lambda moment: moment.hour,
    "date": lambda moment: moment.date(),
}
LOG = """case,activity,start,complete,due,year,date,case:opened
1,A,2023-12-31T22:00Z,2023-12-31T23:30Z,2024-03-31T22:30Z,1999,x,2023-06-01
1,B,2024-01-01T08:00Z,2024-01-01T09:00Z,2024-04-01,2024,x,2023-06-01
2,A,2024-01-06T10:00Z,2024-01-06T11:00Z,,2024,y,2024-01-05
2,B,2024-01-06T23:00Z,2024-01-07T11:00Z,,2024,x,2024-01-05
"""


def read(text=LOG, **options):
    return poql.read_log(io.StringIO(text), **options)


@pytest.mark.parametrize("name", ["UTC", "Europe/Amsterdam", "Australia/Lord_Howe", "Pacific/Apia"])
def test_parts_are_those_of_datetime_around_changes_of_the_clock(name):
    zone, draw = ZoneInfo(name), random.Random(1)
    days = [(1937, 6, 30), (1969, 12, 31), (2011, 12, 29), (2024, 3, 30), (2024, 4, 6)]
    moments = [
        datetime(*day, tzinfo=UTC) + timedelta(seconds=draw.randrange(3 * 86_400))
        for day in days * 200
    ]
    seconds = np.array([int(each.timestamp()) for each in moments])
    for part, reading in READINGS.items():
        places, values = parts(part, seconds, zone)
        assert [values[n] for n in places] == [reading(each.astimezone(zone)) for each in moments]
        assert len(set(values)) == len(values)


@pytest.mark.parametrize(
    ("query", "in_utc", "in_rome"),
    [
        ("'A'[year(complete) = 2024] isC", "2", "12"),
        ("'A'[year(start) < 2024] isC", "1", "1"),
        ("*[weekday(start) IN {6, 7}] isC = 2", "2", "2"),
        ("'B'[hour(start) >= 23] isC", "2", ""),
        ("'A'[month(due) = 4] isC", "", "1"),
        ("'A'[month(due) != 4] isC", "1", ""),
        ("'A'[NOT year(due) LIKE '*'] isC", "2", "2"),
        ("*[date(complete) LIKE '2023-12-*'] isC", "1", ""),
        ("CASE[date(complete) <= 2024-01-01]", "1", "1"),
        ("CASE[year(opened) = 2023 AND weekday(start) = 7]", "1", "1"),
        ("'A' isEF 'B' SAME date(complete)", "", "1"),
        ("'A' isEF 'B' DIFFERENT month(due)", "1", ""),
        ("WITHOUT{'A'}(*[hour(start) < 10] isS)", "1", "12"),
        ("'A'[year = 1999 AND date = 'x'] isEF 'B' SAME date DIFFERENT year >= 1", "1", "1"),
    ],
)
def test_a_part_stands_where_a_name_may(query, in_utc, in_rome):
    assert str(poql.parse(query)) == query.replace(
        "NOT year(due) LIKE '*'", "NOT(year(due) LIKE '*')"
    )
    assert pickle.loads(pickle.dumps(poql.parse(query))) == poql.parse(query)
    for zone, expected in (("UTC", in_utc), ("Europe/Rome", in_rome)):
        log = read(timezone=zone)
        result = log.query(query)
        assert result.case_ids == shown_matches(poql.to_asp(query, log)) == list(expected)
        assert [case for case in "12" if result.explain(case).holds] == list(expected)


def test_the_builder_and_groups_take_parts():
    assert str(poql.attribute("hour(s)") > 30) == "`hour(s)` > 30"  # a column, as it always was
    weekend = poql.attribute("Due date", part="weekday") > 5
    built = poql.activity("A").where(weekend).is_parallel("B")
    assert built.same("`start`", part="date") == poql.parse(
        "'A'[WEEKDAY ( `Due date` ) > 5] isP 'B' SAME date(`start`)"
    )
    assert str(poql.attribute("`date(x)`") == 1) == "`date(x)` = 1"
    groups = read().query("'A' isC").by("year(start)")
    assert list(map(str, groups["value"])) == ["2023", "2024"]
    assert "it is 6" in str(read().query("'A'[weekday(start) = 1] isC").explain("2"))


@pytest.mark.parametrize(
    ("test", "message"),
    [
        ("day(start) = 1", "'day' is not a calendar part"),
        ("hour(duration) = 1", "a duration has no hour"),
        ("weekday(start) = 0", "from 1, for Monday"),
        ("weekday(start) = 'Monday'", "from 1, for Monday"),
        ("year(start) > 2024-01-01", "a year is a whole number"),
        ("date(start) = 2024-01-01T10:00", "no clock"),
        ("year(date(start)) = 2024", "expected '\\)'"),
        ("year(dew) = 2024", "no attribute 'dew'"),
    ],
)
def test_what_has_no_meaning_is_refused(test, message):
    with pytest.raises(poql.QueryError, match=message):
        read().query(f"*[{test}] isC")


def test_plain_numbers_and_reasoning_have_no_calendar():
    with pytest.raises(poql.QueryError, match="plain numbers, so they have no year"):
        read("case,activity,complete\n1,A,5\n").query("CASE[year(start) = 1970]")
    for query in ("*[hour(start) = 1] isC", "'A' isEF 'B' SAME date(activity)"):
        assert "does not cover calendar parts" in run("example", query).output
    assert run("query", LOANS, "'DM' isC", "--by", "month(start)").exit_code == 0
