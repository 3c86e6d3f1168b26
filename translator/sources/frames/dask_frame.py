"""Dask frames. Each partition is a part."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from dask import delayed
from dask.dataframe import from_delayed

from ...traces.runner import Handle
from ..part import InParts, Part
from ..source import Request
from .frame import PandasFrame


@dataclass(eq=False)
class DaskFrame(InParts):
    frame: Any
    is_object = on_dask = True

    def parts(self, request: Request) -> list[Handle]:
        needed = [name for name in self.frame.columns if request.wanted(str(name))]
        others = [str(name) for name in self.frame.columns if name not in needed]
        partitions = self.frame[needed].to_delayed()
        return [delayed(_part)(number, each, others) for number, each in enumerate(partitions)]

    def cut(self, rows: Sequence[bytes], keeps: Callable[[int], bool]) -> Any:
        """Each row stays in the partition and place that it had."""
        frame = self.frame
        kept = [delayed(_taken)(*each) for each in zip(frame.to_delayed(), rows, strict=True)]
        return from_delayed(kept, meta=frame._meta, divisions=frame.divisions, verify_meta=False)


def _part(number: int, partition: Any, unloaded: list[str]) -> Part:
    return Part(number, f"partition {number}", PandasFrame(partition), dict.fromkeys(unloaded))


def _taken(partition: Any, bits: bytes) -> Any:
    return partition.take(np.flatnonzero(np.unpackbits(np.frombuffer(bits, np.uint8))))
