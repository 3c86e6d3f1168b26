"""Which column a name in a query means.

>>> columns = ["org:resource", "case:Amount", "amount"]
>>> [meant(name, True, columns) for name in ("Resource", "Amount", "amount")]
['org:resource', 'case:Amount', 'amount']
"""

import re
from collections.abc import Sequence

from ...errors import QueryError
from ...text import listed, nearest, quoted

_OF_A_CASE = re.compile(r"case:|\(case\) ?", re.IGNORECASE)
_NUMBERED = re.compile(r"( \(\d{1,3}\)|\.\d{1,3}|_duplicated_\d+)$")


def is_of_case(column: str) -> bool:
    return bool(_OF_A_CASE.match(column))


def own_name(column: str) -> str:
    return column[found.end() :] if (found := _OF_A_CASE.match(column)) else column


def may_mean(name: str, column: str) -> bool:
    """Whether the two differ in nothing but letter case and a prefix such as `org:`."""
    name, column = own_name(name).casefold(), own_name(column).casefold()
    return name == column or column.endswith(f":{name}") or name.endswith(f":{column}")


def namesakes(column: str, columns: Sequence[str]) -> list[str]:
    """The other columns that had the same name, until we, pandas or polars numbered them."""
    stem = _NUMBERED.sub("", column)
    alike = [each for each in columns if each.startswith(stem) and _NUMBERED.sub("", each) == stem]
    return [each for each in alike if each != column] if stem in alike else []


def meant(name: str, of_case: bool, columns: Sequence[str]) -> str:
    """An exact name comes first, and then a column of the same side: the case's or the events'."""

    def distance(column: str) -> tuple[bool, bool, bool]:
        exact = name == column or (of_case and name == own_name(column))
        is_own = is_of_case(column) == (of_case or is_of_case(name))
        return not exact, not is_own, name not in (column, own_name(column))

    if fitting := [column for column in columns if may_mean(name, column)]:
        least = min(map(distance, fitting))
        best = [column for column in fitting if distance(column) == least]
        if len(best) == 1:
            return best[0]
        raise QueryError(f"{quoted(name)} could be each of {listed(best)}; write one out in full")
    short = {column.rpartition(":")[2]: column for column in columns} | {c: c for c in columns}
    close = nearest(name, short, cutoff=0.6) or nearest(name, short, cutoff=0)
    hint = f"the nearest: {listed(dict.fromkeys(short[each] for each in close))}"
    built_in = "id" if of_case else "activity"
    raise QueryError(
        f"the log has no attribute {quoted(name)}; {hint}. Built in are {built_in}, start, "
        "complete and duration, and poql info lists the others"
    )
