"""Query event logs whose activities overlap in time.

>>> import poql
>>> log = poql.read_log("examples/credit_request.csv")
>>> log.query("'RIP' isP 'RIT' AND 'DM' isE").case_ids
['1']
"""

from .engine.trace import Trace
from .errors import LogError, PoqlError, PoqlWarning, QueryError, Undecided
from .experiments.queries import generate_queries
from .language.parser import parse
from .language.rewriting import rewrite
from .language.tree import Query, activity, all_of, any_of
from .log import Log, filter_log, read_log, to_asp
from .reasoning.explanation import Explanation
from .reasoning.generation import generate_traces
from .reasoning.questions import Example, Verdict, equivalent, example, implies
from .reasoning.witness import Witness
from .result import Result, Variant

__version__ = "0.1.0"

__all__ = [
    "Example",
    "Explanation",
    "Log",
    "LogError",
    "PoqlError",
    "PoqlWarning",
    "Query",
    "QueryError",
    "Result",
    "Trace",
    "Undecided",
    "Variant",
    "Verdict",
    "Witness",
    "activity",
    "all_of",
    "any_of",
    "equivalent",
    "example",
    "filter_log",
    "generate_queries",
    "generate_traces",
    "implies",
    "parse",
    "read_log",
    "rewrite",
    "to_asp",
]
