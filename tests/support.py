"""What tests in several folders share: paths, small logs, and random traces and queries."""

import hashlib
import io
import json
from functools import cache
from pathlib import Path
from xml.sax.saxutils import quoteattr

import clingo
import pytest
from click.testing import CliRunner
from hypothesis import strategies as st

import poql
import reference
from poql.cli import main
from poql.language.operators import COMPARISONS, OF_THE_PAPER, Cardinality
from poql.language.tree import LabelSet, Leaf

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
LOANS = str(ROOT / "examples" / "loans.csv")
CREDIT_REQUEST = str(ROOT / "examples" / "credit_request.csv")
FIGURE_2 = "(('DC' isC =2) OR (('DC' isC =1) AND ('CRR' isDF 'DC'))) AND (NOT('DC' isDF 'DM'))"
SEMANTICS = ("paper", "cortado")
WAYS = [{}, *({"engine": "program", "order": order} for order in ("definitional", "levels"))]
"""The keywords for each way of answering a query."""
HOSTILE = [
    'say "hi"',
    "it's",
    "back\\slash\\",
    "100% *% %*",
    '"). match("x',
    "#script (python)\nraise SystemExit\n#end.",
    "\x1b[2J\x1b]0;title\x07",
    "<img src=x onerror=alert(1)>",
    "[bold]{0}",
    "ünï 日本 🙂",
]

needs_shared = pytest.mark.skipif(
    not (SHARED / "conformance").is_dir(), reason="the public logs in ../shared are not here"
)
CONFORMANCE = sorted({path.stem for path in SHARED.glob("conformance/*.jsonl")} - {"claims"})
CONDITIONS = sorted(path.stem for path in SHARED.glob("conformance/conditions/*.jsonl"))
SHARED_OPTIONS = {
    "callcenter.csv": {"case": "Service ID", "activity": "Operation"},
    "patients.csv": {
        "case": "patient",
        "activity": "handling",
        "lifecycle": "registration_type",
        "instance": "handling_id",
        "complete": "time",
    },
}


def conformance(name):
    """The counts of a public log, and its queries with their answers."""
    text = (SHARED / "conformance" / f"{name}.jsonl").read_text(encoding="utf-8")
    head, *lines = map(json.loads, text.splitlines())
    return head, lines


def digest(ids):
    return [len(ids), hashlib.sha256("\n".join(sorted(ids)).encode()).hexdigest()[:16]]


@cache
def loans():
    return poql.read_log(LOANS)


def run(*arguments, stdin=None):
    """The command, in this process. A traceback would fail the test."""
    return CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)


def shown_matches(program):
    """What plain clingo shows. It must have no remark on the program, and one answer."""
    remarks, answers = [], []
    control = clingo.Control(["0"], logger=lambda code, message: remarks.append(message))
    control.add(program)
    control.ground()
    control.solve(on_model=lambda model: answers.append(list(model.symbols(shown=True))))
    (answer,) = answers
    assert remarks == [], remarks
    assert {symbol.name for symbol in answer} <= {"match"}
    return sorted(symbol.arguments[0].string for symbol in answer)


def orders(source, **options):
    """Each case's order, in writing."""
    log = source if isinstance(source, poql.Log) else poql.read_log(source, **options)
    written = {case: str(variant) for variant in log.variants for case in variant.case_ids}
    return {case: written[case] for case in log.case_ids}


def workbook(**sheets):
    import openpyxl

    book = openpyxl.Workbook()
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def xes(*traces, head=""):
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<log>{head}\n{"".join(traces)}</log>\n'


def trace(name, *events):
    named = "" if name is None else f'<string key="concept:name" value={quoteattr(name)}/>'
    return f"<trace>{named}\n{''.join(events)}</trace>\n"


def event(label, minute, transition=None, extra=""):
    time = f"2024-01-01T10:{minute:02}:00Z" if isinstance(minute, int) else minute
    values = {"concept:name": label, "time:timestamp": time, "lifecycle:transition": transition}
    attributes = (
        f'<{"date" if "time" in key else "string"} key="{key}" value={quoteattr(value)}/>'
        for key, value in values.items()
        if value is not None
    )
    return f"<event>{''.join(attributes)}{extra}</event>\n"


def log_of(traces):
    """A log with the cases 0, 1, … from lists of (label, start or None, completion)."""

    def instance(label, start, complete):
        begun = f'<date key="start_timestamp" value="2024-01-01T10:{start or 0:02}:00Z"/>'
        return event(label, complete, extra="" if start is None else begun)

    cases = (trace(str(n), *(instance(*each) for each in case)) for n, case in enumerate(traces))
    return poql.read_log(io.StringIO(xes(*cases)))


def sequences(*words):
    """A log whose cases have these labels, a minute apart."""
    return log_of([[(label, None, at) for at, label in enumerate(word)] for word in words])


def expected(query, instances, activities, semantics):
    """What the reference evaluator says of a list of (label, start or None, completion)."""
    before = reference.order([times for _, *times in instances])
    return reference.holds(query, [each[0] for each in instances], before, activities, semantics)


labels = st.sampled_from("ABC")


@st.composite
def instances(draw, names=labels):
    """Few labels and few moments, so that ties, repeats and nesting are the rule."""
    start, length = draw(st.integers(0, 9)), draw(st.sampled_from([None, 0, 1, 1, 2, 3, 7]))
    return draw(names), None if length is None else start, start + (length or 0)


traces = st.lists(instances(), max_size=9)
asked_labels = st.sampled_from("AABBCZ")  # no log has Z


@st.composite
def leaves(draw, names=asked_labels, operators=OF_THE_PAPER):
    sets = st.builds(
        LabelSet, st.sampled_from(["ANY", "ALL"]), st.lists(names, max_size=3), st.booleans()
    )
    operator = draw(st.sampled_from(operators))
    left = draw(names | sets)
    right = draw(names | sets if isinstance(left, str) else names) if operator.is_binary else None
    counts = st.builds(Cardinality, st.sampled_from(COMPARISONS), st.integers(0, 3))
    return Leaf(left, operator, right, draw(st.none() | counts))


def queries(leaf=None, max_leaves=6):
    def composed(parts):
        pairs = st.tuples(parts, parts)
        return st.one_of(
            parts.map(lambda part: ~part),
            pairs.map(lambda pair: pair[0] & pair[1]),
            pairs.map(lambda pair: pair[0] | pair[1]),
            pairs.map(lambda pair: pair[0].implies(pair[1])),
        )

    return st.recursive(leaves() if leaf is None else leaf, composed, max_leaves=max_leaves)


@st.composite
def mutated(draw, original):
    """Bytes with a few pieces cut out, repeated or overwritten."""
    data = bytearray(original)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(data)))
        piece = slice(start, start + draw(st.sampled_from([0, 1, 1, 1, 4, 30, 10**6])))
        junk = st.binary(max_size=4) | st.sampled_from([b'"', b"<", b"&", b"\n", b",", b"9", b"'"])
        data[piece] = draw(junk | st.just(bytes(data[piece]) * 2))
    return bytes(data)


def scattered(frame, folder, parts=4):
    """Deal shuffled rows out to Parquet and CSV parts, so that every case is split."""
    folder.mkdir()
    frame = frame.sample(fraction=1, shuffle=True, seed=1)
    for number in range(parts):
        part = frame.gather_every(parts, number)
        if number % 2:
            part.write_csv(folder / f"part-{number}.csv")
        else:
            part.write_parquet(folder / f"part-{number}.parquet")
    return folder
