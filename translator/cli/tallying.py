"""The commands whose answer is instances: `instances`, and `gaps`, which adds their partners."""

import json
from collections.abc import Sequence
from typing import Any

import click

from ..errors import warn
from ..language.parser import parse
from ..language.semantics import AnySemantics
from ..language.sought import Sought
from ..library.log import inquiry_of, read_log
from ..notes import as_json
from ..text import plural, visible
from ..traces.tallies import Figures, Spread
from ..views.text.spreads import tally_text
from . import options
from .console import note, show
from .notes_option import notes_option, show_notes


def _file_name(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
    if path is not None:  # a slip in the name should show before the long work
        from ..writing.instance_rows import check_name

        check_name(path)
    return path


_shared = options.together(
    click.option("--where", metavar="QUERY", help="Keep to the cases that match."),
    click.option(
        "--by",
        metavar="NAME",
        multiple=True,
        help="Also for each value of the instance or its case. May be repeated.",
    ),
    click.option(
        "--output",
        "-o",
        metavar="FILE",
        callback=_file_name,
        help="Write a row for each to .csv (or .csv.gz) or .parquet.",
    ),
    click.option(
        "--attribute",
        "attributes",
        metavar="NAME",
        multiple=True,
        help="Add a column to --output. May be repeated.",
    ),
    options.semantics,
    options.output_format(),
    notes_option,
    options.reading,
)


@click.command()
@click.argument("log")
@click.argument("text", metavar="SELECTOR")
@click.option("--measure", metavar="ATTRIBUTE", help="Measure it instead of the duration.")
@_shared
def instances(text: str, **given: Any) -> None:
    """Count and measure the instances that SELECTOR picks.

    \b
      poql instances loans.csv "'DC'" --by clerk --by "weekday(start)"
      poql instances loans.csv "'DM'[NOT isEP 'CA']" --output unassessed.csv
    """
    _answer(Sought.instances(text), {"selector": text}, **given)


@click.command()
@click.argument("log")
@click.argument("text", metavar="LEAF")
@_shared
def gaps(text: str, **given: Any) -> None:
    """Measure the time from each instance that satisfies LEAF to its nearest partner.

    \b
      poql gaps loans.csv "'CRR' isEF 'DM'" --by channel
    """
    _answer(Sought.gaps(text), {"query": text}, **given)


def _answer(
    sought: Sought,
    asked: dict[str, str],
    log: str,
    where: str | None,
    by: Sequence[str],
    output: str | None,
    attributes: Sequence[str],
    semantics: AnySemantics,
    form: str,
    notes: bool,
    measure: str | None = None,
    **reading: Any,
) -> None:
    if attributes and output is None:
        raise click.UsageError("--attribute adds a column to --output, which is not given")
    kept = None if where is None else parse(where)
    inquiry = inquiry_of(read_log(log, **reading), sought, semantics, kept)
    tally = inquiry.tally(by, measure)
    warn(tally.warnings)
    if output is not None:
        inquiry.write(output, [*attributes, *filter(None, [measure])], tally.by)
        rows = plural(tally.whole.instances, "gap" if tally.of_gaps else "instance")
        note(f"wrote {rows} to {visible(output)}")
    found = inquiry.notes(tally) if notes else []
    if form == "json":
        show_notes(found)
        show(json.dumps(asked | _as_json(tally) | ({"notes": as_json(found)} if notes else {})))
    else:
        show(tally_text(f"{sought}" if kept is None else f"{sought} where {kept}", tally, found))


def _as_json(tally: Figures) -> dict[str, Any]:
    def figures(spread: Spread) -> dict[str, Any]:
        return dict(zip(("count", *Spread._fields[1:]), spread, strict=True))

    groups = [
        {"value": values if len(values) > 1 else values[0], **figures(spread)}
        for values, spread in tally.groups.items()
    ]
    divided = {"divided_by": [each._asdict() for each in tally.by], "by": groups}
    return figures(tally.whole) | (divided if tally.by else {})
