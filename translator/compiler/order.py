"""The rules of the order, in either encoding: for a whole trace, and once more for each scope."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ..errors import QueryError
from ..language.conditions import Scope
from ..language.needs import is_plain
from ..language.operators import Operator, OwnOperator
from ..language.own import OF_THE_PAST, PRECEDES, PREFIX, VOCABULARY, OwnRule, OwnRules, Predicate
from ..language.tree import LabelSet, Leaf, Query, Selector, Side, members
from .encodings import encoding
from .terms import comment, string

Possible = tuple[str, ...] | None
"""The labels that some instances can have; None for any."""

# Strings and comments come first, so that nothing in them is taken for a predicate.
_ATOM = re.compile(r'"(?:[^"\\]|\\.)*"|%.*|\b(outer_)?([a-z]\w*)(?=[(/])')
_HEAD = re.compile(r"^([a-z]\w*)\(", re.MULTILINE)
_OF_QUERIES = {"picks", "passes", "reaches", "kept", "asked"}
_VALUES = {"time": "S,C", "text": "X,V", "number": "X,D,V"}

_BEFORE = Predicate("before", 3)
_HAVE_LEVELS = ("isC", "isS", "isE", "isDF", "isEF", "isP", "isDP", "isEP")
"""The operators that levels.lp and pairs.lp have rules for."""
_INSTANCE = "instance(T,I) :- label(T,I,_)."
_EVERY_LABEL = "target(B) :- activity(B)."
_NOTHING_ASKED = "#defined asked/4."
_ALL_PAIRS = "asked({},T,I,B) :- label(T,I,_), label(T,_,B)."
_LATER, _NEXT = _ALL_PAIRS.format("isEF"), _ALL_PAIRS.format("isDF")
_ON_LEVELS = {
    "instance": [_INSTANCE],
    "precedes": [_NEXT, "precedes(T,I,J) :- directly(T,I,J)."],
    "before": [_LATER],
    "bridged": [_LATER, _NEXT, "bridged(T,I,J) :- before(T,I,J), not directly(T,I,J)."],
    "directly": [_NEXT],
    "parallel": [_ALL_PAIRS.format("isP")],
    "directly_followed": [_EVERY_LABEL],
    "eventually_followed": [_EVERY_LABEL],
    "in_parallel": [_EVERY_LABEL],
    "directly_preceded": [_NEXT],
    "eventually_preceded": [_LATER],
}
"""What it takes to derive a predicate of order.lp in full, for own rules that read it."""


@dataclass(frozen=True)
class Order:
    by_levels: bool = False
    own: OwnRules = field(default_factory=OwnRules)

    def rules(self, *queries: Query) -> str:
        """All that some queries and the own rules read of a whole trace, but for `self.past`."""
        if not self.by_levels:
            return self._file("order")
        extra = [rule for query in queries for rule in _asked(query)]
        read = sorted(self.own.reads & VOCABULARY)
        extra += [rule for each in read for rule in _ON_LEVELS.get(each.name, ())]
        reads_pairs = any(rule.startswith(("asked(", _NOTHING_ASKED)) for rule in extra)
        files = ["horizon", "levels", "pairs"] if reads_pairs else ["horizon", "levels"]
        extra += [rule for query in queries for rule in _targets(query)]
        return "\n\n".join([*map(self._file, files), "\n".join(dict.fromkeys(extra))])

    @property
    def past(self) -> str:
        return self._file("past")

    def own_rules(self) -> str:
        """The user's rules, under the names that `@` gives them."""
        own, lines = self.own, []
        if own.reads & OF_THE_PAST:
            lines += [self.past, ""]
        for rule in own.rules:
            lines.append(f"{rule.text}  {comment(rule.origin)}")
        for each in own.replaced:
            atom = f"{each.name}({','.join('TIJ'[: each.arity])})"
            lines.append(f"{PREFIX}{atom} :- {atom}.")
        for each in sorted(own.reads - VOCABULARY - {rule.head for rule in own.rules}):
            lines.append(f"#defined {re.sub('^-?', lambda sign: sign[0] + PREFIX, str(each))}.")
        return "\n".join(lines)

    def of_scope(self, scope: Scope, ending: str, outer: str) -> Iterator[str]:
        """The order of the instances that a scope keeps. `outer` ends the names around it."""
        if self.by_levels:
            files = ["scope_levels", "horizon", "levels", "pairs"]
            texts = [*map(encoding, files), _INSTANCE, *_asked(scope.operand)]
        else:
            texts = [encoding("scope"), self._file("order")]
        if self._redone or any(leaf.operator.is_past for leaf, _ in relations(scope.operand)):
            texts.append(self.past)
        lines = (line for text in texts for line in text.splitlines())
        rules = [line for line in lines if line and not line.startswith("%")]
        yield from (self.inside(ending, rule, outer) for rule in rules)
        for rule in self._redone:  # so that a changed definition holds in the scope too
            yield ending.join(rule.pieces)
        for name, rest in _VALUES.items():
            if any(re.search(rf"\b{name}$", piece) for r in self._redone for piece in r.pieces):
                yield f"{name}{ending}(T,I,{rest}) :- {name}(T,I,{rest}), kept{ending}(T,I)."

    def inside(self, ending: str, rules: str, outer: str = "") -> str:
        """Rules as they read in a scope, where every predicate about the trace has an ending."""

        def renamed(found: re.Match[str]) -> str:
            if found[2] not in self._of_a_trace:
                return found[0]
            return found[2] + (outer if found[1] else ending)

        return _ATOM.sub(renamed, rules) if ending or outer else rules

    @cached_property
    def _of_a_trace(self) -> set[str]:
        """Read off the files, so that a predicate that someone adds to one is not missed."""
        levels = ("scope_levels", "horizon", "levels", "pairs")
        files = [*(levels if self.by_levels else ("scope", "order")), "past"]
        heads = {name for file in files for name in _HEAD.findall(encoding(file))}
        return heads | _OF_QUERIES | {"instance"}

    @cached_property
    def _redone(self) -> list[OwnRule]:
        """A scope's `precedes` is the order that it inherits, whoever has defined that."""
        rules = self.own.behind(self.own.replaced.keys() - {PRECEDES})
        return [r for r in rules if r.head != PRECEDES and r.head in self.own.about_traces]

    def _file(self, name: str) -> str:
        """Without our rules for what the user has defined anew."""
        text = encoding(name).strip()
        for predicate, origin in self.own.replaced.items():
            text = _without(text, predicate, comment(f"{origin} defines {predicate} instead."))
        if _BEFORE in self.own.replaced:  # the log's arcs no longer make that order
            text = text.replace(":- precedes(", ":- before(")
        return text


