"""The parts behind a folder or a glob, and the tables in each."""

import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import LogError, warn
from ..text import listed, plural
from .file import Source

_PART_NAME = re.compile(r"^part[^.]*$|\.(parquet|parq|pq|csv|tsv)(\.gz|\.zip)?$", re.IGNORECASE)


class Folder(NamedTuple):
    """The files that make up one log, in the log's order."""

    name: str
    parts: list[Source]
    root: Path
    """Folders named key=value below this one give their parts a column."""


def is_dask_frame(data: Any) -> bool:
    return type(data).__module__.startswith("dask") and hasattr(data, "columns")


def folder(given: str | os.PathLike[str]) -> Folder | None:
    """The parts, if `given` is a folder or a pattern and not a single file."""
    name = os.path.expanduser(given)  # noqa: PTH111, since Path would drop a pattern's last slash
    if os.path.isdir(name):  # noqa: PTH112, since Path would take '' for '.'
        root = Path(name)
        found = list(_files(root))
        if others := [path.name for path in found if not _PART_NAME.search(path.name)]:
            warn([f"passed over {listed(others, 5)} in {given}: parts are Parquet or CSV"])
        found = [path for path in found if _PART_NAME.search(path.name)]
    elif re.search(r"[*?\[]", name) and not os.path.lexists(name):
        root = Path(re.split(r"[*?\[]", name)[0] + "_").parent
        matches = map(Path, glob.glob(name, recursive=True))  # noqa: PTH207, it may be absolute
        visible = (path for path in matches if not path.name.startswith("_"))
        found = list(
            {file for path in visible for file in (_files(path) if path.is_dir() else [path])}
        )
    else:
        return None
    files = list(map(Source.of, sorted(found, key=_naturally)))
    # Spark leaves an empty file for a partition with no rows, but so does a write that failed.
    if empty := [Path(each.name).name for each in files if not each.size]:
        warn([f"passed over {plural(len(empty), 'empty file')} in {given}: {listed(empty, 5)}"])
    if not (parts := [each for each in files if each.size]):
        raise LogError(f"{given} has no Parquet or CSV part")
    return Folder(str(given), parts, root)


def _files(directory: Path) -> Iterator[Path]:
    for path in directory.iterdir():
        if not path.name.startswith((".", "_")) or "=" in path.name:  # such as Spark's _SUCCESS
            yield from _files(path) if path.is_dir() else [path]


def _naturally(path: Path) -> list[str | int]:
    """Sorts part-2 before part-10."""
    return [
        int(run) if place % 2 else run for place, run in enumerate(re.split(r"([0-9]+)", str(path)))
    ]
