"""The rules in `asp/`."""

from functools import cache
from importlib.resources import files
from pathlib import Path

from ..errors import PoqlError


@cache
def encoding(name: str) -> str:
    """The text of `<name>.lp`, in whichever folder of `asp/` it lies."""
    if name not in _paths():
        raise PoqlError(f"the rule file {name}.lp is missing from {files('poql.asp')}")
    return _paths()[name].read_text(encoding="utf-8")


@cache
def _paths() -> dict[str, Path]:
    return {path.stem: path for path in Path(str(files("poql.asp"))).rglob("*.lp")}
