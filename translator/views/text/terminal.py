"""Results and logs as plain text. Whatever comes from a log or a query is made visible first."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping

from ...language.values import Name
from ...notes import Note
from ...text import listed, share, shortened, visible
from ...traces.attributes import Attribute
from ...traces.contents import Contents
from ..layout.listing import Listing
from ..wording.headline import headline_of
from ..wording.summary import Summary, sizes
from .lines import variant_lines
from .tables import table

VARIANTS = 5


def wants_colour() -> bool:
    """Whether standard output shows colours, and the user has not declined them (no-color.org)."""
    # Of the consoles of Windows, only the Terminal is sure to know the codes.
    able = os.environ.get("TERM") != "dumb" and (os.name != "nt" or "WT_SESSION" in os.environ)
    forced = bool(os.environ.get("FORCE_COLOR"))
    return not os.environ.get("NO_COLOR") and (forced or (able and sys.stdout.isatty()))


def summary(result: Summary, listing: Listing, top: int, width: int, colour: bool) -> str:
    lines = [
        visible(shortened(str(result.query), 1000)),
        f"{headline_of(result.counts, result.log.counts)}.",
        *note_lines(result.notes()),
    ]
    if result.counts.any() and top:
        lines += ["", *variant_lines(listing, top, width, colour)]
    return "\n".join(lines)


def note_lines(notes: Iterable[Note]) -> list[str]:
    return [f"Note: {note}" for note in notes]


def info(log: Contents, attributes: Mapping[str, Attribute], width: int) -> str:
    report = log.report
    counts = {"events": report.events} | sizes(log)
    by_count = sorted(log.activities.items(), key=lambda item: -item[1])
    tied = {
        f"with --ties {mode}": f"{n:,}" for mode, n in report.tied.items() if mode != report.ties
    }
    sheet = {"sheet": report.sheet} if report.sheet else {}
    sections = {
        "": _pairs({name: f"{count:,}" for name, count in counts.items()}),
        f"Read as {report.format}": _pairs(sheet | report.columns | {"times": report.time_format}),
        "Events that made no instance": _pairs(
            {why: f"{n:,}" for why, n in report.ignored.items()}
        ),
        "Cases whose order would change": _pairs(tied),
        "Instances of each activity": [f"{n:>9,}  {visible(label)}" for label, n in by_count],
        "Attributes of cases": _attributes(attributes, True, width - 2),
        "Attributes of instances": _attributes(attributes, False, width - 2),
    }
    return "\n\n".join(
        "\n  ".join([title, *lines]) if title else "\n".join(lines)
        for title, lines in sections.items()
        if lines
    )


def _attributes(attributes: Mapping[str, Attribute], of_case: bool, width: int) -> list[str]:
    """Only the values are cut: a name must stay whole, to be copied into a query."""
    rows = [
        [str(Name(name, backquoted=True)), each.kind, share(each.share), _samples(each)]
        for name, each in sorted(attributes.items(), key=lambda item: item[0].casefold())
        if each.of_case == of_case
    ]
    room = max(20, width - 20 - max((len(name) for name, *_ in rows), default=0))
    rows = [[*facts, shortened(values, room)] for *facts, values in rows]
    return table(["name", "kind", ">present", "commonest"], rows).split("\n") if rows else []


def _samples(attribute: Attribute) -> str:
    return listed(attribute.values) if attribute.kind == "text" else ", ".join(attribute.values)


def _pairs(rows: Mapping[str, str]) -> list[str]:
    width = max((len(visible(name)) for name in rows), default=0)
    return [f"{visible(name):{width}}  {visible(text)}" for name, text in rows.items()]
