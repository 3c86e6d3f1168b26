"""Each kind of note comes if the answer hangs on it, and only then; and keeps its promise."""

import io
import json
import random
import re
import subprocess
import sys
from functools import cache, partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
from poql.engine.engine import Engine
from poql.library.variant import Variant
from random_data import any_leaves, any_queries, log_with_data, logs
from support import SEMANTICS, SHARED, needs_shared, run, sequences

WORDS = {"--ties": "ties", "--timezone": "timezone", "--granularity": "granularity"}


def options_of(note):
    words = note.option.split()
    return {WORDS[flag]: value for flag, value in zip(words[::2], words[1::2], strict=True)}


def checked(read, query, semantics="paper", **options):
    """The notes by kind, once all that they offer has been tried."""
    result = read(**options).query(query, semantics)
    for note in result.notes:
        if note.cases is None:
            continue
        other = read(**options, **options_of(note)) if note.option else result.log
        offered = other.query(note.query or query, semantics)
        assert note.cases == len(set(result) ^ set(offered)) > 0
        assert re.search(rf"(gives|is) {len(offered):,} cases?[.:]", note.text)
        assert (note.query or note.option) in note.text or len(note.query) > 4000
    return {note.kind: note for note in result.notes}


def table(*rows, head="case,activity,time"):
    return lambda **options: poql.read_log(io.StringIO("\n".join([head, *rows])), **options)


def counts(notes):
    return {kind: note.cases for kind, note in notes.items()}


TIED = table(
    *("1,A,0,1", "1,B,1,2", "1,E,5,5"),
    *("2,A,0,1", "2,B,2,3", "2,D,4,4", "2,C,4,4"),
    head="case,activity,start,complete",
)


@pytest.mark.parametrize(
    ("query", "option"),
    [
        ("'A' isEF 'B'", "--ties touching"),
        ("'B' isS", "--ties touching"),
        ("*[isP 'A' AND activity != 'A'] isC", "--ties touching"),
        ("'D' isDF 'C' >= 1", "--ties rows"),
        ("'C' isDF 'D' >= 1", None),
        ("'A' isEF 'E' >= 1", None),
        ("'A' isS", None),
        ("'B' isC", None),
    ],
)
def test_ties(query, option):
    assert [note.option for note in checked(TIED, query).values()] == ([option] if option else [])
    for mode in ("parallel", "touching", "rows"):
        assert checked(TIED, query, ties=mode) == {}


@pytest.mark.parametrize(
    ("query", "cases"),
    [
        ("'X' isEF 'B'", 2),
        ("NOT('X' isEF 'B')", None),
        ("NOT(NOT('X' isEF 'B'))", 2),
        ("NOT('Y' isC AND 'X' isEF 'B')", None),
        ("NOT(ANY{'X', 'Y'} isEF 'B')", 1),
        ("'X' isEF 'B' -> 'Y' isC", 1),
        ("NOT('X' isEF 'B' -> 'Y' isC)", 1),
        ("NOT('Y' isC -> 'X' isEF 'B')", None),
        ("'X' isEF 'B' >= 1", None),
    ],
)
def test_absent(query, cases):
    log = sequences("XYB", "BY", "B", "BXY")
    notes = checked(lambda: log, query)
    assert counts(notes) == ({"absent": cases} if cases else {})
    assert log.query(query).note == (notes["absent"].text if cases else "")
    assert checked(lambda: log, query, "cortado") == {}


def test_under_not_no_advice_counts_a_case_with_none_of_the_labels():
    log = sequences("XYB", "BY", "B", "BXY")
    (note,) = log.query("NOT(ANY{'X', 'Y'} isEF 'B')").notes
    assert log.query(note.query).case_ids == ["1", "3"]


PATCHY = table(
    *("1,A,0,x,40", "1,B,1,x,40", "1,C,2,,40"),
    *("2,A,0,x,", "2,B,1,,", "2,C,2,,"),
    *("3,A,0,y,20", "3,B,1,x,20"),
    head="case,activity,time,who,case:age",
)


