"""Cases whose answer is owed to "every A" being true where there is no A."""

from dataclasses import replace
from typing import NamedTuple

from ...errors import QueryError
from ...language.advice import insisting, presences
from ...language.semantics import Meaning
from ...language.tree import Member, Query
from ...traces.contents import Choice
from ..engine import Engine


class Absence(NamedTuple):
    """How many cases match, and how many fail to, only because of what they lack."""

    matching: int = 0
    matching_lack: tuple[Member, ...] = ()
    failing: int = 0
    failing_lack: tuple[Member, ...] = ()
    advice: Query | None = None
    """The query that asks for an instance too, if it keeps to the limits of a query."""
    advised: int = 0
    """How many cases that one gives."""


def absence(engine: Engine, query: Query, semantics: Meaning, matches: Choice) -> Absence:
    activities = engine.contents.variants.activities
    suspects = list(dict.fromkeys(presences(query, activities))) if semantics.vacuous else []
    if not suspects:
        return Absence()
    strict = engine.answer(query, replace(semantics, vacuous=False)).matches

    def owed(cases: Choice) -> tuple[int, tuple[Member, ...]]:
        if not (count := int(cases.counts.sum())):
            return 0, ()
        having = ((member, engine.answer(there, semantics).matches) for member, there in suspects)
        lacked = (member for member, have in having if less(cases, have).counts.any())
        return count, tuple(dict.fromkeys(lacked))

    less = engine.contents.less
    try:
        advice = insisting(query, activities)
    except QueryError:
        advice = None
    return Absence(
        *owed(less(matches, strict)), *owed(less(strict, matches)), advice, int(strict.counts.sum())
    )
