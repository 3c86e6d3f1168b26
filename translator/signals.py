"""Ctrl-C, where Python alone would mishandle it."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType
from typing import Any

# The signals that programs turn into exceptions: Ctrl-C, a request to end, and a time limit.
_RAISING = [int(each) for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGALRM")]


@contextmanager
def deferred() -> Iterator[None]:
    """Python's signal handlers run when the block has ended, not within it."""
    found = {each: signal.getsignal(each) for each in _RAISING} if _gets_signals() else {}
    handlers = {each: handler for each, handler in found.items() if callable(handler)}
    arrived: list[int] = []
    holding = True

    def hold(number: int, frame: FrameType | None) -> None:
        if holding:
            arrived.append(number)  # without the frame, which would keep its objects alive
        else:  # a signal whose handler was back already has cut the restoring short
            handlers[number](number, frame)

    try:
        for each in handlers:
            signal.signal(each, hold)
        yield
    finally:
        try:
            for each, handler in handlers.items():
                signal.signal(each, handler)
        finally:
            holding = False
        for number in arrived:
            handlers[number](number, None)


@contextmanager
def uninherited() -> Iterator[None]:
    """Threads and processes that start in the block never get the terminal's Ctrl-C."""
    with deferred(), ExitStack() as restored:
        if sys.platform != "win32":
            from multiprocessing import resource_tracker

            resource_tracker.ensure_running()  # starting it later would lift the mask
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            restored.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


@contextmanager
def insistent() -> Iterator[None]:
    """Ctrl-C ends the block with KeyboardInterrupt, even if a library drops or disguises it."""
    if not _gets_signals() or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed, report = False, sys.unraisablehook

    def interrupt(*_: Any) -> None:
        nonlocal pressed
        pressed = True
        raise KeyboardInterrupt

    def in_a_destructor(failure: "sys.UnraisableHookArgs") -> None:
        if failure.exc_type is KeyboardInterrupt:
            threading.Timer(0.01, _thread.interrupt_main).start()  # once that has returned
        elif not pressed:
            report(failure)

    try:
        sys.unraisablehook = in_a_destructor
        signal.signal(signal.SIGINT, interrupt)
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.unraisablehook = report
        if pressed:
            raise KeyboardInterrupt


def _gets_signals() -> bool:
    return threading.current_thread() is threading.main_thread()
