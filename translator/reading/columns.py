"""Which column holds the case id, the label, the times and the lifecycle."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial

from ..errors import LogError
from ..forks import need_polars
from ..sources.source import OBJECT_CENTRIC, Request
from ..sources.table import CASE, INSTANCE, LIFECYCLE, NAME, START, TIME, Table
from ..text import listed, quoted, suggestion
from .read_options import Options

Roles = dict[str, tuple[str, ...]]
"""For each role that the log fills, its column, or the columns that are joined to fill it."""

STANDARD = {
    "case": CASE,
    "activity": NAME,
    "start": START,
    "complete": TIME,
    "lifecycle": LIFECYCLE,
    "instance": INSTANCE,
}

_TIME = "(timestamp|datetime|datestamp|time|date|ts|at|on)(utc)?"
_BEGUN = "(start|started|starting|begin)"
_ENDED = "(end|ended|ending|complete|completed|completion|finish|finished|stop)"


def _qualified(word: str) -> str:
    return f"(activity|event|task)?({word}({_TIME})?|{_TIME}{word})"


# Names in lower case without punctuation. A name of an earlier tier wins over one of a later
# tier, and the standard name wins over all; two names of one tier are ambiguous.
_TIERS = {
    "case": [
        "case(id|key|identifier|no|nr|number|name|conceptname)?|traceid|processinstance(id)?",
        "trace|processid|procinstid",
        "processinstancekey|ticket(id|key|no|nr|number)?",
    ],
    "activity": [
        "activity(name|label|en)?|conceptname|eventname|taskname|workflowmodelelement",
        "activity(id|key|de)|event|task|action|operation|step|label|eventlabel",
        "actname|flownodename|elementname",  # Camunda's
        "actid|flownodeid|elementid|taskdefkey",
    ],
    "start": [_qualified(_BEGUN)],
    "complete": [
        _qualified(_ENDED) + "|(time)?timestamp(utc)?|(event|activity)(timestamp|datetime|time)",
        "time|date|datetime|ts|eventdate|activitydate",
    ],
    "lifecycle": ["lifecycle(transition|id|state|status)?|transition|activitylifecycle"],
    "instance": ["(activity|concept)instance(id)?", "instance(id)?"],
}
_VAGUE = 2
_NOUNS = {
    "case": "case id",
    "activity": "activity",
    "start": "start time",
    "complete": "completion time",
    "lifecycle": "lifecycle transition",
    "instance": "instance id",
}


def _plain(name: str) -> str:
    return re.sub(r" \(\d+\)$|[\W_]", "", name).casefold()


@lru_cache(maxsize=4096)
def recognise(name: str) -> tuple[str, int] | None:
    """The role that a column's name suggests, and the tier of the name."""
    for role, tiers in _TIERS.items():
        if name == STANDARD[role]:
            return role, 0
        for tier, pattern in enumerate(tiers, 1):
            if re.fullmatch(pattern, _plain(name)) and not _of_trace(name):
                if not is_derived(name):
                    return role, tier
                return None if role == "start" else (role, tier + _VAGUE)
    return None


def _of_trace(name: str) -> bool:
    """pm4py writes a trace's attribute `key` as `case:key`, which is not the case id."""
    return name.startswith("case:") and _plain(name) not in ("caseconceptname", "caseid")


def is_derived(name: str) -> bool:
    """Whether a tool has added the column, or marked it as the case's: pm4py, Disco or poql."""
    return _of_trace(name) or name.lower().startswith(("@@", "(case)", "original:"))


def is_vague(name: str) -> bool:
    return (recognise(name) or ("", 0))[1] >= _VAGUE


def side(word: str) -> str | None:
    """`start` or `complete`, if a name or a lifecycle word says that and no more."""
    sides = {"start": _BEGUN, "complete": _ENDED}
    return next((s for s in sides if re.fullmatch(_qualified(sides[s]), _plain(word))), None)


def looks_like_start(name: str) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_\d]", " ", name).casefold()
    return bool(re.search(r"\b(start|begin|begun)", spaced))


def may_hold_lifecycle(name: str) -> bool:
    words = ".*(type|status|state|phase|stage|kind|transition)|.*lifecycle.*|key|name|variable"
    return bool(re.fullmatch(words, _plain(name))) or (recognise(name) or ("",))[0] == "activity"


def may_hold_time(name: str) -> bool:
    words = "(event|activity)?(day|datum|clock|hour|timeofday|zeit|uhrzeit)"
    return bool(re.fullmatch(words, _plain(name))) or (recognise(name) or ("",))[0] == "complete"


def may_hold_labels(name: str) -> bool:
    return bool(re.fullmatch("activity(type|code|desc|description|title|text)", _plain(name)))


