"""The labels of a search: those that the claim names, and as many others as it can tell apart.

Usually one label does for all the others, since merging them changes no relation. But
`* isEF * SAME activity = 0` needs a new one for each instance of a chain.

>>> from poql import parse
>>> from poql.language.semantics import named
>>> print(Labelling([parse("'A' isEF * DIFFERENT activity")], named("paper")).facts(room=1))
#defined activity/1.
activity("A").
unnamed("other",0,0).
unnamed("other2",0,1).
"""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property

from ..compiler.facts import alphabet_facts
from ..compiler.selectors import is_about_the_label, key
from ..compiler.terms import string
from ..language.conditions import Test
from ..language.needs import with_subjects
from ..language.own import ACTIVITY
from ..language.semantics import Meaning
from ..language.tree import LabelSet, Leaf, Query
from ..language.wildcards import like
from . import own_limits
from .ways import Way, met, ways


class Labelling:
    """`labels` are there besides those of the queries. If `closed`, the log has no others."""

    def __init__(
        self,
        queries: Sequence[Query],
        meaning: Meaning,
        labels: Sequence[str] = (),
        closed: bool = False,
    ) -> None:
        nodes = [node for query in queries for node, of_case in with_subjects(query) if not of_case]
        tests = (node for node in nodes if isinstance(node, Test))
        self._tests = list(dict.fromkeys(t for t in tests if t.name.built_in() == "activity"))
        self.patterns = self._texts(like=True)
        spelled = [label for query in queries for label in query.labels]
        spelled += own_limits.labels_in(meaning.own)
        self.named = list(dict.fromkeys([*labels, *spelled, *self._texts(like=False)]))
        self._closed, self._ways = closed, cache(self._find_ways)

        leaves = [node for node in nodes if isinstance(node, Leaf)]
        self.counts_activities = ACTIVITY in meaning.own.reads or any(
            counts_activities(leaf, meaning) for leaf in leaves
        )
        """Whether a query's value may depend on which activities the log has."""
        paired = (pairing.name.built_in() for leaf in leaves for pairing in leaf.pairings)
        self.pairs_activities = "activity" in paired or own_limits.read_labels(meaning.own)
        self.is_open = not closed and (self.counts_activities or self.pairs_activities)
        """Whether the search chooses how many unnamed activities there are."""

    @cached_property
    def is_complete(self) -> bool:
        """Whether there are enough labels for each way in which one might meet the tests."""
        if self.is_open and not all(is_about_the_label(test, "I") for test in self._tests):
            return False  # 5 and 5.0 are two activities that both pass `activity = 5`
        return self._closed or all(way.values for way in self._ways(1))

    def with_others(self, count: int) -> list[str]:
        """The named labels, and `count` others for each way of meeting the tests."""
        return [*self.named, *(label for group in self._groups(count) for label in group)]

    def in_room(self, room: int) -> list[str]:
        """All labels of a search with room for so many instances."""
        return self.with_others(room + 1 if self.is_open else 1)

    def facts(self, room: int) -> str:
        labels = self.in_room(room)
        facts = [alphabet_facts(self.named if self.is_open else labels)]
        for number, group in enumerate(self._groups(room + 1) if self.is_open else ()):
            facts += [f"unnamed({string(a)},{number},{place})." for place, a in enumerate(group)]
        return "\n".join([*facts, *self._meeting(labels)])

    def _meeting(self, labels: list[str]) -> Iterator[str]:
        """Which labels pass the tests that a program cannot work out."""
        for pattern in self.patterns:
            fitting = (label for label in labels if like(pattern, label))
            yield from (f"like({string(label)},{string(pattern)})." for label in fitting)
        typed = [test for test in self._tests if not is_about_the_label(test, "I")]
        for label, passed in zip(labels, met(typed, labels), strict=True):
            for test in filter(passed.__contains__, typed):
                yield f"meets({key(test)},0,I) :- label(0,I,{string(label)})."

    def _groups(self, count: int) -> list[list[str]]:
        found = () if self._closed else self._ways(count)
        return [group for way in found if (group := list(filter(None, way.values)))]

    def _find_ways(self, count: int) -> list[Way]:
        return ways(self._tests, count=count, taken=self.named)

    def _texts(self, like: bool) -> list[str]:
        tests = (test for test in self._tests if (test.comparison == "LIKE") == like)
        literals = (each for test in tests for each in test.literals if each.kind == "text")
        return list(dict.fromkeys(each.value for each in literals))


def counts_activities(leaf: Leaf, meaning: Meaning) -> bool:
    """Whether merging or adding the labels of a `~` set could change the leaf's value."""
    left, right, count = leaf.left, leaf.right, leaf.cardinality
    if isinstance(right, LabelSet) and right.complement:
        return right.quantifier == "ALL"
    if not (isinstance(left, LabelSet) and left.complement):
        return False
    if leaf.is_universal:
        return not (left.quantifier == "ALL" and meaning.vacuous)
    # The rest says no more than that some instance of these labels satisfies it, or that none does.
    harmless = ("= 0", "<= 0", "< 1") if left.quantifier == "ALL" else (">= 1", "> 0")
    return str(count or ">= 1") not in harmless
