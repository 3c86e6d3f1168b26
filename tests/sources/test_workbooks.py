"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

import poql
from poql.sources.sheets.xlsx import Workbook
from poql.sources.table import cell_text
from support import orders, workbook

HEADER = ["case", "activity", "start", "end", "note"]


def test_workbooks(file):
    events = [
        ["Report"],
        [],
        ["Case ID", "Activity", "Timestamp"],
        [1.0, "B", datetime(2024, 1, 2, 9, 30)],
        ["1", 2, date(2024, 1, 2)],
        ["007", "A", datetime(9999, 1, 1)],
    ]
    assert orders(file(workbook(notes=[["hi"]], events=events))) == {"1": "2 → B", "007": "A"}
    two = file(workbook(old=events[:4], new=events, bad=[*events, [2, "A"]]))
    assert orders(two, sheet="old") == {"1": "B"}
    with pytest.raises(poql.LogError, match=r"'old', 'new', 'bad'.*--sheet"):
        poql.read_log(two)
    with pytest.raises(poql.LogError, match="row 7: the time is missing"):
        poql.read_log(two, sheet="bad")


def test_a_workbook_with_the_date_and_the_time_apart(file):
    day = date(2024, 1, 2)
    events = [["case", "activity", "date", "time"], [1, "A", day, time(10)], [1, "B", day, time(9)]]
    assert orders(file(workbook(events=events)), complete="date+time") == {"1": "B → A"}


@pytest.mark.parametrize(
    ("row", "notice"),
    [
        ([1, "A", "=D2-1", 2], "'start', cell C2 is a formula with no stored value"),
        (["#DIV/0!", "A", 1, 2], "'case', cell A2 holds the error '#DIV/0!'"),
        ([1, "A", 1, 2, "#NAME?"], None),
    ],
)
def test_flawed_cells_are_named(file, row, notice):
    notices = poql.read_log(file(workbook(log=[HEADER, row]))).report.notices
    assert [notice in each for each in notices] == [True] * bool(notice)


def test_an_error_names_the_flawed_cell_too(file):
    with pytest.raises(poql.LogError, match=r"row 2: the time is missing.*cell D2 is a formula"):
        poql.read_log(file(workbook(log=[HEADER, [1, "A", 1, "=C2+1"]])))


def edited(data, *replacements):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(new := io.BytesIO(), "w") as out:
        parts = {name: old.read(name).decode() for name in old.namelist()}
        for before, after in replacements:
            assert any(before in text for text in parts.values()), before
            parts = {name: text.replace(before, after) for name, text in parts.items()}
        for name, text in parts.items():
            out.writestr(name, text)
    return new


VALUES = [1, -2.5, 1e20, True, " x ", date(2024, 2, 29), datetime(2024, 1, 1, 8, 5, 1, 250000)]


@pytest.mark.parametrize("from_1904", [False, True])
def test_cells_are_what_openpyxl_finds(from_1904):
    data = workbook(log=[[*VALUES, time(9, 30), None, timedelta(hours=30)]])
    data = edited(data, *[("<workbookPr/>", '<workbookPr date1904="1"/>')] * from_1904)
    (values,) = openpyxl.load_workbook(data, read_only=True)["log"].values
    texts = [(cell_text(each) or "").strip().removesuffix("T00:00:00") for each in values]
    assert list(Workbook(data).rows("log")) == [(1, texts)]


def test_decoration_warns_of_nothing_and_no_filter_is_touched(monkeypatch):
    data = edited(
        workbook(log=[HEADER, [1, "A", 1, 2]]),
        ("</worksheet>", '<extLst><ext uri="{0}"/></extLst></worksheet>'),
        ("<t>A</t>", "<r><t>A_x000D_</t></r><r><t>B</t></r><rPh><t>ei</t></rPh>"),
        (' r="B2"', ""),
    )
    with warnings.catch_warnings(action="error"), monkeypatch.context() as patch:
        for name in ("catch_warnings", "simplefilter", "filterwarnings"):
            patch.delattr(warnings, name)
        assert list(poql.read_log(io.BytesIO(data.getvalue())).activities) == ["A\rB"]


def test_a_number_has_the_digits_that_excel_shows():
    data = workbook(log=[HEADER, [1, "A", 1, 2, 7], [2, "A", 1, 2, 8]])
    data = edited(data, ("<v>7</v>", "<v>110.00000000000001</v>"), ("<v>8</v>", f"<v>{2**60}</v>"))
    data.seek(0)
    assert poql.read_log(data).query(f"CASE[note IN {{110, {2**60}}}]").case_ids == ["1", "2"]


def cells(data):
    return next(Workbook(data).rows("log"))[1]


def test_the_times_of_a_strict_workbook_are_rounded():
    spelled = {1: "2014-01-16T15:59:59.99999979045242400", 2: "11:00:00.0000002", 3: "2014-01-16"}
    changes = ((f't="n"><v>{n}</v>', f't="d"><v>{text}</v>') for n, text in spelled.items())
    found = cells(edited(workbook(log=[[1, 2, 3]]), *changes))
    assert found == ["2014-01-16T16:00:00", "11:00:00", "2014-01-16"]


@pytest.mark.parametrize("number", [27, 31, 58, 71])
def test_regional_date_formats(number):
    data = workbook(log=[[date(2024, 1, 3)]])
    assert cells(edited(data, ('<xf numFmtId="164"', f'<xf numFmtId="{number}"'))) == ["2024-01-03"]


def test_excels_days(file):
    path = file(workbook(log=[HEADER[:3], [1, "A", 45292.5], [1, "B", 45292.6]]))
    log, hint = poql.read_log(path), "look like Excel's days.*--time-format excel"
    assert re.search(hint, log.report.notices[-1])
    with pytest.raises(poql.QueryError, match=hint):
        log.query("'A' isEF 'B' WITHIN 3h")
    with pytest.raises(poql.LogError, match=hint):
        poql.read_log(path, granularity="day")
    log = poql.read_log(path, time_format="excel", timezone="+02:00")
    assert len(log.query("'A'[start = 2024-01-01T10:00Z] isEF 'B' WITHIN 144m..144m")) == 1


@pytest.mark.parametrize(("cell", "count"), [("=1+1", 1), ("#DIV/0!", 2), ("#N/A", 0)])
def test_a_flawed_cell_of_an_attribute(file, cell, count):
    log = poql.read_log(file(workbook(log=[HEADER, [1, "A", 1, 2, 5], [2, "A", 1, 2, cell]])))
    warned = log.query("CASE[note > 1]").warnings
    assert (len(warned), "cell E3" in "".join(warned)) == (count, bool(count))


def test_visible_sheets_come_first():
    def read(header, **options):
        data = workbook(old=[HEADER, [9, "A", 1, 2]], new=[header, [1, "A", 1, 2]])
        hidden = '"old" sheetId="2" state="hidden"'
        (data := edited(data, ('"old" sheetId="2" state="visible"', hidden))).seek(0)
        report = poql.read_log(data, **options).report
        return report.sheet, any("the hidden sheet 'old'" in each for each in report.notices)

    assert read(HEADER) == read(["Ticket", *HEADER[1:]]) == ("new", False)
    assert read(HEADER, sheet="old") == ("old", False)
    assert read(["Total", "Count"]) == ("old", True)


def test_the_names_of_parts_in_any_letter_case():
    old = zipfile.ZipFile(io.BytesIO(workbook(log=[HEADER, [1, "A", None, date(2024, 1, 1)]])))
    with zipfile.ZipFile(data := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name.upper(), old.read(name))
    assert not poql.read_log(io.BytesIO(data.getvalue())).report.numeric
