"""Logs that were read before, kept on disk. Any trouble with an entry just means reading again.

An entry is a SHA-256 checksum, the length of a JSON text, that text, and then the bytes of the
integer arrays that it describes, each at a multiple of 8.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import PoqlError
from ..files import replacing
from ..traces.attributes import Stored
from ..traces.cases import Bucket, Cases
from ..traces.contents import Contents, Report
from ..traces.grouping import Ints
from ..traces.spans import Traces
from ..version import VERSION
from .read_options import Options, given

MAX_BYTES = 512 * 2**20


def key(content: str, options: Options) -> str:
    """Changes with the file's content, the options, the rules, the version and the readers."""
    digest = hashlib.sha256(f"{VERSION} {content}".encode())
    digest.update(json.dumps(given(options), sort_keys=True, default=dict).encode())
    rules = Path(str(files("poql.asp"))).rglob("*.lp")
    folders = (Path(__file__).parents[1] / name for name in ("sources", "reading", "traces"))
    readers = (path for folder in folders for path in folder.rglob("*.py"))
    for path in [*sorted(rules), *sorted(readers)]:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def load(key: str) -> Contents | None:
    found = load_bucket(key)
    return found and Contents.of(found[0], Report(**found[1]))


def store(key: str, contents: Contents) -> None:
    if contents.buckets[0].cases.times.nbytes <= MAX_BYTES:
        store_bucket(key, contents.buckets[0], asdict(contents.report))
        _trim()


def load_bucket(key: str) -> tuple[Bucket, dict[str, Any]] | None:
    if (entry := _load(key)) is None:
        return None
    (activities, names, in_days, report), stored = entry
    spans = (stored[name] for name in ("offsets", "first", "last", "label"))
    names = np.array(names, dtype=object)
    cases = Cases(names, stored["variant"], stored["case_offsets"], stored["times"], in_days)
    variants = Traces(tuple(activities), *spans)
    places = stored.get("positions"), stored["listed"].astype(np.int32, copy=False)
    return Bucket(variants, stored["counts"], cases, *places), report


def store_bucket(key: str, bucket: Bucket, report: dict[str, Any]) -> None:
    variants, cases = bucket.variants, bucket.cases
    _store(
        key,
        [variants.activities, cases.names.tolist(), cases.in_days, report],
        offsets=variants.offsets,
        first=variants.first,
        last=variants.last,
        label=variants.label,
        counts=bucket.counts,
        variant=cases.variant,
        case_offsets=cases.offsets,
        times=cases.times,
        listed=bucket.listed,
        **({} if bucket.positions is None else {"positions": bucket.positions}),
    )


def load_text(key: str) -> Any:
    entry = _load(key)
    return entry and entry[0]


def store_text(key: str, text: Any) -> None:
    _store(key, text)
    _trim()


def load_columns(key: str) -> list[str] | None:
    """The names of all columns of the log with this key."""
    entry = _load(_below(key, None))
    return entry[0] if entry else None


def load_attribute(key: str, column: str, buckets: int) -> list[Stored] | None:
    found = []
    for bucket in range(buckets):
        if (entry := _load(_below(key, column, bucket))) is None:
            return None
        (texts, *remarks), arrays = entry
        types, of_instances, of_cases = (each.astype(np.int64) for each in arrays.values())
        found.append(Stored(texts, types, of_instances, of_cases, *remarks))
    return found


def store_attributes(key: str, columns: list[str], attributes: dict[str, Iterable[Stored]]) -> None:
    for column, buckets in attributes.items():
        for bucket, (texts, types, of_instances, of_cases, *remarks) in enumerate(buckets):
            narrow = np.min_scalar_type(-len(texts) - 1)
            _store(
                _below(key, column, bucket),
                [texts, *remarks],
                types=types.astype(np.int8),
                of_instances=of_instances.astype(narrow),
                of_cases=of_cases.astype(narrow),
            )
    store_text(_below(key, None), columns)


def _below(key: str, column: str | None, bucket: int = 0) -> str:
    return hashlib.sha256(json.dumps([key, column, bucket]).encode()).hexdigest()


def _load(key: str) -> tuple[Any, dict[str, Ints]] | None:
    try:
        path = _directory() / f"{key}.entry"
        content = np.fromfile(path, dtype=np.uint8)
    except (OSError, RuntimeError):
        return None
    checksum, payload = content[:32], content[32:]
    if checksum.tobytes() != _checksum(key, [payload]):
        return None
    with suppress(OSError):
        os.utime(path)  # the least recently used go first
    place = 8 + int.from_bytes(payload[:8].tobytes())
    text, layouts = json.loads(payload[8:place].tobytes())
    arrays = {}
    for name, (kind, shape) in layouts.items():
        place += -place % 8
        arrays[name] = np.ndarray(shape, kind, payload, place)
        place += arrays[name].nbytes
    return text, arrays


def _store(key: str, text: Any, **arrays: Any) -> None:
    layouts = {name: (array.dtype.str, array.shape) for name, array in arrays.items()}
    head = json.dumps([text, layouts]).encode()
    pieces: list[Any] = [len(head).to_bytes(8), head]
    size = len(head)
    for array in arrays.values():
        pieces += [bytes(-size % 8), np.ascontiguousarray(array)]
        size = array.nbytes
    with suppress(OSError, RuntimeError, PoqlError):
        directory = _directory()
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)  # it holds the user's data
        # If a crash cuts an entry short, its checksum tells.
        with replacing(directory / f"{key}.entry", durable=False) as file:
            file.writelines([_checksum(key, pieces), *pieces])


def _trim() -> None:
    """This looks at every entry, so it comes once after all that belong together."""
    entries = []
    with suppress(OSError, RuntimeError):
        for path in [*_directory().glob("*.entry"), *_directory().glob(".poql-*.part")]:
            with suppress(FileNotFoundError):  # another process may be trimming too
                entries.append((path.stat(), path))
        total = 0
        for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime_ns):
            total += status.st_size
            if total > MAX_BYTES:
                path.unlink(missing_ok=True)


def _checksum(key: str, pieces: Iterable[Any]) -> bytes:
    digest = hashlib.sha256(key.encode())
    for piece in pieces:
        digest.update(piece)
    return digest.digest()


def _directory() -> Path:
    base = Path(os.environ.get("XDG_CACHE_HOME", ""))
    return (base if base.is_absolute() else Path.home() / ".cache") / "poql"
