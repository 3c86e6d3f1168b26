"""How events make instances: which rule a log calls for, and the pairing of starts."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from ..errors import LogError
from ..sources.table import positions
from ..text import listed, plural
from ..traces.grouping import Bools, Ints, classes
from .read_options import Options

SYNONYMS = ("end", "ended", "completed", "completion", "finish", "finished", "done", "stop")
ABORTS = ("ate_abort", "pi_abort")
NO_EVENT = -1


@dataclass(frozen=True)
class Lifecycle:
    meanings: dict[str, str] = field(default_factory=dict)
    """For words in lower case, a word that means the same with no option: `start`, `complete`,
    one of ABORTS, or `ignore`. If empty, every event is an instance."""
    notices: tuple[str, ...] = ()


def settle(words: Counter[str], has_starts: bool, options: Options) -> Lifecycle:
    """The rule for a log with these lifecycle words; the empty word counts events with none."""
    mapped = {
        word.strip().lower(): meaning.lower().replace("abort", ABORTS[0])
        for word, meaning in (options.get("lifecycle_map") or {}).items()
    }
    used = sorted(word for word in words if word)
    known = {word: word for word in ("start", "complete", *ABORTS)} | mapped
    meanings = {word: known[word] for word in used if word in known}
    notices = []
    if unused := [word for word in mapped if word not in words]:
        notices.append(f"--lifecycle-map names {listed(unused)}, which no event has")
    if not used:
        return Lifecycle({}, tuple(notices))

    asked_to_pair = options.get("lifecycle") and not options.get("start")
    if has_starts and not (asked_to_pair and "start" in meanings.values()):
        if any(meanings.get(word) != "complete" for word in used):
            notices.append(
                f"events have start times, so each is an instance, whatever its lifecycle value "
                f"({listed(used, 10)}); to pair events by lifecycle instead, pass --start ''"
            )
        return Lifecycle({}, tuple(notices))
    if not {"start", "complete"} & set(meanings.values()):
        notices.append(
            f"no lifecycle value is start or complete ({listed(used, 10)}), so each event is an "
            "instance with no start; to pair events, pass --lifecycle-map WORD=start|complete"
        )
        if dropped := {word: "ignore" for word in used if word in mapped}:
            return Lifecycle(dict.fromkeys(["", *used], "complete") | dropped, tuple(notices))
        return Lifecycle({}, tuple(notices))

    if "complete" not in meanings.values():
        synonyms = [word for word in used if word in SYNONYMS and word not in meanings]
        if not synonyms:
            raise LogError(
                f"events start but never complete: the lifecycle values are {listed(used)}; "
                "say which one completes with --lifecycle-map WORD=complete"
            )
        meanings |= dict.fromkeys(synonyms, "complete")
        notices.append(f"the lifecycle value {listed(synonyms)} is taken as complete")
    if words[""]:
        notices.append(f"took {plural(words[''], 'event')} with no lifecycle value as complete")
    return Lifecycle(meanings | {"": "complete"}, tuple(notices))


def pair(
    events: pl.DataFrame, meanings: dict[str, str], case: Ints, time: Ints
) -> tuple[Ints, Ints, Counter[str]]:
    """The events that complete an instance; the start of each, or NO_EVENT; and how many events
    made no instance, by the reason."""
    words = events["lifecycle"]
    is_start, completes, aborts = (
        words.is_in([word for word, means in meanings.items() if means in kind]).to_numpy()
        for kind in (["start"], ["complete"], ABORTS)
    )
    partner = np.full(len(events), NO_EVENT)
    if is_start.any():
        rows = np.flatnonzero(is_start | completes | aborts)
        keys = (events[role].gather(rows).fill_null("") for role in ("activity", "instance"))
        group = classes([case[rows], *(positions(key, key.unique()) for key in keys)]).of
        partner[rows] = np.append(rows, NO_EVENT)[_closed(group, time[rows], is_start[rows])]
    ignored = Counter(dict(words.filter(~is_start & ~completes).value_counts().iter_rows()))
    ignored["aborted start"] += int((partner[aborts] != NO_EVENT).sum())
    ignored["start with no completion"] += int(is_start.sum() - (partner != NO_EVENT).sum())
    return np.flatnonzero(completes), partner[completes], +ignored


def _closed(group: Ints, time: Ints, is_start: Bools) -> Ints:
    """For each event, the start that it closes, first in first out within its group; or NO_EVENT.

    At equal times starts come first, and otherwise the events keep their order.
    """
    order = np.lexsort((~is_start, time, group))
    group, starts = group[order], is_start[order]
    # Follow the number of open starts. Each group begins far below all earlier ones, so that one
    # running minimum serves them all: a completion that sets a new minimum found nothing open.
    step = np.where(starts, 1, -1)
    after = np.cumsum(step) - group * (len(group) + 1)
    closes = ~starts & (after >= np.minimum.accumulate(after - step))

    # The nth completion of a group that closes anything closes the group's nth start.
    start_places, close_places = np.flatnonzero(starts), np.flatnonzero(closes)
    closing = group[close_places]
    nth = np.arange(len(closing)) - np.searchsorted(closing, closing)
    partners = start_places[np.searchsorted(group[start_places], closing) + nth]
    result = np.full(len(order), NO_EVENT)
    result[order[close_places]] = order[partners]
    return result
