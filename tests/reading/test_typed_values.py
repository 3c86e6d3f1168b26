"""A value keeps its source's type, and only text is interpreted."""

import io
import os
from datetime import date, datetime, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import parquet

import poql
from poql.language.wildcards import like
from poql.sources.xml import stream
from support import event, run, trace, workbook, xes


def frame_of(values, library=pl):
    """Case N has one instance, with the Nth value."""
    size = len(values)
    return library.DataFrame({"case": range(size), "activity": "A", "time": 1, "v": values})


def answer(source, test, **options):
    source = frame_of(source) if isinstance(source, list | pl.Series) else source
    result = poql.read_log(source, **options).query(f"*[{test}] isC")
    return list(map(int, result)), " | ".join(result.warnings)


def tagged(*attributes):
    """Case N has the Nth attribute, given as XML or as a tag and a value."""
    texts = (a if isinstance(a, str) else '<{} key="v" value="{}"/>'.format(*a) for a in attributes)
    return xes(*(trace(str(n), event("A", 1, extra=text)) for n, text in enumerate(texts)))


@pytest.mark.parametrize(
    ("values", "amounts"),
    [
        (["$1,200.50", "$80.00", "-$5", "$-6", "7"], "1200.5 80 -5 -6 7"),
        (["1 200,50", "80,00-", "1\xa0000\xa0000", "−3"], "1200.5 -80 1e6 -3"),
        (["1'200.50 CHF", "CHF 3", "1’000"], "1200.5 3 1000"),
        (["(1,200.50)", "(£3)", "£(4)"], "-1200.5 -3 -4"),
        (["1.200,- €", "12,5€", "3- €"], "1200 12.5 -3"),
        (["￥１，２００．５", "８０"], "1200.5 80"),
        (["₹1,20,000", "₹5.5"], "120000 5.5"),
    ],
)
def test_amounts(values, amounts):
    log = poql.read_log(frame_of(values))
    found = [log.query(f"*[v = {amount}] isC") for amount in amounts.split()]
    assert [(each.case_ids, each.warnings) for each in found] == [
        ([str(n)], []) for n in range(len(values))
    ]
    assert log.attributes["v"].kind == "number"


@pytest.mark.parametrize("text", ["INV 123", "12 34", "(5", "-5-", "$5€", "5%", "1,2,3", "1-2"])
def test_what_is_no_amount(text):
    cases, warning = answer(["1.5", text], "v != 0")
    assert (cases, "cannot be read as a number" in warning) == ([0], True)


def test_several_currencies_are_not_compared():
    cases, warning = answer(["$5", "€5", "5"], "v = 5")
    assert (cases, "several currencies ('$', '€')" in warning) == ([2], True)


@pytest.mark.parametrize(("text", "mark"), [("1,200", "point"), ("1.200", "comma")])
def test_the_decimal_mark_can_be_named(text, mark):
    cases, warning = answer([text, "80"], "v > 1000")
    assert (cases, f"--decimal {mark}" in warning) == ([], True)
    assert answer([text, "80"], "v > 1000", decimal=mark) == ([0], "")
    other = "comma" if mark == "point" else "point"
    assert answer([text, "80"], "v = 1.2", decimal=other) == ([0], "")


def test_a_point_before_three_digits_is_doubted_until_some_value_shows_the_mark():
    assert "--decimal comma" in answer(["1.234", "12.345", "999"], "v > 1000")[1]
    assert answer(["1.234", "0.345"], "v > 1000") == answer([1.234], "v > 1000") == ([], "")


def test_a_number_is_no_duration():
    assert "compare it with a number" in answer([0.5], "v > 1h")[1]


def test_a_named_mark_refuses_the_other_and_leaves_typed_numbers_alone():
    assert "such as '1.5'" in answer(["1.5"], "v > 0", decimal="comma")[1]
    assert answer([1.125], "v < 2", decimal="comma") == ([0], "")


@pytest.mark.parametrize("pair", ["Y N", "t f", "1.0 0.0", "yes NO"])
def test_truth_values(pair):
    assert answer([*pair.split(), "NULL"], "v = TRUE") == ([0], "")
    assert answer([*pair.split(), "NULL"], "v != TRUE") == ([1], "")


