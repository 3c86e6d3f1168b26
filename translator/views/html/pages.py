"""HTML for notebooks, reports and the explorer. It needs no script and no network."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files

from ...text import listed, plural
from ...traces.contents import Contents
from ...traces.spans import Span
from ..layout.legend import Legend, legend_of
from ..layout.listing import ListedVariant, Listing
from ..svg.drawing import escaped
from ..svg.graph import reduction_svg
from ..wording.summary import Summary, headline, notes, sizes
from .chevron_row import row_html

NOTEBOOK_VARIANTS = 10
REPORT_VARIANTS = 200

_OPEN_KEY = 30  # a longer key to the short labels begins closed


@cache
def stylesheet() -> str:
    return files(__package__).joinpath("pages.css").read_text(encoding="utf-8")


def notebook_html(fragment: str) -> str:
    return f'<style>{stylesheet()}</style><div class="poql">{fragment}</div>'


def report_html(
    name: str, result: Summary, listing: Listing, most: int, case_ids: Sequence[str]
) -> str:
    ids = "\n".join(map(escaped, case_ids))
    return page_html(
        f"poql report on {name}",
        f"{result_html(result, listing, most, result.log.report.notices)}"
        f"<details><summary>The ids of {plural(len(case_ids), 'matching case')}</summary>"
        f"<pre>{ids}</pre></details>",
    )


def page_html(title: str, body: str) -> str:
    title = escaped(title)
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        '<meta name="viewport" content="width=device-width">'
        '<meta name="color-scheme" content="light dark">'
        f'<style>{stylesheet()}</style></head><body class="poql report"><h1>{title}</h1>'
        f"{body}</body></html>\n"
    )


def log_html(log: Contents) -> str:
    counts = ", ".join(f"{count:,} {noun}" for noun, count in sizes(log).items())
    variants = variants_html(Listing(log, log.counts), NOTEBOOK_VARIANTS)
    return f"<p><b>{counts}</b></p>{notes_html(log.report.notices)}{variants}"


def result_html(result: Summary, listing: Listing, most: int, notices: Sequence[str] = ()) -> str:
    return (
        f"<p><code>{escaped(str(result.query))}</code></p>"
        f"<p><b>{headline(result)}</b>, in the {result.semantics} semantics</p>"
        f"{notes_html([*notices, *result.warnings, *notes(result)])}{variants_html(listing, most)}"
    )


def variant_html(spans: Sequence[Span], count: int, legend: Legend) -> str:
    chevrons = row_html(spans, legend, marks={}, fold=False)
    return _variant(plural(count, "case"), chevrons, reduction_svg(spans, legend))


def variants_html(listing: Listing, most: int) -> str:
    rows, legend = listing.page(most), legend_of(listing.log)
    labels = {span.label for row in rows for span in row.spans} - listing.hidden
    hidden = f'<p class="quiet">Hidden: {escaped(listed(sorted(listing.hidden)))}</p>'
    rest = len(listing.variants) - len(rows)
    return "".join(
        [
            _key(labels, legend),
            hidden * bool(listing.hidden),
            *(_row(row, listing, legend) for row in rows),
            f'<p class="quiet">and {plural(rest, "more variant")}</p>' * bool(rest),
        ]
    )


def _row(row: ListedVariant, listing: Listing, legend: Legend) -> str:
    chevrons = row_html(
        row.spans, legend, spoken=row.spoken, hidden=listing.hidden, fold=listing.fold
    )
    count = f"{row.cases:,} of " * (row.cases < row.total) + plural(row.total, "case")
    return _variant(count, chevrons, reduction_svg(row.spans, legend))


def _variant(count: str, chevrons: str, graph: str) -> str:
    return (
        f'<div class="variant"><div class="count">{count}</div>{chevrons}'
        f'<details class="graph"><summary class="quiet">graph</summary></details>'
        f'<div class="drawing">{graph}</div></div>'
    )


def _key(labels: Iterable[str], legend: Legend) -> str:
    """What the short labels stand for."""
    entries = [
        f'<li><span class="chip" style="background:{legend.colour(label)};'
        f'color:{legend.ink(label)}">{escaped(legend.short(label))}</span> {escaped(label)}</li>'
        for label in sorted(labels, key=lambda label: legend.short(label).casefold())
        if legend.short(label) != label
    ]
    state = ' open=""' * (len(entries) <= _OPEN_KEY)
    return (
        f'<details class="key"{state}><summary class="quiet">Short labels</summary>'
        f"<ul>{''.join(entries)}</ul></details>"
    ) * bool(entries)


def picture_html(chevrons: str, graph: str) -> str:
    return (
        f'<div class="picture"><div class="drawing" tabindex="0">{chevrons}</div><details>'
        f'<summary class="quiet">graph</summary>'
        f'<div class="drawing">{graph}</div></details></div>'
    )


def value_html(holds: bool) -> str:
    return (
        '<span class="value true">✓ true</span>'
        if holds
        else '<span class="value false">✗ false</span>'
    )


def notes_html(notes: Iterable[str]) -> str:
    return "".join(f'<p class="note">{escaped(note)}</p>' for note in notes if note)
