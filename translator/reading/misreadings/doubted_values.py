"""Doubts about what times, labels and ids say."""

import re
import unicodedata
from collections.abc import Iterator
from datetime import date, datetime

import polars as pl

from ...sources.table import ROW, Table
from ...text import quoted
from .. import columns
from ..time.time_formats import PATTERNS, UNSURE_ZONES
from .signs import SAMPLE, Doubt, Sign, sample

_CLOCK = r"(?i)([01]?\d|2[0-3])((:[0-5]\d){1,2}(\.\d+)?( ?[ap]m)?|([0-5]\d){1,2})"


class DateAndClockApart(Doubt):
    explains_faults = True

    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterator[Sign]:
        if len(events) and (chosen := self.guessed("complete")):
            for name in (chosen, *filter(columns.may_hold_time, self.unused(table.frame.columns))):
                yield from (
                    (name, self._holds(text)) for text in sample(table.frame[name]) if len(text) > 2
                )

    @staticmethod
    def _holds(text: str) -> str:
        # A spreadsheet stores a clock alone on its day zero.
        if re.fullmatch(_CLOCK, re.sub(r"^(1899-12-3.|1900-01-01)[T ]", "", text)):
            return "clock"
        dates = (re.match(PATTERNS[family], text) for family in list(PATTERNS)[1:])
        if (found := next(filter(None, dates), None)) is None:
            return "other"
        return "other" if any(int(found[n] or 0) for n in ("hour", "minute", "second")) else "day"

    def notices(self, signs: list[Sign]) -> Iterator[str]:
        chosen = self.guessed("complete")
        holds = {name: {kind for column, kind in signs if column == name} for name, _ in signs}
        for day, clock in ((a, b) for name in holds for a, b in ((name, chosen), (chosen, name))):
            if (holds.get(day), holds.get(clock)) == ({"day"}, {"clock"}):
                start = self.guessed("start") if clock == chosen else ""
                yield (
                    f"{quoted(day)} holds dates and {quoted(clock)} times of day, but only "
                    f"{quoted(chosen)} is used; to join them, pass --complete "
                    + quoted(f"{day}+{clock}")
                    + (f" --start {quoted(f'{day}+{start}')}" if start else "")
                )
                return


class DatesAsNumbers(Doubt):
    """As numbers, dates that do not begin with the year are out of order."""

    explains_faults = True
    _FORMATS = tuple(
        day + clock
        for day in ("%d%m%Y", "%m%d%Y", "%d%m%y", "%m%d%y")
        for clock in (("", "%H%M", "%H%M%S") if "Y" in day else ("",))
    )

    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterator[Sign]:
        if not self.options.get("time_format") and (texts := sample(events["complete"])):
            texts = [text.removesuffix(".0") for text in texts]
            for form in (*self._FORMATS, "%y%m%d"):
                yield form, "fits" if all(self._fits(text, form) for text in texts) else "fails"

    @staticmethod
    def _fits(text: str, form: str) -> bool:
        width = len(form) + 2 * ("Y" in form)
        try:
            moment = datetime.strptime(text.zfill(width), form)
        except ValueError:
            return False
        return len(text) in (width - 1, width) and 1900 <= moment.year < 2100

    def notices(self, signs: list[Sign]) -> Iterator[str]:
        if forms := [form for form in self._FORMATS if (form, "fails") not in signs]:
            forms += [] if ("%y%m%d", "fails") in signs else ["%y%m%d"]
            yield (
                "the times are read as plain numbers, but look like dates; if they are, pass "
                f"--time-format {' or '.join(forms)}"
            )


class YearFirst(Doubt):
    """24/01/31 is read day first, but may be in January 2024."""

    explains_faults = True

    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterator[Sign]:
        pattern = r"^([0-9]{2}[/.][0-9]{1,2}[/.][0-9]{2})\b"
        if not any(map(self.options.get, ("day_first", "month_first", "time_format"))):
            for column in (events[role].drop_nulls() for role in ("start", "complete")):
                if column.dtype == pl.String and len(column):
                    column = column if re.match(pattern, column[0]) else column[:1]
                    yield from (
                        (day,) for day in column.str.extract(pattern).fill_null("").unique()
                    )

    def notices(self, signs: list[Sign]) -> Iterator[str]:
        def span(form: str) -> int:
            try:
                days = [datetime.strptime(day.replace(".", "/"), form) for (day,) in signs]
            except ValueError:
                return date.max.toordinal()
            return (max(days) - min(days)).days

        if (shorter := span("%y/%m/%d")) < span("%d/%m/%y"):
            (example,) = signs[0]
            yield (
                f"dates such as {quoted(example)} are read day first, but also fit with the year "
                f"first, and then span only {shorter + 1:,} days; pass --day-first, or a "
                f"--time-format that begins with {example[2].join(['%y', '%m', '%d'])}"
            )


