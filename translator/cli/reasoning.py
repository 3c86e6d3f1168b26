"""The commands that reason over all traces."""

import json
from collections.abc import Callable
from typing import Any

import click

from ..language.parser import parse
from ..library import questions
from ..library.witness import Witness
from ..reasoning.space import Space
from ..reasoning.specimen import Specimen
from ..text import plural, visible
from ..views.witnesses import witness_line, witness_text
from . import options
from .console import note, show

_STATUS = {True: 0, False: 1, None: 3}

_bound = click.option(
    "--max-instances",
    type=int,
    metavar="N",
    help="Search traces of up to N instances.  [default: 12, or more for large cardinalities]",
)
_timeout = click.option("--timeout", type=float, metavar="SECONDS", help="Then stop, undecided.")
_searching = options.together(
    options.semantics,
    options.output_format(),
    _bound,
    click.option(
        "--any-order", is_flag=True, help="Search all partial orders, not only those of logs."
    ),
    _timeout,
    options.output("Save the trace as a log: .xes, .csv or .parquet."),
)


def _claim(ask: Callable[..., questions.Verdict], summary: str) -> click.Command:
    @click.command(ask.__name__, help=summary)
    @click.argument("one", metavar="QUERY1")
    @click.argument("other", metavar="QUERY2")
    @_searching
    def command(one: str, other: str, form: str, output: str | None, **search: Any) -> None:
        verdict = ask(one, other, **search)
        fields = {"holds": verdict.holds, "max_instances": verdict.max_instances}
        _conclude(str(verdict), fields, "counterexample", verdict.counterexample, form, output)
        raise SystemExit(_STATUS[verdict.holds])

    return command


equivalent = _claim(questions.equivalent, "Look for a trace on which two queries differ.")
implies = _claim(questions.implies, "Look for a trace that satisfies QUERY1 but not QUERY2.")


@click.command()
@click.argument("text", metavar="QUERY")
@_searching
@click.option("--count", type=int, metavar="N", help="Generate N different variants instead.")
@click.option("--seed", type=int, default=0, show_default=True, help="The seed for --count.")
def example(
    text: str, form: str, output: str | None, count: int | None, seed: int, **search: Any
) -> None:
    """Find the smallest trace that satisfies QUERY.

    \b
      poql example "'A' isP 'B' >= 2 AND 'B' isDF 'C'"
      poql example "'A' isEF 'B' = 2" --count 100 --output generated.xes
    """
    if count is None:
        found = questions.example(text, **search)
        fields = {"satisfiable": found.satisfiable, "max_instances": found.max_instances}
        _conclude(str(found), fields, "trace", found.trace, form, output)
        raise SystemExit(_STATUS[found.satisfiable])
    if search.pop("any_order"):
        raise click.UsageError("--count makes a log, and logs cannot hold --any-order")
    traces = questions.generate_traces(text, count, seed=seed, output=output, **search)
    bound = Space([parse(text)]).bound(search["max_instances"])
    if form == "json":
        listed = list(map(_trace_json, traces))
        first = {
            "satisfiable": bool(traces),
            "max_instances": bound,
            "trace": next(iter(listed), None),
        }
        show(json.dumps(first | {"traces": listed}))
    elif traces:
        show(
            "\n".join(map(str, traces))
            if output is None
            else f"Wrote {plural(len(traces), 'variant')} to {visible(output)}."
        )
    if len(traces) < count:
        few = plural(len(traces), "non-empty variant")
        note(f"up to {plural(bound, 'instance')}, the query has only {few}")
        raise SystemExit(1)


def _conclude(
    summary: str,
    fields: dict[str, Any],
    key: str,
    trace: Witness | None,
    form: str,
    output: str | None,
) -> None:
    if form == "json":
        show(json.dumps(fields | {key: trace and _trace_json(trace)}))
    else:
        show(summary[0].upper() + summary[1:] + (f":\n\n{witness_text(trace)}" if trace else "."))
    if output is not None and trace:
        trace.write(output)
        note(f"wrote the {key} to {visible(output)}, as case 1")
    elif output is not None:
        note(f"there is no {key}, so {visible(output)} was not written")


def _trace_json(trace: Specimen) -> list[dict[str, Any]]:
    if trace.spans is not None:
        return [
            {"activity": label, "start": first, "complete": last}
            for first, last, label in trace.spans
        ]
    return [
        {
            "activity": label,
            "start": None,
            "complete": None,
            "precedes": sorted(b for a, b in trace.closure if a == n),
        }
        for n, label in trace.labels.items()
    ]


@click.command()
@click.option("--max-instances", type=int, metavar="N", help="Use this bound for every row.")
@_timeout
@options.output_format()
def verify(max_instances: int | None, timeout: float | None, form: str) -> None:
    """Check the paper's claims, and poql's own rules, on all small traces."""
    from ..reasoning.verification import verify as checked

    rows, section = [], ""
    for row in checked(max_instances, timeout):
        rows.append(row)
        if form == "json":
            continue
        if row.section != section:
            show("\n" * bool(section) + (section := row.section))
        show(f"  {'ok  ' if row.ok else 'FAIL'}  {row.claim:50}  {row.found}")
        details = [f"for example {witness_line(row.witness)}"] if row.witness else []
        details += [f"documented: {row.documented}"] * (not row.ok)
        for detail in details:
            show(f"{'':60}{detail}")
    failed = sum(not row.ok for row in rows)
    if form == "json":
        listed = [
            vars(row) | {"ok": row.ok, "witness": row.witness and _trace_json(row.witness)}
            for row in rows
        ]
        show(json.dumps({"ok": not failed, "rows": listed}))
    else:
        show(f"\n{len(rows) - failed} of {len(rows)} rows come out as documented.")
    raise SystemExit(1 if failed else 0)