def _without(text: str, predicate: Predicate, note: str) -> str:
    rules = rf"(?ms)(^{predicate.name}\(.*?\.[ \t]*(%[^\n]*)?$\n?)+"
    return re.sub(rules, lambda _: note + "\n", text)


def labels_of(side: Side | None) -> Possible:
    if isinstance(side, LabelSet) and side.complement:
        return None
    labels = [each.label if isinstance(each, Selector) else each for each in members(side)]
    return None if None in labels else tuple(map(str, labels))


def relations(query: Query, subject: Possible = None) -> Iterator[tuple[Leaf, Possible]]:
    """Each leaf and test of an operator, with the labels on its left. What is inside a scope is
    left out, since that is asked of another trace."""
    pending = [query]
    while pending:
        node = pending.pop()
        if isinstance(node, Leaf):
            yield node, subject if node.is_condition else labels_of(node.left)
        for each in node.spelled:
            if isinstance(each, Selector) and each.condition is not None:
                yield from relations(each.condition, labels_of(each))
        pending += () if isinstance(node, Scope) else reversed(node.children)


def _targets(query: Query) -> Iterator[str]:
    """The labels for which levels.lp is to derive its relations."""
    for leaf in filter(_reads_labels, query.leaves):
        labels = labels_of(leaf.right)
        yield from [_EVERY_LABEL] if labels is None else (f"target({string(b)})." for b in labels)


def _reads_labels(leaf: Leaf) -> bool:
    return is_plain(leaf) and not leaf.operator.is_past


def _asked(query: Query) -> Iterator[str]:
    """The pairs that pairs.lp is to derive: only those between the labels of some leaf."""
    if query._nesting or not all(map(is_plain, query.leaves)):
        yield _INSTANCE
    for leaf, left in relations(query):
        operator, right = leaf.operator, labels_of(leaf.right)
        if isinstance(operator, Operator) and operator not in _HAVE_LEVELS:
            raise QueryError(f"{operator} has no rules on levels; use --order definitional")
        if isinstance(operator, OwnOperator) or not operator.is_binary or _reads_labels(leaf):
            continue
        first, second = (right, left) if operator.is_past else (left, right)
        yield _asking(operator.forwards, first, second)


def _asking(operator: Operator, first: Possible, second: Possible) -> str:
    def term(labels: tuple[str, ...]) -> str:
        return string(labels[0]) if len(labels) == 1 else f"({'; '.join(map(string, labels))})"

    if first == () or second == ():  # an empty set
        return _NOTHING_ASKED
    body = f"label(T,I,{'_' if first is None else term(first)})"
    if second is None:
        return f"asked({operator},T,I,B) :- {body}, label(T,_,B)."
    return f"asked({operator},T,I,{term(second)}) :- {body}."
