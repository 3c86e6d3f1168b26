"""Own rules, solved once for all traces that they can tell apart."""

import numpy as np

from ...compiler.order import Order
from ...compiler.program import own_program
from ...language.own import LABEL, PREFIX, OwnRules
from ...language.semantics import Meaning
from ...traces.grouping import Classes, Ints, classes, run_classes
from ...traces.spans import Traces
from ..data import Data
from ..program.batches import Batches
from ..program.log_facts import CaseOf, LogFacts, of_own
from .derived import Derived

_SHOWN = {
    1: "#show (T,{},0,0) : {}(T).",
    2: "#show (T,{},I,0) : {}(T,I), instance(T,I).",
    3: "#show (T,{},I,J) : {}(T,I,J), instance(T,I), instance(T,J).",
}


def derive(
    traces: Traces, data: Data, semantics: Meaning, case_of: CaseOf, cores: int | None = None
) -> Derived:
    own = semantics.own
    rules, order = own_program(semantics, traces.activities)
    given = order or (Order(True) if LABEL in own.reads else None)
    facts = LogFacts(traces, given, of_own(traces, data, own, case_of))
    alike = _alike(facts, reads_order=order is not None)
    batches = Batches(f"{rules}\n{_shown(own, given)}", 4, facts, own, case_of, cores)
    atoms, warnings = batches.solve("Solving your rules", alike.representatives)
    offsets = traces.take(alike.representatives).offsets
    return Derived.of(offsets, own.askable, atoms, warnings).take(alike.of)


def _shown(own: OwnRules, order: Order | None) -> str:
    lines = [_SHOWN[p.arity].format(n, PREFIX + p.name) for n, p in enumerate(own.askable)]
    return "\n".join(["#show.", *lines, "instance(T,I) :- label(T,I,_)." if order else ""])


def _alike(facts: LogFacts, reads_order: bool) -> Classes:
    """Group the traces that the rules get the same facts of."""
    traces = facts.traces
    of_instances = [traces.label if facts.order else np.zeros_like(traces.label)]
    of_instances += [traces.first, traces.last] if reads_order else []
    of_cases: list[Ints] = []
    for atoms in facts.atoms:
        columns = [atoms.present, *(np.where(atoms.present, each, 0) for each in atoms.columns)]
        (of_cases if atoms.of_case else of_instances).extend(c.astype(np.int64) for c in columns)
    return classes([run_classes(of_instances, traces.offsets).of, *of_cases])
