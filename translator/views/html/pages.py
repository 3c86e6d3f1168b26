"""HTML for notebooks, reports and the explorer. It needs no script and no network."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files

from ...text import listed, plural
from ...traces.contents import Contents
from ...traces.spans import Span
from ..layout.legend import Legend, legend_of
from ..layout.listing import GROUPED, NOTHING_SPOKEN, ListedVariant, Listing, Reducer
from ..svg.drawing import escaped
from ..svg.graph import reduction_svg
from ..wording.headline import headline_of
from ..wording.summary import Summary, sizes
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
    name: str, result: Summary, listing: Listing, most: int, figures: str, case_ids: Sequence[str]
) -> str:
    ids = "\n".join(map(escaped, case_ids))
    return page_html(
        f"poql report on {name}",
        f"{result_html(result, listing, most, figures, result.log.report.notices)}"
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


def log_html(log: Contents, reduce: Reducer) -> str:
    counts = ", ".join(f"{count:,} {noun}" for noun, count in sizes(log).items())
    variants = variants_html(Listing(log, log.counts, reduce=reduce), NOTEBOOK_VARIANTS)
    return f"<p><b>{counts}</b></p>{notes_html(log.report.notices)}{variants}"


def result_html(
    result: Summary, listing: Listing, most: int, figures: str, notices: Sequence[str] = ()
) -> str:
    """`figures` is HTML that stands above the variants."""
    notes = [*notices, *result.warnings, *(note.text for note in result.notes())]
    headline = headline_of(result.counts, result.log.counts)
    return (
        f"<p><code>{escaped(str(result.query))}</code></p>"
        f"<p><b>{escaped(headline)}</b>, in the {result.semantics} semantics</p>"
        f"{notes_html(notes)}{figures}{variants_html(listing, most)}"
    )


def variant_html(spans: Sequence[Span], count: int, legend: Legend, graph: str) -> str:
    chevrons = row_html(spans, legend, marks={}, fold=False)
    return _variant(plural(count, "case"), chevrons, graph)


def variants_html(listing: Listing, most: int) -> str:
    rows, legend = listing.page(most), legend_of(listing.log)
    labels = {span.label for row in rows for span in row.spans} - listing.hidden
    parts = [_key(labels, legend)]
    if listing.hidden:
        parts.append(quiet_html(f"Hidden: {listed(sorted(listing.hidden))}"))
    if listing.gists is not None:
        parts.append(quiet_html(GROUPED))
    parts += (_row(row, listing) for row in rows)
    if rest := len(listing.variants) - len(rows):
        parts.append(quiet_html(f"and {plural(rest, f'more {listing.noun}')}"))
    return "".join(parts)


def listed_row_html(row: ListedVariant, listing: Listing, room: int | None = None) -> str:
    return row_html(
        row.spans,
        legend_of(listing.log),
        spoken=row.spoken,
        hidden=listing.hidden,
        fold=listing.fold,
        room=room,
        empty=NOTHING_SPOKEN if row.variants else "(empty trace)",
    )


def _row(row: ListedVariant, listing: Listing) -> str:
    count = f"{row.listed} {'case' if row.total == 1 else 'cases'}"
    if row.variants:
        count += f'<div class="quiet">{plural(row.variants, "variant")}</div>'
    graph = reduction_svg(row.spans, legend_of(listing.log), listing.reduce)
    return _variant(count, listed_row_html(row, listing), graph)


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
    if not entries:
        return ""
    state = ' open=""' if len(entries) <= _OPEN_KEY else ""
    return (
        f'<details class="key"{state}><summary class="quiet">Short labels</summary>'
        f"<ul>{''.join(entries)}</ul></details>"
    )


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


def quiet_html(text: str) -> str:
    return f'<p class="quiet">{escaped(text)}</p>'


def notes_html(notes: Iterable[str]) -> str:
    def paragraph(note: str) -> str:
        text, _, query = note.partition("\n  ")  # an offered query has a line of its own
        offered = f"<br/><code>{escaped(query)}</code>" if query else ""
        return f'<p class="note">{escaped(text)}{offered}</p>'

    return "".join(paragraph(note) for note in notes if note)
