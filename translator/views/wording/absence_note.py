"""The note on cases that lack an activity."""

from collections.abc import Sequence

from ...engine.results.absence import Absence
from ...language.tree import Member, printed
from ...text import plural, shortened, visible

_MOST_NAMED = 5


def absence_note(found: Absence) -> str:
    """It ends in the advised query, on a line of its own."""
    sides = (
        (found.matching, found.matching_lack, "these cases", "matches", "match"),
        (found.failing, found.failing_lack, "the other cases", "fails", "fail"),
    )
    sentences = [
        f"1 of {cases} {one} only because it lacks {_named(lack)}."
        if count == 1
        else f"{count:,} of {cases} {several} only because they lack {_named(lack)}."
        for count, lack, cases, one, several in sides
        if count
    ]
    if not sentences:
        return ""
    how = "The cortado semantics asks for one."
    if found.advice is not None:
        gives = plural(found.advised, "case")
        how = f"This query asks for one, and gives {gives}:\n  {visible(str(found.advice))}"
    return f"{' '.join(sentences)} A leaf about every instance is true where there is none. {how}"


def _named(lacking: Sequence[Member]) -> str:
    names = [visible(shortened(printed(member), 120)) for member in lacking[:_MOST_NAMED]]
    names += [f"{len(lacking) - _MOST_NAMED:,} more"] * (len(lacking) > _MOST_NAMED)
    return " or ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
