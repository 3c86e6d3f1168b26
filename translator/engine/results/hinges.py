"""What an answer hangs on. Each other reading that could matter is asked, and the two compared."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import QueryError
from ...language.needs import Need, needs, own_names
from ...language.operators import Operator
from ...language.own import PRECEDES
from ...language.semantics import Meaning
from ...language.tree import Leaf, Member, Query, Selector, Side, members
from ...language.values import Name
from ...notes import Hinge, NoteKind, Shift
from ...traces.attributes import MISSING
from ...traces.cases import Bucket
from ...traces.contents import Choice, Report
from ..engine import Engine
from ..fast.instances import Instances
from .rereading import Reread, Rereadings
from .rewording import (
    Coverage,
    Lenient,
    NearestPartner,
    Rewording,
    Tested,
    WholeDays,
    Whom,
    insisting,
    universals,
)
from .shifts import Listed, shift_of_cases, shift_of_rows

_BETWEEN_TWO = (Operator.EVENTUALLY_FOLLOWED, Operator.EVENTUALLY_PRECEDED, Operator.PARALLEL)

# A log names no zone. These pairs of offsets nearly always mean one, and either offset alone would
# be wrong for half the year.
_WITH_SUMMER_TIME: dict[tuple[str, ...], list[str]] = {
    ("-08:00", "-07:00"): ["America/Los_Angeles"],
    ("-07:00", "-06:00"): ["America/Denver"],
    ("-06:00", "-05:00"): ["America/Chicago"],
    ("-05:00", "-04:00"): ["America/New_York"],
    ("+00:00", "+01:00"): ["Europe/London"],
    ("+01:00", "+02:00"): ["Europe/Berlin"],
    ("+02:00", "+03:00"): ["Europe/Helsinki"],
    ("+10:00", "+11:00"): ["Australia/Sydney"],
    ("+12:00", "+13:00"): ["Pacific/Auckland"],
}


class _Question(NamedTuple):
    log: Rereadings
    query: Query
    meaning: Meaning
    reword: Callable[[Rewording], Sequence[Query]]
    shift: Callable[[Reread, Sequence[Query]], Shift]
    """How the answer changes if these queries are put to that log."""
    also: Sequence[Need] = ()
    where: Query | None = None


def of_query(log: Rereadings, query: Query, meaning: Meaning, matches: Choice) -> Iterator[Hinge]:
    """All but `absent`, which `absence` finds."""
    meaning = _quickest(log.engine, query, meaning, matches)

    def shift(other: Reread, asked: Sequence[Query]) -> Shift:
        theirs = other.engine.answer(asked[0], meaning).matches
        return shift_of_cases(log.engine.contents, matches, other, theirs)

    return _hinges(_Question(log, query, meaning, lambda words: [words.of(query)], shift))


def of_rows(
    log: Rereadings,
    query: Query,
    meaning: Meaning,
    own: Listed,
    rows: Callable[[Engine, Query], Listed],
    also: Sequence[Need],
    where: Query | None,
) -> Iterator[Hinge]:
    def reword(words: Rewording) -> Sequence[Query]:
        return [words.of(query)] if own.gaps is None else words.of_gaps(query)

    def shift(other: Reread, asked: Sequence[Query]) -> Shift:
        return shift_of_rows(own, other, [rows(other.engine, each) for each in asked])

    return _hinges(_Question(log, query, meaning, reword, shift, also, where))


def absence(
    engine: Engine, query: Query, meaning: Meaning, matches: Choice, negated: bool = False
) -> Hinge | None:
    """The cases whose answer is owed to "every A" being true where there is no A."""
    contents, activities = engine.contents, engine.contents.variants.activities
    meaning = _quickest(engine, query, meaning, matches)
    leaves = list(universals(query, negated)) if meaning.vacuous else []
    presences: dict[Query, Member] = {}
    for leaf, under_not, scopes in leaves:
        left = members(leaf.left, activities)
        for member in () if under_not and len(left) == 1 else left:
            there: Query = Leaf(member, Operator.CONTAINED)
            for scope in scopes:
                there = replace(scope, operand=there)
            presences[there] = member
    if not presences:
        return None
    try:
        advice = insisting(query, activities, negated)
    except QueryError:  # beyond the limits of a query
        advice = None
    if advice is not None and any(under_not for _, under_not, _ in leaves):
        strict = engine.answer(advice, meaning).matches
    else:
        strict = engine.answer(query, replace(meaning, vacuous=False)).matches

    def lacked(cases: Choice) -> tuple[Member, ...]:
        asked = presences.items() if cases.counts.any() else ()
        having = ((name, engine.answer(there, meaning).matches) for there, name in asked)
        return tuple({name: 0 for name, have in having if contents.less(cases, have).counts.any()})

    lost, gained = contents.less(matches, strict), contents.less(strict, matches)
    changed, before, after = (
        int(each.sum()) for each in (lost.counts + gained.counts, matches.counts, strict.counts)
    )
    if not changed:
        return None
    offered, lacking = None if advice is None else str(advice), (lacked(lost), lacked(gained))
    return Hinge("absent", Shift(changed, before, after), query=offered, lacking=lacking)


def _quickest(engine: Engine, query: Query, meaning: Meaning, matches: Choice) -> Meaning:
    """The fast engine tries the other readings of a program's answer, if it gives that answer."""
    if meaning.program is None or meaning.own.replaced:
        return meaning
    fast, less = replace(meaning, program=None), engine.contents.less
    theirs = engine.answer(query, fast).matches
    return (
        meaning
        if less(matches, theirs).counts.any() or less(theirs, matches).counts.any()
        else fast
    )


