"""The rules in `asp/`."""

from functools import cache
from importlib.resources import files


@cache
def encoding(name: str) -> str:
    """The text of `asp/<name>.lp`."""
    return files("poql.asp").joinpath(f"{name}.lp").read_text(encoding="utf-8")
