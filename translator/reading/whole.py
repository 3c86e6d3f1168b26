"""Reading a log that fits in one table: format, columns, conventions, instances, variants."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import polars as pl

from ..errors import LogError
from ..sources import log_file as formats
from ..sources.file import Source
from ..sources.table import CASE, Table
from ..traces.contents import Contents
from . import columns, instances
from .events import Convention, Losses, Survey, by_role, timed
from .options import Options


class Interpreted(NamedTuple):
    convention: Convention
    events: pl.DataFrame
    losses: Losses


def load(data: Any, options: Options) -> Contents:
    with naming(name_of(data)):
        kind = formats.format_of(data)
        table = formats.whole(data, kind, options, columns.wanted_by(options))
        convention, events, losses = interpret(table, options)
        if table.cases is None:
            case_ids = events["case"].unique(maintain_order=True)
        else:
            case_ids = pl.Series(table.cases, dtype=pl.String)
        total, notices = len(table.frame), table.notices
        del table  # its text is the larger part of what is in memory
        variants, counts, cases, ignored = instances.build(events, convention, case_ids)
    report = instances.report(kind, convention, total, ignored, losses, notices)
    return Contents(variants, counts, cases, report)


def interpret(table: Table, options: Options) -> Interpreted:
    if table.cases is not None:
        options = options | {"case": CASE}
    roles = columns.choose(table, options)
    raw = by_role(table.frame, roles)
    convention = Survey.of(raw, table.frame).settle(table.columns, roles, options)
    return Interpreted(convention, *timed(raw, convention, table.place))


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the name of a file in front of whatever goes wrong with it."""
    try:
        yield
    except LogError as error:
        raise LogError(f"{name}: {error}" if name else str(error)) from None


def name_of(data: Any) -> str:
    return data.name if isinstance(data, Source) else ""