class UnsureZone(Doubt):
    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterator[Sign]:
        if not self.options.get("timezone") and not self.options.get("time_format"):
            for name in set(re.findall("[A-Z]+", " ".join(sample(events["complete"])))):
                if region := UNSURE_ZONES.get(name):
                    yield (
                        f"{name} is taken as the zone of {region}; name another with --timezone",
                    )


class CutShort(Doubt):
    """A file that ends in the middle of a time, whose beginning is a time too."""

    explains_faults = True

    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterator[Sign]:
        times = (*self.roles.get("start", ()), *self.roles.get("complete", ()))
        for name in (name for kind, name, _ in table.oddities if kind == "end" and name in times):
            *others, last = table.frame[name].tail(SAMPLE).to_list() or [None]
            if last and self._is_cut(last, [text for text in others if text and len(text) > 7]):
                yield (
                    f"{table.place(table.frame[ROW][-1])}: the file ends in the time "
                    f"{quoted(last)}, which is shorter than those before it, and may be cut off; "
                    "if it is whole, add a line end",
                )

    @staticmethod
    def _is_cut(last: str, others: list[str]) -> bool:
        # If the widths of the numbers vary, as in 9.3.10 8:05, only their count can tell.
        is_fixed = len({re.sub(r"\d", "0", text) for text in others}) == 1 < len(others)
        digits = r"\d" if is_fixed or last.isdigit() else r"\d+"
        own, *shapes = (re.sub(digits, "0", text) for text in (last, *others))
        return own not in shapes and any(shape.startswith(own) for shape in shapes)


class CellsWithNoValue(Doubt):
    explains_faults = True

    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterator[Sign]:
        for kind, name, text in table.oddities:
            if kind in ("cell", "n/a") and self.has_role(name):
                yield (f"in the column {quoted(name)}, {text}",)


class Lookalikes(Doubt):
    """Labels and ids that differ only in what a reader cannot see."""

    _ALIKE = str.maketrans(
        "‐‑‒–—−‘’“”аеорсухіАВЕКМНОРСТХοΑΒΕΗΙΚΜΝΟΡΤΧ", "------''\"\"aeopcyxiABEKMHOPCTXoABEHIKMNOPTX"
    )

    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterator[Sign]:
        yield from (("label", label) for label in events["activity"].drop_nulls().unique())
        # Ids are too many to keep, so they are compared within a batch.
        ids = events["case"].drop_nulls().rle().struct.field("value")
        odd = ids.filter(ids.str.contains(r"[^ -~]|^ | $|  ")).unique(maintain_order=True)[:1000]
        if len(odd):
            plain = ids.filter(ids.is_in(list(map(self._look, odd)))).unique()
            yield from (("case id", each) for each in (*odd, *plain))

    @classmethod
    def _look(cls, text: str) -> str:
        seen = (c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
        return " ".join("".join(seen).translate(cls._ALIKE).split())

    def notices(self, signs: list[Sign]) -> Iterator[str]:
        alike: dict[tuple[str, str], list[str]] = {}
        for noun, text in signs:
            alike.setdefault((noun, self._look(text)), []).append(text)
        for noun in ("label", "case id"):
            if twins := [each for key, each in alike.items() if key[0] == noun and len(each) > 1]:
                shown = "; ".join(" and ".join(ascii(t[:200]) for t in e[:3]) for e in twins[:3])
                more = f"; and {len(twins) - 3:,} more" if len(twins) > 3 else ""
                yield f"some {noun}s look alike but differ, and are kept apart: {shown}{more}"


class MergedByGuard(Doubt):
    """CSV loses the apostrophe that keeps a spreadsheet from running a cell."""

    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterator[Sign]:
        names = (*self.roles["case"], *self.roles["activity"])
        return ((n, text) for kind, n, text in table.oddities if kind == "formula" and n in names)

    def notices(self, signs: list[Sign]) -> Iterator[str]:
        seen = set(signs)
        merged = {n: text for n, text in signs if text[0] != "'" and (n, f"'{text}") in seen}
        for name, text in merged.items():
            bare = quoted(text)[1:-1]
            yield (
                f"{quoted(name)} has both '{bare} and {bare}, which are read as the same, since "
                f"that apostrophe only stops a formula; to keep them apart, write ''{bare}"
            )