@pytest.mark.parametrize(
    ("query", "cases"),
    [
        ("CASE[age > 35]", 1),
        ("CASE[NOT age > 35]", 1),
        ("CASE[age > 35] OR 'C' isC", None),
        ("CASE[age LIKE '*']", None),
        ("CASE[age > 35 AND age LIKE '*']", None),
        ("'B'[who = 'x'] isC", 1),
        ("'A'[who = 'x'] isC", None),
        ("'C'[who = 'x'] isC", None),  # no C has one
        ("*[who = 'z'] isC", 1),
        ("'A' isEF 'B' SAME who", 1),
        ("'B' isEP 'A' DIFFERENT who = 0", 1),
        ("'A' isEF 'C' SAME who", None),
        ("ONLY{'B'[who = 'x']}(* isC)", 1),
    ],
)
def test_missing(query, cases):
    assert counts(checked(PATCHY, query)) == ({"missing": cases} if cases else {})


def hours(*cases):
    rows = (f"{n},{step[0]},2024-01-01T{step[1:]}" for n, case in enumerate(cases) for step in case)
    return table(*rows)


REPEATED = hours(
    ["A00:00:00", "B01:00:00", "B05:00:00"],
    ["A00:00:00", "B05:00:00"],
    ["A00:00:00", "B03:00:00", "B04:00:00"],
    ["A00:00:00", "B02:59:59", "B04:00:00"],
)


@pytest.mark.parametrize(
    ("query", "cases"),
    [
        ("'A' isEF 'B' AFTER 3h >= 1", 3),
        ("'A' isEF 'B' AFTER 3h", 3),
        ("'A'[isEF 'B' AFTER 3h] isC", 3),
        ("'A' isEF 'B' WITHIN 3h..9h >= 1", 2),  # 3h is not nearer than the range
        ("'A' isEF 'B' AFTER 30m >= 1", None),
        ("'A' isEF 'B' WITHIN 3h >= 1", None),
        ("'A' isDF 'B' AFTER 3h >= 1", None),
        ("'A'[isEF 'B' AND NOT isEF 'B' WITHIN 3h] isC", None),
    ],
)
def test_nearer(query, cases):
    assert counts(checked(REPEATED, query)) == ({"nearer": cases} if cases else {})


def test_nearer_where_times_are_numbers():
    read = table("1,A,0", "1,B,2.5", "1,B,4", "2,A,0", "2,B,3", "2,B,4")
    assert counts(checked(read, "'A' isEF 'B' WITHIN 3..9")) == {"nearer": 1}


@pytest.mark.parametrize(
    ("test", "cases"),
    [
        ("complete <= 2024-01-31", 1),
        ("complete > 2024-01-31", 1),
        ("complete = 2024-01-31", 1),
        ("complete IN {2024-01-31, 2024-02-02T09:00}", 1),
        ("due != 2024-03-01", 1),
        ("complete < 2024-01-31", None),
        ("complete <= 2024-01-30", None),
        ("complete <= 2024-01-31T00:00", None),
        ("date(complete) <= 2024-01-31", None),
    ],
)
def test_day(test, cases):
    rows = "1,A,2024-01-31T09:00,2024-03-01T00:00", "2,A,2024-02-02T09:00,2024-03-01T12:00"
    notes = checked(table(*rows, head="case,activity,complete,due"), f"CASE[{test}]")
    assert counts(notes) == ({"day": cases} if cases else {})


@pytest.mark.parametrize(
    ("test", "cases"),
    [
        ("complete >= 2024-02-01", 1),
        ("month(complete) = 2", 1),
        ("complete >= 2024-02-01T00:00Z", None),
        ("complete >= 2024-01-15", None),
        ("year(complete) = 2024", None),
        ("due >= 2024-03-01", None),  # it has no offset either, so it moves with the date
    ],
)
def test_zone_of_dates(test, cases):
    rows = "1,A,2024-02-01T00:30+02:00,2024-02-29T23:00", "2,A,2024-02-01T09:00+02:00,2024-03-01"
    read, query = table(*rows, head="case,activity,complete,due"), f"CASE[{test}]"
    assert counts(checked(read, query)) == ({"zone": cases} if cases else {})
    assert checked(read, query, timezone="UTC") == {}


