"""Writing a file all at once or not at all."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .errors import PoqlError


@contextmanager
def replacing(path: str | os.PathLike[str], durable: bool = True) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` only if the block ends without an error."""
    target = Path(os.path.realpath(Path(path).expanduser()))
    draft = draft_beside(target)
    try:
        if target.exists() and not target.is_file():
            raise PoqlError(f"cannot write {path}: it is not a regular file")
        with (nameless := _nameless(target.parent)) or draft.open("xb") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(target, _link_to(file) if nameless else draft)
            yield file
            file.flush()
            if durable:
                os.fsync(file.fileno())
            if nameless:  # with a descriptor, which an absolute path ignores, the link is followed
                os.link(_link_to(file), draft, src_dir_fd=file.fileno())
        draft.replace(target)
    except OSError as error:
        raise PoqlError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def draft_beside(target: Path) -> Path:
    return target.parent / f".poql-{secrets.token_hex(8)}.part"


def _nameless(folder: Path) -> BinaryIO | None:
    """Linux has files that get their name later, so that a killed process leaves nothing."""
    if sys.platform == "linux" and Path("/proc/self/fd").is_dir():
        with suppress(OSError):  # not on every file system
            return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    return None


def _link_to(file: BinaryIO) -> str:
    return f"/proc/self/fd/{file.fileno()}"


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())
