"""The parts behind a folder or a glob."""

import glob
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatch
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
_TABLES = {
    "a Delta": ("_delta_log", "*"),
    "an Iceberg": ("metadata", "*.metadata.json*"),
    "a Hudi": (".hoodie", "*"),
}


@dataclass(eq=False)
class Folder(InParts):
    """The files that make up one log, in the log's order."""

    files: Sequence[Source]
    root: Path
    """Folders named key=value below this one give their parts a column."""
    name: str = ""

    def parts(self, request: Request) -> list[Handle]:
        return [Part(n, each.name, each, self._keys(each)) for n, each in enumerate(self.files)]

    def is_stale(self) -> bool:
        return any(each.is_stale() for each in self.files)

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
    is_folder = os.path.isdir(name)  # noqa: PTH112, since Path would take '' for '.'
    root = Path(name) if is_folder else Path(re.split(r"[*?\[]", name)[0] + "_").parent
    found = sorted(set(_files(root) if is_folder else _matches(name, root)), key=_naturally)
    _refuse_tables({root, *(path.parent for path in found)})

    def below(paths: Iterable[str | Path]) -> list[str]:
        return [Path(path).relative_to(root).as_posix() for path in paths]

    if is_folder:
        if others := below(path for path in found if not _PART_NAME.search(path.name)):
            warn([f"passed over {listed(others, 5)} in {given}: parts are Parquet or CSV"])
        found = [path for path in found if _PART_NAME.search(path.name)]
    files = list(map(File.of, found))
    # Spark leaves an empty file for a partition with no rows, but so does a write that failed.
    if empty := below(each.name for each in files if not each.size):
        warn([f"passed over {plural(len(empty), 'empty file')} in {given}: {listed(empty, 5)}"])
    if not (parts := [each for each in files if each.size]):
        raise LogError(f"{given} has no Parquet or CSV part")
    return parts, root


def _matches(pattern: str, root: Path) -> Iterator[Path]:
    """A hidden name counts only where the pattern spells out how it begins."""
    spelled = [part for part in Path(pattern).parts if _is_hidden(part)]
    for path in map(Path, glob.glob(pattern, recursive=True)):  # noqa: PTH207, it may be absolute
        hidden = filter(_is_hidden, path.relative_to(root).parts)
        if all(any(fnmatch(name, part) for part in spelled) for name in hidden):
            yield from _files(path)


def _files(path: Path) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    for child in path.iterdir():
        if not _is_hidden(child.name):
            yield from _files(child)


def _is_hidden(name: str) -> bool:
    """Such as Spark's _SUCCESS and _temporary, but not the partition _day=1."""
    return name.startswith(".") or (name.startswith("_") and "=" not in name)


def _refuse_tables(folders: set[Path]) -> None:
    """Such a table keeps the files of deleted and replaced rows beside the live ones."""
    resolved = {folder.resolve() for folder in folders}
    for folder in sorted(resolved.union(*(each.parents for each in resolved))):
        for kind, (inner, mark) in _TABLES.items():
            with suppress(OSError):
                if any((folder / inner).glob(mark)):
                    raise LogError(
                        f"{folder} is {kind} table, whose files also hold deleted rows; load it "
                        "as a frame, or export it to plain Parquet"
                    )


def _naturally(path: Path) -> list[str | int]:
    """Sorts part-2 before part-10."""
    return [
        int(run) if place % 2 else run for place, run in enumerate(re.split(r"([0-9]+)", str(path)))
    ]
