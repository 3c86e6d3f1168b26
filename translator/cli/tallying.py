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
from ..traces.tallies import Spread, Tally
from ..views.text.spreads import tally_text
from . import options
from .console import show

_shared = options.together(
    click.option("--where", metavar="QUERY", help="Keep to the cases that match."),
    click.option(
        "--by",
        metavar="NAME",
        multiple=True,
        help="Also for each value of the instance or its case. May be repeated.",
    ),
    options.semantics,
    options.output_format(),
    options.reading,
)


@click.command()
@click.argument("log")
@click.argument("text", metavar="SELECTOR")
@click.option("--measure", metavar="ATTRIBUTE", help="Give figures of it, not of the duration.")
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
    semantics: AnySemantics,
    form: str,
    measure: str | None = None,
    **reading: Any,
) -> None:
    kept = None if where is None else parse(where)
    inquiry = inquiry_of(read_log(log, **reading), sought, semantics, kept)
    tally = inquiry.tally(by, measure)
    warn(tally.warnings)
    if form == "json":
        show(json.dumps(asked | _as_json(tally)))
    else:
        show(tally_text(f"{sought}" if kept is None else f"{sought} where {kept}", tally))


def _as_json(tally: Tally) -> dict[str, Any]:
    def figures(spread: Spread) -> dict[str, Any]:
        return dict(zip(("count", *Spread._fields[1:]), spread, strict=True))

    groups = [
        {"value": values if len(values) > 1 else values[0], **figures(spread)}
        for values, spread in tally.groups.items()
    ]
    return figures(tally.whole) | ({"by": groups} if tally.by else {})
