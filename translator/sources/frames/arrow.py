"""Arrow's columns as those of polars, which knows fewer types and time zones."""

import json
import re
from datetime import timedelta
from uuid import UUID

import polars as pl
import pyarrow
from pyarrow import types

from .. import far_dates
from ..table import cell_text

_SHARED = (
    *(types.is_null, types.is_boolean, types.is_integer, types.is_float32, types.is_float64),
    *(types.is_decimal128, types.is_date, types.is_time, types.is_duration),
    *(types.is_string, types.is_large_string, types.is_string_view),
    *(types.is_binary, types.is_large_binary, types.is_binary_view, types.is_fixed_size_binary),
)


def series(field: pyarrow.Field, values: pyarrow.Array | pyarrow.ChunkedArray) -> pl.Series:
    """Whatever has no like in polars becomes text."""
    # A type that nobody has registered with Arrow shows only in the metadata.
    metadata = field.metadata or {}
    extension = metadata.get(b"ARROW:extension:name", b"").decode()
    details = metadata.get(b"ARROW:extension:metadata", b"")
    if isinstance(values.type, pyarrow.BaseExtensionType):
        extension = values.type.extension_name
        details = getattr(values.type, "__arrow_ext_serialize__", bytes)()
        chunks = getattr(values, "chunks", [values])
        values = pyarrow.chunked_array([c.storage for c in chunks], values.type.storage_type)

    if extension == "arrow.uuid":
        values = _texts([each and UUID(bytes=each) for each in values.to_pylist()])
    elif extension == "pandas.period":
        values = _periods(values.to_pylist(), json.loads(details)["freq"])
    elif types.is_float16(values.type):
        shortest = values.to_numpy(zero_copy_only=False).astype(str)
        values = pyarrow.array(shortest.astype("f"), from_pandas=True)
    elif types.is_timestamp(values.type) and not _is_shared(values.type):
        zone, values = values.type.tz, values.cast(pyarrow.timestamp(values.type.unit, "UTC"))
        if offset := re.fullmatch(r"([+-])(\d\d):(\d\d)", zone):  # as text, it keeps its offset
            shift = int(offset[1] + "1") * timedelta(hours=int(offset[2]), minutes=int(offset[3]))
            form, in_utc = f"%Y-%m-%dT%H:%M:%S%.f{zone}", pl.Series("", values)
            text = far_dates.spelled(in_utc, lambda each: (each + shift).dt.to_string(form))
            return text.alias(field.name)
    elif not _is_shared(values.type):
        values = _texts(values.to_pylist())
    return pl.DataFrame(pyarrow.table([values], ["values"])).to_series().alias(field.name)


def _is_shared(kind: pyarrow.DataType) -> bool:
    if types.is_timestamp(kind):
        try:
            pl.DataFrame(pyarrow.table([pyarrow.array([0], kind)], ["values"]))
        except pl.exceptions.PolarsError:
            return False
        return True
    if types.is_struct(kind):
        return len(kind) > 0 and all(_is_shared(f.type) and not f.metadata for f in kind)
    is_list = types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind)
    if is_list:
        named = b"ARROW:extension:name" in (kind.value_field.metadata or {})
        return not named and _is_shared(kind.value_type)
    if types.is_dictionary(kind):
        return _is_shared(kind.value_type)
    return any(test(kind) for test in _SHARED)


def _periods(ordinals: list[int | None], frequency: str) -> pyarrow.Array:
    import pandas

    return _texts([n if n is None else pandas.Period(ordinal=n, freq=frequency) for n in ordinals])


def _texts(values: list[object]) -> pyarrow.Array:
    def text(value: object) -> str | None:
        is_nested = isinstance(value, list | dict)
        return json.dumps(value, default=cell_text) if is_nested else cell_text(value)

    return pyarrow.array(list(map(text, values)), pyarrow.string())
