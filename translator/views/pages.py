"""HTML for notebooks, reports and the explorer. It needs no script and no network."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files

from ..engine.trace import reduction_of
from ..text import plural
from ..traces.contents import Contents
from ..traces.grouping import Ints
from ..traces.spans import Span, Traces
from .chevrons import chevrons_svg
from .graph import graph_svg
from .summary import Summary, headline, shown_variants, sizes, vacuity
from .svg import escaped

_NOTEBOOK_VARIANTS = 10
_REPORT_VARIANTS = 200
_INSTANCES_A_VARIANT = 60  # on average, so that a page of long traces stays light


@cache
def stylesheet() -> str:
    return files(__package__).joinpath("pages.css").read_text(encoding="utf-8")


def notebook_html(fragment: str) -> str:
    return f'<style>{stylesheet()}</style><div class="poql">{fragment}</div>'


def report_html(result: Summary, case_ids: Sequence[str]) -> str:
    ids = "\n".join(map(escaped, case_ids))
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>poql report</title>'
        '<meta name="viewport" content="width=device-width">'
        '<meta name="color-scheme" content="light dark">'
        f'<style>{stylesheet()}</style></head><body class="poql report"><h1>poql report</h1>'
        f"{result_html(result, _REPORT_VARIANTS, result.log.report.notices)}"
        f"<details><summary>The ids of {plural(len(case_ids), 'matching case')}</summary>"
        f"<pre>{ids}</pre></details></body></html>\n"
    )


def first_page(traces: Traces, variants: Sequence[int], most: int) -> Sequence[int]:
    """Up to `most` variants from the front, and fewer if they are long."""
    instances = 0
    for taken, variant in enumerate(variants[:most], 1):
        instances += traces.offsets[variant + 1] - traces.offsets[variant]
        if instances > most * _INSTANCES_A_VARIANT:
            return variants[:taken]
    return variants[:most]


def log_html(log: Contents) -> str:
    counts = ", ".join(f"{count:,} {noun}" for noun, count in sizes(log).items())
    variants = _variants(log.variants, log.counts, _NOTEBOOK_VARIANTS)
    return f"<p><b>{counts}</b></p>{notes_html(log.report.notices)}{variants}"


def result_html(
    result: Summary, most: int = _NOTEBOOK_VARIANTS, notices: Sequence[str] = ()
) -> str:
    return (
        f"<p><code>{escaped(str(result.query))}</code></p>"
        f"<p><b>{headline(result)}</b>, in the {result.semantics} semantics</p>"
        f"{notes_html([*notices, *result.warnings, vacuity(result)])}"
        f"{_variants(result.log.variants, result.counts, most)}"
    )


def variant_html(spans: Sequence[Span], count: int) -> str:
    graph = graph_svg([span.label for span in spans], reduction_of(spans))
    picture = picture_html(chevrons_svg(spans), graph)
    return f'<div class="variant"><div class="count">{plural(count, "case")}</div>{picture}</div>'


def _variants(traces: Traces, counts: Ints, most: int) -> str:
    variants = shown_variants(counts)
    shown = first_page(traces, variants, most)
    rows = (variant_html(traces.spans(each), int(counts[each])) for each in shown)
    rest = plural(len(variants) - len(shown), "more variant")
    return "".join(rows) + f'<p class="quiet">and {rest}</p>' * (len(shown) < len(variants))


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
