"""Results go to standard output; warnings and progress go to standard error."""

import io
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from .. import progress
from ..errors import PoqlWarning
from ..text import visible

if TYPE_CHECKING:
    from rich.progress import Progress

_PATIENCE = 0.5  # seconds before a progress bar is worth showing


class _Bar:
    def __init__(self) -> None:
        self._display: Progress | None = None
        self._quiet_since = time.monotonic()

    def update(self, work: str, share_done: float) -> None:
        if self._display is None:
            if time.monotonic() - self._quiet_since < _PATIENCE:
                return
            from rich.console import Console
            from rich.progress import Progress

            self._display = Progress(
                console=Console(stderr=True), transient=True, redirect_stdout=False
            )
            self._display.add_task("", total=1)
            self._display.start()
        (task,) = self._display.task_ids
        self._display.update(
            task, description=visible(work).replace("[", r"\["), completed=share_done
        )

    def hide(self) -> None:
        if self._display is not None:
            self._display.stop()
        self._display, self._quiet_since = None, time.monotonic()


_bar = _Bar()


@contextmanager
def running() -> Iterator[None]:
    """For the length of a command: print each warning once, and show progress on a terminal."""
    seen: set[str] = set()

    def show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            note(f"warning: {visible(str(message))}")

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    token = progress.listener.set(_bar.update if sys.stderr.isatty() else None)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", PoqlWarning)
            warnings.showwarning = show_warning
            yield
    finally:
        _bar.hide()
        progress.listener.reset(token)


def redirect_as_utf8() -> None:
    """Files and pipes get UTF-8, not the locale's code page, which lacks most labels and →."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def show(text: str) -> None:
    if sys.stdout.isatty():
        _bar.hide()
    print(text, flush=True)


def note(text: str) -> None:
    _bar.hide()
    click.echo(text, err=True)
