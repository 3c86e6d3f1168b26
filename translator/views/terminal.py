"""Results and logs as plain text. Whatever comes from a log or a query is made visible first."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from ..text import plural, shortened, visible
from ..traces.contents import Contents
from .structure import written
from .summary import Summary, shown_variants, sizes, vacuity

_VARIANT_LENGTH = 600


def summary(result: Summary, top: int, width: int) -> str:
    cases, total = int(result.counts.sum()), int(result.log.counts.sum())
    variants, share = shown_variants(result.counts), f" ({cases / total:.1%})" if total else ""
    lines = [
        visible(shortened(str(result.query), 1000)),
        f"{cases:,} of {plural(total, 'case')} match{share}, "
        f"in {len(variants):,} of {plural(len(result.log.counts), 'variant')}.",
    ]
    if note := vacuity(result):
        lines.append(f"Note: {note}")
    if variants[:top]:
        lines += ["", "  cases  variant (→ then, ‖ in parallel)"]
        lines += _variants(result, variants, top, width)
    return "\n".join(lines)


def _variants(result: Summary, variants: Sequence[int], top: int, width: int) -> Iterable[str]:
    traces = [result.log.variants.spans(variant) for variant in variants[:top]]
    texts = list(map(written, traces))
    for variant, spans, text in zip(variants, traces, texts, strict=False):
        if len(text) > _VARIANT_LENGTH:
            text = f"{shortened(text, _VARIANT_LENGTH)} ({plural(len(spans), 'instance')})"
        yield f"{result.counts[variant]:>7,}  " + ("\n" + " " * 9).join(_wrapped(text, width - 9))
    if len(variants) > top:
        yield f"{'':9}and {plural(len(variants) - top, 'more variant')}"
    if any("[" in text for text in texts):
        yield f"{'':9}In [ ], numbers are steps in time: instances that share one overlap."


def _wrapped(text: str, width: int) -> list[str]:
    """Break lines before an arrow or a bar, so that labels stay whole."""
    lines = [""]
    for piece in re.split(r"(?= [→‖] )|(?<=\d,)", text):
        if lines[-1] and len(lines[-1] + piece) > width:
            lines.append(piece.lstrip())
        else:
            lines[-1] += piece
    return lines


def info(log: Contents) -> str:
    report = log.report
    sections = {
        "": {
            name: f"{count:,}" for name, count in ({"events": report.events} | sizes(log)).items()
        },
        f"Read as {report.format}": report.columns | {"times": report.time_format},
        "Events that made no instance": {why: f"{n:,}" for why, n in report.ignored.items()},
    }
    blocks = []
    for title, rows in sections.items():
        width = max((len(visible(name)) for name in rows), default=0)
        lines = [
            f"{'  ' * bool(title)}{visible(name):{width}}  {visible(text)}"
            for name, text in rows.items()
        ]
        blocks += ["\n".join(filter(None, [title, *lines]))] if rows else []
    by_count = sorted(log.activities.items(), key=lambda item: -item[1])
    rows_of_labels = [f"  {count:>9,}  {visible(label)}" for label, count in by_count]
    return "\n\n".join([*blocks, "\n".join(["Instances of each activity", *rows_of_labels])])