def named_by(options: Options) -> set[str]:
    """The columns that the options may be naming, in plain form."""
    names = [str(options.get(role) or "") for role in STANDARD]
    return {_plain(part) for name in names if name for part in (name, *name.split("+"))}


def request(options: Options, everything: bool = False) -> Request:
    """What to ask a source for: the columns that could fill a role, or else everything."""
    need_polars()
    named = named_by(options)

    def wanted(name: str) -> bool:
        doubted = may_hold_lifecycle(name) or may_hold_time(name) or looks_like_start(name)
        guessed = recognise(name) or (doubted and not is_derived(name))
        return bool(everything or options.get("classifier") or guessed) or not named.isdisjoint(
            [_plain(name), _plain(name.removeprefix("case:"))]
        )

    labelling = (NAME, LIFECYCLE, options.get("activity"), options.get("lifecycle"))
    return Request(
        wanted,
        partial(_known_names, options),
        options.get("encoding"),
        options.get("sheet"),
        by_trace=options.get("case") in (None, CASE, NAME),
        defaulted=tuple(filter(None, labelling)),
        classifier=options.get("classifier"),
    )


def _known_names(options: Options, row: Sequence[str]) -> int:
    short, named = [cell for cell in row[:1000] if len(cell) < 200], named_by(options)
    roles = {found[0] for cell in short if _plain(cell) not in named and (found := recognise(cell))}
    return len(roles) + len(named.intersection(map(_plain, short)))


def choose(table: Table, options: Options) -> Roles:
    """The columns that the options name, and for the other roles those that names suggest."""
    columns = table.columns
    has_cases = options.get("case") or CASE in columns  # as one that was flattened has
    if any(name.startswith("ocel:") for name in columns) and not has_cases:
        raise LogError(OBJECT_CENTRIC)
    roles: Roles = {}
    for role in STANDARD:
        if isinstance(name := options.get(role), str):
            roles[role] = _named(role, name, columns) if name else ()
    if classifier := options.get("classifier"):
        roles["activity"] = _classifier(classifier, table.classifiers, columns)
    taken = {column for chosen in roles.values() for column in chosen}
    free = [column for column in columns if column not in taken]
    for role in STANDARD:
        if role not in roles:
            roles[role] = _suggested(role, free, columns)
    if not roles["complete"] and not options.get("start"):
        roles["complete"], roles["start"] = roles["start"], ()  # a log with one timestamp only
    may_lack_times = (table.in_order or options.get("ties") == "rows") and not roles["start"]
    for role in ("case", "activity", "complete"):
        if not roles[role] and not (role == "complete" and may_lack_times):
            by_rows = ""
            if role == "complete" and not roles["start"]:
                by_rows = ", or pass --ties rows if the log has no times and its rows are in order"
            raise LogError(
                f"no column looks like the {_NOUNS[role]}; name it with --{role}{by_rows}. "
                f"The columns are {listed(columns)}"
            )
    return {role: roles[role] for role in STANDARD if roles[role]}


def _suggested(role: str, free: list[str], columns: list[str]) -> tuple[str, ...]:
    tiers = {name: found[1] for name in free if (found := recognise(name)) and found[0] == role}
    best = [name for name, tier in tiers.items() if tier == min(tiers.values())]
    if len(best) > 1:
        joined = " (join a date and a time as DATE+TIME)" if role in ("start", "complete") else ""
        raise LogError(
            f"each of {listed(best)} could be the {_NOUNS[role]}; choose with --{role}{joined}. "
            f"The columns are {listed(columns)}"
        )
    return tuple(best)


def _named(role: str, name: str, columns: list[str]) -> tuple[str, ...]:
    for parts in ([name], name.split("+")):
        found = [_find(part, columns) for part in parts]
        if all(found):
            return tuple(filter(None, found))
    close = suggestion(name, columns, 0.7) or "."
    raise LogError(
        f"--{role} names {quoted(name)}, which is not a column{close} "
        f"The columns are {listed(columns)}"
    )


def _find(name: str, columns: list[str]) -> str | None:
    for exact in (name, f"case:{name}"):
        if exact in columns:
            return exact
    alike = [column for column in columns if _plain(column) == _plain(name)]
    return alike[0] if len(alike) == 1 and _plain(name) else None


def _classifier(
    name: str, declared: Mapping[str, list[str]], columns: list[str]
) -> tuple[str, ...]:
    keys = declared.get(name, name.split())
    if keys and all(key in columns for key in keys):
        return tuple(keys)
    if name in declared:
        raise LogError(f"the classifier {quoted(name)} needs {listed(keys)}, which events lack")
    raise LogError(
        f"--classifier names {quoted(name)}, but the log declares {listed(declared) or 'none'}"
    )
