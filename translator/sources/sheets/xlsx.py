"""The cells of an xlsx file.

openpyxl's reader cannot tell a formula with no value from an empty cell, and warns of styles
that only a process-wide filter could silence. So it only lends its knowledge of dates.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from typing import IO
from urllib.parse import unquote
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string, get_column_letter
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from ..table import cell_text, type_of
from .rows import SheetRow, TypedCell

# The built-in formats that openpyxl lacks: the dates and times of East Asia and of Thailand.
_REGIONAL = dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 82)], "d") | {79: "[h]:mm"}


class Workbook:
    def __init__(self, data: IO[bytes]) -> None:
        self._zip = ZipFile(data)
        self._parts = {_plain(name): name for name in self._zip.namelist()}
        linked = dict(self._links("").values())
        main = linked.get("officeDocument", "xl/workbook.xml")
        book, links = self._root(main), self._links(main)
        self.sheets: dict[str, str] = {}
        """The path of each."""
        self.hidden: set[str] = set()
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            kind, path = links.get(next((v for k, v in sheet.items() if "}id" in k), ""), ("", ""))
            if kind == "worksheet":
                self.sheets[sheet.attrib["name"]] = path
                if sheet.get("state", "visible") != "visible":
                    self.hidden.add(sheet.attrib["name"])
        from_1904 = any(e.get("date1904") in ("1", "true") for e in book.iterfind("{*}workbookPr"))
        self._epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH

        paths = {kind: path for kind, path in links.values() if _plain(path) in self._parts}
        strings, styles = paths.get("sharedStrings"), paths.get("styles")
        self._strings = list(map(_string, self._each(strings, "si"))) if strings else []
        self._formats = _number_formats(self._root(styles)) if styles else {}

    def rows(
        self, sheet: str, report: Callable[[int, int, str], object] = lambda *flaw: None
    ) -> Iterator[SheetRow]:
        """The rows that are not empty. `report` hears of each flawed cell, and where it is."""
        number = 0
        for row in self._each(self.sheets[sheet], "row"):
            number = int(float(row.get("r", number + 1)))
            cells: list[str] = []
            place = -1
            for cell in row:
                letters = cell.get("r", "").rstrip("0123456789$").lstrip("$")
                place = column_index_from_string(letters) - 1 if letters else place + 1
                value, flaw = self._value(cell)
                if flaw:
                    report(number, place, f"cell {get_column_letter(place + 1)}{number} {flaw}")
                if text := value.strip() if isinstance(value, str) else _typed(value):
                    cells += [""] * (place + 1 - len(cells))
                    cells[place] = text
            if cells:
                yield number, cells

    def _value(self, cell: Element) -> tuple[object, str]:
        """A cell's value, and what is wrong with it."""
        parts = {each.tag.rpartition("}")[2]: each for each in cell}
        kind, text = cell.get("t", "n"), parts["v"].text if "v" in parts else None
        if "is" in parts:
            return _string(parts["is"]), ""
        if not text:
            lacking = "f" in parts and not (kind == "str" and "v" in parts)
            flaw = "is a formula with no stored value; open the workbook and save it again"
            return "", flaw if lacking else ""
        if kind == "e":
            return text, f"holds the error {text[:20]!a}; mend it in the workbook"
        if kind == "s":
            return self._strings[int(text)], ""
        if kind == "b":
            return bool(int(text)), ""
        if kind == "d":
            return _iso_time(text), ""
        if kind != "n":
            return text, ""
        value = int(text) if text.lstrip("-").isdigit() else float(text)
        if (is_length := self._formats.get(cell.get("s", "0"))) is None:
            # Excel shows and compares 15 digits. A whole number may be an id, and keeps all.
            return float(f"{value:.15g}") if value % 1 else value, ""
        try:
            return from_excel(value, self._epoch, timedelta=is_length), ""
        except (OverflowError, ValueError):
            return "#VALUE!", "is shown as a date, but lies outside the calendar"

    def _open(self, path: str) -> IO[bytes]:
        return self._zip.open(self._parts.get(_plain(path), path))

    def _root(self, path: str) -> Element:
        with self._open(path) as part:
            return parse(part).getroot()

    def _each(self, path: str, tag: str) -> Iterator[Element]:
        with self._open(path) as part:
            for _, element in iterparse(part):
                if element.tag.endswith(f"}}{tag}"):
                    yield element
                    element.clear()

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """By their ids, the kind and the path of the parts that one part refers to."""
        folder, name = posixpath.split(path)
        if _plain(listing := posixpath.join(folder, "_rels", f"{name}.rels")) not in self._parts:
            return {}
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._root(listing)
        }


def _plain(path: str) -> str:
    """The names of parts are the same whatever their letter case and their escapes."""
    return unquote(path).replace("\\", "/").lower()


def _typed(value: object) -> str:
    cell = TypedCell((cell_text(value) or "").removesuffix("T00:00:00"))  # a date has no clock
    cell.source_type = type_of(value)
    return cell


def _iso_time(text: str) -> object:
    """A strict workbook spells out the error of a float, as in 15:59:59.9999997. Excel counts
    milliseconds."""
    is_clock = text[2:3] == ":"
    try:
        moment = datetime.fromisoformat(f"{date.min}T{text}" if is_clock else text)
        moment += timedelta(microseconds=500)
    except (ValueError, OverflowError):
        return text
    moment = moment.replace(microsecond=moment.microsecond // 1000 * 1000)
    return moment.timetz() if is_clock else moment


def _string(item: Element) -> str:
    """Plain or in runs, but without the guide to its sound."""
    runs = (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t"))
    text = "".join(run.text or "" for run in runs)
    # _x000D_ is a carriage return. Half a character is left as it is.
    return re.sub(r"_x([0-9A-CEFa-cef][0-9A-Fa-f]{3})_", lambda code: chr(int(code[1], 16)), text)


def _number_formats(styles: Element) -> dict[str, bool]:
    """For each style that shows a number as a time, whether as a length of time."""
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = _REGIONAL | BUILTIN_FORMATS
    codes |= {int(e.attrib["numFmtId"]): e.get("formatCode", "") for e in own}
    used = (codes.get(int(e.get("numFmtId", 0))) for e in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(n): is_timedelta_format(c) for n, c in enumerate(used) if is_date_format(c)}
