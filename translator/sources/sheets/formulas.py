"""Text in a CSV that a spreadsheet would run as a formula.

Such a cell is written with an apostrophe in front, and read without it. A cell that looks
guarded already gets one more, so every text comes back as it was.

>>> guarded(pl.Series(["=1+1", "'=1+1", "-5", "it's"])).to_list()
["'=1+1", "''=1+1", '-5', "it's"]
"""

import polars as pl


def guarded(cells: pl.Series) -> pl.Series:
    text = cells.alias("")  # polars takes a name such as ^a.*$ for a pattern
    return ("'" + text).zip_with(_runs(text), text).alias(cells.name)


def unguarded(cells: pl.Series) -> pl.Series:
    if not (marked := (text := cells.alias("")).str.starts_with("'")).any():
        return cells
    return text.str.slice(1).zip_with(marked & _runs(text), text).alias(cells.name)


def formula_like(cells: pl.Series) -> pl.Series:
    """Some distinct cells that have a guard, and some that would need one."""
    text = cells.alias("")
    text = text.filter(text.str.contains(r"^['\s=+\-@]")).unique().sort()
    text = text.filter(_runs(text))
    marked = text.str.starts_with("'")
    return pl.concat([text.filter(marked)[:1000], text.filter(~marked)[:1000]])


def _runs(cells: pl.Series) -> pl.Series:
    number = cells.str.contains(r"^'*[+-][0-9]*\.?[0-9]+([eE][+-]?[0-9]+)?$")
    return cells.str.contains(r"^'*(\s*[=+\-@]|[\t\r])") & ~number
