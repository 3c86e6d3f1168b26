"""Mined, checked and learned rules as tables, in text and in HTML."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from ..text import plural, share, visible_lines
from .html.pages import notes_html
from .svg.drawing import escaped
from .text.tables import table

MEASURES = [">cases", ">activated", ">support", ">confidence"]


class Measured(Protocol):
    @property
    def query(self) -> object: ...
    @property
    def cases(self) -> int: ...
    @property
    def activated(self) -> int: ...
    @property
    def support(self) -> float: ...
    @property
    def confidence(self) -> float | None: ...


class Sheet(NamedTuple):
    """A table between a headline and notes. Titles are as `tables.table` takes them."""

    headline: str
    titles: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()

    def text(self) -> str:
        body = table(self.titles, self.rows) if self.rows else ""
        parts = (visible_lines(self.headline), body, visible_lines("\n".join(self.notes)))
        return "\n\n".join(filter(None, parts))

    def html(self) -> str:
        cells = ([cell_html(t, c) for t, c in zip(self.titles, r, strict=True)] for r in self.rows)
        body = table_html(self.titles, cells) if self.rows else ""
        headline = "".join(f"<p><b>{escaped(line)}</b></p>" for line in self.headline.split("\n"))
        return f"{headline}{body}{notes_html(self.notes)}"


def cell_html(title: str, cell: str) -> str:
    return f"<code>{escaped(cell)}</code>" if title == "query" else escaped(cell)


def table_html(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are HTML already."""

    def line(tag: str, cells: Iterable[str]) -> str:
        kinds = (' class="number"' * title.startswith(">") for title in titles)
        pairs = zip(kinds, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{kind}>{cell}</{tag}>' for kind, cell in pairs)}</tr>"

    head = line("th", (escaped(title.removeprefix(">")) for title in titles))
    body = "".join(line("td", row) for row in rows)
    return f'<table class="rules"><thead>{head}</thead><tbody>{body}</tbody></table>'


def measured(rule: Measured) -> list[str]:
    return [f"{rule.cases:,}", f"{rule.activated:,}", share(rule.support), share(rule.confidence)]


def mined_sheet(shown: Sequence[Measured], found: int, dropped: int, cases: int) -> Sheet:
    headline = f"{plural(found, 'rule')} on {plural(cases, 'case')}"
    headline += f", and {dropped:,} more that these imply" * bool(dropped)
    rest = [f"and {plural(found - len(shown), 'more rule')}"] * (found > len(shown))
    rows = [[*measured(rule), str(rule.query)] for rule in shown]
    return Sheet(headline, [*MEASURES, "query"], rows, rest)


def learned_sheet(
    found: Sequence[Mapping[str, Any]], wanted: int, seen: int, unseen: int, unavoidable: int
) -> Sheet:
    """Each of `found` has the keys that its line of JSON has."""
    figures = {"errors": "errors", "missed": "false_negatives", "wrong": "false_positives"}
    figures |= {"held out": "holdout_errors"} if unseen else {}
    guess = {"errors": found[0]["baseline"], "holdout_errors": found[0]["holdout_baseline"]}
    all_in = 2 * wanted > seen
    guess |= {"false_negatives": wanted * (not all_in), "false_positives": (seen - wanted) * all_in}

    def cells(row: Mapping[str, Any]) -> list[str]:
        return [f"{row[key]:,}" for key in figures.values()]

    rows = [["0", *cells(guess), "", f"(guess that {'every' if all_in else 'no'} case is in it)"]]
    for row in found:
        rows.append(
            [str(row["leaves"]), *cells(row), "yes" if row["optimal"] else "no", row["query"]]
        )
    headline = f"the target has {wanted:,} of {plural(seen, 'case')}"
    headline += f"; {unseen:,} more are held out" * bool(unseen)
    notes = ["missed: in the target, but no match; wrong: a match, but not in the target"]
    if unavoidable:
        errors = plural(unavoidable, "error")
        notes.append(f"no query avoids {errors}: cases of one variant are on both sides")
    return Sheet(
        headline, [">leaves", *(f">{t}" for t in figures), "optimal", "query"], rows, notes
    )