def test_days_that_were_cut_in_utc_are_not_counted():
    read = table("1,A,2024-02-01T00:30+02:00")
    assert counts(checked(read, "CASE[start >= 2024-02-01]", granularity="day")) == {"zone": None}


MIDNIGHTS = table(
    *("1,A,2023-10-20T00:00+02:00", "1,B,2023-10-30T00:00+01:00"),
    *("2,A,2023-11-20T00:00+01:00", "2,B,2023-12-01T00:00+01:00"),
)


@pytest.mark.parametrize("options", [{}, {"timezone": "Europe/Rome"}])
def test_zone_of_midnights(options):
    for query in ("'A' isEF 'B' AFTER 10d", "CASE[duration <= 10d]"):
        assert counts(checked(MIDNIGHTS, query, **options)) == {"zone": 1}
        assert checked(MIDNIGHTS, query, **options, granularity="day") == {}
    assert checked(MIDNIGHTS, "'A' isEF 'B' AFTER 9d", **options) == {}


@pytest.mark.parametrize("examples", [10, pytest.param(150, marks=pytest.mark.exhaustive)])
def test_any_note_keeps_its_promise_and_ties_are_never_missed(examples):
    @settings(max_examples=examples)
    @given(logs, any_queries(depth=1) | any_leaves(depth=1), st.sampled_from(SEMANTICS))
    def holds(cases, query, semantics):
        read = cache(partial(log_with_data, cases))
        own, *others = (
            read(**ties).query(query, semantics).case_ids
            for ties in ({}, {"ties": "touching"}, {"ties": "rows"})
        )
        assert ("ties" in checked(read, query, semantics)) == any(each != own for each in others)

    holds()


@cache
def crowded():
    """Cases with many repeats, ties and missing values; and their log."""
    draw = random.Random(1)

    def instance():
        start, values = draw.randrange(8), {"who": draw.choice("xy"), "n": draw.randrange(2)}
        kept = {name: value for name, value in values.items() if draw.random() < 0.8}
        return draw.choice("AABBC"), start, start + draw.choice([0, 0, 1, 2]), kept

    cases = [([instance() for _ in range(draw.randrange(7))], {}) for _ in range(150)]
    return cases, cache(partial(log_with_data, cases))


@pytest.mark.parametrize("mode", ["touching", "rows"])
def test_ties_from_the_buckets_are_those_from_the_file(mode):
    read = crowded()[1]
    own, meant = (
        {case: str(variant) for variant in log.variants for case in variant.case_ids}
        for log in (read(), read(ties=mode))
    )
    contents = read()._backing.rereadings.with_ties(mode).engine.contents
    cases = contents.select(contents.everything)
    found = {
        name: str(Variant(contents, n)) for name, n in zip(cases.names, cases.variant, strict=True)
    }
    assert (own | found, len(found)) == (meant, read().report.tied[mode])


def is_far(one, partners, least, most):
    gaps = [start - one[2] for _, start, _, _ in partners]
    return bool(gaps) and least <= min(gaps) <= most


def pairs_leniently(one, other, same):
    values = [(one[3].get(name), other[3].get(name), equal) for name, equal in same.items()]
    return all(None in (own, theirs) or (own == theirs) == equal for own, theirs, equal in values)


