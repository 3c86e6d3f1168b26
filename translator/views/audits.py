"""A check of rules against a log, for an auditor: as text, for a notebook, and as a report."""

from collections.abc import Callable, Sequence
from textwrap import indent
from typing import NamedTuple

from ..notes import Note
from ..text import listed, plural, shortened, visible, visible_lines
from .html.pages import notes_html, page_html, variants_html
from .layout.listing import Listing
from .rule_tables import MEASURES, Measured, measured, table_html
from .svg.drawing import escaped
from .text.tables import table
from .text.terminal import note_lines

NAMED_CASES = 5
NOTEBOOK_CASES = 100
REPORT_VARIANTS = 3

_TITLES = ["verdict", ">failing cases", ">passing cases", *MEASURES[1:], "rule"]
_KEY = (
    "A rule is activated by the cases that it has a say on. Support is the share of all cases that "
    "activate and satisfy it, and confidence is their share of the activated."
)


class AuditLine(NamedTuple):
    name: str
    rule: Measured
    violations: Callable[[int | None], Sequence[str]]
    """The first so many ids."""
    listing: Callable[[], Listing]
    """The variants of those cases."""
    notes: Sequence[Note]


class AuditView(NamedTuple):
    lines: Sequence[AuditLine]
    cases: int
    breaking: int
    remarks: Sequence[str]
    """On the log, or on the rules as a whole."""

    def text(self) -> str:
        rows = [[*self._figures(line), shortened(line.name, 120)] for line in self.lines]
        head, *tabled = table(_TITLES, rows).split("\n")
        lines = [self._headline(), "", head]
        for line, row in zip(self.lines, tabled, strict=True):
            below = [visible(str(line.rule.query))]
            if self._broken_by(line):
                below.append(f"broken by {self._ids(line, NAMED_CASES)}")
            below += map(visible_lines, note_lines(line.notes))
            lines += [row, indent("\n".join(below), "    ")]
        return "\n".join(lines)

    def html(self, is_report: bool = False) -> str:
        rows = []
        for number, line in enumerate(self.lines, 1):
            verdict, *figures = map(escaped, self._figures(line))
            name, kind = escaped(line.name), {"BROKEN": "false", "holds": "true"}.get(verdict, "")
            below = ""
            if self._broken_by(line) and is_report:
                name = f'<a href="#rule-{number}">{name}</a>'
            elif self._broken_by(line):
                below = _folded("violations", f"<p>{escaped(self._ids(line, NOTEBOOK_CASES))}</p>")
            rule = f"{name}<br/><code>{escaped(str(line.rule.query))}</code>{below}"
            rule += _notes_html(line.notes)
            badge = f'<span class="value {kind}">{verdict.lower()}</span>' if kind else verdict
            rows.append([badge, *figures, rule])
        return (
            f"<p><b>{self._headline()}</b></p>{notes_html(self.remarks)}{table_html(_TITLES, rows)}"
        )

    def report(self, title: str) -> str:
        numbered = enumerate(self.lines, 1)
        sections = (self._section(n, line) for n, line in numbered if self._broken_by(line))
        key = f'<p class="quiet">{_KEY}</p>'
        return page_html(title, self.html(is_report=True) + key + "".join(sections))

    def _section(self, number: int, line: AuditLine) -> str:
        cases, ids = plural(self._broken_by(line), "case"), map(escaped, line.violations(None))
        return (
            f'<h2 id="rule-{number}">{escaped(line.name)}</h2>'
            f"<p><code>{escaped(str(line.rule.query))}</code> is broken by <b>{cases}</b>.</p>"
            + _notes_html(line.notes)
            + variants_html(line.listing(), REPORT_VARIANTS)
            + _folded(f"The ids of {cases}", "<pre>" + "\n".join(ids) + "</pre>")
        )

    def _headline(self) -> str:
        rules, cases = plural(len(self.lines), "rule"), plural(self.cases, "case")
        noted = sum(bool(line.notes) for line in self.lines)
        but = f"; {plural(noted, 'rule has a note', 'rules have notes')}" if noted else ""
        if broken := sum(self._broken_by(line) > 0 for line in self.lines):
            return f"{broken:,} of {rules} broken, by {self.breaking:,} of {cases}{but}"
        return f"{rules} checked on {cases}, and none is broken{but}"

    def _broken_by(self, line: AuditLine) -> int:
        return self.cases - line.rule.cases

    def _figures(self, line: AuditLine) -> list[str]:
        count = self._broken_by(line)
        verdict = "BROKEN" if count else "holds" if line.rule.activated else "vacuous"
        return [verdict, f"{count:,}", *measured(line.rule)]

    def _ids(self, line: AuditLine, most: int) -> str:
        ids, more = listed(line.violations(most), most), self._broken_by(line) - most
        return f"{ids} and {more:,} more" if more > 0 else ids


def _notes_html(notes: Sequence[Note]) -> str:
    return notes_html(note_lines(notes))


def _folded(summary: str, content: str) -> str:
    return f'<details><summary class="quiet">{summary}</summary>{content}</details>'
