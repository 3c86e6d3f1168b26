"""Work in a thread of its own, so that Ctrl-C and deadlines get through.

clingo calls back into Python, and ends the process if KeyboardInterrupt arises there. But Python
runs signal handlers on the main thread only, and here that thread merely waits. When it stops
waiting, the work is abandoned: a solve stops at once, and a grounding, which nothing can stop,
runs to its end unobserved.

>>> run(lambda: 6 * 7)
42
"""

import _thread
import atexit
import contextvars
import math
import os
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar, cast

from ...errors import Undecided

T = TypeVar("T")

_SPELL = 0.05  # seconds; a signal that goes to another thread does not end a wait
_local = threading.local()
_running: set["_Job"] = set()
_exiting = False


class _Job:
    def __init__(self, work: Callable[[], Any], then: Callable[[], None] | None = None) -> None:
        self.then = then
        self.work: Callable[[], Any] | None = work
        self.stop: Callable[[], None] | None = None
        self.abandoned = False
        self.result: Any = None
        self.error: BaseException | None = None
        self.unfinished = _thread.allocate_lock()
        self.unfinished.acquire()

    def run(self) -> None:
        _local.job = self
        _running.add(self)
        try:
            if self.work and not _exiting:
                self.result = self.work()
        except BaseException as error:
            traceback.clear_frames(error.__traceback__)  # frees clingo's objects on this thread
            self.error = error
        finally:
            self.work = self.stop = None
            _running.discard(self)
            self.unfinished.release()
            if self.then:
                self.then()

    def start(self) -> None:
        # threading.Thread costs three times as much, and Ctrl-C can leave one half started.
        _thread.start_new_thread(contextvars.copy_context().run, (self.run,))

    def outcome(self, deadline: float = math.inf) -> Any:
        while not self.unfinished.acquire(timeout=_SPELL):
            if time.monotonic() >= deadline:
                raise Undecided
        if _exiting:
            raise SystemExit  # the caller is a daemon thread, and this ends it without a word
        if self.error is not None:
            raise self.error
        return self.result

    def abandon(self) -> None:
        self.abandoned = True
        if stop := self.stop:
            stop()


def run(work: Callable[[], T], deadline: float = math.inf) -> T:
    """What `work` returns or raises; or `Undecided`, once `time.monotonic()` is at the deadline.

    Within other such work it is a plain call, and the outer deadline holds.
    """
    if time.monotonic() >= deadline:
        raise Undecided
    if hasattr(_local, "job") or (_exiting and _on_main_thread()):
        return work()
    job = _Job(work)
    try:
        job.start()
        return cast("T", job.outcome(deadline))
    except BaseException:
        job.abandon()
        raise


def several(works: Iterable[Callable[[], T]], at_once: int) -> Iterator[T]:
    """What each work returns, in order. The next is taken up only when there is room for it.

    >>> list(several([lambda: 1, lambda: 2, lambda: 3], at_once=2))
    [1, 2, 3]
    """
    if hasattr(_local, "job") or (_exiting and _on_main_thread()):
        yield from (work() for work in works)
        return
    jobs: deque[_Job] = deque()
    room = threading.Semaphore(at_once)
    try:
        for work in works:
            while not room.acquire(timeout=_SPELL):
                pass
            jobs.append(_Job(work, then=room.release))
            jobs[-1].start()
            while jobs and not jobs[0].unfinished.locked():
                yield jobs.popleft().outcome()
        yield from (job.outcome() for job in jobs)
    finally:
        for job in jobs:
            job.abandon()


def stop_with(stop: Callable[[], None] | None) -> None:
    """From within work: say how to stop what it does next. Raises if nobody waits any more."""
    if job := getattr(_local, "job", None):
        job.stop = stop
        if job.abandoned:
            raise Undecided


def busy() -> bool:
    return bool(_running)


@atexit.register
def finish() -> None:
    """Wait for all work: the process would crash if clingo's globals went while it grounds."""
    global _exiting
    _exiting = True
    try:
        for job in list(_running):
            job.abandon()
        while _running:
            time.sleep(_SPELL / 10)
    except KeyboardInterrupt:
        os._exit(130)


def _on_main_thread() -> bool:
    return threading.get_ident() == threading.main_thread().ident


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_running.clear)  # a child has none of these threads
