"""HTML for notebooks, reports and the explorer. It needs no script and no network."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, singledispatch
from importlib.resources import files

from ..engine.explanation import Explanation, Reason
from ..language.tree import And, Implies, Leaf, Or
from ..library.display import Drawable
from ..library.log import Log
from ..library.questions import Example, Verdict
from ..library.result import Result, Variant
from ..library.witness import Witness
from ..text import plural, quoted
from .chevrons import chevrons_svg
from .reasons import heading, instance_lines, tally_text
from .svg import escaped
from .terminal import counts, headline, vacuity

_NOTEBOOK_VARIANTS = 10
_REPORT_VARIANTS = 200
_INSTANCES_A_VARIANT = 60  # on average, so that a page of long traces stays light
_LEGEND = (
    '<p class="legend">Instances that decide: <span class="satisfies">satisfies</span> '
    '<span class="breaks">breaks</span> <span class="partner">partner</span></p>'
)


@cache
def stylesheet() -> str:
    return files(__package__).joinpath("pages.css").read_text(encoding="utf-8")


def notebook_html(shown: object) -> str:
    return f'<style>{stylesheet()}</style><div class="poql">{fragment(shown)}</div>'


def report_html(result: Result) -> str:
    ids = "\n".join(map(escaped, result.case_ids))
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>poql report</title>'
        '<meta name="viewport" content="width=device-width">'
        '<meta name="color-scheme" content="light dark">'
        f'<style>{stylesheet()}</style></head><body class="poql report"><h1>poql report</h1>'
        f"{_result(result, _REPORT_VARIANTS, result.log.report.notices)}"
        f"<details><summary>The ids of {plural(len(result), 'matching case')}</summary>"
        f"<pre>{ids}</pre></details></body></html>\n"
    )


def first_page(variants: Sequence[Variant], most: int) -> Sequence[Variant]:
    """Up to `most` variants from the front, and fewer if they are long."""
    instances = 0
    for taken, variant in enumerate(variants[:most], 1):
        if (instances := instances + len(variant.spans)) > most * _INSTANCES_A_VARIANT:
            return variants[:taken]
    return variants[:most]


@singledispatch
def fragment(shown: object) -> str:
    return f"<pre>{escaped(str(shown))}</pre>"


@fragment.register
def _log(log: Log) -> str:
    sizes = ", ".join(f"{count:,} {noun}" for noun, count in counts(log).items())
    variants = _variants(log.variants, _NOTEBOOK_VARIANTS)
    return f"<p><b>{sizes}</b></p>{_notes(log.report.notices)}{variants}"


@fragment.register
def _result(result: Result, most: int = _NOTEBOOK_VARIANTS, notices: Sequence[str] = ()) -> str:
    return (
        f"<p><code>{escaped(str(result.query))}</code></p>"
        f"<p><b>{headline(result)}</b>, in the {result.semantics} semantics</p>"
        f"{_notes([*notices, *result.warnings, vacuity(result)])}{_variants(result.variants, most)}"
    )


@fragment.register
def _variant(variant: Variant) -> str:
    count = plural(variant.count, "case")
    return f'<div class="variant"><div class="count">{count}</div>{_picture(variant)}</div>'


@fragment.register
def _witness(witness: Witness) -> str:
    values = (
        f"<li>{_value(holds)} <code>{escaped(str(query))}</code></li>"
        for query, holds in witness.holds.items()
    )
    note = "No timestamps give this order, so no log holds it." * (witness.spans is None)
    return f"{_picture(witness)}{_notes([note])}<ul>{''.join(values)}</ul>"


@fragment.register
def _answer(answer: Verdict | Example) -> str:
    trace = answer.counterexample if isinstance(answer, Verdict) else answer.trace
    return f"<p><b>{escaped(str(answer).capitalize())}</b></p>{_witness(trace) if trace else ''}"


@fragment.register
def _explanation(explanation: Explanation) -> str:
    marks = _marks(_deciding(explanation.tree))
    verdict = "matches" if explanation.holds else "does not match"
    return (
        f"<p><b>Case {escaped(quoted(explanation.case_id))} {verdict}.</b></p>"
        f'<div class="drawing marked" tabindex="0">{chevrons_svg(explanation.spans, marks)}</div>'
        f'{_LEGEND}<ul class="tree">{_reason(explanation.tree, explanation)}</ul>'
    )


def _reason(reason: Reason, explanation: Explanation) -> str:
    title = f"{_value(reason.holds)} <code>{escaped(heading(reason.query))}</code>"
    if not isinstance(leaf := reason.query, Leaf):
        below = "".join([_reason(child, explanation) for child in reason.children])
        return f"<li>{title}<ul>{below}</ul></li>"
    tallies = "; ".join(tally_text(leaf, tally) for tally in reason.tallies[:4])
    tallies += "; …" * (len(reason.tallies) > 4)
    lines = "\n".join(map(escaped, instance_lines(reason, explanation.instances, 30)))
    return (
        f'<li><details data-marks="{escaped(json.dumps(_marks([reason])))}"><summary>{title} '
        f'<span class="quiet">{escaped(tallies)}</span></summary>'
        f"<pre>{lines}</pre></details></li>"
    )


def _deciding(root: Reason) -> Iterator[Reason]:
    """The leaves that give the query its value."""
    pending = [root]
    while pending:
        reason = pending.pop()
        children = reason.children
        if isinstance(reason.query, And | Or):
            children = tuple(child for child in children if child.holds == reason.holds)
        elif isinstance(reason.query, Implies) and reason.holds:
            children = children[1:] if children[0].holds else children[:1]
        pending += children
        if isinstance(reason.query, Leaf):
            yield reason


def _marks(leaves: Iterable[Reason]) -> dict[int, str]:
    tallies = [tally for leaf in leaves for tally in leaf.tallies]
    partners = (p for tally in tallies for partners in tally.satisfying.values() for p in partners)
    return (
        dict.fromkeys(partners, "partner")
        | {instance: "satisfies" for tally in tallies for instance in tally.satisfying}
        | {
            instance: "breaks"
            for tally in tallies
            if not tally.holds
            for instance in tally.breaking
        }
    )


def _variants(variants: Sequence[Variant], most: int) -> str:
    shown = first_page(variants, most)
    rest = plural(len(variants) - len(shown), "more variant")
    return "".join(map(_variant, shown)) + f'<p class="quiet">and {rest}</p>' * (
        len(shown) < len(variants)
    )


def _picture(trace: Drawable) -> str:
    return (
        f'<div class="picture"><div class="drawing" tabindex="0">{trace.to_svg()}</div><details>'
        f'<summary class="quiet">graph</summary>'
        f'<div class="drawing">{trace.to_svg(graph=True)}</div></details></div>'
    )


def _value(holds: bool) -> str:
    return (
        '<span class="value true">✓ true</span>'
        if holds
        else '<span class="value false">✗ false</span>'
    )


def _notes(notes: Iterable[str]) -> str:
    return "".join(f'<p class="note">{escaped(note)}</p>' for note in notes if note)
