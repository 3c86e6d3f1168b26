"""Query event logs whose activities overlap in time.

>>> import poql
>>> log = poql.read_log("examples/credit_request.csv")
>>> log.query("'RIP' isP 'RIT' AND 'DM' isE").case_ids
['1']
"""

from .engine.trace import Trace
from .errors import LogError, PoqlError, PoqlWarning, QueryError
from .language.parser import parse
from .language.rewriting import rewrite
from .language.tree import Query, activity, all_of, any_of
from .log import Log, filter_log, read_log, to_asp
from .result import Result, Variant

__version__ = "0.1.0"

__all__ = [
    "Log",
    "LogError",
    "PoqlError",
    "PoqlWarning",
    "Query",
    "QueryError",
    "Result",
    "Trace",
    "Variant",
    "activity",
    "all_of",
    "any_of",
    "filter_log",
    "parse",
    "read_log",
    "rewrite",
    "to_asp",
]
