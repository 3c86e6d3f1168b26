"""A query with a whole log, as one program for plain clingo."""

import numpy as np

from ..compiler.terms import string
from ..language.needs import needs
from ..language.semantics import Meaning
from ..language.tree import Query
from ..traces.cases import Bucket
from .engine import Engine
from .fast.instances import Instances
from .program.running import Program


def whole_program(engine: Engine, query: Query, semantics: Meaning) -> str:
    """It has a trace for each variant; or for each case, if it reads time or data."""
    contents, program = engine.contents, engine.program(query, semantics)
    if needed := needs(query, semantics.own):
        facts = engine.on_cases(engine.bind(needed), semantics.plain, _cases, program)
    else:
        cases, variants = contents.select(contents.everything), engine.variants(semantics.plain)
        numbers = np.arange(len(contents.counts))
        known = program.facts(variants.traces, variants.data, engine.case_of)
        facts = [known.text(numbers, numbers.tolist())]
        facts += map("case({},{}).".format, map(string, cases.names), cases.variant.tolist())
    return program.rules(contents.variants.activities) + "\n".join(facts) + "\n"


def _cases(instances: Instances, bucket: Bucket, program: Program) -> str:
    """A case's trace is named by its id."""
    ids = bucket.cases.names
    names = list(map(string, ids))
    facts = program.facts(instances.traces, instances.data, ids.item)
    return "\n".join([facts.text(np.arange(len(ids)), names), *(f"case({n},{n})." for n in names)])
