"""Cases as a table in pm4py's column names, which says outright what options had settled."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
import polars as pl

from ..reading.attributes import cells
from ..reading.columns import STANDARD, recognise
from ..reading.events import Convention, as_text
from ..reading.time import times
from ..reading.time.time_formats import NUMBER
from ..sources.table import FAULT, ROW, distinct
from ..traces.cases import Bucket, Pick
from ..traces.spans import Traces

DISPLACED = "original:"
"""Goes in front of the name of a column that must not be taken for a role when it is read back."""

Schema = dict[str, pl.DataType]


class Share(NamedTuple):
    """Whole cases on their way to a file."""

    frame: pl.DataFrame
    """A row for each event, case by case and in time order. ROW is where the case began."""
    case_ids: pl.Series
    traces: Traces
    """What the log holds for those cases, and so what reading them back must give."""


def share(
    attributes: pl.DataFrame,
    events: pl.DataFrame,
    bucket: Bucket,
    pick: Pick,
    convention: Convention,
    dates: bool,
) -> Share:
    """The events of a bucket's picked cases, which have their `attributes` row for row.

    With `dates`, plain numbers become dates too, since XES has no other kind of time.
    """
    start, complete = (
        times.truncated(events[role].struct.unnest(), convention.options)
        for role in ("start", "complete")
    )
    start = start.clear(len(start)) if convention.meanings else start
    began = events.select(pl.col(ROW).min().over("case")).to_series()
    order = np.lexsort((*times.ranks(start, complete), began.to_numpy()))  # ties keep their order

    roles = {r: events[r] for r in convention.roles if r != "start" or not convention.meanings}
    given = {role: attributes.get_column(convention.roles[role][0], default=None) for role in roles}
    altered = set()
    if "lifecycle" in roles:
        roles["lifecycle"] = _words(events["lifecycle"], given["lifecycle"], convention.meanings)
    for role, instants in _instants(start, complete, convention, dates).items():
        if role in roles:
            original, missing = given[role], start["second"].is_null() & (role == "start")
            if convention.written.family == NUMBER and not dates:
                roles[role] = _filled(original, given["complete"], missing)
            else:
                roles[role] = times.as_dates(instants)
            if missing.any() or _says_more(original, convention, dates):
                altered.add(role)

    rest = {column.name: column for column in attributes if column.name not in (ROW, FAULT)}
    for role, column in roles.items():
        if convention.roles[role] == (name := STANDARD[role],) and name in rest:
            same = role in ("start", "complete") or as_text(rest[name]).equals(column)
            if same and role not in altered:
                del rest[name]
    others = (DISPLACED + name if _competes(name, roles) else name for name in rest)
    names = [*map(STANDARD.get, roles), *others, ROW]
    columns = (*roles.values(), *map(cells.storable, rest.values()), began)
    frame = pl.DataFrame(dict(zip(distinct(map(str, names)), columns, strict=True)))
    cases, _ = bucket.select(pick)
    case_ids = pl.Series(cases.names.tolist(), dtype=pl.String)
    return Share(frame[order], case_ids, bucket.variants.take(cases.variant))


def _competes(name: str, roles: Collection[str]) -> bool:
    """Whether a column has a standard name, or would fill a role that the log leaves open."""
    role, tier = recognise(name) or (None, None)
    return role is not None and (role not in roles or tier == 0)


def _words(words: pl.Series, given: pl.Series | None, meanings: dict[str, str]) -> pl.Series:
    """Lifecycle words as they were written, unless they mean something else than they say."""
    changed = {word: means for word, means in meanings.items() if word != means}
    column = words.replace_strict(changed, default=None, return_dtype=pl.String)
    column = column if given is None else column.fill_null(as_text(given).alias(""))
    return column.fill_null(words.replace("", None))


def _instants(
    start: pl.DataFrame, complete: pl.DataFrame, convention: Convention, dates: bool
) -> dict[str, pl.DataFrame]:
    """A missing start becomes the completion: pm4py would put that instance last."""
    missing = start["second"].is_null()
    start = pl.DataFrame(complete[part.name].zip_with(missing, part) for part in start)
    if convention.written.family == NUMBER and dates:
        start, complete = times.within_calendar(start, complete)
    return {"start": start, "complete": complete}


def _filled(numbers: pl.Series | None, others: pl.Series | None, missing: pl.Series) -> pl.Series:
    if others is None:  # a document with no event has no column
        return pl.Series(dtype=pl.Int64)
    numbers = others if numbers is None else numbers
    if numbers.dtype != others.dtype and missing.any():
        numbers, others = numbers.cast(pl.String), others.cast(pl.String)
    return others.zip_with(missing, numbers) if missing.any() else numbers


def _says_more(original: pl.Series | None, convention: Convention, dates: bool) -> bool:
    """Whether times say more, or something else, than their instants in UTC."""
    if convention.written.family == NUMBER:
        return dates
    if convention.options.get("granularity") or convention.options.get("timezone"):
        return True
    return original is not None and cells.has_offsets(original)


def schema_of(share: Share) -> Schema:
    return dict(share.frame.schema)


def common(schemas: Iterable[Schema]) -> Schema:
    """Every column that any has; as text, where they differ on its type."""
    found: dict[str, set[pl.DataType]] = {}
    for schema in schemas:
        for name, kind in schema.items():
            found.setdefault(name, set()).update({kind} - {pl.Null()})
    return {name: kinds.pop() if len(kinds) == 1 else pl.String() for name, kinds in found.items()}


def conformed(share: Share, schema: Schema) -> Share:
    nothing = pl.Series().clear(len(share.frame))

    def column(name: str, kind: pl.DataType) -> pl.Series:
        values = share.frame.get_column(name, default=nothing)
        return cells.written(values) if kind == pl.String else values.cast(kind)

    return share._replace(frame=pl.DataFrame({n: column(n, kind) for n, kind in schema.items()}))


def finished(share: Share, aside: Collection[str]) -> pl.DataFrame:
    names = distinct(DISPLACED + n if n in aside else n for n in share.frame.columns)
    return pl.DataFrame(dict(zip(names, share.frame, strict=True)))
