"""The commands that query and describe a log."""

import json
import shutil
import sys
from functools import partial
from typing import Any

import click

from .. import progress
from ..errors import warn
from ..language.parser import parse
from ..language.semantics import AnySemantics
from ..library.log import Result, engine_of, read_log, to_asp
from ..library.query_file import QueryLine, read_queries
from ..notes import as_json
from ..text import plural, visible, visible_lines
from ..views.layout.listing import SORTS
from ..views.text import terminal
from ..views.wording.summary import sizes
from . import options
from .console import note, show
from .notes_option import notes_option, show_notes


@click.command()
@click.argument("log")
@click.argument("text", metavar="[QUERY]", required=False)
@click.option("--queries", metavar="FILE", help="Answer each line of a file instead of QUERY.")
@options.semantics
@options.engine
@options.output_format("ids")
@click.option("--top", type=click.IntRange(0), metavar="N", help="Show N variants.  [default: 5]")
@click.option("--sort", type=click.Choice(SORTS), default=SORTS[0], help="Which variants go first.")
@click.option("--hide", metavar="ACTIVITY", multiple=True, help="Leave it out of the variants.")
@click.option("--fold/--no-fold", default=True, help="Fold what the query does not speak of.")
@click.option("--group", is_flag=True, help="Merge variants that the query sees alike.")
@click.option("--by", metavar="ATTRIBUTE", help="Count the matches for each value of the cases.")
@click.option("--invert", is_flag=True, help="Select the cases that do not match.")
@options.output(
    "Write the cases to .xes or .csv (or either .gz) or .parquet; or a report to .html.",
    ".html",
    "",
)
@click.option(
    "--early-termination/--no-early-termination",
    default=True,
    help="Skip leaves that cannot matter.",
)
@notes_option
@options.reading
def query(
    log: str,
    text: str | None,
    queries: str | None,
    semantics: AnySemantics,
    engine: str,
    order: str,
    form: str,
    top: int | None,
    sort: str,
    hide: tuple[str, ...],
    fold: bool,
    group: bool,
    by: str | None,
    invert: bool,
    output: str | None,
    early_termination: bool,
    notes: bool,
    **reading: Any,
) -> None:
    """Find the cases of LOG that satisfy QUERY.

    LOG is XES, MXML, CSV or TSV (also gzipped or zipped), Parquet or xlsx; or a folder
    or glob of Parquet or CSV parts; or - for standard input.

    \b
      poql query loans.csv "'DC' isC >= 2 AND 'RIP' isP 'RIT'"
      poql query loans.csv "'DM' isE" --invert --output open.xes
    """
    if (text is None) == (queries is None):
        raise click.UsageError("give either a QUERY or --queries FILE")
    if queries and (output or form == "ids"):
        raise click.UsageError("--output and --format ids take one QUERY, not --queries")
    if by is not None and form == "ids":
        raise click.UsageError("--by prints a table, which --format ids has no place for")
    if queries == log == "-":
        raise click.UsageError("standard input can give the log or the queries, but not both")
    asked = read_queries(queries) if text is None else [QueryLine(1, text, parse(text))]
    loaded = read_log(log, **reading)
    for number, (_, written, parsed) in enumerate(progress.track("Querying", asked)):
        if invert:
            written, parsed = str(~parsed), ~parsed
        result = loaded.query(
            parsed, semantics, early_termination=early_termination, engine=engine, order=order
        )
        view = partial(
            result.view, sort=sort, hide=hide, fold=fold, group=group, by=by, notes=notes
        )
        groups = [] if by is None else result._groups(by)  # a wrong name stops it before it writes
        if output is not None:
            (view() if output.lower().endswith(".html") else result).write(output)
            note(f"wrote {plural(len(result), 'case')} to {visible(output)}")
        if form != "text" and notes:
            show_notes(result.notes)
        if form == "json":
            counts = {"cases": len(result), "variants": len(result.variants)}
            divided = {} if by is None else {"by": [each._asdict() for each in groups]}
            answer = {"query": written, **counts, "case_ids": result.case_ids, **divided}
            show(json.dumps(answer | ({"notes": as_json(result.notes)} if notes else {})))
        elif form == "ids":
            _show_ids(result)
        else:
            show("\n" * bool(number) + view(top=top)._text(terminal.wants_colour()))


def _show_ids(result: Result) -> None:
    ids = list(map(visible, result.case_ids))
    if ids != result.case_ids:
        warn(["control characters in case ids are shown escaped; --format json has them exactly"])
    if ids:
        show("\n".join(ids))


@click.command()
@click.argument("log")
@options.output_format()
@options.reading
def info(log: str, form: str, **reading: Any) -> None:
    """Count what LOG holds, list its attributes, and show how it was read."""
    loaded = read_log(log, **reading)
    contents, attributes = engine_of(loaded).contents, loaded.attributes
    if form == "json":
        described = {name: each._asdict() for name, each in attributes.items()}
        sheet = {"sheet": contents.report.sheet} if contents.report.sheet else {}
        read = {"tied": contents.report.tied, **sheet}
        show(json.dumps({**sizes(contents), **read, "attributes": described}))
    else:
        show(terminal.info(contents, attributes, shutil.get_terminal_size().columns))


@click.command("compile")
@click.argument("text", metavar="QUERY")
@click.option("--log", metavar="LOG", help="Include this log as facts.")
@options.semantics
@options.order
@options.reading
def compile_(
    text: str, log: str | None, semantics: AnySemantics, order: str, **reading: Any
) -> None:
    """Print QUERY as a program for plain clingo.

    \b
      poql compile "'DC' isDF 'DM'" --log loans.csv | python -m clingo
    """
    parsed = parse(text)
    loaded = None if log is None else read_log(log, **reading)
    program = to_asp(parsed, loaded, semantics, order=order).rstrip()
    # clingo's strings have no escapes for control characters, so only a terminal gets ours.
    show(visible_lines(program) if sys.stdout.isatty() else program)
