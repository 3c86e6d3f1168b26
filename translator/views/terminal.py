"""Results and logs as plain text. Whatever comes from a log or a query is made visible first."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ..text import listed, plural, quoted, shortened, visible

if TYPE_CHECKING:
    from ..library.log import Log
    from ..library.result import Result, Variant

_VARIANT_LENGTH = 600


def headline(result: Result) -> str:
    variants, cases = plural(len(result.log.variants), "variant"), plural(len(result.log), "case")
    return f"{len(result.variants):,} of {variants}, {len(result):,} of {cases}"


def vacuity(result: Result) -> str:
    """What to tell a user about matches that are owed to an absent activity."""
    cases, labels = result.vacuous
    if not cases:
        return ""
    lacking = (
        f"have no {quoted(labels[0])}" if len(labels) == 1 else f"lack one of {listed(labels, 5)}"
    )
    remedy = " ".join(f"AND {quoted(label)} isC" for label in labels[:5])
    return (
        f"{cases:,} of these cases match only because they {lacking}, so that a leaf about every "
        f"such instance is true. To exclude them, add {remedy}, or use the cortado semantics."
    )


def summary(result: Result, top: int, width: int) -> str:
    share = f" ({len(result) / len(result.log):.1%})" if len(result.log) else ""
    lines = [
        visible(shortened(str(result.query), 1000)),
        f"{len(result):,} of {plural(len(result.log), 'case')} match{share}, "
        f"in {len(result.variants):,} of {plural(len(result.log.variants), 'variant')}.",
    ]
    if note := vacuity(result):
        lines.append(f"Note: {note}")
    if result.variants[:top]:
        lines += [
            "",
            "  cases  variant (→ then, ‖ in parallel)",
            *_variants(result.variants, top, width),
        ]
    return "\n".join(lines)


def _variants(variants: Sequence[Variant], top: int, width: int) -> Iterable[str]:
    texts = [str(variant) for variant in variants[:top]]
    for variant, text in zip(variants, texts, strict=False):
        if len(text) > _VARIANT_LENGTH:
            text = f"{shortened(text, _VARIANT_LENGTH)} ({plural(len(variant.spans), 'instance')})"
        yield f"{variant.count:>7,}  " + ("\n" + " " * 9).join(_wrapped(text, width - 9))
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


def counts(log: Log) -> dict[str, int]:
    activities = log.activities
    return {
        "cases": len(log),
        "instances": sum(activities.values()),
        "variants": len(log.variants),
        "activities": len(activities),
    }


def info(log: Log) -> str:
    report = log.report
    sections = {
        "": {
            name: f"{count:,}" for name, count in ({"events": report.events} | counts(log)).items()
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