@pytest.mark.parametrize(
    ("kind", "rest", "satisfies"),
    [
        ("nearer", "ANY{'B', 'C'} AFTER 2m", lambda a, b, c: is_far(a, b + c, 3, 99)),
        ("nearer", "~ANY{'A', 'C'} WITHIN 2m..4m", lambda a, b, c: is_far(a, b, 2, 4)),
        (
            "nearer",
            "ALL{'B', 'C'} AFTER 1m",
            lambda a, *both: all(is_far(a, x, 2, 99) for x in both),
        ),
        (
            "missing",
            "ANY{'B', 'C'} SAME who DIFFERENT n",
            lambda a, b, c: any(pairs_leniently(a, x, {"who": True, "n": False}) for x in b + c),
        ),
        (
            "missing",
            "ALL{'B', 'C'} SAME who",
            lambda a, *both: all(
                any(pairs_leniently(a, x, {"who": True}) for x in xs) for xs in both
            ),
        ),
    ],
)
def test_what_is_offered_is_the_other_reading(kind, rest, satisfies):
    cases, read = crowded()

    def of_each(instances):
        for one in (each for each in instances if each[0] == "A"):
            later = ([x for x in instances if x[0] == to and x[1] > one[2]] for to in "BC")
            yield satisfies(one, *later)

    for count, holds in {"": all, ">= 1": any, "= 0": lambda each: not any(each)}.items():
        meant = [str(n) for n, (instances, _) in enumerate(cases) if holds(of_each(instances))]
        result = read().query(f"'A' isEF {rest} {count}")
        offered = [read().query(note.query) for note in result.notes if note.kind == kind]
        assert (offered or [result])[0].case_ids == meant


def gaps_notes(path, leaf, *options):
    answer = json.loads(run("gaps", path, leaf, "--format", "json", *options).stdout)
    return {note["kind"]: note for note in answer["notes"]}


GAPS = """case,activity,time,who
tied,A,0,x\ntied,B,0,x\ntied,B,8,x
same,A,0,x\nsame,C,0,x\nsame,B,4,x
nearer,A,0,x\nnearer,B,1,\nnearer,B,6,x
none,A,0,\nnone,B,3,x\nnone,B,9,y
farther,A,0,x\nfarther,B,5,x\nfarther,B,7,
"""


@pytest.mark.parametrize(
    ("leaf", "kind", "cases", "outcome"),
    [
        ("'A' isEF 'B'", "ties", 1, "5 gaps with a mean of 2.6"),  # 0, 4, 1, 3, 5
        ("'A' isEF 'B' SAME who", "missing", 2, "5 gaps with a mean of 4.2"),  # 8, 4, 1, 3, 5
        ("'A' isEF 'B' AFTER 2", "nearer", 1, "4 gaps with a mean of 5"),  # 8, 4, 3, 5
        ("WITHOUT{'C'}('A' isEF 'B' AFTER 2)", "nearer", 1, "4 gaps with a mean of 5"),
        ("'C' isEF 'B'", None, None, None),
    ],
)
def test_for_gaps_the_cases_whose_gaps_would_differ(file, leaf, kind, cases, outcome):
    notes = gaps_notes(path := file(GAPS), leaf)
    if kind is None:
        assert notes == {}
        return
    note = notes[kind]
    assert (note["cases"], outcome in note["text"]) == (cases, True)
    if note["query"] or note["option"]:
        other = run("gaps", path, note["query"] or leaf, *(note["option"] or "").split()).stdout
        count, mean = outcome.split(" with a mean of ")
        assert re.search(rf"{count} in .* mean {mean},", other)


def test_notes_cost_nothing_until_they_are_asked_for(monkeypatch):
    asked, answer = [], Engine.answer
    monkeypatch.setattr(Engine, "answer", lambda *given: asked.append(given) or answer(*given))
    result = TIED().query("'A' isEF 'B' AFTER 0")
    assert (len(result), len(result.variants), len(asked)) == (1, 1, 1)
    assert "Note" not in str(result.view(notes=False))
    assert len(asked) == 1
    assert result.notes is result.notes
    assert len(asked) > 1


