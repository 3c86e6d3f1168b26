"""The parts behind a folder or a glob."""

import glob
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from ..errors import LogError, warn
from ..text import listed, plural
from ..traces.runner import Handle
from .file import File
from .part import InParts, Part
from .source import Request, Source

_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"
_PART_NAME = re.compile(r"^part[^.]*$|\.(parquet|parq|pq|csv|tsv)(\.gz|\.zip)?$", re.IGNORECASE)


@dataclass(eq=False)
class Folder(InParts):
    """The files that make up one log, in the log's order."""

    files: Sequence[Source]
    root: Path
    """Folders named key=value below this one give their parts a column."""
    name: str = ""

    def parts(self, request: Request) -> list[Handle]:
        return [Part(n, each.name, each, self._keys(each)) for n, each in enumerate(self.files)]

    def overlaps(self, path: Path) -> bool:
        inside = path.is_relative_to(Path(self.name).expanduser().resolve())
        return inside or any(each.overlaps(path) for each in self.files)

    def _keys(self, file: Source) -> dict[str, str | None]:
        folders = Path(file.name).parent.parts[len(self.root.parts) :]
        pairs = (unquote(name).partition("=") for name in folders if "=" in name)
        return {key: None if text == _NO_VALUE else text for key, _, text in pairs}


def find(given: str | os.PathLike[str]) -> tuple[list[File], Path]:
    """The files behind a folder or a pattern, and their root."""
    name = os.path.expanduser(given)  # noqa: PTH111, since Path would drop a pattern's last slash
    if os.path.isdir(name):  # noqa: PTH112, since Path would take '' for '.'
        root = Path(name)
        found = list(_files(root))
        if others := [path.name for path in found if not _PART_NAME.search(path.name)]:
            warn([f"passed over {listed(others, 5)} in {given}: parts are Parquet or CSV"])
        found = [path for path in found if _PART_NAME.search(path.name)]
    else:
        root = Path(re.split(r"[*?\[]", name)[0] + "_").parent
        matches = map(Path, glob.glob(name, recursive=True))  # noqa: PTH207, it may be absolute
        visible = (path for path in matches if not path.name.startswith("_"))
        found = list(
            {file for path in visible for file in (_files(path) if path.is_dir() else [path])}
        )
    files = list(map(File.of, sorted(found, key=_naturally)))
    # Spark leaves an empty file for a partition with no rows, but so does a write that failed.
    if empty := [Path(each.name).name for each in files if not each.size]:
        warn([f"passed over {plural(len(empty), 'empty file')} in {given}: {listed(empty, 5)}"])
    if not (parts := [each for each in files if each.size]):
        raise LogError(f"{given} has no Parquet or CSV part")
    return parts, root


def _files(directory: Path) -> Iterator[Path]:
    for path in directory.iterdir():
        if not path.name.startswith((".", "_")) or "=" in path.name:  # such as Spark's _SUCCESS
            yield from _files(path) if path.is_dir() else [path]


def _naturally(path: Path) -> list[str | int]:
    """Sorts part-2 before part-10."""
    return [
        int(run) if place % 2 else run for place, run in enumerate(re.split(r"([0-9]+)", str(path)))
    ]
