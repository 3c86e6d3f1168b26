"""The command that measures gaps."""

import json
from typing import Any

import click

from ..engine.results import measures
from ..errors import QueryError, warn
from ..language.needs import Need
from ..language.parser import parse
from ..language.semantics import named
from ..language.values import Name
from ..library.log import read_log
from ..text import shortened, visible
from ..views.text.spreads import gaps_text, spreads_text
from . import options
from .console import show


@click.command()
@click.argument("log")
@click.argument("text", metavar="LEAF")
@click.option("--by", metavar="ATTRIBUTE", help="Also for each value of the case or instance.")
@options.semantics
@options.output_format()
@options.reading
def gaps(log: str, text: str, by: str | None, semantics: str, form: str, **reading: Any) -> None:
    """Measure the time from each instance that satisfies LEAF to its nearest partner.

    \b
      poql gaps loans.csv "'CRR' isEF 'DM'" --by channel
    """
    leaf, engine = parse(text), read_log(log, **reading)._backing.engine
    asked = [] if by is None else [Need(Name.of(by), True, "text")]
    try:
        engine.bind(asked)
    except QueryError:  # it differs within a case, so it is the instance's
        asked = [asked[0]._replace(of_case=False)]
    found = measures.gaps(engine, leaf, named(semantics), asked)
    warn(found.warnings)
    spread, cases = measures.Spread.of(found.gaps), len(set(found.case_ids))
    rows = {} if by is None else measures.divided(found.values[0])
    spreads = {value: measures.Spread.of(found.gaps[own]) for value, own in rows.items()}
    if form == "json":
        groups = [{"value": value, **_figures(each)} for value, each in spreads.items()]
        whole = {"query": text, "cases": cases, **_figures(spread)}
        show(json.dumps(whole | ({} if by is None else {"by": groups})))
        return
    numeric, title = engine.contents.report.numeric, visible(shortened(str(leaf), 1000))
    show(gaps_text(title, spread, cases, found.gaps, numeric))
    if by is not None and spreads:
        show("\n" + spreads_text(by, spreads, numeric))


def _figures(spread: measures.Spread) -> dict[str, Any]:
    return dict(zip(("count", "median", "mean", "p90"), spread, strict=True))
