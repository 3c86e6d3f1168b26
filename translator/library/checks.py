"""Rules checked against a log, and against each other."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

from .. import progress
from ..engine.program.trace import reduction_of
from ..engine.results.highlights import spoken_of
from ..errors import LogError, PoqlError, warn
from ..files import write_text
from ..language.semantics import AnySemantics, Meaning, named
from ..language.tree import Query
from ..mining.rulesets import checking, logic
from ..mining.rulesets.ruleset import Rule, RuleSet
from ..notes import Note
from ..text import plural
from ..views.audits import AuditLine, AuditView
from ..views.layout.listing import Listing
from ..views.rule_tables import Sheet
from .backing import Backing
from .display import Displayable
from .mined import Rows
from .noting import notes_on_rule
from .rule_files import Rules as Rules
from .rule_files import read_rules as read_rules
from .witness import Witness


class _CheckedFields(NamedTuple):
    name: str
    query: Query
    cases: int
    activated: int
    support: float
    confidence: float | None
    violations: list[str]


class CheckedRule(_CheckedFields):
    """A named tuple of a rule, its measures, and the ids of the cases that break it."""

    _find_notes: Callable[[], list[Note]] = list

    @cached_property
    def notes(self) -> list[Note]:
        """Other readings that would change the violations. They are found when first asked for."""
        return self._find_notes()

    def __getstate__(self) -> dict[str, Any]:
        return {"notes": self.notes}  # and not the log


class Checked(Rows[CheckedRule]):
    """For each rule, its measures and the ids of the cases that break it."""

    _columns = CheckedRule._fields

    def __init__(self, backing: Backing, rules: RuleSet, semantics: Meaning) -> None:
        self._backing, self._source, self._semantics = backing, rules.source, semantics
        self._findings, self._breaking, warnings = checking.check(backing.engine, rules, semantics)
        warn(warnings)
        self.warnings = [*rules.warnings, *warnings]
        """What was doubtful about the rules, such as a label that the log lacks."""
        self._notes: dict[int, list[Note]] = {}

    @property
    def holds(self) -> bool:
        """Whether no case breaks a rule."""
        return not self._breaking

    def write(self, path: str | os.PathLike[str], *, notes: bool = True) -> None:
        """Save a self-contained HTML report."""
        from ..writing.matches import refuse_input

        source, report = self._backing.loaded.source, self._backing.contents.report
        check_report_name(path, self._source)
        refuse_input(path, source)
        title = f"poql check of {Path(source.name).name or source.format}"
        remarks = [*report.notices, *self.warnings]
        if not self._semantics.vacuous:
            remarks.append(f"in the {self._semantics.name} semantics")
        view = self._sheet(notes)._replace(remarks=remarks)
        write_text(path, view.report(f"{title} against {Path(self._source).name}"))

    def __len__(self) -> int:
        return len(self._findings)

    def _row(self, number: int, most: int | None = None) -> CheckedRule:
        rule, measures, violations = self._findings[number]
        ids = [] if most == 0 else self._backing.contents.ids(violations, most)
        row = CheckedRule(rule.name, rule.query, *measures, ids)
        row._find_notes = partial(self._notes_on, number)
        return row

    def _notes_on(self, number: int) -> list[Note]:
        if number not in self._notes:
            (rule, _, violations), contents = self._findings[number], self._backing.contents
            passing = contents.less(contents.everything, violations)
            with progress.muted():
                found = notes_on_rule(self._backing, rule.query, self._semantics, passing)
            self._notes[number] = found
        return self._notes[number]

    def _sheet(self, notes: bool = True) -> AuditView:
        contents, lines = self._backing.contents, []
        for number in progress.track("Comparing readings", range(len(self))):
            row, ids = (
                self._row(number, 0),
                partial(contents.ids, self._findings[number].violations),
            )
            listing = partial(self._listing, number)
            lines.append(AuditLine(row.name, row, ids, listing, row.notes if notes else ()))
        return AuditView(lines, int(contents.counts.sum()), self._breaking, self.warnings)

    def _listing(self, number: int) -> Listing:
        rule, _, cases = self._findings[number]
        spoken = spoken_of(self._backing.engine, rule.query, self._semantics, cases)
        return Listing(self._backing.contents, cases.counts, spoken, reduce=reduction_of)


def check_report_name(path: str | os.PathLike[str], rules: str) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise PoqlError(f"cannot write {path}: a report's name ends in .html")
    if Path(path).resolve() == Path(rules).resolve():
        raise LogError(f"cannot write {path}: it holds the rules")


class Review(Displayable):
    """What the control-flow rules of a set imply of each other. Rules go by their names."""

    def __init__(self, found: logic.Implications) -> None:
        self._found = found
        self.consistent = found.consistent
        """True with a `trace` that satisfies all; False with a proof; None if undecided."""
        self.trace = None if found.witness is None else Witness.of(found.witness)
        self.conflict = _names(found.conflict)
        """The fewest rules that no trace satisfies; or none but the empty one, if consistent."""
        self.redundant = _names(found.redundant)
        """Proved to follow from the other rules, even once all of these are dropped."""
        self.undecided = _names(found.undecided)
        """Neither proved redundant nor shown not to be."""
        self.left_out = _names(found.left_out)
        """Those that use time or data."""

    def to_frame(self) -> Any:
        """A pandas frame with a row for each rule: name, query, finding and implied_by."""
        import pandas

        return pandas.DataFrame(self._records())

    def _record(self) -> dict[str, Any]:
        found = self._found
        return {
            "consistent": self.consistent,
            "only_empty": found.only_empty,
            "conflict": self.conflict,
            "smallest": found.smallest,
            "redundant": self.redundant,
            "undecided": self.undecided,
            "left_out": self.left_out,
            "rules": self._records(),
        }

    def _records(self) -> list[dict[str, Any]]:
        found = self._found
        usual = "needed" if found.consistent and not found.conflict else None
        findings = {
            **dict.fromkeys(found.rules, usual),
            **dict.fromkeys(found.left_out, "left out"),
            **dict.fromkeys(found.undecided, "undecided"),
            **dict.fromkeys(found.redundant, "redundant"),
            **dict.fromkeys(found.conflict, "conflict"),
        }
        return [
            {"name": rule.name, "query": str(rule.query), "finding": findings[rule]}
            | {"implied_by": _names(found.redundant.get(rule, ()))}
            for rule in sorted(findings, key=lambda rule: rule.line)
        ]

    def _sheet(self) -> Sheet:
        rows = []
        for each in self._records():
            if each["finding"] not in ("needed", None):
                rows += [[each["finding"], each["name"]], ["", f"  {each['query']}"]]
                rows += [["", f"  follows from: {name}"] for name in each["implied_by"]]
        return Sheet("\n".join(self._verdicts()), ["finding", "rule"], rows)

    def _verdicts(self) -> list[str]:
        found, rules = self._found, plural(len(self._found.rules), "control-flow rule")
        if found.conflict:
            but = " but the empty one" * found.only_empty
            least = "a smallest subset" if found.smallest else "a subset, maybe not the smallest,"
            return [
                f"proved: no trace{but} satisfies the {rules}",
                f"{least} in conflict has {plural(len(found.conflict), 'rule')}",
            ]
        implied, unsure = len(found.redundant), len(found.undecided)
        return [
            f"undecided: no trace was found that satisfies the {rules}, nor a proof that none does"
            if self.trace is None
            else f"no contradiction: a trace satisfies the {rules}\n  {self.trace}",
            *[f"proved: {plural(implied, 'rule is', 'rules are')} redundant"] * bool(implied),
            *[f"undecided: whether {plural(unsure, 'rule is', 'rules are')} redundant"]
            * bool(unsure),
            *["no rule is redundant"] * (not implied and not unsure),
        ]

    def _html(self) -> str:
        return self._sheet().html()

    def __repr__(self) -> str:
        return self._sheet().text()


def _names(rules: Iterable[Rule]) -> Sequence[str]:
    return [rule.name for rule in rules]


def review_rules(
    rules: Rules, semantics: AnySemantics = "paper", *, timeout: float | None = 60
) -> Review:
    """Whether rules contradict each other, and which are redundant. It needs no log."""
    return Review(logic.review(read_rules(rules), named(semantics), timeout))
