"""The engine of one log: queries in, cases out."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..language import advice
from ..language.semantics import Semantics
from ..language.tree import Query, members
from ..traces.contents import Choice, Contents
from ..traces.grouping import Ints
from . import workers
from .evaluation import evaluate
from .leaves import Leaves


class Answer(NamedTuple):
    matches: Choice
    leaves_evaluated: Ints
    """For each variant."""


class Vacuous(NamedTuple):
    """How many cases match only because they lack an activity, and which they lack."""

    cases: int
    labels: list[str]


class Engine:
    def __init__(self, contents: Contents) -> None:
        self.contents, self.leaves = contents, Leaves(contents.variants)
        self._evaluate = workers.evaluator(contents) or partial(evaluate, self.leaves)

    def answer(self, query: Query, semantics: Semantics, early_termination: bool = True) -> Answer:
        matches, evaluated = self._evaluate(query, semantics, early_termination)
        return Answer(Choice(self.contents.counts * matches), evaluated)

    def vacuous(self, query: Query, semantics: Semantics, matches: Choice) -> Vacuous:
        suspects = list(advice.vacuous_leaves(query))
        if not suspects or not semantics.vacuous:
            return Vacuous(0, [])
        variants = self.contents.variants
        strict = self._evaluate(query, replace(semantics, vacuous=False), True)
        owed = (matches.counts > 0) & ~strict.matches
        labels = {
            label: None for leaf in suspects for label in members(leaf.left, variants.activities)
        }
        absent = [
            label
            for label in labels
            if owed[np.unique(variants.owner[self.leaves.instances(label)])].sum() < owed.sum()
        ]
        return Vacuous(int(self.contents.counts[owed].sum()), absent)
