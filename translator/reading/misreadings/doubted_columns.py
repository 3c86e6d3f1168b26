"""Doubts about which column was taken for what."""

import re
from collections.abc import Iterator

import polars as pl

from ...sources.table import Table
from ...text import listed, quoted
from .. import columns
from .signs import SAMPLE, Doubt, Sign, constant_in_cases, has_starts, sample


class UnusedStart(Doubt):
    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterator[Sign]:
        for name in filter(columns.looks_like_start, self.unused(table.frame.columns)):
            if re.search(r"\d", "".join(sample(table.frame[name]))):
                yield "unused", name
        if has_starts(events):
            yield "has starts", ""

    def notices(self, signs: list[Sign]) -> Iterator[str]:
        names = [name for kind, name in signs if kind == "unused"]
        if ("has starts", "") in signs and self.roles["start"] == (columns.STANDARD["start"],):
            return  # a log in the standard names often keeps the columns they were copied from
        if names and self.options.get("start") is None:
            yield f"{listed(names)} may hold start times but is not used; to use one, pass --start"


class UnusedCompletion(Doubt):
    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterator[Sign]:
        if columns.looks_like_start(chosen := self.guessed("complete")):
            yield (
                f"{quoted(chosen)} is the only time found, so every instance is a point in time",
            )
        ends = [name for name in self.unused(table.columns) if columns.side(name) == "complete"]
        if chosen and ends and "start" not in self.roles:
            yield (f"{listed(ends)} may hold completion times but is not used; see --complete",)


class UnusedLifecycle(Doubt):
    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterator[Sign]:
        if "lifecycle" in self.roles or self.options.get("lifecycle") is not None:
            return
        if has_starts(events):
            yield "", "", ""
        for name in filter(columns.may_hold_lifecycle, self.unused(table.frame.columns)):
            if table.frame[name].dtype in (pl.String, pl.Categorical, pl.Enum):
                words = table.frame[name].alias("").drop_nulls().unique(maintain_order=True)
                for word in words[:SAMPLE]:
                    if side := "complete" if word.lower() == "done" else columns.side(word):
                        yield name, side, word.strip().lower()

    def notices(self, signs: list[Sign]) -> Iterator[str]:
        for name in dict.fromkeys(sign[0] for sign in signs if ("", "", "") not in signs):
            meanings = {word: side for column, side, word in signs if column == name}
            if len(set(meanings.values())) == 2:
                mapping = ",".join(f"{w}={side}" for w, side in meanings.items() if w != side)
                mapped = f" --lifecycle-map {quoted(mapping)}" if mapping else ""
                yield (
                    f"{quoted(name)} holds lifecycle words but is not used; to pair starts with "
                    f"completions, pass --lifecycle {quoted(name)}{mapped}"
                )


class StartOfTheCase(Doubt):
    def in_cases(self, events: pl.DataFrame) -> Iterator[Sign]:
        if self.guessed("start") not in ("", columns.STANDARD["start"]):
            start = pl.col("start").struct.field
            yield from constant_in_cases(events, start("second") + start("nano") / 10**9)
            if (events["start"] != events["complete"]).any():
                yield ("lasts",)

    def notices(self, signs: list[Sign]) -> Iterator[str]:
        # Beside a column of ends, one pair that starts together is no surprise.
        enough = 2 if columns.side(self.guessed("complete")) else 1
        if ("varies",) not in signs and ("lasts",) in signs and len(signs) > enough:
            name = quoted(self.guessed("start"))
            yield (
                f"{name} is the same throughout each case, so it may be when the case starts; to "
                f"leave it out, pass --start '', and to keep it, --start {name}"
            )


class OutcomeAsActivity(Doubt):
    """A vague name such as `label` may be that of the case's outcome."""

    def in_batch(self, table: Table, events: pl.DataFrame) -> Iterator[Sign]:
        if columns.is_vague(self.guessed("activity")):
            yield from (("rival", name) for name in filter(columns.may_hold_labels, table.columns))

    def in_cases(self, events: pl.DataFrame) -> Iterator[Sign]:
        if columns.is_vague(self.guessed("activity")):
            yield from constant_in_cases(events, pl.col("activity"))

    def notices(self, signs: list[Sign]) -> Iterator[str]:
        rivals = [sign[1] for sign in signs if sign[0] == "rival"]
        if rivals or ("varies",) not in signs:
            why = f"it may be {listed(rivals)}" if rivals else "it never changes within a case"
            name = quoted(self.guessed("activity"))
            yield f"{name} is taken as the activity, but {why}; choose with --activity"
