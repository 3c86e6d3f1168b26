"""Requests take turns, so that those which a browser has abandoned cannot stall the rest."""

from collections.abc import Callable
from functools import wraps
from threading import Semaphore
from typing import TypeVar

from flask import abort, request

from .. import progress

AT_ONCE = 2
"""How many requests of one route are worked on."""

_SPELL = 0.05  # seconds

T = TypeVar("T")


def in_turn(route: Callable[[], T]) -> Callable[[], T]:
    """Each route has a queue of its own.

    A request leaves the queue when its client does. One that has begun stops as soon as it
    reports progress.
    """
    free = Semaphore(AT_ONCE)

    @wraps(route)
    def queued() -> T:
        has_left = request.environ.get("waitress.client_disconnected", lambda: False)

        def stop_if_abandoned(*_: object) -> None:
            if has_left():
                abort(408, "nobody waits for the answer")

        while not free.acquire(timeout=_SPELL):
            stop_if_abandoned()
        token = progress.listener.set(stop_if_abandoned)
        try:
            stop_if_abandoned()
            return route()
        finally:
            progress.listener.reset(token)
            free.release()

    return queued
