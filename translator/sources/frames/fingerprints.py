"""Noticing that an object was changed between two readings."""

import zlib
from dataclasses import dataclass, field

import polars as pl

from ...errors import LogError
from ..source import Request
from ..table import Table, is_own

CHANGED = "the log has changed since it was read; read it again"


@dataclass
class Fingerprints:
    """Each reading must find what the earlier ones found. Other columns may come and go."""

    in_order: bool = True
    """False if each reading may give the rows in another order."""
    _outline: tuple[list[str], int] | None = None
    _seen: dict[tuple[str, ...], int] = field(default_factory=dict)

    def checked(self, table: Table, request: Request) -> Table:
        known = sorted(name for name in table.columns if request.known([name]))
        outline = known, fingerprint(pl.DataFrame({"": table.cases}, {"": pl.String}))
        self._outline = self._outline or outline
        if outline != self._outline:
            raise LogError(CHANGED)
        loaded = tuple(sorted(name for name in table.frame.columns if not is_own(name)))
        for names in {*self._seen, loaded}:
            if set(names) <= set(loaded):
                columns = {str(n): table.frame[name] for n, name in enumerate(names)}
                found = fingerprint(pl.DataFrame(columns), self.in_order)
                if self._seen.setdefault(names, found) != found:
                    raise LogError(CHANGED)
            elif not set(names) <= set(table.columns):
                raise LogError(CHANGED)
        return table


def fingerprint(frame: pl.DataFrame, in_order: bool = True) -> int:
    """The same in every process. Categories and objects count by their text."""
    if frame.is_empty():
        return 0
    hashes = pl.DataFrame(map(_by_value, frame)).hash_rows().to_numpy()
    return zlib.crc32(hashes.data) if in_order else int(hashes.sum())


def _by_value(column: pl.Series) -> pl.Series:
    if column.dtype == pl.Object:
        return pl.Series(column.name, list(map(str, column)), pl.String)
    return column.cast(pl.String) if column.dtype == pl.Categorical else column
