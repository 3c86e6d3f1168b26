"""Explanations as HTML."""

import json
from collections.abc import Iterable, Sequence

from ..engine.explanation import Account, Reason, evidence
from ..language.conditions import Case
from ..language.tree import Leaf
from .legend import Legend
from .pages import value_html
from .reasons import Line, Wording, clock_note, deciding, heading, verdict
from .rows import row_html
from .svg import escaped

_MOST_INSTANCES = 12
_MOST_OPEN = 3
_MARKS = {
    "satisfies": "satisfies",
    "breaks": "breaks",
    "partner": "partner",
    "obstacle": "in the way",
}
_LEADS = {"✓": "yes", "satisfies": "yes", "✗": "no", "breaks": "no"}

Marks = dict[int, str]


def explanation_html(account: Account, legend: Legend | None = None) -> str:
    """If a few leaves decide by failing, they are open."""
    decisive = {id(leaf): leaf.holds for leaf in deciding(account.tree)}
    opened = len(decisive) <= _MOST_OPEN and not any(decisive.values())
    marked: list[Marks] = []

    def node(reason: Reason, scoped: bool) -> str:
        title = f"{value_html(reason.holds)} <code>{escaped(heading(reason.query))}</code>"
        wording = Wording(account, _MOST_INSTANCES, scoped)
        lines = wording.lines(reason)
        if not isinstance(reason.query, Leaf | Case):
            scoped = scoped or reason.kept is not None
            below = "".join([node(child, scoped) for child in reason.children])
            return f"<li>{title}{_list(lines)}<ul>{below}</ul></li>"
        marks = _marks(reason, wording.marks)
        marked.extend([marks] * (id(reason) in decisive))
        counts = [line.text for line in lines[:4]] + ["…"] * (len(lines) > 4)
        is_open = opened and id(reason) in decisive
        return (
            f'<li><details data-marks="{escaped(json.dumps(marks))}"{" open" * is_open}>'
            f'<summary>{title} <span class="quiet">{escaped("; ".join(counts))}</span></summary>'
            f"{_list(lines)}</details></li>"
        )

    tree, marks = node(account.tree, False), _merged(marked)
    key = " ".join(f'<span class="{mark}">{word}</span>' for mark, word in _MARKS.items())
    return (
        f'<p><b>{escaped(verdict(account))}</b> <span class="quiet">{escaped(clock_note(account))}'
        f'</span></p><div class="marked">{row_html(account.spans, legend, marks=marks)}</div>'
        f'<p class="legend">Instances that decide: {key}</p><ul class="tree">{tree}</ul>'
    )


def _list(lines: Sequence[Line]) -> str:
    def item(line: Line) -> str:
        lead = f'<b class="{_LEADS.get(line.lead, "quiet")}">{line.lead}</b> ' if line.lead else ""
        return f"<li>{lead}{escaped(line.text)}{_list(line.below)}</li>"

    return f'<ul class="findings">{"".join(map(item, lines))}</ul>' if lines else ""


def _marks(leaf: Reason, named: Marks) -> Marks:
    """An instance breaks a leaf, and others are in its way, only if that makes a count fail."""
    failing = [evidence(tally) for tally in leaf.tallies if not tally.holds]
    satisfying = (at for tally in leaf.tallies for at in evidence(tally).positions(True))
    return _merged(
        [
            {at: mark for at, mark in named.items() if failing or mark == "partner"},
            dict.fromkeys(satisfying, "satisfies"),
            dict.fromkeys((at for each in failing for at in each.positions(False)), "breaks"),
        ]
    )


def _merged(several: Iterable[Marks]) -> Marks:
    """An instance with two marks keeps the weightier."""
    weights = ["obstacle", "partner", "satisfies", "breaks"]
    pairs = (pair for marks in several for pair in marks.items())
    return dict(sorted(pairs, key=lambda pair: weights.index(pair[1])))
