"""The words of an explanation, as nested lines that the terminal and HTML each lay out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from ...accounts import (
    FEW,
    Account,
    Check,
    Finding,
    Link,
    Obstacle,
    PairedValues,
    Reason,
    Standing,
    Tally,
    Value,
    bare,
    evidence,
)
from ...language.conditions import Scope, Test
from ...language.operators import Operator, OwnOperator
from ...language.tree import (
    And,
    Implies,
    LabelSet,
    Leaf,
    Not,
    Or,
    Own,
    Query,
    Selector,
    Side,
    printed,
)
from ...language.values import Name
from ...quantities import number
from ...text import plural, quoted, shortened, visible
from ..layout.structure import plain
from .moments import length, moment

MOST_INSTANCES = 12

_DIRECT = (Operator.DIRECTLY_FOLLOWED, Operator.DIRECTLY_PRECEDED)
_FORWARDS = {"next": "directly followed by", "later": "eventually followed by"}
_BACKWARDS = {"next": "directly preceded by", "later": "eventually preceded by"}


class Line(NamedTuple):
    text: str
    below: Sequence[Line] = ()
    lead: str = ""
    """A word in front, such as satisfies or breaks; or the sign of a value."""


def sign(holds: bool) -> str:
    return "✓" if holds else "✗"


def heading(query: Query) -> str:
    words: dict[type[Query], str] = {Not: "NOT", And: "AND", Or: "OR", Implies: "->"}
    return query.heading if isinstance(query, Scope) else words.get(type(query)) or str(query)


def verdict(account: Account) -> str:
    return f"Case {quoted(account.case_id)} {'matches' if account.holds else 'does not match'}."


def clock_note(account: Account) -> str:
    dated = any(isinstance(each.complete, datetime) for each in account.instances[:1])
    return f"Times are in {account.zone}." if account.zone and dated else ""


def tally_text(leaf: Leaf, tally: Tally) -> str:
    """The count against the cardinality."""
    wanted = str(leaf.cardinality or ("all" if leaf.is_universal else ">= 1"))
    left = _side(evidence(tally).left)
    if leaf.is_universal and not tally.total:
        rule = "so it holds for all of them" if tally.holds else "and this semantics needs one"
        return f"no instance of {left}, {rule}"
    of_all = "" if leaf.operator == "isC" else f"{tally.count:,} of "
    return f"{of_all}{plural(tally.total, 'instance')} of {left}; needs {wanted}"


@dataclass
class Wording:
    """Words one node, with up to `most` instances in each list, and notes whom it names."""

    account: Account
    most: int | None
    scoped: bool = False
    named: list[tuple[int, str]] = field(default_factory=list)
    """The partners and obstacles among the named instances."""

    def lines(self, reason: Reason) -> list[Line]:
        node = reason.query
        if isinstance(node, Scope):
            kept, total = len(reason.kept or ()), plural(len(self.account.spans), "instance")
            picks = map(self._picks, reason.tallies)
            return [Line(f"the scope keeps {kept:,} of the case's {total}"), *picks]
        if isinstance(node, Own):
            return [Line(f"your rules {_derive(reason.holds)} {node.name}(T) for this case")]
        if not isinstance(node, Leaf):
            return self._checks(reason.checks)
        if not isinstance(node.left, LabelSet):
            return [self._tally(node, tally, self.most) for tally in reason.tallies]
        # Of a large set, those that decide come first, and of these the labels that occur.
        tallies, most = list(reason.tallies), self.most
        if most and len(tallies) > most:
            tallies.sort(key=lambda each: (each.holds != reason.holds, not each.total))
        each = most and (most if len(tallies) <= FEW else FEW)
        lines = [self._tally(node, t, each)._replace(lead=sign(t.holds)) for t in tallies[:most]]
        if rest := tallies[len(lines) :]:
            holding = sum(tally.holds for tally in rest)
            lines.append(Line(f"and {len(rest):,} more, of which {holding:,} hold"))
        return lines or [Line("the set on the left is empty")]

    def _picks(self, tally: Tally) -> Line:
        left, words = evidence(tally).left, {"satisfies": "picked", "left out": "unpicked"}
        below = self._instances(Leaf(left, Operator.CONTAINED), tally, self.most and FEW)
        text = f"{_side(left)} picks {plural(tally.total, 'instance')}"
        return Line(text, [line._replace(lead=words[line.lead]) for line in below])

    def _tally(self, leaf: Leaf, tally: Tally, most: int | None) -> Line:
        return Line(tally_text(leaf, tally), self._instances(leaf, tally, most))

    def _instances(self, leaf: Leaf, tally: Tally, most: int | None) -> list[Line]:
        found, lines = evidence(tally), []
        groups = [
            ("satisfies", found.findings(True, most), tally.count),
            ("breaks", found.findings(False, most), tally.total - tally.count),
        ]
        if leaf.is_universal:
            groups.reverse()
        if bare(found.left) != found.left:
            # That * passes over most instances is no news, unless it leaves none.
            quiet = most and tally.total and bare(found.left) == Selector(None)
            groups += [] if quiet else [("left out", *found.passed_over(most and FEW))]
        for word, findings, count in groups:
            above: list[Line] = []
            for each in findings:
                name = self._instance(each.instance)
                below = [*self._checks(each.checks), *self._finding(leaf, each)]
                again = most and below and below == above
                lines.append(
                    Line(f"{name}, likewise", (), word) if again else Line(name, below, word)
                )
                above = below
            if count > len(findings):
                lines.append(Line(f"{count - len(findings):,} more", (), word))
        return lines

    def _finding(self, leaf: Leaf, finding: Finding) -> Iterator[Line]:
        looks_back = leaf.operator.is_past or leaf.operator is Operator.START
        for link in finding.partners:
            self.named.append((link.instance, "partner"))
            yield self._link(leaf, link)
        if more := finding.partner_count - len(finding.partners):
            yield Line(f"and {plural(more, 'more partner')}")
        closest = {link.instance for each in finding.obstacles for link in each.closest}
        if not closest.issuperset(finding.instead):
            self.named += ((each, "obstacle") for each in finding.instead)
            names = list(map(self._name, finding.instead))
            names += [f"{rest:,} more"] if (rest := finding.instead_count - len(names)) else []
            relation = (_BACKWARDS if looks_back else _FORWARDS)["next"]
            instead = " instead" if not finding.partners and leaf.operator.is_binary else ""
            yield Line(f"{relation} {_joined(names)}{instead}")
        elif finding.obstacles and leaf.operator in _DIRECT and not finding.instead:
            yield Line(f"nothing {'precedes' if looks_back else 'follows'} it")
        for obstacle in finding.obstacles:
            yield from self._obstacle(leaf, obstacle)
        if more := finding.obstacle_count - len(finding.obstacles):
            yield Line(f"and no partner for {more:,} more of the set")

    def _obstacle(self, leaf: Leaf, obstacle: Obstacle) -> Iterator[Line]:
        wanted = obstacle.wanted
        labels = wanted if isinstance(wanted, LabelSet) else bare(wanted)
        if not obstacle.closest:
            yield Line(
                f"the {'scope' if self.scoped else 'case'} has no instance of {_side(labels)}"
            )
        for link in obstacle.closest:
            self.named.append((link.instance, "obstacle"))
            yield self._link(leaf, link)
        if more := obstacle.others:
            of = "" if labels == Selector(None) else f" of {_side(labels)}"
            yield Line(
                f"{plural(more, 'other instance')}{of} {'misses' if more == 1 else 'miss'} too"
            )

    def _link(self, leaf: Leaf, link: Link) -> Line:
        past = leaf.operator.is_past
        who = self._instance(link.instance, link.standing, past)
        ahead, behind = ("earlier", "later") if past else ("later", "earlier")
        words = _BACKWARDS if past else _FORWARDS
        is_parallel, direct = leaf.operator is Operator.PARALLEL, leaf.operator in _DIRECT
        if isinstance(leaf.operator, OwnOperator):
            whom = "itself" if link.standing == "itself" else self._instance(link.instance)
            text = f"your rules {_derive(link.in_order)} {leaf.operator} for it and {whom}"
        elif link.standing == "itself":
            text = "parallel to itself" if link.in_order else "no other instance is a candidate"
            if is_parallel and not link.in_order:
                text += ", and in this semantics none is parallel to itself"
        elif link.standing == "parallel":
            text = f"parallel to {who}" if is_parallel else f"{who} is parallel to it, not {ahead}"
        elif link.standing == "earlier":
            text = f"{who} comes {behind}"
        elif link.in_order:
            text = f"{words['next' if direct else 'later']} {who}"
        else:
            text = f"{who} comes {ahead}, but not directly" if direct else f"{who} comes {ahead}"
        below: list[Line] = []
        if link.gap is not None and leaf.windows:
            text += f", {self._length(link.gap)} {ahead}"
            below += self._misses(link, past)
        if link.tie and not isinstance(leaf.operator, OwnOperator):
            below.append(Line(_tie(link.tie)))
        if link.in_order or link.standing != "itself":
            shown = (each for each in link.comparisons if link.in_order or not each.holds)
            below += map(self._comparison, shown)
            below += self._checks(link.checks if link.in_order or not link.picked else ())
        return Line(text, below)

    def _misses(self, link: Link, past: bool) -> Iterator[Line]:
        if link.late is not None:
            word = "too long ago" if past else "too late"
            yield Line(f"{self._length(link.late)} {word}", (), "✗")
        if link.early:
            yield Line(f"{self._length(link.early)} too {'recent' if past else 'soon'}", (), "✗")
        elif link.early is not None:
            yield Line("exactly on the bound, which AFTER leaves out", (), "✗")

    def _comparison(self, comparison: PairedValues) -> Line:
        name, own, other = comparison.pairing.name, comparison.own, comparison.other
        if own is None or other is None:
            lacking = "this instance has" if own is None else "the other has"
            text = "neither has a value" if own == other else f"{lacking} no value"
        elif comparison.holds == comparison.pairing.same:
            text = f"both have {self._value(name, own)}"
        else:
            text = f"{self._value(name, own)}, against the other's {self._value(name, other)}"
        return Line(f"{visible(str(comparison.pairing))}: {text}", (), sign(comparison.holds))

    def _checks(self, checks: Sequence[Check]) -> list[Line]:
        lines = []
        for check in checks[: self.most]:
            test, text = check.test, visible(shortened(str(check.test), 200))
            if isinstance(test, Test):
                as_text = any(each.kind == "text" for each in test.literals)
                value = f"it is {self._value(test.name, check.value, as_text)}"
                if check.unreadable:
                    value += ", which cannot be read as that type"
                text += f": {'there is no value' if check.value is None else value}"
            nested = isinstance(test, Leaf) and check.finding and self._finding(test, check.finding)
            lines.append(Line(text, list(nested or ()), sign(check.holds)))
        if more := len(checks) - len(lines):
            lines.append(Line(f"and {plural(more, 'more test')}"))
        return lines

    def _value(self, name: Name, value: Value, as_text: bool = False) -> str:
        if isinstance(value, str):
            return quoted(value) if as_text or number(value) is None else value
        if name.text == "duration" and isinstance(value, float):
            return self._length(value)
        return moment(value, self.account.zone) if value is not None and self.account.zone else ""

    def _length(self, seconds: float) -> str:
        dated = isinstance(self.account.instances[0].complete, datetime)
        return length(seconds, numeric=not dated)

    def _name(self, position: int) -> str:
        return f"{plain(self.account.spans[position].label)} #{position + 1}"

    def _instance(self, position: int, standing: Standing = "itself", past: bool = False) -> str:
        """With its times; or, if it lies before or after the one at hand, with the nearer one."""
        name, zone = self._name(position), self.account.zone
        _, start, complete = self.account.instances[position]
        if zone is None or complete is None:
            return name
        begin, end = moment(complete if start is None else start, zone), moment(complete, zone)
        if begin == end:
            return f"{name} (at {end})"
        if standing in ("itself", "parallel"):
            return f"{name} (from {begin} to {end.removeprefix(begin.partition(' ')[0] + ' ')})"
        lies_before = past != (standing == "earlier")
        return f"{name} (until {end})" if lies_before else f"{name} (from {begin})"


def _derive(does: bool) -> str:
    return "derive" if does else "do not derive"


def _tie(option: str) -> str:
    if option == "rows":
        return "a tie: both happen at one moment; --ties rows would order them"
    return "a tie: one completes just as the other starts; --ties touching would order them"


def _side(side: Side) -> str:
    return quoted(side) if isinstance(side, str) else visible(shortened(printed(side), 200))


def _joined(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
