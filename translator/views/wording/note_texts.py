"""The words of notes: what the answer hangs on, what the other reading gives, how to ask for it."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, assert_never

from ...language.values import in_quotes
from ...notes import Hinge, Note, Shift
from ...text import plural, shortened, visible
from .moments import length

_MOST_NAMED = 5
_LONGEST_SHOWN = 4000  # `~ANY{…}` may be spelled out over hundreds of labels
_TIED = {
    "touching": "An instance that completes just as another starts is parallel to it",
    "rows": "Instances with equal times are parallel",
}


class Answered(NamedTuple):
    """What a note is about."""

    what: Literal["query", "rule", "gaps", "instances"]
    cases: int
    """How many the log has."""
    numeric: bool = False


def note_of(hinge: Hinge, answered: Answered) -> Note:
    shift, cause, remedy = hinge.shift, *_cause_and_remedy(hinge, answered)
    if hinge.kind == "absent" and hinge.query is None:
        text = f"{cause} The cortado semantics asks for one."
    elif shift is None:
        advice = f" Compare with {hinge.option}." if hinge.option else ""
        text = f"{cause}. That may decide some cases.{advice}"
    else:
        cause += "" if hinge.kind == "absent" else f". That {_decides(shift, answered)}."
        outcome = _outcome(shift, answered)
        asked = {"rule": "rule", "instances": "selector"}.get(answered.what, "query")
        if hinge.query is not None and len(hinge.query) > _LONGEST_SHOWN:
            where = "It is too long to show here; --format json has it."
            text = f"{cause} A {asked} that {remedy} gives {outcome}. {where}"
        elif hinge.query is not None:
            text = f"{cause} This {asked} {remedy}, and gives {outcome}:\n  {visible(hinge.query)}"
        elif hinge.option is not None:
            text = f"{cause} With {hinge.option}{remedy}, the answer is {outcome}."
        else:
            text = f"{cause} A reading that {remedy} gives {outcome}."
    return Note(hinge.kind, text, shift.cases if shift else None, hinge.option, hinge.query)


def _cause_and_remedy(hinge: Hinge, answered: Answered) -> tuple[str, str]:
    match hinge.kind:
        case "ties":
            return _TIED[hinge.about[0]], ""
        case "absent":
            return _absence(hinge, answered), "asks for one"
        case "missing":
            cause = f"A comparison is false where {_named(hinge.about)} has no value"
            return cause, "takes it as true there"
        case "nearer":
            cause = f"{_named(hinge.about)} is also met by an instance that has a nearer partner"
            return cause, "looks at the nearest partner only"
        case "day":
            cause = f"{_named(hinge.about)} is the midnight that begins the day"
            return cause, "takes the whole day"
        case "zone":
            return _zone(hinge)
        case "shared":
            cause = "Some instances share their nearest partner ({} gaps, {})".format(*hinge.about)
            return cause, "measures once from each partner"
        case _:
            assert_never(hinge.kind)


def _zone(hinge: Hinge) -> tuple[str, str]:
    if "--granularity" in (hinge.option or ""):
        return "All times are midnights, and a day on which the clocks change is not 24h long", ""
    offsets = " to ".join(hinge.about)
    by_name = " (or better, the name of the log's own zone)" if hinge.about[1:] else ""
    return f"The log's times are at {offsets}, but days and hours are taken in UTC", by_name


def _absence(hinge: Hinge, answered: Answered) -> str:
    assert hinge.shift
    if answered.what == "rule":
        sides = ("the cases", "passes", "pass"), ("the violations", "counts", "count")
    else:
        sides = ("these cases", "matches", "match"), ("the other cases", "fails", "fail")
    counts = hinge.shift.lost, hinge.shift.gained
    lacking = (list(map(_printed, each)) for each in hinge.lacking)
    sentences = [
        f"1 of {cases} {one} only because it lacks {_named(lack)}."
        if count == 1
        else f"{count:,} of {cases} {several} only because they lack {_named(lack)}."
        for count, lack, (cases, one, several) in zip(counts, lacking, sides, strict=True)
        if count
    ]
    return f"{' '.join(sentences)} A leaf about every instance is true where there is none."


def _printed(member: object) -> str:
    return in_quotes(member) if isinstance(member, str) else str(member)


def _decides(shift: Shift, answered: Answered) -> str:
    of_rows = answered.what in ("gaps", "instances")
    return f"decides {f'the {answered.what} of ' if of_rows else ''}{plural(shift.cases, 'case')}"


def _outcome(shift: Shift, answered: Answered) -> str:
    match answered.what:
        case "query":
            return plural(shift.after, "case")
        case "rule":
            return plural(answered.cases - shift.after, "violation")
        case "instances":
            return plural(shift.after, "instance")
        case "gaps":
            gaps = plural(shift.after, "gap")
            if shift.mean is None:
                return gaps
            return f"{gaps} with a mean of {length(shift.mean, answered.numeric)}"
        case _:
            assert_never(answered.what)


def _named(names: Sequence[str]) -> str:
    shown = [visible(shortened(name, 120)) for name in names[:_MOST_NAMED]]
    if len(names) > _MOST_NAMED:
        shown.append(f"{len(names) - _MOST_NAMED:,} more")
    return " or ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
