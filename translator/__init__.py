"""Query event logs whose activities overlap in time.

>>> import poql
>>> log = poql.read_log("examples/credit_request.csv")
>>> log.query("'RIP' isP 'RIT' AND 'DM' isE").case_ids
['1']
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .engine.program.trace import Trace
from .errors import LogError, PoqlError, PoqlWarning, QueryError, Undecided
from .language.conditions import anything, attribute, case, only, this, without
from .language.parser import parse
from .language.rewriting import rewrite
from .language.tree import Query, activity, all_of, any_of
from .library.log import Log, Result, filter_log, read_log, to_asp
from .library.own_semantics import Semantics
from .library.variant import Variant
from .version import VERSION

# A program that only queries does not wait for the prover and the miner to be imported.
_ON_DEMAND = {
    ".experiments.queries": "generate_queries",
    ".library.checks": "Checked Review review_rules",
    ".library.explanation": "Explanation",
    ".library.learning": "Learned",
    ".library.questions": "Example Verdict equivalent example generate_traces implies",
    ".library.mined": "Mined",
    ".library.witness": "Witness",
}

if TYPE_CHECKING:
    from .experiments.queries import generate_queries
    from .library.checks import Checked, Review, review_rules
    from .library.explanation import Explanation
    from .library.learning import Learned
    from .library.mined import Mined
    from .library.questions import Example, Verdict, equivalent, example, generate_traces, implies
    from .library.witness import Witness
else:

    def __getattr__(name: str) -> object:
        for module, names in _ON_DEMAND.items():
            if name in names.split():
                return getattr(import_module(module, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__version__ = VERSION

__all__ = [
    "Checked",
    "Example",
    "Explanation",
    "Learned",
    "Log",
    "LogError",
    "Mined",
    "PoqlError",
    "PoqlWarning",
    "Query",
    "QueryError",
    "Result",
    "Review",
    "Semantics",
    "Trace",
    "Undecided",
    "Variant",
    "Verdict",
    "Witness",
    "activity",
    "all_of",
    "any_of",
    "anything",
    "attribute",
    "case",
    "equivalent",
    "example",
    "filter_log",
    "generate_queries",
    "generate_traces",
    "implies",
    "only",
    "parse",
    "read_log",
    "review_rules",
    "rewrite",
    "this",
    "to_asp",
    "without",
]
