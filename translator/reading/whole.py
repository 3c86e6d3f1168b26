"""Reading a log that fits in one table: format, columns, conventions, instances, variants."""

from dataclasses import replace
from typing import NamedTuple

import polars as pl

from ..errors import naming
from ..sources.source import Source
from ..sources.table import CASE, Table, joined
from ..traces.contents import Contents
from . import assembly, columns
from .events import Convention, Losses, Survey, by_role, timed
from .read_options import Options


class Interpreted(NamedTuple):
    convention: Convention
    events: pl.DataFrame
    losses: Losses


def load(source: Source, options: Options) -> Contents:
    with naming(source.name):
        table = joined(source.tables(columns.request(options)))
        convention, events, losses = interpret(table, options)
        if table.cases is None:
            case_ids = events["case"].unique(maintain_order=True)
        else:
            case_ids = pl.Series(table.cases, dtype=pl.String)
        total, notices, sheet = len(table.frame), table.notices, table.sheet
        del table  # its text is the larger part of what is in memory
        bucket, tally = assembly.build(events, convention, case_ids)
    report = assembly.report(source.format, convention, total, tally, losses, notices)
    return Contents.of(bucket, replace(report, sheet=sheet))


def interpret(table: Table, options: Options) -> Interpreted:
    if table.cases is not None:
        options = options | {"case": CASE}
    roles = columns.choose(table, options)
    raw = by_role(table, roles, options)
    convention = Survey.of(table, raw, roles, options).settle(roles, options)
    return Interpreted(convention, *timed(raw, convention, table.place))
