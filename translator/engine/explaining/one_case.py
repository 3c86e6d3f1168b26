"""One case as a log of its own, so that the size of the log adds nothing to work on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...accounts import Value
from ...language.needs import Need, needs
from ...language.semantics import Meaning
from ...language.tree import Query
from ...language.values import Name
from ...traces.attributes import MISSING, Clock, Column
from ...traces.cases import Bucket, Cases, Instance
from ...traces.grouping import Bools, Ints
from ..data import Data, Key
from ..engine import Engine
from ..fast.instances import Instances
from ..fast.relations import Relations
from ..own.deriving import derive


@dataclass(frozen=True, eq=False)
class OneCase:
    scoped: Instances
    instances: list[Instance]

    def value(self, name: Name, position: int | None) -> Value:
        """Of an instance, or with None of the case."""
        need, data = Need(name, position is None, "text"), self.scoped.data
        if not need.is_time:
            codes, texts = data.column(need)
            code = codes[position or 0]
            return None if code == MISSING else str(texts[code])
        if not (own := self.instances if position is None else [self.instances[position]]):
            return None
        if name.text == "duration":
            (ticks,) = data.clock.ticks("duration", need.of_case, np.array([position or 0]))
            return self.seconds(ticks)
        times = [time for _, *both in own for time in both if time is not None]
        return max(times) if name.text == "complete" else min(times)

    def lacking(self, name: Name, rows: Ints) -> Bools:
        """Which of some instances have no value."""
        need, data = Need(name, False, "text"), self.scoped.data
        codes = np.zeros_like(rows) if need.is_time else data.column(need).codes[data.outside(rows)]
        return np.equal(codes, MISSING)

    def is_unreadable(self, need: Need, position: int | None) -> bool:
        if need.is_time:
            return False
        codes, values = self.scoped.data.column(need)
        return bool((code := codes[position or 0]) != MISSING and values[code] is None)

    def seconds(self, ticks: int) -> float:
        return int(ticks) / self.scoped.data.clock.per_second

    def inside(self, scoped: Instances) -> "OneCase":
        return replace(self, scoped=scoped)


def one_case(engine: Engine, query: Query, semantics: Meaning, case: Cases) -> OneCase:
    """With the values that the query reads, and each of them as text too."""
    semantics.refuse_another_order()
    contents, runner, needed = engine.contents, engine.contents.runner, needs(query, semantics.own)
    texts = (Need(need.name, need.of_case, "text") for need in needed if not need.is_time)
    typed = engine.bind([*needed, *(need for need in texts if not need.is_label)]).columns
    columns: dict[Key, Column] = {}
    if typed:
        home = contents.home(case_id := case.names[0])
        whole = (each.columns[home] for each in typed.values())
        asked = (contents.buckets[home], case_id, list(typed), *whole)
        columns = runner.one("Finding the case", _cut, *asked)
    traces = contents.variants.take(case.variant)
    labels, clock = Column(traces.label, traces.activities), partial(_same, Clock(case))
    data = Data(labels, clock, columns, engine.attributes.zone)
    if semantics.own:
        data = replace(data, derived=derive(traces, data, semantics, case.names.item))
    scoped = Instances(Relations(traces), engine.answers, semantics, data)
    return OneCase(scoped, contents.instances(case, 0))


def _same(clock: Clock) -> Clock:
    return clock  # a lambda would keep an explanation from being pickled


def _cut(bucket: Bucket, case_id: str, keys: Sequence[Key], *columns: Column) -> dict[Key, Column]:
    (case,), offsets, cut = bucket.find(case_id), bucket.cases.offsets, {}
    for key, (codes, values) in zip(keys, columns, strict=True):
        _, of_case, _ = key
        own = codes[case : case + 1] if of_case else codes[offsets[case] : offsets[case + 1]]
        used = np.unique(own[own != MISSING])
        renamed = np.where(own == MISSING, MISSING, used.searchsorted(own))
        cut[key] = Column(renamed, [values[code] for code in used.tolist()])
    return cut
