"""Options that several commands share."""

from collections.abc import Callable
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

import click

from ..language.semantics import ENGINES, ORDERS, SEMANTICS, AnySemantics
from ..library.own_semantics import Semantics
from ..reading.read_options import DECIMALS, GRANULARITIES, TIES

Command = TypeVar("Command", bound=Callable[..., Any])


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: reduce(lambda inner, option: option(inner), reversed(options), command)


def _keep_files(context: click.Context, option: click.Parameter, files: tuple[str, ...]) -> None:
    context.meta["poql.asp"] = files


def _with_files(context: click.Context, option: click.Parameter, name: str) -> AnySemantics:
    return Semantics(name, files=files) if (files := context.meta["poql.asp"]) else name


semantics = together(
    click.option(
        "--semantics",
        type=click.Choice(list(SEMANTICS)),
        default="paper",
        show_default=True,
        callback=_with_files,
        help="In cortado, 'A' isDF 'B' needs an A, and nothing is parallel to itself.",
    ),
    click.option(
        "--asp",
        metavar="FILE",
        multiple=True,
        is_eager=True,
        expose_value=False,
        callback=_keep_files,
        help="Rules of your own, whose predicates a query names with @. May be repeated.",
    ),
)
"""Both reach a command as one argument."""

order = click.option(
    "--order",
    type=click.Choice(ORDERS),
    default="auto",
    help="How the program encodes the order; auto is definitional unless traces are too long.",
)

engine = together(
    click.option(
        "--engine",
        type=click.Choice(ENGINES),
        default=ENGINES[0],
        show_default=True,
        help="program solves the text that poql compile prints.",
    ),
    order,
)


def output_format(*others: str) -> Callable[[Command], Command]:
    choices = click.Choice(["text", *others, "json"])
    return click.option("--format", "form", type=choices, default="text", help="What to print.")


def output(purpose: str, *other_endings: str) -> Callable[[Command], Command]:
    def check(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
        # A slip in the name should show before the long work, not after it.
        if path is not None and not (
            Path(path).suffix.lower() in other_endings or Path(path).is_dir()
        ):
            from ..writing.output import format_of

            format_of(path)
        return path

    return click.option("--output", "-o", metavar="FILE", callback=check, help=purpose)


def _mapping(
    context: click.Context, option: click.Parameter, given: tuple[str, ...]
) -> dict[str, str]:
    pairs = [pair.rpartition("=") for text in given for pair in text.split(",")]
    if not all(word for word, _, _ in pairs):
        raise click.BadParameter("write it as WORD=start or WORD=complete")
    return {word: meaning.strip() for word, _, meaning in pairs}


_READING = [
    click.option("--activity", metavar="COLUMN", help="The column of labels; A+B joins two."),
    click.option("--start", metavar="COLUMN", help="The column of start times; '' for none."),
    click.option("--complete", metavar="COLUMN", help="The column of completion times."),
    click.option("--lifecycle", metavar="COLUMN", help="The column of transitions; '' for none."),
    click.option("--instance", metavar="COLUMN", help="The column that ties a start to its end."),
    click.option("--classifier", metavar="NAME", help="Take labels from this XES classifier."),
    click.option(
        "--lifecycle-map",
        metavar="WORD=MEANING",
        multiple=True,
        callback=_mapping,
        help="Read a lifecycle word as start, complete, abort or ignore. May be repeated.",
    ),
    click.option(
        "--time-format",
        metavar="FORMAT",
        help="A strptime format such as '%d/%m/%Y %H:%M', or excel for Excel's days.",
    ),
    click.option("--day-first", is_flag=True, help="01/02/2024 is in February."),
    click.option("--month-first", is_flag=True, help="01/02/2024 is in January."),
    click.option("--timezone", metavar="ZONE", help="For times with no offset.  [default: UTC]"),
    click.option("--granularity", type=click.Choice(list(GRANULARITIES)), help="Truncate times."),
    click.option(
        "--ties",
        type=click.Choice(TIES),
        help="If one instance completes as another starts, touching orders them unless both take "
        "no time, and rows orders those too.  [default: parallel]",
    ),
    click.option("--encoding", metavar="NAME", help="The text encoding, if not detected."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    click.option(
        "--missing",
        metavar="WORD",
        multiple=True,
        callback=lambda context, option, words: words or None,
        help="A word that means no value, such as NULL; '' if there is none. May be repeated.",
    ),
    click.option(
        "--decimal",
        type=click.Choice(list(DECIMALS)),
        help="The decimal mark of numbers in text: with point, 1,200 is twelve hundred.",
    ),
    click.option("--skip-invalid", is_flag=True, help="Drop bad rows, and say how many."),
    click.option(
        "--scheduler", metavar="ADDRESS", help="Use this Dask cluster, or 'local' for one here."
    ),
    click.option(
        "--cache/--no-cache", default=True, help="Keep what was read on disk, for next time."
    ),
]


def reading_with(case_flag: str) -> Callable[[Command], Command]:
    """The options for reading a log, which are the keywords of `read_log`."""
    return together(
        click.option(case_flag, "case", metavar="COLUMN", help="The column of case ids."), *_READING
    )


reading = reading_with("--case")
