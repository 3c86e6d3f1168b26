"""The notes on an answer: found by the engine, and put into words."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Literal, get_args

from ..engine.engine import Engine
from ..engine.results import hinges
from ..engine.results.shifts import Listed
from ..language.needs import GAP, Need
from ..language.semantics import Meaning
from ..language.tree import Query
from ..notes import Hinge, Note, NoteKind
from ..traces.contents import Choice
from ..views.wording.note_texts import Answered, note_of
from .backing import Backing


def notes_on_rule(backing: Backing, rule: Query, meaning: Meaning, passing: Choice) -> list[Note]:
    """They count violations. A case that lacks what a rule is about rightly has none."""
    absent = hinges.absence(backing.engine, rule, meaning, passing, negated=True)
    found = hinges.of_query(backing.rereadings, rule, meaning, passing)
    return worded([absent, *found], backing, "rule")


def notes_on_rows(
    backing: Backing,
    query: Query,
    meaning: Meaning,
    own: Listed,
    rows: Callable[[Engine, Query], Listed],
    *,
    also: Sequence[Need] = (),
    where: Query | None = None,
) -> list[Note]:
    """For instances, or for gaps if the rows have any. `own` is `rows(backing.engine, query)`.

    `query` is a leaf, perhaps in scopes; for instances, `SELECTOR isC`. `rows` puts it, and
    `where` too, to the engine that it is given. `also` is what else the rows are made from.
    """
    engine, log = backing.engine, backing.rereadings
    also = also if own.gaps is None else [*also, Need(GAP, False, None)]
    found = list(hinges.of_rows(log, query, meaning, own, rows, also, where))
    if own.gaps is None:
        found = [each._replace(query=each.query and _selector(each.query)) for each in found]
    notes = worded(found, backing, "instances" if own.gaps is None else "gaps")
    if where is not None:
        matches = engine.answer(where, meaning).matches
        reworded = (h for h in hinges.of_query(log, where, meaning, matches) if not h.option)
        of_where = worded([hinges.absence(engine, where, meaning, matches), *reworded], backing)
        notes += [replace(each, text=f"In --where: {each.text}") for each in of_where]
    return notes


def _selector(query: str) -> str:
    """`ONLY{…}('A'[…] isC)` without its operator."""
    before, _, brackets = query.rpartition(" isC")
    return before + brackets


def worded(
    found: Iterable[Hinge | None],
    backing: Backing,
    what: Literal["query", "rule", "gaps", "instances"] = "query",
) -> list[Note]:
    answered = Answered(what, int(backing.contents.counts.sum()), backing.contents.report.numeric)
    notes = (note_of(hinge, answered) for hinge in found if hinge is not None)
    return sorted(notes, key=lambda note: get_args(NoteKind).index(note.kind))
