"""The warnings on a query that is put to a log."""

from ...language.advice import surprises
from ...language.semantics import Meaning
from ...language.tree import Query
from ..engine import Engine


def warnings_on(engine: Engine, query: Query, meaning: Meaning) -> list[str]:
    def occurs(asked: Query) -> bool:
        return bool(engine.answer(asked, meaning).matches.counts.any())

    return surprises(query, meaning, engine.contents.variants.activities, occurs)
