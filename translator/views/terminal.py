"""Results and logs as plain text. Whatever comes from a log or a query is made visible first."""

from __future__ import annotations

import os
import sys

import numpy as np

from ..text import plural, shortened, visible
from ..traces.contents import Contents
from .lines import variant_lines
from .listing import Listing
from .summary import Summary, notes, sizes

VARIANTS = 5


def wants_colour() -> bool:
    """Whether standard output shows colours, and the user has not declined them (no-color.org)."""
    # Of the consoles of Windows, only the Terminal is sure to know the codes.
    able = os.environ.get("TERM") != "dumb" and (os.name != "nt" or "WT_SESSION" in os.environ)
    forced = bool(os.environ.get("FORCE_COLOR"))
    return not os.environ.get("NO_COLOR") and (forced or (able and sys.stdout.isatty()))


def summary(result: Summary, listing: Listing, top: int, width: int, colour: bool) -> str:
    cases, total = int(result.counts.sum()), int(result.log.counts.sum())
    variants, share = np.count_nonzero(result.counts), f" ({cases / total:.1%})" if total else ""
    lines = [
        visible(shortened(str(result.query), 1000)),
        f"{cases:,} of {plural(total, 'case')} match{share}, "
        f"in {variants:,} of {plural(len(result.log.counts), 'variant')}.",
        *(f"Note: {note}" for note in notes(result)),
    ]
    if variants and top:
        lines += ["", *variant_lines(listing, top, width, colour)]
    return "\n".join(lines)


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
