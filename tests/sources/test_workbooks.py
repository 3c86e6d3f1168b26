"""Excel workbooks."""

import io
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
