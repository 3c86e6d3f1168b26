from datetime import UTC, datetime

import pytest

import poql
from support import ROOT, orders

LINES = (ROOT / "tests/data/times.txt").read_text().splitlines()
FORMS = [[cell.strip() for cell in line.split("|")] for line in LINES if line[0] != "#"]


@pytest.fixture
def timed(file):
    """A case whose instances A, B, … complete at these times."""

    def read(*times, **options):
        rows = (f'c,{label},"{time}"' for label, time in zip("ABCDE", times, strict=False))
        return poql.read_log(file("\n".join(["case,activity,time", *rows])), **options)

    return read


@pytest.mark.parametrize("form", FORMS, ids=[form[0] for form in FORMS])
def test_forms(timed, form):
    written, instant, *options = form
    log = timed(written, **dict(option.split("=") for option in options))
    (case,) = log.query("'A' isC").to_event_log()
    assert case[0]["time:timestamp"] == datetime.fromisoformat(instant).replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("times", "order"),
    [
        (["2024-01-01T06:00Z", "2024-01-01T10:00+05:00"], "B → A"),
        (
            ["2024-01-01T06:00:00Z", "2024-01-01T11:00:00.000+05:00", "2024-01-01 06:00"],
            "A ‖ B ‖ C",
        ),
        (["2024-01-01T06:00:00.000000002Z", "2024-01-01T06:00:00.000000001Z"], "B → A"),
        ([f"9999-01-01T06:00:00.{'0' * 30}{end}" for end in ("2", "19", "20")], "B → (A ‖ C)"),
        (["0001-01-01", "9999-12-31T23:59:59.999999999", "2184-01-01"], "A → C → B"),
        (["02/01/2024", "01/02/2024", "13/02/2024"], "A → B → C"),
        (["02/01/2024", "01/02/2024", "02/13/2024"], "B → A → C"),
        (["10", "9", "-1.5", "-1.25", "1e1"], "C → D → B → (A ‖ E)"),
        (["1700000000000000001", "1700000000000000000", "0.5"], "C → B → A"),
    ],
)
def test_order(timed, times, order):
    assert orders(timed(*times)) == {"c": order}


@pytest.mark.parametrize(
    ("times", "options", "message"),
    [
        (["01/02/2024", "03/04/2024"], {}, "--day-first, --month-first or --time-format"),
        (["13/02/2024", "02/13/2024"], {}, "line 3.*disagree"),
        (["14/02/2024", "02/13/2024", "02/14/2024"], {}, "line 2.*disagree"),
        (["12.01.2022", "11.30.2022"], {}, "line 3.*pass --month-first$"),
        (["30/11/2022", "01/12/2022"], {"month_first": True}, "line 2.*pass --day-first$"),
        (["soon", "later"], {}, r"line 2.*\(see --time-format\)$"),
        (["1", "later"], {}, "line 3.*--skip-invalid drops this row$"),
        (["21-06-16"], {}, "the day, the month or the year"),
        (["2024-01-01", "2024-02-30"], {}, "line 3: cannot read the time '2024-02-30'"),
        (["2024-02-30T10:00:00Z"], {}, "line 2: cannot read"),
        (["2024-01-01", "2.1.2024", "2024-01-03"], {}, "line 3: cannot read"),
        (["2024-01-01 25:00"], {}, "line 2"),
        (["2024-01-01 13:00 PM"], {}, "line 2"),
        (["2024-01-01 10:00 XYZ"], {}, "line 2"),
        (["1", "soon"], {}, "line 3"),
        (["1", ""], {}, "line 3: the time is missing"),
        (["1"], {"granularity": "day"}, "plain numbers"),
        (["1"], {"timezone": "Mars/Olympus"}, "unknown time zone"),
        (["1"], {"time_format": "%Q"}, "not valid"),
        (["2024-01-01"], {"time_format": "%d.%m.%Y"}, "line 2: cannot read"),
        (["1"], {"time_fromat": "%Y"}, "did you mean 'time_format'"),
    ],
)
def test_refusals(timed, times, options, message):
    with pytest.raises(poql.LogError, match=message):
        timed(*times, **options)


def test_one_format_serves_both_columns(file):
    path = file("case,activity,start,end\nc,A,02/01/2024,03/01/2024\nc,B,01/02/2024,13/02/2024\n")
    assert orders(path) == {"c": "A → B"}


def test_days_are_those_of_the_named_zone_even_when_the_clocks_change(timed):
    times = ["2024-03-31 00:30", "2024-03-31 23:30", "2024-04-01 00:30"]
    assert orders(timed(*times, timezone="Europe/Berlin", granularity="day")) == {
        "c": "(A ‖ B) → C"
    }


def test_a_repeated_hour_is_announced(timed):
    with pytest.warns(poql.PoqlWarning, match="repeats or skips"):
        timed("2024-10-27 02:30", timezone="Europe/Berlin")