def _hinges(question: _Question) -> Iterator[Hinge]:
    """Of the readings of one kind, the first that makes a difference."""
    for kind in (_ties, _missing, _nearer, _day, _zone):
        for hinge in kind(question):
            if hinge.shift is None or hinge.shift.cases:
                yield hinge
                break


def _ties(question: _Question) -> Iterator[Hinge]:
    log, report = question.log, question.log.engine.contents.report
    asked = [each for each in (question.query, question.where) if each is not None]
    nodes = (node for each in asked for node in each.walk(conditions=True))
    leaves = [n for n in nodes if isinstance(n, Leaf) and n.operator is not Operator.CONTAINED]
    replaced = question.meaning.own.replaced
    reads_anything = replaced or any(map(own_names, asked))
    if "ties" in report.given or PRECEDES in replaced or not (leaves or reads_anything):
        return
    for mode in ("touching", "rows"):
        if not report.tied.get(mode):
            continue
        if reads_anything or any(_meets(leaf, log.tied_labels[mode]) for leaf in leaves):
            shift = question.shift(log.with_ties(mode), [question.query])
            yield Hinge("ties", shift, (mode,), f"--ties {mode}")


def _meets(leaf: Leaf, tied: frozenset[str]) -> bool:
    """Whether ordering instances with these labels could change the leaf. It could not unless one
    of them stands on a side; or on each, if the operator reads nothing but its two instances."""

    def is_tied(side: Side | None) -> bool:
        labels = (m.label if isinstance(m, Selector) else m for m in members(side, tied))
        return any(label is None or label in tied for label in labels)

    return (all if leaf.operator in _BETWEEN_TWO else any)(map(is_tied, (leaf.left, leaf.right)))


def _reworded(question: _Question, kind: NoteKind, words: Rewording) -> Iterator[Hinge]:
    try:
        asked = question.reword(words)
    except QueryError:  # the other reading is too large to be asked
        asked = []
    if words.about:
        shift = question.shift(Reread(question.log.engine), asked) if asked else None
        yield Hinge(kind, shift, tuple(words.about), query=str(*asked) if len(asked) == 1 else None)


