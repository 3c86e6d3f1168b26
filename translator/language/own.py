"""A user's own rules, once they are read and checked (compiler/own_rules.py makes them)."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ..text import nearest
from .operators import Operator
from .places import Place, fault
from .values import Name


class Predicate(NamedTuple):
    name: str
    arity: int

    def __str__(self) -> str:
        return f"{self.name}/{self.arity}"


def predicates(text: str) -> frozenset[Predicate]:
    return frozenset(Predicate(each[:-2], int(each[-1])) for each in text.split())


# What rules may read. docs/extending.md promises it.
ACTIVITY, LABEL, TIME = Predicate("activity", 1), Predicate("label", 3), Predicate("time", 4)
PRECEDES = Predicate("precedes", 3)
OF_THE_LOG = predicates("trace/1 label/3 activity/1 time/4 text/4 number/5")
OF_THE_PAST = predicates("directly_preceded/3 eventually_preceded/3")
OF_THE_ORDER = OF_THE_PAST | predicates(
    "instance/2 precedes/3 before/3 bridged/3 directly/3 parallel/3 start/2 end/2 "
    "directly_followed/3 eventually_followed/3 in_parallel/3"
)
VOCABULARY = OF_THE_LOG | OF_THE_ORDER

OF_OPERATORS = {
    Operator.DIRECTLY_FOLLOWED: Predicate("directly_followed", 3),
    Operator.EVENTUALLY_FOLLOWED: Predicate("eventually_followed", 3),
    Operator.PARALLEL: Predicate("in_parallel", 3),
    Operator.DIRECTLY_PRECEDED: Predicate("directly_preceded", 3),
    Operator.EVENTUALLY_PRECEDED: Predicate("eventually_preceded", 3),
}
"""What a binary leaf between labels reads. Any other reads pairs of instances."""
WITH_LABELS = frozenset([ACTIVITY, LABEL, *OF_OPERATORS.values()])
"""Their last argument is a label."""

PREFIX = "own_"
"""In a program, it stands before each of the user's predicates, and before none of ours."""

_USES = {1: "a leaf, as in {}", 2: "a test, as in 'A'[{}] isC", 3: "an operator, as in 'A' {} 'B'"}


class OwnRule(NamedTuple):
    pieces: tuple[str, ...]
    """Its text, cut behind each predicate about the trace: there a scope adds its ending."""
    head: Predicate
    body: frozenset[Predicate]
    origin: str
    """Its file and line."""

    @property
    def text(self) -> str:
        """As it stands in a program, where the user's own predicates begin with `own_`."""
        return "".join(self.pieces)


class ReadValue(NamedTuple):
    """An attribute that `text` or `number` reads."""

    written: str
    name: Name
    of_case: bool
    digits: int | None
    """The D of `number`; None for `text`."""


@dataclass(frozen=True)
class OwnRules:
    """False if there are none."""

    rules: tuple[OwnRule, ...] = ()
    about_traces: frozenset[Predicate] = frozenset()
    """Those of the derived predicates whose first argument is a trace."""
    values: tuple[ReadValue, ...] = ()
    time: Place | None = field(default=None, compare=False)
    """Where a rule first reads `time`."""
    labels: tuple[str, ...] = ()
    """Those that the rules spell out where a label goes."""
    warnings: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.rules)

    @cached_property
    def reads(self) -> frozenset[Predicate]:
        return frozenset(each for rule in self.rules for each in rule.body)

    @cached_property
    def replaced(self) -> dict[Predicate, str]:
        """The predicates of the order that they define anew, each with where they first do."""
        return {r.head: r.origin for r in reversed(self.rules) if r.head in OF_THE_ORDER}

    @cached_property
    def askable(self) -> list[Predicate]:
        """What a query can name with `@`."""
        return sorted(p for p in self.about_traces if p.arity in _USES and p.name[0] != "-")

    @property
    def notices(self) -> list[str]:
        """The warnings, and what the rules replace."""
        places = ", ".join(f"{each} ({origin})" for each, origin in sorted(self.replaced.items()))
        changed = (
            f"your rules replace poql's for {places}, so the program engine answers; variants "
            "and pictures still show the log's own order"
        )
        return [*self.warnings, changed] if places else list(self.warnings)

    @property
    def origins(self) -> str:
        """Where the rules are that may not have one answer: those that depend on themselves."""
        heads = {rule.head for rule in self.rules}
        looping = {h for h in heads if any(h in rule.body for rule in self.behind({h}))}
        return "; ".join(list({r.origin: 0 for r in self.rules if r.head in looping})[:3])

    def behind(self, wanted: set[Predicate]) -> list[OwnRule]:
        """The rules that some predicates depend on."""
        while more := {p for r in self.rules if r.head in wanted for p in r.body} - wanted:
            wanted = wanted | more
        return [rule for rule in self.rules if rule.head in wanted]

    def check(self, asked: Predicate, place: Place | None) -> None:
        """Refuse a name that the rules do not derive."""
        if asked in self.askable:
            return
        atom = f"{asked.name}({','.join('TIJ'[: asked.arity])})"
        reason = f"no rule derives {atom}, which @{asked.name} stands for here"
        if not self:
            raise fault(place, reason, "give your rules with --asp FILE or poql.Semantics")
        if any(rule.head == asked for rule in self.rules):
            reason = f"the rules for {asked} read nothing about a trace, so @{asked.name} has no T"
            raise fault(place, reason, next(iter(self.warnings), "add trace(T) to them"))
        names = [each.name for each in self.askable]
        close = [asked.name] if asked.name in names else nearest(asked.name, names, cutoff=0)
        uses = (
            _USES[each.arity].format(f"@{name}")
            for name in dict.fromkeys(close)
            for each in self.askable
            if each.name == name
        )
        raise fault(place, reason, f"the rules derive {'; '.join(uses) or 'nothing for @'}")
