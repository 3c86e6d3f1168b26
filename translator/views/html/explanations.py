"""Explanations as HTML."""

import json
from collections.abc import Sequence

from ...accounts import Account, Reason
from ...language.conditions import Case
from ...language.tree import Leaf, Query
from ..layout.legend import Legend
from ..layout.marks import deciding, marks_of, merged
from ..svg.drawing import escaped
from ..wording.reasons import MOST_INSTANCES, Line, Wording, clock_note, heading, verdict
from .chevron_row import row_html
from .pages import value_html

_MOST_OPEN = 3
_MARKS = {
    "satisfies": "satisfies",
    "breaks": "breaks",
    "partner": "partner",
    "obstacle": "in the way",
}
_LEADS = {"✓": "yes", "satisfies": "yes", "✗": "no", "breaks": "no"}


def explanation_html(account: Account, legend: Legend | None = None) -> str:
    leaves = list(deciding(account.tree))
    decisive, opened = set(map(id, leaves)), set(map(id, _opened(leaves)))
    marked: list[tuple[int, str]] = []

    def node(reason: Reason, scoped: bool) -> str:
        title = f"{value_html(reason.holds)} <code>{escaped(heading(reason.query))}</code>"
        wording = Wording(account, MOST_INSTANCES, scoped)
        lines = wording.lines(reason)
        if not isinstance(reason.query, Leaf | Case):
            scoped = scoped or reason.kept is not None
            below = "".join([node(child, scoped) for child in reason.children])
            return f"<li>{title}{_list(lines)}<ul>{below}</ul></li>"
        marks = marks_of(reason, wording.named)
        if id(reason) in decisive:
            marked.extend(marks.items())
        counts = [line.text for line in lines[:4]] + (["…"] if lines[4:] else [])
        state = " open" if id(reason) in opened else ""
        return (
            f'<li><details data-marks="{escaped(json.dumps(marks))}"{state}>'
            f'<summary>{title} <span class="quiet">{escaped("; ".join(counts))}</span></summary>'
            f"{_list(lines)}</details></li>"
        )

    tree, marks = node(account.tree, False), merged(marked)
    key = " ".join(f'<span class="{mark}">{word}</span>' for mark, word in _MARKS.items())
    return (
        f'<p><b>{escaped(verdict(account))}</b> <span class="quiet">{escaped(clock_note(account))}'
        f'</span></p><div class="marked">{row_html(account.spans, legend, marks=marks)}</div>'
        f'<p class="legend">Instances that decide: {key}</p><ul class="tree">{tree}</ul>'
    )


def _opened(decisive: Sequence[Reason]) -> Sequence[Reason]:
    """The leaves that need no click: a few that decide by failing, or else by a gap."""
    if len(decisive) <= _MOST_OPEN and not any(leaf.holds for leaf in decisive):
        return decisive
    return [leaf for leaf in decisive if _has_window(leaf.query)][:_MOST_OPEN]


def _has_window(leaf: Query) -> bool:
    return any(isinstance(node, Leaf) and node.windows for node in leaf.walk(conditions=True))


def _list(lines: Sequence[Line]) -> str:
    def item(line: Line) -> str:
        lead = f'<b class="{_LEADS.get(line.lead, "quiet")}">{line.lead}</b> ' if line.lead else ""
        return f"<li>{lead}{escaped(line.text)}{_list(line.below)}</li>"

    return f'<ul class="findings">{"".join(map(item, lines))}</ul>' if lines else ""
