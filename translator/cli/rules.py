"""The commands that mine, check and learn rules."""

import json
from typing import Any

import click

from ..library import rules
from ..library.log import read_log
from . import options
from .console import show

_SHARE = click.FloatRange(0, 1)
_LINES = 1000  # of JSON, printed at a time


@click.command()
@click.argument("log")
@click.argument("text", metavar="PATTERN")
@click.option("--min-support", type=_SHARE, default=0, metavar="SHARE", help="Of all cases.")
@click.option("--min-confidence", type=_SHARE, default=0, metavar="SHARE", help="Of the activated.")
@click.option("--top", type=click.IntRange(0), metavar="N", help="Only the N best.  [text: 20]")
@click.option("--reduce", is_flag=True, help="Drop each rule that the kept ones imply.")
@options.semantics
@options.output_format()
@options.reading
def mine(
    log: str,
    text: str,
    min_support: float,
    min_confidence: float,
    top: int | None,
    reduce: bool,
    semantics: str,
    form: str,
    **reading: Any,
) -> None:
    """Try each activity of LOG in the place of each open label of PATTERN, best first.

    \b
      poql mine loans.csv "'DC' isEF ?x"
      poql mine loans.csv "?x isEF ?y" --min-confidence 0.95 --reduce
    """
    pattern = rules.as_pattern(text)
    least = {"min_support": min_support, "min_confidence": min_confidence}
    _show(read_log(log, **reading).mine(pattern, semantics, **least, top=top, reduce=reduce), form)


def _show(found: rules.Rows[Any], form: str) -> None:
    if form == "text":
        show(repr(found))
        return
    for first in range(0, len(found), _LINES):
        show("\n".join(json.dumps(found._record(row)) for row in found[first : first + _LINES]))
