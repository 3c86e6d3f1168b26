"""The cells of an xlsx file.

openpyxl's reader cannot tell a formula with no value from an empty cell, and warns of styles
that only a process-wide filter could silence. So it only lends its knowledge of dates.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from typing import IO
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string, get_column_letter
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from ..table import cell_text
from .rows import SheetRow


class Workbook:
    def __init__(self, data: IO[bytes]) -> None:
        self._zip = ZipFile(data)
        linked = dict(self._links("").values())
        main = linked.get("officeDocument", "xl/workbook.xml")
        book, links = self._root(main), self._links(main)
        self.sheets: dict[str, str] = {}
        """The path of each."""
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            kind, path = links.get(next((v for k, v in sheet.items() if "}id" in k), ""), ("", ""))
            if kind == "worksheet":
                self.sheets[sheet.attrib["name"]] = path
        from_1904 = any(e.get("date1904") in ("1", "true") for e in book.iterfind("{*}workbookPr"))
        self._epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH

        paths = {kind: path for kind, path in links.values() if path in self._zip.namelist()}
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
                text, flaw = self._value(cell)
                if flaw:
                    report(number, place, f"cell {get_column_letter(place + 1)}{number} {flaw}")
                if text := text.strip():
                    cells += [""] * (place + 1 - len(cells))
                    cells[place] = text
            if cells:
                yield number, cells

    def _value(self, cell: Element) -> tuple[str, str]:
        """A cell's text, and what is wrong with it."""
        parts = {each.tag.rpartition("}")[2]: each for each in cell}
        kind, text = cell.get("t", "n"), parts["v"].text if "v" in parts else None
        if "is" in parts:
            return _string(parts["is"]), ""
        if not text:
            lacking = "f" in parts and not (kind == "str" and "v" in parts)
            flaw = "is a formula with no stored value; open the workbook and save it again"
            return "", flaw * lacking
        if kind == "e":
            return text, f"holds the error {text[:20]!a}; mend it in the workbook"
        if kind == "s":
            return self._strings[int(text)], ""
        if kind == "b":
            return str(bool(int(text))), ""
        if kind == "n":
            value = int(text) if text.lstrip("-").isdigit() else float(text)
            if (is_length := self._formats.get(cell.get("s", "0"))) is not None:
                try:
                    value = from_excel(value, self._epoch, timedelta=is_length)
                except (OverflowError, ValueError):
                    return "#VALUE!", "is shown as a date, but lies outside the calendar"
            text = cell_text(value) or ""
        # A date alone comes as midnight.
        return text if kind == "str" else text.removesuffix("T00:00:00"), ""

    def _root(self, path: str) -> Element:
        with self._zip.open(path) as part:
            return parse(part).getroot()

    def _each(self, path: str, tag: str) -> Iterator[Element]:
        with self._zip.open(path) as part:
            for _, element in iterparse(part):
                if element.tag.endswith(f"}}{tag}"):
                    yield element
                    element.clear()

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """By their ids, the kind and the path of the parts that one part refers to."""
        folder, name = posixpath.split(path)
        if (listing := posixpath.join(folder, "_rels", f"{name}.rels")) not in self._zip.namelist():
            return {}
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._root(listing)
        }


def _string(item: Element) -> str:
    """Plain or in runs, but without the guide to its sound."""
    runs = (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t"))
    text = "".join(run.text or "" for run in runs)
    # _x000D_ is a carriage return. Half a character is left as it is.
    return re.sub(r"_x([0-9A-CEFa-cef][0-9A-Fa-f]{3})_", lambda code: chr(int(code[1], 16)), text)


def _number_formats(styles: Element) -> dict[str, bool]:
    """For each style that shows a number as a time, whether as a length of time."""
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = BUILTIN_FORMATS | {int(e.attrib["numFmtId"]): e.get("formatCode") for e in own}
    used = (codes.get(int(e.get("numFmtId", 0))) for e in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(n): is_timedelta_format(c) for n, c in enumerate(used) if is_date_format(c)}
