"""Tables as plain text.

>>> print(table(["desk", ">cases"], [["intake", "1,204"], ["risk", "7"]]))
desk    cases
intake  1,204
risk        7
"""

from collections.abc import Iterable, Sequence

from ...text import columns, visible


def table(titles: Sequence[str], rows: Iterable[Sequence[str]], indent: str = "") -> str:
    """A title that begins with `>` has its column set flush right."""
    right = [title.startswith(">") for title in titles]
    heads = [title.removeprefix(">") for title in titles]
    cells = [list(map(visible, row)) for row in (heads, *rows)]
    widths = [max(map(columns, column)) for column in zip(*cells, strict=True)]

    def padded(cell: str, width: int, flush_right: bool) -> str:
        room = " " * (width - columns(cell))
        return room + cell if flush_right else cell + room

    return "\n".join(indent + "  ".join(map(padded, row, widths, right)).rstrip() for row in cells)