@pytest.mark.parametrize(
    "values", [[20240201, 20240301], ["20240201", "99991231"], ["20240201.0", "20240201103000"]]
)
def test_digits_are_a_date_beside_one(values):
    assert answer(values, "v = 2024-02-01") == ([0], "")


def test_excels_days_in_an_attribute_are_named():
    assert "If they are Excel's days" in answer([45343], "v > 2024-02-01")[1]


@pytest.mark.parametrize("word", ["NULL", "nan", "NA", "N/A", "#N/A", "None", "\\N", "?", "-"])
def test_a_word_is_missing_among_other_types_and_doubted_among_text(word):
    for other in ("5", "2024-01-31", "15/Jan/24", "true"):
        assert answer([other, word], "v LIKE '*'") == ([0], "")
    cases, warning = answer(["Ann", word], "v LIKE '*'")
    assert (cases, f"'{word}' counts as a value" in warning) == ([0, 1], True)
    assert answer(["Ann", word], "v LIKE '*'", missing=word) == ([0], "")
    assert answer(["Ann", word], "v LIKE '*'", missing=[""]) == ([0, 1], "")


def test_named_words_add_to_the_usual_ones_unless_one_is_empty(file):
    values = ["5", "-999", "NA"]
    assert answer(values, "v LIKE '*'", missing="-999") == ([0], "")
    assert answer(values, "v LIKE '*'", missing=["", "-999"]) == ([0, 2], "")
    assert answer(values, "v LIKE '*'", missing=[]) == ([0, 1, 2], "")
    path = file("case,activity,start,end,v\nNA,A,none,1,NA\nb,A,-,1,x\nc,A,0,1,y\n")
    flags = ["--missing", "none", "--missing", "NA", "--missing", "x", "--format", "ids"]
    assert run("query", path, "*[NOT v LIKE '*'] isC", *flags).stdout.split() == ["NA", "b"]


@pytest.mark.parametrize("options", [{"missing": 5}, {"missing": [None]}, {"decimal": ","}])
def test_bad_options(options):
    with pytest.raises(poql.LogError, match=next(iter(options))):
        poql.read_log(frame_of([1]), **options)


def test_a_missing_word_gives_way_to_the_start_and_to_other_events(file):
    path = file("case,activity,lifecycle,time,v\n1,A,start,1,500\n1,A,complete,2,NA\n")
    assert len(poql.read_log(path).query("'A'[v = 500] isC AND CASE[v = 500]")) == 1


def test_words_are_settled_for_all_parts_together(tmp_path, monkeypatch):
    monkeypatch.setattr("poql.reading.partitioned.parts.EVENTS_A_BUCKET", 2)
    frame_of(["NULL", *"1234567", "Ann"]).write_csv(tmp_path / "part-0.csv")
    assert answer(tmp_path, "v LIKE '*'")[0] == list(range(9))
    assert answer(tmp_path, "v IN {'Ann', '1'}", missing="NULL") == ([1, 8], "")
    assert answer(tmp_path, "v = 'ann'", missing="NULL")[1].endswith("the nearest is 'Ann'")


@pytest.mark.parametrize(
    ("test", "warning"),
    [
        ("v = 'gold'", "no value of 'v' is 'gold'; the nearest is 'Gold'"),
        ("v != '112'", "no value of 'v' is '112'; the nearest is '112.0'"),
        ("v IN {'Gold', 'Glod'}", "no value of 'v' is 'Glod'; the nearest is 'Gold'"),
        ("v LIKE 'go*'", "no value of 'v' is like 'go*'; the nearest is 'Gold'"),
        ("v LIKE 'Go%'", "and not %"),
        ("v = 'Go*'", "write LIKE"),
        ("v = 'Ｇold'", "the log spells it 'Gold', and the query '\\uff27old'"),
        ("v = ''", "an empty value is missing"),
    ],
)
def test_text_that_fits_no_value(test, warning):
    assert warning in answer(["Gold", "112.0"], test)[1]


def test_text_that_fits_draws_no_warning_and_many_values_give_their_nearest():
    assert answer(["Gold", "x"], "v LIKE 'G?l*' AND v != 'x'") == ([0], "")
    (warning,) = poql.read_log(frame_of([1] * 5000)).query("CASE[id = '4321x']").warnings
    assert warning.startswith("no value of 'id' is '4321x'; the nearest are '4321'")


