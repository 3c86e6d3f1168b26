"""Ctrl-C and SIGTERM. Only the command sets handlers; the library leaves its host's alone."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType
from typing import Any


class Terminated(KeyboardInterrupt):
    """SIGTERM, which unwinds as Ctrl-C does."""


_RAISES = {signal.SIGINT: KeyboardInterrupt, signal.SIGTERM: Terminated}
_DEFAULTS: dict[signal.Signals, Any] = {
    signal.SIGINT: signal.default_int_handler,
    signal.SIGTERM: signal.SIG_DFL,
}


@contextmanager
def uninherited() -> Iterator[None]:
    """Threads and processes that start in the block never get the terminal's Ctrl-C."""
    with ExitStack() as restored:
        if sys.platform != "win32":
            from multiprocessing import resource_tracker

            resource_tracker.ensure_running()  # starting it later would lift the mask
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            restored.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


@contextmanager
def insistent() -> Iterator[None]:
    """Either signal ends the block with its exception, even if a library drops or disguises it.

    A signal that the process was told to ignore, or that has a handler already, is left alone.
    """
    on_main = threading.current_thread() is threading.main_thread()
    ours = [
        each for each, usual in _DEFAULTS.items() if on_main and signal.getsignal(each) == usual
    ]
    arrived: list[signal.Signals] = []
    report = sys.unraisablehook

    def interrupt(number: int, frame: FrameType | None) -> None:
        arrived.append(signal.Signals(number))
        raise _RAISES[arrived[0]]

    def in_a_destructor(failure: "sys.UnraisableHookArgs") -> None:
        if not arrived:
            report(failure)
        elif issubclass(failure.exc_type, KeyboardInterrupt):
            threading.Timer(0.01, _thread.interrupt_main, arrived[:1]).start()  # once it returned

    try:
        sys.unraisablehook = in_a_destructor
        for each in ours:
            signal.signal(each, interrupt)
        yield
    finally:
        for each in ours:
            signal.signal(each, _DEFAULTS[each])
        sys.unraisablehook = report
        if arrived:
            raise _RAISES[arrived[0]]
