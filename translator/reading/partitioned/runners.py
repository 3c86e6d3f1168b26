"""Where the work on parts runs. `Shuffler` is all that it needs; `InProcess` needs no Dask."""

import os
import pickle
import tempfile
import threading
import weakref
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ... import progress
from ...errors import PoqlError
from ...traces.runner import Handle, InMemory, Runner, value_of

Sorter = Callable[..., Iterator[tuple[int, Any]]]
"""Yields items, each behind the number of its target."""


class Shuffler(Runner):
    @abstractmethod
    def shuffle(
        self, function: Sorter, calls: Sequence[Sequence[Any]], targets: int
    ) -> list[Handle]:
        """For each target, a list of the items that the calls of the function yield for it."""


class InProcess(InMemory, Shuffler):
    """One step at a time, with everything between steps on disk."""

    def keep(self, work: str, handles: Sequence[Handle]) -> list[Handle]:
        shelf = _Shelf()
        return [self.call(shelf.get, shelf.put(value)) for value in self.values(work, handles)]

    def values(self, work: str, handles: Sequence[Handle]) -> Iterator[Any]:
        return map(value_of, progress.track(work, handles))

    def shuffle(
        self, function: Sorter, calls: Sequence[Sequence[Any]], targets: int
    ) -> list[Handle]:
        shelf = _Shelf()
        numbers: list[list[int]] = [[] for _ in range(targets)]
        for arguments in progress.track("Sorting by case", calls):
            with progress.muted():
                for target, item in value_of(self.call(function, *arguments)):
                    numbers[target].append(shelf.put(item))
        return [self.call(shelf.get_all, each) for each in numbers]


class _Shelf:
    """Values in a temporary file that has no name. It goes with the last handle on it, however
    the process ends, and a forked child cannot take it from its parent."""

    def __init__(self, values: Sequence[Any] = ()) -> None:
        self._ends, self._seeking = [0], threading.Lock()
        self._file = tempfile.TemporaryFile(prefix="poql-")  # noqa: SIM115
        weakref.finalize(self, self._file.raw.close)
        for value in values:
            self.put(value)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Shelf, (self.get_all(range(len(self._ends) - 1)),)

    def put(self, value: Any) -> int:
        try:
            pickle.dump(value, self._file)
            self._file.flush()
        except OSError as error:
            place = f"the temporary folder {tempfile.gettempdir()}"
            raise PoqlError(f"cannot write to {place}: {error.strerror}; see TMPDIR") from None
        self._ends.append(self._file.tell())
        return len(self._ends) - 2

    def get(self, number: int) -> Any:
        start, end = self._ends[number : number + 2]
        data = bytearray()
        while len(data) < end - start:  # one read gives at most 2 GB
            data += self._read(start + len(data), end)
        return pickle.loads(data)

    def get_all(self, numbers: Sequence[int]) -> list[Any]:
        return list(map(self.get, numbers))

    def _read(self, start: int, end: int) -> bytes:
        if hasattr(os, "pread"):  # a forked child shares the position in the file
            return os.pread(self._file.fileno(), min(end - start, 2**30), start)
        with self._seeking:
            self._file.seek(start)
            return self._file.read(end - start)
