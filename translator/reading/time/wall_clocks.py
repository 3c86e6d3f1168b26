"""What a log's times say beyond their instants. That of several parts adds up."""

from __future__ import annotations

from dataclasses import dataclass

import polars as pl


@dataclass(frozen=True)
class WallClocks:
    offsets: frozenset[int] = frozenset()
    at_midnight: bool = True
    fractional: bool = False
    unclear: int = 0
    """How many fall in an hour that their zone repeats or skips."""

    @staticmethod
    def of(times: pl.DataFrame) -> WallClocks:
        """Of what `times.instants` gives."""
        if times["second"].null_count() == len(times):
            return WallClocks()
        at_midnight = all(
            ((each["second"] + each["offset"]) % 86400 + each["nano"] == 0).all()
            for each in (times[:100], times)  # the first few nearly always settle it
        )
        offsets = frozenset(times["offset"].drop_nulls().unique())
        fractional = bool((times["nano"] != 0).any())
        return WallClocks(offsets, at_midnight, fractional, int(times["unclear"].sum()))

    def __add__(self, other: WallClocks) -> WallClocks:
        return WallClocks(
            self.offsets | other.offsets,
            self.at_midnight and other.at_midnight,
            self.fractional or other.fractional,
            self.unclear + other.unclear,
        )