def test_like_takes_no_step_of_python_for_each_character():
    class Opaque(str):
        __getitem__ = __iter__ = None

    text = Opaque("a" * 10**7 + "b\n.")
    assert [like(each, text) for each in ("*b*", "*c*", "*a?b*", "*b?.")] == [1, 0, 1, 1]


@pytest.mark.parametrize("block", [200, 2**16])  # through the fast path, and through the parser
def test_the_types_of_xes(block, monkeypatch):
    monkeypatch.setattr(stream, "_BLOCK", block)
    filler = [("int", "0")] * 9
    odd = [("float", "1.125"), ("string", "1.250"), ("float", "2,5"), ("float", "NaN")]
    text = tagged(*filler, *odd)
    assert answer(io.StringIO(text), "v IN {1.125, 1250, 2.5}") == ([9, 10, 11], "")
    text = tagged(*[("string", "Ann")] * 9, ("float", "nan"), ("date", "NaT"), ("string", "nan"))
    assert answer(io.StringIO(text), "v != 'Ann'", missing="") == ([11], "")
    text = tagged(*filler, '<int key="v" value="1"/><int key="v" value="2"/>')
    assert "has the key 'v' twice" in answer(io.StringIO(text), "v = 2")[1]
    text = xes(*(trace(str(n), '<float key="v" value="nan"/>', event("A", 1)) for n in range(9)))
    assert len(poql.read_log(io.StringIO(text)).query("CASE[v LIKE '*']")) == 0


def test_a_nan_at_the_completion_gives_way_to_the_start():
    start = event("A", 1, "start", '<float key="v" value="500"/>')
    end = event("A", 2, "complete", '<float key="v" value="nan"/>')
    assert answer(io.StringIO(xes(trace("0", start, end))), "v = 500") == ([0], "")


MIXED = [1.125, "2,5", datetime(2024, 2, 1), "13/01/2024", None]


@pytest.mark.parametrize("kind", ["xlsx", "objects", "parts"])
def test_typed_values_beside_text(kind, file, tmp_path):
    if kind == "xlsx":
        rows = ([n, "A", 1, value] for n, value in enumerate(MIXED))
        source = file(workbook(log=[["case", "activity", "time", "v"], *rows]))
    elif kind == "objects":
        source = frame_of(MIXED, pd)
    else:
        for n, value in enumerate(MIXED):
            frame_of([value]).with_columns(case=n).write_parquet(tmp_path / f"part-{n}.parquet")
        source = tmp_path
    assert answer(source, "v < 3")[0] == [0, 1]
    assert answer(source, "v IN {2024-02-01, 2024-01-13}")[0] == [2, 3]


@pytest.mark.parametrize(
    ("values", "test"),
    [
        (pl.Series([19.99, 0.1], dtype=pl.Float32), "v = 19.99"),
        (np.array([0.1, 2], "f2"), "v = 0.1"),
        ([np.float32(0.1), np.float32("nan"), Decimal("NaN")], "v LIKE '*'"),
        ([1e23, 1.0], "v = 1e23"),
        (pd.to_timedelta([1, 2], "ns"), "v = 0.000001ms"),
        (pl.Series([timedelta(days=-1), timedelta(0)]), "v < 0s"),
    ],
)
def test_numbers_are_what_was_meant(values, test):
    assert answer(frame_of(values, pl if isinstance(values, pl.Series) else pd), test) == ([0], "")


def test_parts_with_floats_of_two_widths(tmp_path):
    for n, width in enumerate((pl.Float32, pl.Float64)):
        part = frame_of(pl.Series([19.99], dtype=width)).with_columns(case=n)
        part.write_parquet(tmp_path / f"part-{n}.parquet")
    assert answer(tmp_path, "v = 19.99") == ([0, 1], "")


def test_lists_say_so():
    members = '<string key="t" value="rush"/><string key="t" value="gift"/>'
    lists = [f'<list key="v"><values>{members}</values></list>', f'<list key="v">{members}</list>']
    text = tagged(*lists, ("string", "rush"))
    cases, warning = answer(io.StringIO(text), "v = 'rush'")
    assert (cases, "holds lists" in warning) == ([2], True)
    assert answer(io.StringIO(text), "v LIKE '*\"gift\"*'") == ([0, 1], "")
    assert "holds lists" in answer([["a"], ["b"]], "isEF * SAME v")[1]


