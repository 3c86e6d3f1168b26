"""Gaps, and cases divided by an attribute, as HTML."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...notes import Note
from ...text import plural, share
from ...traces.tallies import Figures, Group
from ..svg.drawing import escaped
from ..wording.tally_words import amount, bars, edges, figures, sentences, value_text
from .pages import quiet_html

_MOST_VALUES = 200
_TALLEST = 36  # pixels


def gaps_html(matching: Figures, others: Figures, notes: Sequence[Note]) -> str:
    """The gaps in the matching cases and in the others, side by side."""
    amounts = np.sort(np.concatenate([matching.amounts, others.amounts]))
    if not (ends := edges(matching._replace(amounts=amounts))):
        return f"<p>{escaped(sentences(matching)[0])}</p>"
    counted = bars(matching, ends), bars(others, ends)
    most = max(count for each in counted for _, count in each)

    def bar(count: int, kind: str) -> str:
        height = max(1, round(_TALLEST * count / most))
        shape = f'<svg width="100%" height="{height}"><rect width="100%" height="100%"/></svg>'
        return f'<span class="{kind}">{count:,}{shape}</span>' if count else "<span></span>"

    def row(tally: Figures, kind: str, title: str) -> list[str]:
        swatch = f'<svg class="{kind}" width="9" height="9"><rect width="9" height="9"/></svg>'
        spread = tally.whole
        counts = (f"{spread.instances:,}", f"{spread.cases:,}")
        return [f"{swatch} {title}", *counts, *map(escaped, figures(spread, tally).values())]

    histogram = "".join(
        f"<li><span>{bar(own, 'matching')}{bar(other, 'others')}</span>{_range(name)}</li>"
        for (name, own), (_, other) in zip(*counted, strict=True)
    )
    rows = [row(matching, "matching", "matching"), row(others, "others", "not matching")]
    table = _table(["", "gaps", "in cases", *figures(matching.whole, matching)], rows)
    remarks = "".join(quiet_html(note.text.replace("\n  ", " ")) for note in notes)
    return f'<ul class="histogram">{histogram}</ul>{table}{remarks}'


def _range(name: str) -> str:
    """A line may break after `to`, but not within a length such as `1d 2h`."""
    return escaped(name).replace(" ", "\N{NO-BREAK SPACE}").replace("to\N{NO-BREAK SPACE}", "to ")


def titled_gaps_html(leaf: str, matching: Figures, others: Figures, notes: Sequence[Note]) -> str:
    title = f"<p>Gaps to the nearest partner, for <code>{escaped(leaf)}</code></p>"
    return f'<section class="gaps">{title}{gaps_html(matching, others, notes)}</section>'


def groups_html(name: str, groups: Sequence[Group], numeric: bool, cases: str = "matches") -> str:
    """`cases` is the title for those that are counted."""

    def row(group: Group) -> list[str]:
        width = f"{group.share:.1%}"
        bar = f'<svg class="share" width="48" height="9"><rect width="{width}" height="9"/></svg>'
        return [
            escaped(value_text(name, group.value)),
            f"{group.cases:,}",
            f"{group.matches:,}",
            f"{escaped(share(group.share))} {bar}",
            escaped(amount(group.median_duration, not numeric)),
        ]

    titles = [name, "cases", cases, "share", "median duration"]
    table = _table(titles, map(row, groups[:_MOST_VALUES]))
    if rest := len(groups[_MOST_VALUES:]):
        table += quiet_html(f"and {plural(rest, 'more value')}; --format json has them all")
    return table


def _table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are HTML already."""
    head = "".join(f"<th>{escaped(title)}</th>" for title in titles)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f'<table class="figures"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
