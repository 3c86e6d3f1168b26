"""Rules checked against a log, and against each other."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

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
from ..views.audits import AuditLine, AuditView
from ..views.layout.listing import Listing
from ..views.reviews import ReviewedRule, conflict_verdict, consistency_verdict, review_sheet
from ..views.rule_tables import Sheet
from ..views.witnesses import witness_text
from .backing import Backing
from .display import Displayable
from .mined import Rows
from .noting import notes_on_rule
from .rule_files import Rules as Rules
from .rule_files import read_rules as read_rules
from .witness import Witness

if TYPE_CHECKING:
    import pandas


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
    """What the rules of a set imply of each other. Rules go by their names."""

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
        """Those that only a log can judge, such as rules with calendar parts."""
        self.assumes = found.provisos.clauses
        """What the proofs of `conflict` or `redundant` assume; empty if they hold in every log."""

    def to_frame(self) -> pandas.DataFrame:
        """A frame with a row for each rule: name, query, finding, implied_by and assumes."""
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
            "assumes": self.assumes,
            "rules": self._records(),
        }

    def _records(self) -> list[dict[str, Any]]:
        keys = ("name", "query", "finding", "implied_by", "assumes")
        return [{key: getattr(each, key) for key in keys} for each in self._reviewed()]

    def _reviewed(self) -> Iterator[ReviewedRule]:
        found = self._found
        usual = "needed" if found.consistent and not found.conflict else None
        findings = {
            **dict.fromkeys(found.rules, usual),
            **dict.fromkeys(found.left_out, "left out"),
            **dict.fromkeys(found.undecided, "undecided"),
            **dict.fromkeys(found.redundant, "redundant"),
            **dict.fromkeys(found.conflict, "conflict"),
        }
        for rule in sorted(findings, key=lambda rule: rule.line):
            implied = found.redundant.get(rule)
            by, assumes = (_names(implied.by), implied.provisos.clauses) if implied else ([], [])
            assumes = self.assumes if rule in found.conflict else assumes
            why = found.left_out.get(rule, "")
            yield ReviewedRule(rule.name, str(rule.query), findings[rule], by, assumes, why)

    def _sheet(self) -> Sheet:
        found, trace = self._found, None if self.trace is None else _described(self.trace)
        if found.conflict:
            sizes = len(found.rules), len(found.conflict)
            verdict = conflict_verdict(*sizes, found.only_empty, found.smallest, self.assumes)
        else:
            counts = len(found.rules), len(found.redundant), len(found.undecided)
            verdict = consistency_verdict(*counts, trace, self.assumes)
        return review_sheet(verdict, list(self._reviewed()))

    def _html(self) -> str:
        return self._sheet().html()

    def __repr__(self) -> str:
        return self._sheet().text()


def _described(trace: Witness) -> str:
    """One line, unless it has times or values to show."""
    sketch = trace._sketch._replace(holds={})
    has_data = sketch.times or any(sketch.values) or sketch.case_values
    return witness_text(sketch) if has_data else f"  {trace}"


def _names(rules: Iterable[Rule]) -> Sequence[str]:
    return [rule.name for rule in rules]


def review_rules(
    rules: Rules, semantics: AnySemantics = "paper", *, timeout: float | None = 60
) -> Review:
    """Whether rules contradict each other, and which are redundant. It needs no log."""
    return Review(logic.review(read_rules(rules), named(semantics), timeout))