def test_a_name_on_two_columns_says_so(file):
    path = file("case,activity,time,v,v\n0,A,1,api,ui\n1,A,1,ui,\n")
    assert "and not 'v (2)'" in answer(path, "v = 'ui'")[1]
    assert "and not 'v.1'" in answer(pd.read_csv(path), "v = 'ui'")[1]
    assert answer(path, "v = 'ui' OR `v (2)` = 'ui'") == ([0, 1], "")


@pytest.mark.parametrize(
    "values",
    [
        pa.array([0, 2**63 - 1], pa.timestamp("us")),
        pa.array([0, -(2**63) + 1], pa.timestamp("ms", "Europe/Rome")),
        pa.array([0, date.min.toordinal() - 719_164], pa.date32()),
        pa.array([0, 2**31 - 1], pa.date32()),
    ],
)
def test_dates_outside_the_calendar(values, tmp_path):
    log = poql.read_log(frame_of(pl.Series(values)))
    with pytest.warns(poql.PoqlWarning, match="outside the years 1 to 9999"):
        assert log.attributes["v"].kind == "date"
    result = log.query("CASE[v != 2000-01-01]")
    assert (result.case_ids, "cannot be read as a date" in result.warnings[-1]) == (["0"], True)
    log.query("'A' isC").write(tmp_path / "out.csv")
    assert pl.read_csv(tmp_path / "out.csv")["v"].null_count() == 0


def test_infinity_in_lists_and_records():
    kind = pa.list_(pa.struct({"until": pa.timestamp("us")}))
    values = pl.Series(pa.array([[{"until": 0}, None, {"until": 2**63 - 1}], None, []], kind))
    assert answer(values, "v LIKE '*1970-01-01T*null*294247-01-10T*'") == ([0], "")


@pytest.mark.parametrize("zone", [None, "Europe/Rome", "+05:30"])
def test_infinity_as_a_time_is_an_invalid_row(zone, tmp_path):
    times = pa.array([0, 2**63 - 1], pa.timestamp("us", zone))
    table = pa.table({"case": [0, 1], "activity": ["A", "A"], "time": times})
    parquet.write_table(table, path := tmp_path / "log.parquet")
    with pytest.raises(poql.LogError, match=r"row 2: cannot read the time '294247-"):
        poql.read_log(path)
    assert poql.read_log(path, skip_invalid=True).case_ids == ["0"]


@pytest.mark.parametrize("cache", [True, False])
def test_a_file_replaced_by_one_of_the_same_size_and_time(file, tmp_path, cache):
    path = file("case,activity,time,v\n0,A,1,x\n1,B,1,y\n")
    log, before = poql.read_log(path, cache=cache), path.stat()
    file("case,activity,time,v\n1,B,1,x\n0,A,1,y\n")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.raises(poql.LogError, match="has changed"):
        log.query("CASE[v = 'x']")
    with pytest.raises(poql.LogError, match="has changed"):
        log.query("'A' isC").write(tmp_path / "out.csv")
    assert answer(path, "v = 'x'", cache=cache) == ([1], "")


def test_types_and_warnings_come_back_from_the_cache(file, monkeypatch):
    rows = [["case", "activity", "time", "v"], [0, "A", 1, 1.125], [1, "A", 1, "2,5"]]
    path = file(workbook(log=[*rows, [2, "A", 1, "=1+1"], [3, "A", 1, "x"], [4, "A", 1, "?"]]))
    first = answer(path, "v < 2", cache=True)
    monkeypatch.setattr("poql.reading.attributes.gathering.gather", None)
    assert answer(path, "v < 2", cache=True) == first
    assert (first[0], first[1].count(" | ")) == ([0], 2)


@pytest.mark.parametrize(
    ("times", "dtype"),
    [(["2024-01-01"] * 2, "datetime64[us, UTC]"), ([1, 2**60], "int64"), ([1, 1.5], "float64")],
)
def test_the_types_of_a_frame_do_not_depend_on_the_answer(times, dtype):
    log = poql.read_log(pd.DataFrame({"case": ["a", "b"], "activity": ["A", "B"], "time": times}))
    frames = [log.query(text).to_frame() for text in ("'A' isC", "'B' isC", "'C' isC")]
    assert len({tuple(map(str, frame.dtypes)) for frame in frames}) == 1
    assert frames[2]["start"].dtype == dtype
