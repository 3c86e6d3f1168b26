"""The commands that mine, check and learn rules."""

import json
import sys
from itertools import islice
from typing import Any

import click

from ..language.parser import parse
from ..language.semantics import AnySemantics
from ..library import checks, mined
from ..library.learning import Learned
from ..library.log import read_log
from ..library.query_file import read_text
from ..library.rule_files import read_rules
from ..mining.learning.search import MAX_LEAVES
from ..notes import as_json
from ..text import visible
from . import options
from .console import note, show
from .notes_option import notes_option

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
    semantics: AnySemantics,
    form: str,
    **reading: Any,
) -> None:
    """Try each activity of LOG in the place of each open label of PATTERN, best first.

    \b
      poql mine loans.csv "'DC' isEF ?x"
      poql mine loans.csv "?x isEF ?y" --min-confidence 0.95 --reduce
    """
    pattern = mined.as_pattern(text)
    least = {"min_support": min_support, "min_confidence": min_confidence}
    _show(read_log(log, **reading).mine(pattern, semantics, **least, top=top, reduce=reduce), form)


@click.command()
@click.argument("paths", metavar="[LOG] RULES", nargs=-1)
@click.option("--rules-only", is_flag=True, help="Find contradictions and redundancy, with no log.")
@click.option("--timeout", type=float, metavar="SECONDS", help="For --rules-only.  [default: 60]")
@click.option("--output", "-o", metavar="FILE", help="Also write a report to this .html file.")
@click.option("--strict", is_flag=True, help="Exit with 3 if a rule has a note or a warning.")
@notes_option
@options.semantics
@options.engine
@options.output_format()
@options.reading
def check(
    paths: tuple[str, ...],
    rules_only: bool,
    timeout: float | None,
    output: str | None,
    strict: bool,
    notes: bool,
    semantics: AnySemantics,
    engine: str,
    order: str,
    form: str,
    **reading: Any,
) -> None:
    """Check LOG against RULES. Exit status 1 if a case breaks one.

    RULES is a file of queries, one a line, each named by a comment at its end; or a Declare model.

    \b
      poql check loans.csv loans.rules --output report.html
      poql check loans.csv loans.decl --ties rows
      poql check --rules-only loans.rules
    """
    if len(paths) != (1 if rules_only else 2):
        raise click.UsageError("give LOG and RULES; or --rules-only, and RULES alone")
    if paths == ("-", "-"):
        raise click.UsageError("standard input can give the log or the rules, but not both")
    if rules_only and (output is not None or strict):
        raise click.UsageError("--output and --strict go with a log, and not with --rules-only")
    if rules_only and (engine, order) != ("fast", "auto"):
        raise click.UsageError("--engine and --order go with a log, and not with --rules-only")
    if not rules_only and timeout is not None:
        raise click.UsageError("--timeout goes with --rules-only")
    asked = read_rules(paths[-1])
    if rules_only:
        limit = {} if timeout is None else {"timeout": timeout}
        review = checks.review_rules(asked, semantics, **limit)
        show(repr(review) if form == "text" else json.dumps(review._record()))
        sys.exit({True: 0, False: 1, None: 3}[review.consistent])
    if output is not None:
        checks.check_report_name(output, asked.source)
    checked = read_log(paths[0], **reading).check(asked, semantics, engine=engine, order=order)
    if output is not None:
        checked.write(output, notes=notes)
        note(f"wrote the report to {visible(output)}")
    _show_checked(checked, form, notes)
    if not checked.holds:
        sys.exit(1)
    if strict and (checked.warnings or (notes and any(rule.notes for rule in checked))):
        note("--strict: no rule is broken, but one has a note or a warning")
        sys.exit(3)


def _show_checked(checked: checks.Checked, form: str, notes: bool) -> None:
    if form == "text":
        show(checked._sheet(notes).text())
        return
    for rule in checked:
        noted = {"notes": as_json(rule.notes)} if notes else {}
        show(json.dumps(checked._record(rule) | noted))


@click.command()
@click.argument("log")
@click.option("--target", metavar="QUERY", help="The cases that satisfy this query.")
@click.option("--cases", metavar="FILE", help="Or those in this file, one id a line.")
@click.option(
    "--max-leaves", type=click.IntRange(1, MAX_LEAVES), default=3, show_default=True, metavar="N"
)
@click.option("--without", metavar="LABEL", multiple=True, help="Do not use it. May be repeated.")
@click.option("--holdout", type=float, default=0, metavar="FRACTION", help="Test on unseen cases.")
@click.option("--timeout", type=float, metavar="SECONDS", help="Then give the best so far.")
@options.semantics
@options.output_format()
@options.reading
def learn(
    log: str,
    target: str | None,
    cases: str | None,
    max_leaves: int,
    without: tuple[str, ...],
    holdout: float,
    timeout: float | None,
    semantics: AnySemantics,
    form: str,
    **reading: Any,
) -> None:
    """Find the control-flow queries that best tell some cases of LOG from the others.

    \b
      poql learn loans.csv --target "CASE[duration > 10d]" --holdout 0.2
      poql learn loans.csv --cases complaints.txt --without DM
    """
    if (target is None) == (cases is None):
        raise click.UsageError("give either --target QUERY or --cases FILE")
    if cases == log == "-":
        raise click.UsageError("standard input can give the log or the cases, but not both")
    query = None if target is None else parse(target)
    ids = None if cases is None else list(filter(None, read_text(cases).lines))
    printed: list[str] = []

    def show_new(lines: list[str]) -> None:
        if new := lines[len(printed) :]:
            show("\n".join(new))
            printed.extend(new)

    def show_rows(so_far: Learned) -> None:
        if form == "text":
            show_new(so_far._sheet()._replace(notes=()).text().split("\n"))
        else:
            show_new(list(map(json.dumps, so_far._records())))

    found = read_log(log, **reading).learn(
        query,
        semantics,
        cases=ids,
        max_leaves=max_leaves,
        without=without,
        holdout=holdout,
        timeout=timeout,
        on_size=show_rows,
    )
    if form == "text":
        show_new(repr(found).split("\n"))
    elif not found:
        note(f"note: {found._no_gain()[0]}")


def _show(found: mined.Rows[Any], form: str) -> None:
    if form == "text":
        show(repr(found))
        return
    lines = map(json.dumps, found._records())
    while some := list(islice(lines, _LINES)):
        show("\n".join(some))
