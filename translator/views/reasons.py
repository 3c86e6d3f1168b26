"""Explanations as plain text."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime

from ..engine.explanation import Account, Reason, Tally
from ..language.tree import And, Implies, LabelSet, Leaf, Not, Query
from ..text import plural, quoted, shortened, visible
from ..traces.cases import Instance
from .structure import plain, written

_MOST_INSTANCES = 12
_MOST_PARTNERS = 3
_RELATIONS = {
    "isDF": "directly followed by",
    "isEF": "eventually followed by",
    "isP": "parallel to",
}


def explanation_text(explanation: Account, most: int | None = _MOST_INSTANCES) -> str:
    """The query's tree with its values, naming up to `most` instances for each count."""
    verdict = "matches" if explanation.holds else "does not match"
    lines = [
        f"Case {quoted(explanation.case_id)} {verdict}.",
        shortened(written(explanation.spans), 600),
        "",
    ]
    pending = [(explanation.tree, "")]
    while pending:
        reason, indent = pending.pop()
        lines.append(f"{indent}{'✓' if reason.holds else '✗'} {visible(heading(reason.query))}")
        lines += (
            f"{indent}    {line}" for line in instance_lines(reason, explanation.instances, most)
        )
        pending += ((child, indent + "  ") for child in reversed(reason.children))
    return "\n".join(lines)


def heading(query: Query) -> str:
    words: dict[type[Query], str] = {Not: "NOT", And: "AND", Implies: "->"}
    return str(query) if isinstance(query, Leaf) else words.get(type(query), "OR")


def tally_text(leaf: Leaf, tally: Tally) -> str:
    """The count against the cardinality."""
    wanted = str(leaf.cardinality or ("all" if leaf.is_universal else ">= 1"))
    if leaf.is_universal and not tally.total:
        rule = "so it holds for all of them" if tally.holds else "and this semantics needs one"
        return f"no instance of {quoted(tally.label)}, {rule}"
    of_all = "" if leaf.operator == "isC" else f"{tally.count:,} of "
    return f"{of_all}{plural(tally.total, 'instance')} of {quoted(tally.label)}; needs {wanted}"


def instance_text(instances: list[Instance], position: int) -> str:
    label, start, complete = instances[position]
    times = [time for time in (start, complete) if time is not None]
    shown = (
        str(t.replace(tzinfo=None)).removesuffix("000" if t.microsecond else "")
        if isinstance(t, datetime)
        else str(t)
        for t in times
    )
    return f"{plain(label)} #{position + 1} ({' to '.join(shown)})".removesuffix(" ()")


def instance_lines(reason: Reason, instances: list[Instance], most: int | None) -> Iterator[str]:
    if not isinstance(leaf := reason.query, Leaf):
        return
    if not reason.tallies:
        yield "the set on the left is empty"
    for tally in reason.tallies:
        mark = ("✓ " if tally.holds else "✗ ") if isinstance(leaf.left, LabelSet) else ""
        yield mark + tally_text(leaf, tally)
        for word, group in (("satisfies", tally.satisfying), ("breaks", tally.breaking)):
            for instance, partners in list(group.items())[:most]:
                yield f"  {word + ':':10} {instance_text(instances, instance)}"
                shown = partners[: most and _MOST_PARTNERS]
                yield from (
                    f"{'':15}{_RELATIONS[leaf.operator]} {instance_text(instances, p)}"
                    for p in shown
                )
                if len(shown) < len(partners):
                    yield f"{'':15}and {len(partners) - len(shown):,} more"
            if most is not None and len(group) > most:
                yield f"  {word + ':':10} {len(group) - most:,} more"
