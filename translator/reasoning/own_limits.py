"""What rules of one's own mean for a search."""

import re

from clingo import parse_term

from ..errors import PoqlError
from ..language.own import ACTIVITY, PRECEDES, WITH_LABELS, OwnRules
from ..language.places import fault

_STRING = re.compile(r'"(?:[^"\\]|\\.)*"')


def refuse_what_is_not_searched(own: OwnRules, with_time: bool) -> None:
    for place in [*([own.time] if own.time else []), *(each.name.place for each in own.values)]:
        reason = "reasoning over all traces does not cover own rules that read time or data"
        raise fault(place, reason)
    for predicate, origin in own.replaced.items():
        if predicate == PRECEDES or with_time:
            chosen = "the times of that order" if with_time else "that itself"
            raise PoqlError(f"{origin} redefines {predicate}, but the search chooses {chosen}")


def read_labels(own: OwnRules) -> bool:
    return not own.reads.isdisjoint(WITH_LABELS)


def labels_in(own: OwnRules) -> list[str]:
    """Any string of theirs may be one."""
    terms = (term for rule in own.rules for term in _STRING.findall(rule.text))
    return [label for term in terms if (label := parse_term(term).string).strip()]


def restrictions(own: OwnRules) -> list[str]:
    """What a search with them takes for granted."""
    found = []
    if ACTIVITY in own.reads:
        found.append(
            "activity/1 is taken to hold for the labels of the claim, the rules and the trace, "
            "and for at most one more"
        )
    for rule in own.rules:
        # Only recursion through negation or an aggregate can leave a trace with no answer set.
        behind = {each.head for each in own.behind(set(rule.body))}
        if rule.head in behind and re.search(r"\bnot\b|\{|:(?!-)", _STRING.sub("", rule.text)):
            return [*found, f"the rules at {rule.origin} are taken to have one answer on any trace"]
    return found
