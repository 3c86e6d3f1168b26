"""Where the work on parts runs. `Runner` is all that it needs; `InProcess` needs no Dask."""

import pickle
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from .. import progress

Handle = Any
"""A value that is not computed yet, or that is kept somewhere else."""


Sorter = Callable[..., Iterator[tuple[int, Any]]]
"""Yields items, each behind the number of its target."""


class Runner(Protocol):
    has_workers: bool

    def call(self, function: Callable[..., Any], *arguments: Any) -> Handle:
        """The function's value. An argument that is a handle reaches it as a value."""

    def keep(self, work: str, handles: Sequence[Handle]) -> list[Handle]:
        """Compute values once, and hold them out of this process's memory."""

    def values(self, work: str, handles: Sequence[Handle]) -> Iterator[Any]:
        """Bring values here, one at a time and in order."""

    def shuffle(
        self, function: Sorter, calls: Sequence[Sequence[Any]], targets: int
    ) -> list[Handle]:
        """For each target, a list of the items that the calls of the function yield for it."""


class _Call(NamedTuple):
    function: Callable[..., Any]
    arguments: Sequence[Any]

    def __call__(self) -> Any:
        return self.function(
            *(each() if isinstance(each, _Call) else each for each in self.arguments)
        )


class InProcess:
    """One step at a time, with everything between steps in a private temporary folder."""

    has_workers = False

    def __init__(self) -> None:
        self._scratch = tempfile.mkdtemp(prefix="poql-")
        weakref.finalize(self, shutil.rmtree, self._scratch, ignore_errors=True)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Handle:
        return _Call(function, arguments)

    def keep(self, work: str, handles: Sequence[Handle]) -> list[Handle]:
        paths = self._new_files(len(handles))
        for path, value in zip(paths, self.values(work, handles), strict=True):
            path.write_bytes(pickle.dumps(value))
        return [self.call(lambda path: pickle.loads(path.read_bytes()), path) for path in paths]

    def values(self, work: str, handles: Sequence[Handle]) -> Iterator[Any]:
        return (handle() for handle in progress.track(work, handles))

    def shuffle(
        self, function: Sorter, calls: Sequence[Sequence[Any]], targets: int
    ) -> list[Handle]:
        paths = self._new_files(targets)
        for arguments in progress.track("Sorting by case", calls):
            with progress.muted():
                for target, item in _Call(function, arguments)():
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
