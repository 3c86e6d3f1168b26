"""What a program may rely on, as lines of text. Run this at a release to pin it:

python tests/released/interface.py > tests/released/COMMIT/interface.txt
"""

import dataclasses
import inspect
import json
import sys
import warnings
from functools import cache
from itertools import takewhile
from pathlib import Path

import click

sys.path.insert(0, str(Path(__file__).parent.parent))

import poql
from poql.cli import main
from poql.explorer.server import create_app
from support import CREDIT_REQUEST, LOANS, ROOT, loans, run

QUERY = "'DC' isDF ANY{'RIP', 'CA'} >= 1 AND NOT('DM' isS)"
TIMED = "'DC'[score > 1 OR NOT isS] isEF 'DM' WITHIN 2d DIFFERENT clerk AND CASE[amount > 9]"
RULES = ROOT / "examples" / "loans.rules"
COMMANDS = {
    "query": ["query", CREDIT_REQUEST, QUERY],
    "info": ["info", CREDIT_REQUEST],
    "explain": ["explain", CREDIT_REQUEST, QUERY, "--case", "1"],
    "equivalent": ["equivalent", "'A' isC", "'A' isS"],
    "implies": ["implies", "'A' isC", "'A' isS"],
    "example": ["example", "'A' isC"],
    "example --any-order": [
        *("example", "--any-order", "--max-instances", "4"),
        "'A' isDF 'B' = 1 AND 'C' isDF 'D' = 1 AND 'A' isP 'D' = 1 AND 'C' isP 'B' = 1",
    ],
    "example --count": ["example", "'A' isC", "--count", "2"],
    "verify": ["verify", "--max-instances", "0"],
    "query --by": ["query", LOANS, QUERY, "--by", "channel"],
    "explain with data": ["explain", LOANS, TIMED, "--case", "L001"],
    "gaps": ["gaps", LOANS, "'CRR' isEF 'DM'", "--by", "channel"],
    "mine": ["mine", LOANS, "'DC' isEF ?x"],
    "check": ["check", LOANS, RULES],
    "check --rules-only": ["check", "--rules-only", Path(__file__).parent / "6202fe7/order.rules"],
    "learn": ["learn", LOANS, "--target", "'RIP' isC", "--max-leaves", "1", "--holdout", "0.2"],
}


def library():
    result = loans().query(QUERY)
    explanation = result.explain("L001")
    leaf = result.query.leaves[0]
    samples = {
        "Log": loans(),
        "Log.report": loans().report,
        "Result": result,
        "Result.vacuous": result.vacuous,
        "Variant": result.variants[0],
        "Span": result.variants[0].spans[0],
        "Explanation": explanation,
        "Instance": explanation.instances[0],
        "Reason": explanation.tree,
        "Tally": explanation.tree.children[0].tallies[0],
        "Query": result.query,
        "Leaf": leaf,
        "Cardinality": leaf.cardinality,
        "activity()": poql.activity("A"),
        "any_of()": leaf.right,
        "Trace": poql.Trace(["A"]),
        "Example": (found := poql.example("'A' isC")),
        "Witness": found.trace,
        "Verdict": poql.implies("'A' isC", "'A' isS"),
        "QueryError": poql.QueryError(""),
        "View": result.view(),
        "Attribute": loans().attributes["clerk"],
        "attribute()": poql.attribute("x"),
        "anything()": poql.anything(),
        "Mined": (mined := loans().mine("'DC' isEF ?x")),
        "MinedRule": mined[0],
        "Checked": (checked := loans().check(RULES)),
        "CheckedRule": checked[0],
        "Learned": (learned := loans().learn("'RIP' isC", max_leaves=1)),
        "LearnedQuery": learned[0],
        "Review": (review := poql.review_rules(["'A' isS", "'A' isC"])),
    }
    frames = {
        "Result.to_frame()": result.to_frame(),
        "Result.by()": result.by("channel"),
        "Log.gaps()": loans().gaps("'CRR' isEF 'DM'", attributes=["clerk"]),
        "Mined.to_frame()": mined.to_frame(),
        "Checked.to_frame()": checked.to_frame(),
        "Learned.to_frame()": learned.to_frame(),
        "Review.to_frame()": review.to_frame(),
    }
    for name in poql.__all__:
        yield f"poql.{name}"
        if name in ("Trace", "Verdict", "Example") or name.islower():
            yield from parameters(f"poql.{name}", getattr(poql, name))
        elif isinstance(kind := getattr(poql, name), type):
            bases = (base.__name__ for base in kind.__mro__[1:])
            public = (b for b in bases if b in poql.__all__ or "Warning" in b)
            yield from (f"poql.{name} is a {base}" for base in public)
    for owner, sample in samples.items():
        fields = dataclasses.fields(sample) if dataclasses.is_dataclass(sample) else ()
        for name in sorted({*dir(sample), *(each.name for each in fields)}):
            special = name in ("__len__", "__iter__", "__and__", "__or__", "__invert__", "__bool__")
            if special or name == "_repr_html_" or not name.startswith("_"):
                yield f"{owner}.{name}"
                if inspect.ismethod(member := getattr(sample, name)) and not special:
                    yield from parameters(f"{owner}.{name}", member)
    yield from (f"{name} has {column}" for name, frame in frames.items() for column in frame)


def parameters(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) else place
        default = "" if each.default is each.empty else f"={json.dumps(each.default)}"
        yield f"{name}({where}: {each.name}{default})"


def command():
    for name in main.list_commands(None):
        for each in main.get_command(None, name).params:
            for flag in [*each.opts, *each.secondary_opts]:
                if isinstance(each, click.Option):
                    yield f"poql {name} {flag}"
                    choices = getattr(each.type, "choices", ())
                    yield from (f"poql {name} {flag} {choice}" for choice in choices)
    for name, arguments in COMMANDS.items():
        for line in run(*arguments, "--format=json").stdout.splitlines():
            yield from keys(f"poql {name} gives ", json.loads(line))


def routes():
    client = create_app(loans(), "loans.csv").test_client()
    yield from keys("GET /api/log gives ", client.get("/api/log").json)
    yield from keys("GET /api/attributes gives ", client.get("/api/attributes").json)
    for route in ("query", "variants", "explanation", "picture", "case"):
        answer = client.post(f"/api/{route}", json={"query": QUERY, "variant": 1})
        yield from keys(f"POST /api/{route} gives ", answer.json)
    yield from keys("a pattern gives ", client.post("/api/query", json={"query": "?x isS"}).json)
    yield from keys("a bad query gives ", client.post("/api/query", json={"query": "'A'"}).json)
    for ending in ("xes", "xes.gz", "csv", "parquet"):
        answer = client.post("/api/download", json={"query": "'DM' isS", "format": ending})
        yield f"POST /api/download as {ending}: {answer.status_code}"


def keys(path, value):
    if isinstance(value, list):
        for item in value:
            yield from keys(f"{path}[]", item)
    elif isinstance(value, dict):
        for key in takewhile(lambda key: not key.isdigit(), value):
            yield from keys(f"{path}.{key}", value[key])
    elif value is not None:
        yield f"{path}: {type(value).__name__}"


@cache
def interface():
    return sorted({*library(), *command(), *routes()})


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("\n".join(interface()))
