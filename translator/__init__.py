"""Query event logs whose activities overlap in time.

>>> import poql
>>> log = poql.read_log("examples/credit_request.csv")
>>> log.query("'RIP' isP 'RIT' AND 'DM' isE").case_ids
['1']
"""

from .engine.trace import Trace
from .errors import LogError, PoqlError, PoqlWarning, QueryError, Undecided
from .experiments.queries import generate_queries
from .language.conditions import anything, attribute, case, only, this, without
from .language.parser import parse
from .language.rewriting import rewrite
from .language.tree import Query, activity, all_of, any_of
from .library.checks import Checked, Review, review_rules
from .library.explanation import Explanation
from .library.learning import Learned
from .library.log import Log, filter_log, read_log, to_asp
from .library.questions import Example, Verdict, equivalent, example, generate_traces, implies
from .library.result import Result
from .library.rules import Mined
from .library.variant import Variant
from .library.witness import Witness
from .version import VERSION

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
