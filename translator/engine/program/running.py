"""The compiled program of a query, on some traces: as text, or solved."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...compiler.order import Order
from ...compiler.program import log_program
from ...language.own import PRECEDES
from ...language.semantics import Meaning
from ...language.tree import Query
from ...text import quoted
from ...traces.grouping import Bools
from ...traces.spans import Traces
from ..data import Data
from .batches import Batches
from .log_facts import CaseOf, LogFacts, of_own, of_query

_MATCHES, _CYCLIC = 0, 1
_SHOW = f"#show (T,{_MATCHES}) : holds(1,T)."
_SHOW_CYCLES = f"#show (T,{_CYCLIC}) : before(T,I,I)."


class Program(NamedTuple):
    query: Query
    semantics: Meaning
    order: Order
    cores: int | None = None

    def rules(self, activities: Sequence[str]) -> str:
        return log_program(self.query, self.semantics, self.order, activities)

    def facts(self, traces: Traces, data: Data, case_of: CaseOf) -> LogFacts:
        own = of_own(traces, data, self.semantics.own, case_of)
        return LogFacts(traces, self.order, [*of_query(traces, data, self.query), *own])

    @property
    def leaves(self) -> int:
        """A program evaluates them all."""
        return sum(not node.children for node in self.query.walk())

    def solve(self, traces: Traces, data: Data, case_of: CaseOf) -> tuple[Bools, list[str]]:
        """Which traces match, and warnings."""
        own = self.semantics.own
        rules = [self.rules(traces.activities), _SHOW]
        rules += [_SHOW_CYCLES] if PRECEDES in own.replaced else []
        batches = Batches(
            "\n".join(rules), 2, self.facts(traces, data, case_of), own, case_of, self.cores
        )
        shown, warnings = batches.solve("Solving", np.arange(len(traces)))
        matching, cyclic = (shown[shown[:, 1] == each, 0] for each in (_MATCHES, _CYCLIC))
        if len(cyclic):
            warnings.append(
                f"by {own.replaced[PRECEDES]}, an instance comes before itself in case "
                f"{quoted(case_of(int(cyclic.min())))}, so its order has a cycle"
            )
        return np.bincount(matching, minlength=len(traces)) > 0, warnings
