"""What is written reads back with no options, or the write names those that it needs."""

import shlex
import warnings

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
from poql.reading.partitioned import parts
from support import event, orders, run, trace, xes

WORDS = [None, "start", "START", "complete", "complete", "go", "end", "schedule", "ate_abort"]
NAMES = {
    "start": ["start", "start_timestamp", "Work begun"],
    "complete": ["time", "time:timestamp"],
    "lifecycle": ["lifecycle", "lifecycle:transition", "status"],
    "instance": ["instance", "concept:instance"],
}
CHOICES = {
    "granularity": ["hour", "day"],
    "timezone": ["+05:30", "America/New_York"],
    "ties": ["touching", "rows"],
    "classifier": ["activity who"],
    "lifecycle_map": [
        {"go": "start", "end": "complete"},
        {"ate_abort": "ignore", "end": "abort"},
        {"start": "complete", "complete": "start"},
        {"schedule": "ignore"},
    ],
}


def clock(step):
    return None if step is None else f"2024-01-{1 + step // 4:02} {step % 4 // 2:02}:{step % 2}0"


@st.composite
def logs(draw):
    """A table of a few events with many ties, and options for it."""
    rows = []
    for _ in range(draw(st.integers(1, 9))):
        end, length = draw(st.integers(2, 6)), draw(st.sampled_from([None, 0, 1, 2]))
        texts = ("12", "AB", "xy", "ij", WORDS)
        start = None if length is None else end - length
        rows.append((*(draw(st.sampled_from(each)) for each in texts), clock(start), clock(end)))
    columns = ["case", "activity", "who", "instance", "lifecycle", "start", "complete"]
    frame = pl.DataFrame(rows, dict.fromkeys(columns, pl.String), orient="row")
    options = draw(
        st.fixed_dictionaries({}, optional={k: st.sampled_from(v) for k, v in CHOICES.items()})
    )
    for role, names in NAMES.items():
        name = draw(st.sampled_from(names))
        frame = frame.rename({role: name})
        how = draw(st.sampled_from(["found", "found", "named", "named", "left out", "absent"]))
        frame = frame.drop(name) if how == "absent" else frame
        options |= {"named": {role: name}, "left out": {role: ""}}.get(how, {})
    return frame, options


def noticed(work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", poql.PoqlWarning)
        return work(), [str(each.message) for each in caught]


def options_in(notices):
    words = [word for each in notices for word in shlex.split(each.split("must be read with")[1])]
    options = {f[2:].replace("-", "_"): v for f, v in zip(words[::2], words[1::2], strict=True)}
    if mapping := options.get("lifecycle_map"):
        options["lifecycle_map"] = dict(pair.split("=") for pair in mapping.split(","))
    return options


@pytest.mark.parametrize("examples", [60, pytest.param(1000, marks=pytest.mark.exhaustive)])
def test_any_options(examples, tmp_path_factory, monkeypatch):
    monkeypatch.setattr(parts, "EVENTS_A_BUCKET", 4)

    @settings(max_examples=examples)
    @given(
        logs(),
        st.sampled_from(["ALL{} isC", "ALL{} isC", "CASE[id = 1]", "NOT('A' isC)"]),
        st.sampled_from(["csv", "parquet", "xes"]),
        st.sampled_from([False, False, True]),
    )
    def reads_back(given, query, ending, in_parts):
        (source, options), folder = given, tmp_path_factory.mktemp("out")
        if in_parts:
            source[:2].write_csv(folder / "part-0.csv")
            source[2:].write_parquet(folder / "part-1.parquet")
            source = folder / "part-*"
        try:
            log = poql.read_log(source, **options)
        except poql.LogError:
            return
        result, path = log.query(query), folder / f"out.{ending}"
        needed = options_in(noticed(lambda: result.write(path))[1])
        again = poql.read_log(path, **needed)
        assert orders(again) == {case: orders(log)[case] for case in result}
        assert again.case_ids == result.case_ids or path.is_dir()
        if len(result) == len(log) and not log.report.notices:
            assert again.report.notices == []
            assert needed.keys() <= {"ties"} or "granularity" in options

    reads_back()


@pytest.mark.parametrize(
    ("text", "options", "needed"),
    [
        ("case,activity,start,end\n1,A,1,3\n1,B,2,4", {"start": ""}, ""),
        ("ocel:oid,activity,time\n1,A,1", {"case": "ocel:oid"}, ""),
        ("case,activity,lifecycle,time\n1,A,start,1\n1,A,complete,2", {"lifecycle": ""}, ""),
        (
            "case,activity,lifecycle,instance,time\n1,A,start,x,1\n1,B,complete,x,2\n"
            "1,A,complete,y,3",
            {"instance": ""},
            "",
        ),
        (
            "case,activity,time\n1,A,2024-01-01 10:00\n1,B,2024-01-01 11:00",
            {"granularity": "day"},
            "",
        ),
        ("case,activity,start,end\n1,A,1,2\n1,B,3,4", {"ties": "rows"}, ""),
        ("case,activity,start,end\n1,A,1,2\n1,B,2,4", {"ties": "rows"}, "--ties touching"),
        ("case,activity,time\n1,B,1\n1,A,1", {"ties": "rows"}, "--ties rows"),
        (xes(trace("1", event("B", None), event("A", None))), {}, "--ties rows"),
        (
            "case,activity,lifecycle,time\n1,A,start,1\n2,A,complete,2",
            {},
            "--lifecycle-map start=ignore",
        ),
        (
            "case,activity,lifecycle,start,end\n1,A,start,1,1\n1,A,complete,2,2\n2,A,,1,2",
            {},
            "--lifecycle ''",
        ),
    ],
)
def test_the_write_names_no_more_than_it_needs(file, tmp_path, text, options, needed):
    log, path = poql.read_log(file(text), **options), tmp_path / "out.csv"
    _, notices = noticed(lambda: log.query("CASE[id = 1]").write(path))
    assert [each.partition("must be read with ")[2] for each in notices] == [needed] * bool(needed)
    assert orders(path, **options_in(notices)) == {"1": orders(log)["1"]}


def test_the_command_says_it_too(file, tmp_path):
    log = file("case,activity,time\n1,B,1\n1,A,1")
    done = run("query", log, "'A' isC", "--ties", "rows", "--output", tmp_path / "out.csv")
    assert "out.csv must be read with --ties rows" in done.stderr
