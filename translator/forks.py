"""A forked child has none of its parent's threads, and polars would wait for its own for ever."""

# polars needs this module, which cannot be imported any more once the main thread has ended.
import concurrent.futures.thread  # noqa: F401
import os
import re
import sys
from pathlib import Path

from .errors import PoqlError

SPAWN = "start the process with multiprocessing.get_context('spawn')"

_had_threads = _lost_threads = False


def need_polars() -> None:
    """Refuse, where polars cannot work."""
    if _lost_threads:
        raise PoqlError(
            "a forked process cannot read or write a log or its attributes once its parent has "
            f"used polars, as poql does; {SPAWN}"
        )


def _before() -> None:
    global _had_threads
    _had_threads = "polars" in sys.modules and _polars_has_threads()


def _polars_has_threads() -> bool:
    """It starts them at its first work, and names them. Only Linux tells the names."""
    try:
        names = [(task / "comm").read_bytes() for task in Path("/proc/self/task").iterdir()]
    except OSError:
        return True
    return any(re.match(rb"polars-\d|async-executor|tokio-r", name) for name in names)


def _in_child() -> None:
    global _lost_threads
    _lost_threads |= _had_threads


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before, after_in_child=_in_child)
