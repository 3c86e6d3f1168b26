"""Explanations as HTML."""

import json
from collections.abc import Iterable, Iterator

from ..engine.explanation import Account, Reason
from ..language.tree import And, Implies, Leaf, Or
from ..text import quoted
from .chevrons import chevrons_svg
from .pages import value_html
from .reasons import heading, instance_lines, tally_text
from .svg import escaped

_LEGEND = (
    '<p class="legend">Instances that decide: <span class="satisfies">satisfies</span> '
    '<span class="breaks">breaks</span> <span class="partner">partner</span></p>'
)


def explanation_html(explanation: Account) -> str:
    marks = _marks(_deciding(explanation.tree))
    verdict = "matches" if explanation.holds else "does not match"
    return (
        f"<p><b>Case {escaped(quoted(explanation.case_id))} {verdict}.</b></p>"
        f'<div class="drawing marked" tabindex="0">{chevrons_svg(explanation.spans, marks)}</div>'
        f'{_LEGEND}<ul class="tree">{_reason(explanation.tree, explanation)}</ul>'
    )


def _reason(reason: Reason, explanation: Account) -> str:
    title = f"{value_html(reason.holds)} <code>{escaped(heading(reason.query))}</code>"
    if not isinstance(leaf := reason.query, Leaf):
        below = "".join([_reason(child, explanation) for child in reason.children])
        return f"<li>{title}<ul>{below}</ul></li>"
    tallies = "; ".join(tally_text(leaf, tally) for tally in reason.tallies[:4])
    tallies += "; …" * (len(reason.tallies) > 4)
    lines = "\n".join(map(escaped, instance_lines(reason, explanation.instances, 30)))
    return (
        f'<li><details data-marks="{escaped(json.dumps(_marks([reason])))}"><summary>{title} '
        f'<span class="quiet">{escaped(tallies)}</span></summary>'
        f"<pre>{lines}</pre></details></li>"
    )


def _deciding(root: Reason) -> Iterator[Reason]:
    """The leaves that give the query its value."""
    pending = [root]
    while pending:
        reason = pending.pop()
        children = reason.children
        if isinstance(reason.query, And | Or):
            children = tuple(child for child in children if child.holds == reason.holds)
        elif isinstance(reason.query, Implies) and reason.holds:
            children = children[1:] if children[0].holds else children[:1]
        pending += children
        if isinstance(reason.query, Leaf):
            yield reason


def _marks(leaves: Iterable[Reason]) -> dict[int, str]:
    tallies = [tally for leaf in leaves for tally in leaf.tallies]
    partners = (p for tally in tallies for partners in tally.satisfying.values() for p in partners)
    return (
        dict.fromkeys(partners, "partner")
        | {instance: "satisfies" for tally in tallies for instance in tally.satisfying}
        | {
            instance: "breaks"
            for tally in tallies
            if not tally.holds
            for instance in tally.breaking
        }
    )
