"""The work on parts, on Dask. Every value has a recipe, so Dask makes up for a lost worker."""

import atexit
import logging
import os
import pickle
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any, NoReturn

from ... import progress, signals
from ...errors import PoqlError
from ...forks import SPAWN
from ...traces.runner import Handle
from ...version import VERSION
from .runners import Shuffler, Sorter

try:
    import dask
    import dask.dataframe
    import distributed
    import pandas
    import pyarrow
except ImportError as missing:
    raise PoqlError(
        f"a cluster needs the dask extra ({missing}); in poql's folder, run pip install '.[dask]'"
    ) from None

CONNECT_SECONDS = 5

_PROCESS = os.getpid()
_clients: dict[str, Any] = {}


class Cluster(Shuffler):
    """On a scheduler's address, "local" or a Client. With none, wherever Dask computes now."""

    def __init__(self, scheduler: Any) -> None:
        _refuse_a_fork()
        if isinstance(scheduler, str):
            if scheduler not in _clients or _clients[scheduler].status != "running":
                _clients[scheduler] = _start() if scheduler == "local" else _connect(scheduler)
            scheduler = _clients[scheduler]
        elif not isinstance(scheduler, distributed.Client | None):
            raise PoqlError("scheduler is an address, 'local' or a distributed.Client")
        try:
            self._client = scheduler or distributed.default_client()
        except ValueError:
            self._client = None
        self.has_workers = self._client is not None

    def __reduce__(self) -> NoReturn:
        raise PoqlError(
            "a log that Dask holds cannot be pickled or copied; read it again in the other "
            "process, or hand on Result.case_ids or Result.to_frame()"
        )

    def call(self, function: Callable[..., Any], *arguments: Any) -> Handle:
        _refuse_a_fork()
        # Wrapped, Dask does not look inside our arguments for tasks of its own.
        wrapped = (each if dask.is_dask_collection(each) else _Opaque(each) for each in arguments)
        return dask.delayed(_apply, pure=False)(function, *wrapped, dask_key_name=_key(function))

    def keep(self, work: str, handles: Sequence[Handle]) -> list[Handle]:
        with _failures():
            return list(
                self._client.persist(list(handles)) if self._client else dask.persist(*handles)
            )

    def values(self, work: str, handles: Sequence[Handle]) -> Iterator[Any]:
        with _failures():
            if self._client is None:
                yield from dask.compute(*handles)
                return
            futures = deque(self._client.compute(list(handles)))
            for _ in progress.track(work, range(len(futures))):
                yield futures.popleft().result()

    def shuffle(
        self, function: Sorter, calls: Sequence[Sequence[Any]], targets: int
    ) -> list[Handle]:
        packed = [self.call(_packed, function, *arguments) for arguments in calls]
        frame = dask.dataframe.from_delayed(packed, meta=_packed(lambda: iter(())))
        method = "p2p" if self._client else "tasks"
        frame = frame.set_index("target", divisions=list(range(targets + 1)), shuffle_method=method)
        return [self.call(_unpacked, each) for each in frame.to_delayed()]


class _Opaque:
    def __init__(self, value: Any) -> None:
        self.value = value


def _key(function: Callable[..., Any]) -> str:
    return f"poql-{function.__name__.strip('_')}-{os.urandom(16).hex()}"


def _apply(function: Callable[..., Any], *arguments: Any) -> Any:
    return function(*(each.value if isinstance(each, _Opaque) else each for each in arguments))


def _packed(function: Sorter, *arguments: Any) -> Any:
    """Items as the rows of a frame, which is what Dask shuffles."""
    pairs = [(target, pickle.dumps(item)) for target, item in function(*arguments)]
    targets = pandas.array([target for target, _ in pairs], dtype="int64")
    items = pandas.array([item for _, item in pairs], pandas.ArrowDtype(pyarrow.large_binary()))
    return pandas.DataFrame({"target": targets, "item": items})


def _unpacked(frame: Any) -> list[Any]:
    return list(map(pickle.loads, frame["item"]))


def _start() -> Any:
    environment = dict(os.environ)
    with signals.uninherited():
        client = distributed.Client(
            set_as_default=False,
            threads_per_worker=1,
            dashboard_address="127.0.0.1:0",
            silence_logs=logging.CRITICAL,
        )
        atexit.register(client.close)
    for name in os.environ.keys() - environment:  # meant for workers, such as OMP_NUM_THREADS
        del os.environ[name]
    os.environ.update(environment)
    return client


def _refuse_a_fork() -> None:
    if os.getpid() != _PROCESS:
        raise PoqlError(f"a forked process cannot use Dask once its parent has; {SPAWN}")


def _disown() -> None:
    """A forked child would wait for ever to close what its parent has started."""
    if client := _clients.get("local"):
        atexit.unregister(client.close)
        client.cluster.shutdown_on_close = False


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)


def _connect(address: str) -> Any:
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise PoqlError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        versions = set(client.run(lambda: __import__("poql").__version__).values())
        others = versions - {VERSION}
        problem = f"workers have poql {max(others)}, not {VERSION}" if others else ""
    except TimeoutError:
        problem = "it has no worker"
    except ImportError:
        problem = "poql is not installed on its workers"
    if problem:
        client.close()
        raise PoqlError(f"cannot use the Dask scheduler at {address}: {problem}")
    return client


@contextmanager
def _failures() -> Iterator[None]:
    try:
        yield
    except distributed.KilledWorker as error:
        raise PoqlError(f"workers keep dying, perhaps for want of memory: {error}") from None
    except (
        CancelledError,
        distributed.client.ClosedClientError,
        distributed.comm.CommClosedError,
    ) as error:
        raise PoqlError(f"lost the connection to the Dask scheduler ({error})") from None