def _missing(question: _Question) -> Iterator[Hinge]:
    engine, meaning = question.log.engine, question.meaning
    sources = (need.source if need.name.part else need for need in needs(question.query))
    wanted = {(n.name, n.of_case): n for n in sources if n.of_case or not n.is_time}
    if not wanted:
        return
    parts = engine.on_cases(engine.bind(list(wanted.values())), meaning.plain, _coverage, wanted)
    coverage = {
        key: Coverage(
            frozenset().union(*(part[key].having for part in parts)),
            frozenset().union(*(part[key].lacking for part in parts)),
        )
        for key in wanted
    }
    words = Lenient(engine.contents.variants.activities, meaning, coverage)
    yield from _reworded(question, "missing", words)


def _coverage(
    instances: Instances, bucket: Bucket, wanted: dict[tuple[Name, bool], Need]
) -> dict[tuple[Name, bool], Coverage]:
    data, traces = instances.data, instances.traces

    def coverage(need: Need) -> Coverage:
        has = data.clock.filled if need.is_time else data.column(need).codes != MISSING
        who: Sequence[Tested] = [Whom.CASE] if need.of_case else traces.activities
        codes = np.zeros(len(has), dtype=np.int64) if need.of_case else traces.label
        found = (np.flatnonzero(np.bincount(codes[which])).tolist() for which in (has, ~has))
        return Coverage(*(frozenset(who[n] for n in each) for each in found))

    return {key: coverage(need) for key, need in wanted.items()}


def _nearer(question: _Question) -> Iterator[Hinge]:
    engine, meaning = question.log.engine, question.meaning
    leaves = (node for node in question.query.walk(conditions=True) if isinstance(node, Leaf))
    if any(window.least for leaf in leaves for window in leaf.windows):
        words = NearestPartner(
            engine.contents.variants.activities, meaning, engine.ticks_per_second
        )
        yield from _reworded(question, "nearer", words)


def _day(question: _Question) -> Iterator[Hinge]:
    if any(need.kind == "date" for need in needs(question.query)):
        activities = question.log.engine.contents.variants.activities
        yield from _reworded(question, "day", WholeDays(activities, question.meaning))


def _zone(question: _Question) -> Iterator[Hinge]:
    log, report, asked = question.log, question.log.engine.contents.report, [question.query]
    wanted = [*needs(question.query, question.meaning.own), *question.also]
    wanted += [] if question.where is None else needs(question.where)
    offsets = tuple(dict.fromkeys(map(_written, report.offsets[:1] + report.offsets[-1:])))
    has_zone = "timezone" in report.given
    measures = any(need.is_time and need.name.text == "duration" for need in wanted)
    is_cut = _is_cut_in_utc(report)
    # In UTC, midnights east of it all fall on the day before, which changes no length.
    moved_alike = report.shifting_midnights and len({each > 0 for each in report.offsets}) == 1
    if not has_zone and (any(map(_is_local, wanted)) or (measures and is_cut and not moved_alike)):
        fixed = [each for each in reversed(offsets) if each != "+00:00"]
        for local in _WITH_SUMMER_TIME.get(offsets, fixed):
            shift = None if is_cut else question.shift(log.in_zone(local), asked)
            yield Hinge("zone", shift, offsets, f"--timezone {local}")
    if measures and report.shifting_midnights and report.granularity != "day":
        # At the greatest offset, each midnight still falls on its own day.
        zone = None if has_zone else offsets[-1]
        option = "--granularity day" if has_zone else f"--timezone {zone} --granularity day"
        yield Hinge("zone", question.shift(log.in_days(zone), asked), offsets, option)


def _is_local(need: Need) -> bool:
    date = need.literal if need.literal and need.literal.kind == "date" else None
    return bool(need.name.part or (date and date.value[0].tzinfo is None))


def _is_cut_in_utc(report: Report) -> bool:
    """Whether another zone would have truncated the times otherwise, which cannot be made good."""
    by_the_hour = report.granularity == "hour" and any(each % 3600 for each in report.offsets)
    return report.granularity == "day" or by_the_hour


def _written(offset: int) -> str:
    hours, minutes = divmod(abs(offset) // 60, 60)
    return f"{'-' if offset < 0 else '+'}{hours:02}:{minutes:02}"
