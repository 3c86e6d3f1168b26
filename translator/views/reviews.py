"""What rules imply of each other, in words that claim exactly what was shown.

>>> print(conflict_verdict(3, 2, False, True, ["traces are sequences"]))
proved: no sequence satisfies the 3 rules
a smallest subset in conflict has 2 rules
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..text import plural
from .rule_tables import Sheet

_SEQUENCES = "traces are sequences"


class ReviewedRule(NamedTuple):
    name: str
    query: str
    finding: str | None
    implied_by: Sequence[str]
    assumes: Sequence[str]
    why_left_out: str


def conflict_verdict(
    rules: int, in_conflict: int, only_empty: bool, smallest: bool, assumes: Sequence[str]
) -> str:
    nothing = "no sequence" if _SEQUENCES in assumes else "no trace"
    nothing += " but the empty one" if only_empty else ""
    others = [each for each in assumes if each != _SEQUENCES]
    subset = "a smallest subset" if smallest else "a subset, maybe not the smallest,"
    return (
        f"proved: {nothing} satisfies the {plural(rules, 'rule')}{_if(others)}\n"
        f"{subset} in conflict has {plural(in_conflict, 'rule')}"
    )


def consistency_verdict(
    rules: int, redundant: int, undecided: int, trace: str | None, assumes: Sequence[str]
) -> str:
    these = f"the {plural(rules, 'rule')}"
    lines = [
        f"undecided: no trace was found that satisfies {these}, nor a proof that none does"
        if trace is None
        else f"no contradiction: a trace satisfies {these}\n{trace}"
    ]
    if redundant:
        lines.append(f"proved: {plural(redundant, 'rule is', 'rules are')} redundant{_if(assumes)}")
    if undecided:
        lines.append(f"undecided: whether {plural(undecided, 'rule is', 'rules are')} redundant")
    return "\n".join(lines if redundant or undecided else [*lines, "no rule is redundant"])


def review_sheet(verdict: str, reviewed: Sequence[ReviewedRule]) -> Sheet:
    rows = []
    for name, query, finding, implied_by, assumes, why_left_out in reviewed:
        if finding is None or finding == "needed":
            continue
        below = [query, *(f"follows from: {other}" for other in implied_by)]
        if finding == "redundant":
            below += (f"if {clause}" for clause in assumes)
        if why_left_out:
            below.append(why_left_out)
        rows += [[finding, name], *(["", f"  {line}"] for line in below)]
    if left_out := sum(bool(each.why_left_out) for each in reviewed):
        verdict += f"\nleft out: {plural(left_out, 'more rule')}"
    return Sheet(verdict, ["finding", "rule"], rows)


def _if(assumes: Sequence[str]) -> str:
    return f", if {' and '.join(assumes)}" if assumes else ""
