"""Where the work on parts runs. `Shuffler` is all that it needs; `InProcess` needs no Dask."""

import pickle
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, Protocol

from .. import progress
from ..traces.runner import Handle, InMemory, Runner, value_of

Sorter = Callable[..., Iterator[tuple[int, Any]]]
"""Yields items, each behind the number of its target."""


class Shuffler(Runner, Protocol):
    def shuffle(
        self, function: Sorter, calls: Sequence[Sequence[Any]], targets: int
    ) -> list[Handle]:
        """For each target, a list of the items that the calls of the function yield for it."""


class InProcess(InMemory):
    """One step at a time, with everything between steps in a private temporary folder."""

    def __init__(self) -> None:
        self._scratch = tempfile.mkdtemp(prefix="poql-")
        weakref.finalize(self, shutil.rmtree, self._scratch, ignore_errors=True)

    def keep(self, work: str, handles: Sequence[Handle]) -> list[Handle]:
        paths = self._new_files(len(handles))
        for path, value in zip(paths, self.values(work, handles), strict=True):
            path.write_bytes(pickle.dumps(value))
        return [self.call(lambda path: pickle.loads(path.read_bytes()), path) for path in paths]

    def values(self, work: str, handles: Sequence[Handle]) -> Iterator[Any]:
        return map(value_of, progress.track(work, handles))

    def shuffle(
        self, function: Sorter, calls: Sequence[Sequence[Any]], targets: int
    ) -> list[Handle]:
        paths = self._new_files(targets)
        for arguments in progress.track("Sorting by case", calls):
            with progress.muted():
                for target, item in value_of(self.call(function, *arguments)):
                    with paths[target].open("ab") as file:
                        pickle.dump(item, file)
        return [self.call(_drained, path) for path in paths]

    def _new_files(self, count: int) -> list[Path]:
        directory = Path(tempfile.mkdtemp(dir=self._scratch))
        return [directory / str(number) for number in range(count)]


def _drained(path: Path) -> list[Any]:
    """The items in a file. They are asked for only once, so the file goes."""
    items = []
    with path.open("ab+") as file:
        file.seek(0)
        while file.peek(1):
            items.append(pickle.load(file))
    path.unlink()
    return items
