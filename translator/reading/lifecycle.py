"""How events make instances: which rule a log calls for, and the pairing of starts."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ..errors import LogError
from ..text import listed, plural
from ..traces.grouping import Bools, Ints
from .options import Options

SYNONYMS = ("end", "ended", "completed", "completion", "finish", "finished", "done", "stop")


@dataclass(frozen=True)
class Lifecycle:
    meanings: dict[str, str] = field(default_factory=dict)
    """`start` or `complete` for words in lower case. If empty, every event is an instance."""
    notices: tuple[str, ...] = ()


def settle(words: Counter[str], has_starts: bool, options: Options) -> Lifecycle:
    """The rule for a log with these lifecycle words; the empty word counts events with none."""
    mapped = {
        word.strip().lower(): meaning.lower()
        for word, meaning in (options.get("lifecycle_map") or {}).items()
    }
    used = sorted(word for word in words if word)
    meanings = {word: mapped.get(word, word) for word in used}
    meanings = {word: means for word, means in meanings.items() if means in ("start", "complete")}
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
    if not meanings:
        notices.append(
            f"no lifecycle value is start or complete ({listed(used, 10)}), so each event is an "
            "instance with no start; to pair events, pass --lifecycle-map WORD=start|complete"
        )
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
        notices.append(f"{plural(words[''], 'event')} with no lifecycle value count as complete")
    return Lifecycle(meanings | {"": "complete"}, tuple(notices))


def pair(group: Ints, time: Ints, is_start: Bools) -> Ints:
    """For each event, the start that it completes, first in first out within its group; or -1."""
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
    result = np.full(len(order), -1)
    result[order[close_places]] = order[partners]
    return result
