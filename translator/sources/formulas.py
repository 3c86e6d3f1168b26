"""Text in a CSV that a spreadsheet would run as a formula.

Such a cell is written with an apostrophe in front, and read without it. A cell that looks
guarded already gets one more, so every text comes back as it was.

>>> guarded(pl.Series(["=1+1", "'=1+1", "-5", "it's"])).to_list()
["'=1+1", "''=1+1", '-5', "it's"]
"""

import polars as pl


def guarded(cells: pl.Series) -> pl.Series:
    return ("'" + cells).zip_with(_runs(cells), cells).alias(cells.name)


def unguarded(cells: pl.Series) -> pl.Series:
    marked = cells.str.starts_with("'")
    return cells.str.slice(1).zip_with(marked & _runs(cells), cells) if marked.any() else cells


def _runs(cells: pl.Series) -> pl.Series:
    number = cells.str.contains(r"^'*[+-][0-9]*\.?[0-9]+([eE][+-]?[0-9]+)?$")
    return cells.str.contains(r"^'*(\s*[=+\-@]|[\t\r])") & ~number