def test_another_reading_beyond_the_limits_is_said_and_not_counted():
    query = poql.parse("CASE[age > 35]")
    for _ in range(249):
        query = ~query
    assert counts(checked(PATCHY, query)) == {"missing": None}


def test_many_pairings_with_missing_values_are_said_and_not_counted():
    notes = checked(PATCHY, "'A' isEF 'B'" + " SAME who" * 5 + " >= 1")
    assert counts(notes) == {"missing": None}


def test_a_very_long_query_stays_out_of_the_text():
    log = sequences(*([f"activity number {n}"] for n in range(100)))
    (note,) = log.query("~ANY{} isEF 'activity number 0'").notes
    assert (len(note.text) < 500, len(log.query(note.query)), note.cases) == (True, 0, 100)


def test_the_command_has_notes_from_the_cache_without_reading_again(file):
    path = file("case,activity,time\n1,B,1\n1,A,1\n2,A,1\n2,B,1\n")
    asked = ["query", str(path), "'A' isDF 'B'", "--format", "json"]
    first = run(*asked)
    (note,) = json.loads(first.stdout)["notes"]
    assert note.items() >= {"kind": "ties", "cases": 1, "option": "--ties rows"}.items()
    assert first.stderr == f"note: {note['text']}\n"
    assert note["text"] in run(*asked[:3]).stdout
    assert "notes" not in json.loads(run(*asked, "--no-notes").output)
    command = [sys.executable, "-X", "importtime", "-m", "poql", *asked]
    again = subprocess.run(command, capture_output=True, text=True)
    assert (again.stdout, "polars" in again.stderr) == (first.stdout, False)


def public(name):
    return lambda **options: poql.read_log(SHARED / "logs" / name, **options)


@needs_shared
def test_figures_on_purchasing_and_sepsis():
    rule = "'Release Supplier''s Invoice' isEF 'Authorize Supplier''s Invoice payment'"
    notes = checked(public("purchasing.csv"), f"NOT({rule} SAME resource = 0)")
    assert counts(notes) == {"ties": 242 - 57}
    sepsis = public("sepsis.xes.gz")()
    assert sepsis.query("'Return ER' isC").notes == []
    late = sepsis.query("'ER Sepsis Triage' isEF 'LacticAcid' AFTER 3h >= 1")
    assert (len(late), [(note.kind, note.cases) for note in late.notes]) == (167, [("nearer", 139)])


@needs_shared
@pytest.mark.exhaustive
def test_figures_on_the_hospital_log_and_on_fines():
    assert counts(checked(public("bpic2011_hospital.xes.gz"), "CASE[Age > 35]")) == {"missing": 557}
    late, fines = (
        "'Insert Fine Notification' isEF 'Add penalty' AFTER 60d >= 1",
        public("rtfm.xes.gz"),
    )
    assert counts(checked(fines, late)) == {"zone": 17_564}
    by_day = fines(timezone="Europe/Rome", granularity="day").query(late)
    assert (len(by_day), by_day.notes) == (0, [])


def test_a_zone_with_summer_time_is_tried_as_one(file):
    log = file("case,activity,time\n1,A,2024-01-15T23:30+01:00\n2,A,2024-07-15T00:30+02:00\n")
    assert poql.read_log(log).query("CASE[date(complete) = 2024-01-15]").notes == []
    (note,) = poql.read_log(log).query("CASE[date(complete) = 2024-07-15]").notes
    assert (note.cases, note.option) == (1, "--timezone Europe/Berlin")


def test_days_that_were_cut_in_utc(file):
    log = file("case,activity,time\n1,A,2024-03-15T00:00+00:00\n1,B,2024-04-15T00:00+01:00\n")
    late = "'A' isEF 'B' AFTER 30d >= 1"
    (note,) = poql.read_log(log, granularity="day").query(late).notes
    assert (note.kind, note.option) == ("zone", "--timezone Europe/London")
    settled = poql.read_log(log, granularity="day", timezone="Europe/London").query(late)
    assert (len(settled), settled.notes) == (1, [])
