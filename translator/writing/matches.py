"""Handing on the cases of some variants, whether the log is one table or lies in parts."""

import os
from pathlib import Path
from typing import Any

from ..errors import LogError
from ..reading.options import Options
from ..reading.store import PartedCases
from ..reading.whole import name_of, naming
from ..sources.file import Source
from ..sources.folder import Folder
from ..traces.contents import Contents
from ..traces.grouping import Bools
from . import objects, output
from . import parts as writing
from .selection import Selection


def write(
    data: Any, options: Options, contents: Contents, variants: Bools, path: str | os.PathLike[str]
) -> None:
    if isinstance(contents.cases, PartedCases):
        writing.write_parts(data, contents.cases, variants, path)
        return
    is_xes = ".xes" in output.format_of(path)
    with naming(name_of(data)):
        selection = Selection(data, options, contents.cases.ids(variants))
        output.write(selection.elements() if is_xes else selection.frame(), path)


def filtered(data: Any, options: Options, contents: Contents, variants: Bools) -> Any:
    if isinstance(contents.cases, PartedCases):
        return writing.filtered(data, contents.cases, variants)
    return objects.filtered(data, options, contents.cases.ids(variants))


def refuse_input(path: str | os.PathLike[str], data: Any) -> None:
    """Refuse to write over the log that is being read, or into its folder of parts."""
    target = Path(path).expanduser().resolve()
    parts = data.parts if isinstance(data, Folder) else [data] * isinstance(data, Source)
    inside = isinstance(data, Folder) and target.is_relative_to(
        Path(data.name).expanduser().resolve()
    )
    below = (
        isinstance(p.content, Path) and p.content.resolve().is_relative_to(target) for p in parts
    )
    if inside or any(below) or any(part.is_at(target) for part in parts):
        raise LogError(f"cannot write {path}: it is the log that is being read")
