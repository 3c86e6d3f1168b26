"""Mined, checked and learned rules as tables, in text and in HTML."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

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
        kinds = (' class="number"' if title.startswith(">") else "" for title in titles)
        pairs = zip(kinds, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{kind}>{cell}</{tag}>' for kind, cell in pairs)}</tr>"

    head = line("th", (escaped(title.removeprefix(">")) for title in titles))
    body = "".join(line("td", row) for row in rows)
    return f'<table class="rules"><thead>{head}</thead><tbody>{body}</tbody></table>'


def measured(rule: Measured) -> list[str]:
    return [f"{rule.cases:,}", f"{rule.activated:,}", share(rule.support), share(rule.confidence)]


def mined_sheet(
    shown: Sequence[Measured], found: int, dropped: int, cases: int, assumes: Sequence[str] = ()
) -> Sheet:
    headline = f"{plural(found, 'rule')} on {plural(cases, 'case')}"
    headline += f", and {dropped:,} more that these imply" if dropped else ""
    headline += f", given that {' and '.join(assumes)}" if assumes else ""
    rest = [f"and {plural(found - len(shown), 'more rule')}"] if found > len(shown) else []
    rows = [[*measured(rule), str(rule.query)] for rule in shown]
    return Sheet(headline, [*MEASURES, "query"], rows, rest)


class Outset(NamedTuple):
    """What is known before the learning begins."""

    wanted: int
    seen: int
    held_out: int
    held_out_guess: int | None
    """The errors of guessing the larger group, on the cases that are held out."""
    unavoidable: int
    tried: str


class LearnedRow(Protocol):
    @property
    def query(self) -> object: ...
    @property
    def leaves(self) -> int: ...
    @property
    def optimal(self) -> bool: ...
    @property
    def false_negatives(self) -> int: ...
    @property
    def false_positives(self) -> int: ...
    @property
    def holdout_errors(self) -> int | None: ...


def learned_sheet(found: Sequence[LearnedRow], outset: Outset, remarks: Sequence[str]) -> Sheet:
    """A further row never moves the earlier ones, so each can be printed when it is known."""
    wanted, seen, held_out, held_out_guess, unavoidable, tried = outset

    def figures(missed: int, wrong: int, held: int | None) -> list[str]:
        counts = [missed + wrong, missed, wrong, *([] if held is None else [held])]
        return [f"{count:>{len(f'{seen + held_out:,}')},}" for count in counts]

    all_in = 2 * wanted > seen
    guess = figures(*((0, seen - wanted) if all_in else (wanted, 0)), held_out_guess)
    rows = [["0", *guess, "", f"(guess that {'every' if all_in else 'no'} case is in it)"]]
    for row in found:
        errors = figures(row.false_negatives, row.false_positives, row.holdout_errors)
        rows.append([str(row.leaves), *errors, "yes" if row.optimal else "no", str(row.query)])

    titles = [">leaves", ">errors", ">missed", ">wrong", "optimal", "query"]
    headline = f"the target has {wanted:,} of {plural(seen, 'case')}"
    if held_out:
        titles.insert(4, ">held out")
        headline += f"; {held_out:,} more are held out"
    notes = [
        *remarks,
        "missed: in the target, but no match; wrong: a match, but not in the target",
        f"optimal: among {tried}",
    ]
    if unavoidable:
        on_both_sides = "cases of one variant are on both sides"
        notes.append(f"no query avoids {plural(unavoidable, 'error')}: {on_both_sides}")
    return Sheet(headline, titles, rows, notes)


def no_gain(size: int, is_certain: bool, has_rows: bool) -> str:
    """The largest size that was searched did no better than the last row."""
    queries = f"query of up to {plural(size, 'leaf', 'leaves')}"
    better = f"does better than the {'last one' if has_rows else 'guess'}"
    if is_certain:
        return f"among the leaves that were tried, no {queries} {better}"
    return f"no {queries} was found that {better}, but the search was not exhaustive"
