"""A single table that is too large to hold at once. It is read as a log of one part.

In the cache, each bucket has an entry, and one more says how the log was read.
"""

from dataclasses import asdict
from typing import Any

import numpy as np

from ...errors import LogError
from ...traces.cases import Bucket
from ...traces.contents import Contents, Report
from .. import cache
from ..events import Convention
from ..read_options import Options
from ..time.time_formats import TimeFormat
from .parts import Parted
from .runners import InProcess

MOST_ROWS = 4_000_000
"""Up to here a table is read at once, which is quicker and takes about 400 bytes a row."""


def store(key: str, contents: Contents, parted: Parted) -> None:
    sizes = np.diff(contents.variants.offsets)
    of_variants = sum(24 * sizes[numbers].sum() for numbers in contents.numbers)
    if of_variants + contents.counts @ (32 * sizes + 50) > cache.MAX_BYTES:
        return
    for number, bucket in enumerate(contents.runner.values("Caching", contents.buckets)):
        cache.store_bucket(f"{key}-{number}", bucket, {})
    convention = parted.convention
    settled = {"roles": convention.roles, "meanings": convention.meanings}
    head = [len(contents.buckets), asdict(contents.report), settled, asdict(convention.written)]
    cache.store_text(f"{key}-parts", [*head, parted.columns])


def load(key: str, options: Options) -> tuple[Contents, Parted] | None:
    head: Any = cache.load_text(f"{key}-parts")
    if head is None:
        return None
    count, report, settled, written, columns = head
    runner = InProcess()
    try:
        calls = [runner.call(_bucket, f"{key}-{number}") for number in range(count)]
        buckets = runner.keep("Reading", calls)
    except LogError:
        return None
    roles = {role: tuple(names) for role, names in settled["roles"].items()}
    convention = Convention(roles, TimeFormat(**written), settled["meanings"], options)
    contents = Contents.of_buckets(runner, buckets, Report(**report))
    return contents, Parted(runner, convention, columns, count)


def _bucket(key: str) -> Bucket:
    if (found := cache.load_bucket(key)) is None:
        raise LogError("a bucket has left the cache")
    return found[0]
