"""The commands that generate queries and repeat the paper's evaluation."""

from pathlib import Path
from typing import Any

import click

from ..errors import PoqlError
from ..experiments.measurement import measure
from ..experiments.queries import generate_queries
from ..language.operators import OF_THE_PAPER
from ..language.semantics import named
from ..library.log import read_log, refuse_input
from ..text import visible
from . import options
from .console import note, show

_SHAPE = ("count", "semantics", "seed", "leaves", "operators", "sets", "cardinalities", "max_k")


def _range(context: click.Context, option: click.Parameter, text: str) -> tuple[int, int]:
    least, _, most = text.partition("-")
    try:
        return int(least), int(most or least)
    except ValueError:
        raise click.BadParameter("give a number, or a range such as 1-8") from None


def _defaulted(*names: str, **settings: Any) -> Any:
    return click.option(*names, show_default=True, **settings)


_generating = options.together(
    _defaulted(
        "--count", type=click.IntRange(1), default=1000, metavar="N", help="Queries for each log."
    ),
    _defaulted("--seed", default=0, metavar="N", help="The same seed gives the same queries."),
    _defaulted(
        "--leaves", default="1-8", metavar="N[-M]", callback=_range, help="Leaves in a query."
    ),
    _defaulted(
        "--operators", default=",".join(OF_THE_PAPER), metavar="LIST", help="Operators to use."
    ),
    _defaulted("--sets", default=0.3, metavar="CHANCE", help="That a leaf has a set."),
    _defaulted("--cardinalities", default=0.5, metavar="CHANCE", help="That a leaf has one."),
    _defaulted("--max-k", default=5, metavar="K", help="The largest k of a cardinality."),
    options.semantics,
    options.reading,
)


@click.command()
@click.argument("log")
@_generating
def generate(log: str, **given: Any) -> None:
    """Print random queries that some but not all cases of LOG satisfy, one a line."""
    shape = {name: given.pop(name) for name in _SHAPE}
    texts = list(map(str, generate_queries(read_log(log, **given), **shape)))
    if list(map(visible, texts)) != texts:
        raise PoqlError(
            "a label has control characters, so it cannot go on a line; use generate_queries"
        )
    show("\n".join(texts))


@click.command()
@click.argument("logs", metavar="LOG...", nargs=-1, required=True)
@click.option("--output", "-o", metavar="DIR", required=True, help="The folder for the results.")
@options.engine
@_generating
def experiment(logs: tuple[str, ...], output: str, engine: str, order: str, **given: Any) -> None:
    """Repeat the paper's evaluation: time random queries with and without early termination.

    Writes measurements.csv, logs.csv, summary.md and three figures.
    """
    from ..experiments.report import write_report
    from ..sources.table import distinct

    shape = {name: given.pop(name) for name in _SHAPE}
    meaning, directory = named(shape["semantics"]).on(engine, order), Path(output)
    directory.mkdir(parents=True, exist_ok=True)
    names = distinct(Path(path).name for path in logs)
    loaded = {name: read_log(path, **given) for name, path in zip(names, logs, strict=True)}
    measured = {}
    for name, log in loaded.items():
        for table in ("measurements.csv", "logs.csv"):
            refuse_input(log, directory / table)
        try:
            queries = generate_queries(log, **shape)
        except PoqlError as error:
            raise PoqlError(f"{name}: {error}") from None
        measured[name] = list(measure(name, log, queries, meaning))
    sizes = {name: (len(log), len(log.variants)) for name, log in loaded.items()}
    show(write_report(directory, sizes, measured, meaning))
    note(f"wrote the measurements and figures to {visible(output)}")
