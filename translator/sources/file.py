"""The bytes of a file or a stream: unpacked, and within limits."""

from __future__ import annotations

import gzip
import hashlib
import io
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from lzma import LZMAError
from pathlib import Path
from typing import IO, Any

from .. import progress
from ..errors import LogError
from ..text import listed

FREE_BYTES = 64 * 2**20
MAX_EXPANSION = 400
FILE_CHANGED = "the file has changed since it was read; read it again"

_USUAL_EXPANSION = 100  # real logs stay below this
_MAX_LAYERS = 3
_DAMAGE = (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, LZMAError)
_LOG_NAME = re.compile(r"\.(xes|mxml|xml|csv|tsv|parquet|xlsx)(\.gz)?$", re.IGNORECASE)


@dataclass(frozen=True)
class File:
    """A file, which is read again when cases are written out; or the bytes of a stream."""

    name: str
    content: Path | bytes
    stamp: tuple[int, int] = (0, 0)
    identity: os.stat_result | None = None
    """The file behind it, even if that came in as a stream."""

    @staticmethod
    def of(given: str | os.PathLike[str] | IO[Any]) -> File:
        try:
            if given == "-":
                return File._of_stream("standard input", sys.stdin.buffer)
            if not isinstance(given, str | os.PathLike):
                return File._of_stream("the stream", given)
            path = Path(given).expanduser().absolute()
            if path.is_file():
                return File(str(given), path, _stamp(path), path.stat())
            return File(str(given), path.read_bytes())  # a pipe gives its bytes only once
        except (OSError, ValueError, RuntimeError) as error:
            raise LogError(
                f"cannot read {given}: {getattr(error, 'strerror', None) or error}"
            ) from None

    @staticmethod
    def _of_stream(name: str, stream: IO[Any]) -> File:
        data, identity = stream.read(), None
        with suppress(OSError, AttributeError):
            identity = os.fstat(stream.fileno())
        # The mark says that it is UTF-8 now, whatever an XML declaration says it was.
        content = data.removeprefix("\ufeff").encode("utf-8-sig") if isinstance(data, str) else data
        return File(name, content, identity=identity)

    def is_at(self, path: Path) -> bool:
        return bool(
            self.identity and path.exists() and os.path.samestat(self.identity, path.stat())
        )

    def is_stale(self) -> bool:
        try:
            return isinstance(self.content, Path) and _stamp(self.content) != self.stamp
        except OSError:
            return True

    @property
    def size(self) -> int:
        return len(self.content) if isinstance(self.content, bytes) else self.stamp[0]

    def is_file_of(self, magic: bytes) -> bool:
        """Whether this is a file on disk that begins with `magic` as it is, without unpacking."""
        with self._raw() as raw:
            return isinstance(self.content, Path) and raw.read(len(magic)) == magic

    def digest(self) -> str:
        with self._raw() as raw:
            return hashlib.file_digest(raw, "sha256").hexdigest()

    @contextmanager
    def open(self, vetted: bool = False) -> Iterator[io.BufferedReader]:
        """The content with every layer of gzip and zip taken off."""
        with self._raw() as raw, ExitStack() as stack:
            packed = _Metered(raw, lambda read: progress.report("Reading", read / (self.size + 1)))

            def guard(unpacked: int) -> None:
                nonlocal vetted
                check_expansion(unpacked, packed.count)
                # Unpacking is far quicker than parsing. On suspicion, see to the end first.
                if not vetted and unpacked > _USUAL_EXPANSION * packed.count:
                    vetted = True
                    with self.open(vetted=True) as again:
                        while again.read(2**20):
                            pass

            stream: io.BufferedReader = io.BufferedReader(packed)
            try:
                for _ in range(_MAX_LAYERS + 1):
                    if (inner := _unpacked(stream)) is None:
                        yield stream
                        return
                    stream = io.BufferedReader(_Metered(stack.enter_context(inner), guard))
            except _DAMAGE as error:
                raise LogError(f"the compressed data is truncated or damaged ({error})") from None
            raise LogError(
                f"the file is compressed more than the limit of {_MAX_LAYERS} times over"
            )

    @contextmanager
    def _raw(self) -> Iterator[io.BufferedIOBase]:
        try:
            if isinstance(self.content, bytes):
                yield io.BytesIO(self.content)
                return
            if _stamp(self.content) != self.stamp:
                raise LogError(FILE_CHANGED)
            with self.content.open("rb") as file:
                yield file
        except OSError as error:
            raise LogError(f"cannot read the file: {error.strerror or error}") from None


def check_expansion(unpacked: int, packed: int) -> None:
    if unpacked > FREE_BYTES + MAX_EXPANSION * packed:
        raise LogError(
            f"the file unpacks to more than the limit of {MAX_EXPANSION} times its size, as "
            "decompression bombs do; if it is a real log, unpack it first"
        )


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _unpacked(stream: io.BufferedReader) -> Any:
    """What a gzip or zip holds; None for anything else, workbooks included."""
    magic = stream.peek(4)
    if magic.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=stream)
    if not magic.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    try:
        archive = zipfile.ZipFile(stream)
        names = [n for n in archive.namelist() if not re.search(r"/$|(^|/)(\.|__MACOSX/)", n)]
        if "[content_types].xml" in map(str.lower, names):
            check_expansion(sum(each.file_size for each in archive.infolist()), stream.seek(0, 2))
            stream.seek(0)
            return None
        logs = [name for name in names if _LOG_NAME.search(name)] or names
        if len(logs) != 1:
            raise LogError(f"a zip must hold one log, but this holds {listed(logs) or 'nothing'}")
        return archive.open(logs[0])
    except (RuntimeError, ValueError, OverflowError) as error:
        raise LogError(f"cannot unpack the zip ({error})") from None


class _Metered(io.RawIOBase):
    """A stream that tells how many bytes it has given."""

    def __init__(self, inner: io.BufferedIOBase, tell: Callable[[int], None]) -> None:
        self._inner, self._tell = inner, tell
        self.count = 0

    def readinto(self, buffer: Any) -> int:
        size = self._inner.readinto(buffer)
        self.count += size
        self._tell(self.count)
        return size

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._inner.seek(offset, whence)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True
