"""The commands that reason over all traces."""

import json
import re
from collections.abc import Callable
from itertools import zip_longest
from textwrap import wrap
from typing import Any, NoReturn

import click

from ..files import write_text
from ..library import questions
from ..library.witness import Witness
from ..reasoning.verification import CheckedClaim
from ..reasoning.verification import verify as checked
from ..text import listed, plural, visible
from ..views.witnesses import witness_text
from . import options
from .console import note, show

_STATUS = {True: 0, False: 1, None: 3}
_TABLE_WIDTH, _CLAIM_WIDTH = 100, 43

_timeout = click.option("--timeout", type=float, metavar="SECONDS", help="Then stop, undecided.")
_searching = options.together(
    options.semantics,
    options.output_format(),
    click.option("--prove", is_flag=True, help="Go on until it is decided for every size."),
    click.option(
        "--max-instances",
        type=int,
        metavar="N",
        help="Only search traces of up to N instances; with --prove, search them first.",
    ),
    click.option(
        "--any-order", is_flag=True, help="Search all partial orders, not only those of logs."
    ),
    _timeout,
    options.output("Save the trace as a log: .xes, .csv or .parquet."),
    click.option(
        "--certificate", metavar="FILE", help="Save the proof, for plain clingo to check."
    ),
)


def _claim(ask: Callable[..., questions.Verdict], summary: str) -> click.Command:
    @click.command(ask.__name__, help=summary)
    @click.argument("one", metavar="QUERY1")
    @click.argument("other", metavar="QUERY2")
    @_searching
    def command(
        one: str, other: str, form: str, output: str | None, certificate: str | None, **search: Any
    ) -> None:
        verdict = ask(one, other, **search)
        _conclude(verdict, "holds", "counterexample", form, output, certificate)

    return command


equivalent = _claim(
    questions.equivalent, "Prove two queries equivalent, or show where they differ."
)
implies = _claim(questions.implies, "Prove that QUERY1 implies QUERY2, or show a counterexample.")


@click.command()
@click.argument("text", metavar="QUERY")
@_searching
@click.option("--count", type=int, metavar="N", help="Generate N different variants instead.")
@click.option("--seed", type=int, default=0, show_default=True, help="The seed for --count.")
def example(
    text: str,
    form: str,
    output: str | None,
    certificate: str | None,
    count: int | None,
    seed: int,
    **search: Any,
) -> None:
    """Find the smallest trace that satisfies QUERY, or prove that none does.

    \b
      poql example "'A' isP 'B' >= 2 AND 'B' isDF 'C'"
      poql example "'A' isEF 'B' = 2" --count 100 --output generated.xes
    """
    if count is None:
        found = questions.example(text, **search)
        _conclude(found, "satisfiable", "trace", form, output, certificate)
    if search.pop("prove") or certificate is not None:
        raise click.UsageError(
            "--count makes examples; for a proof that there is none, leave it out"
        )
    if search.pop("any_order"):
        raise click.UsageError("--count makes a log, and logs cannot hold --any-order")
    traces, bound, activities, assumes = questions.generated(
        text, count, seed=seed, output=output, **search
    )
    if form == "json":
        instances = [trace._json() for trace in traces]
        answer = {"satisfiable": bool(traces), "proved": False, "max_instances": bound}
        first = {"assumes": assumes, "activities": activities, "trace": next(iter(instances), None)}
        cases = [trace.case_values for trace in traces]
        show(json.dumps(answer | first | {"traces": instances, "cases": cases}))
    elif traces and output is not None:
        show(f"Wrote {plural(len(traces), 'variant')} to {visible(output)}.")
    elif traces:
        has_data = any(each.times or any(each.values) or each.case_values for each in traces)
        show("\n\n".join(map(_drawing, traces)) if has_data else "\n".join(map(str, traces)))
    if len(traces) < count:
        few = plural(len(traces), "non-empty variant")
        extent = f"up to {plural(bound, 'instance')}, in a log with {listed(activities)}"
        note("; ".join([f"{extent}, the query has only {few}", *assumes]))
        raise SystemExit(1)


def _drawing(trace: Witness) -> str:
    return witness_text(trace._sketch._replace(holds={}))


def _conclude(
    answer: questions.Verdict | questions.Example,
    value: str,
    key: str,
    form: str,
    output: str | None,
    certificate: str | None,
) -> NoReturn:
    """Print and save an answer. `value` and `key` name its truth value and its trace."""
    trace: Witness | None = getattr(answer, key)
    if form == "json":
        names = (value, "proved", "max_instances", "assumes")
        fields = {name: getattr(answer, name) for name in names} | {key: trace and trace._json()}
        if trace:
            fields |= {"smallest": answer.smallest, "activities": trace.activities}
            fields |= {"case": trace.case_values}
        show(json.dumps(fields))
    else:
        summary = str(answer)
        show(summary[0].upper() + summary[1:] + (f":\n\n{trace._text()}" if trace else "."))
    if certificate is not None and answer.certificate:
        write_text(certificate, answer.certificate)
        note(f"wrote the proof to {visible(certificate)}")
    elif certificate is not None:
        note(f"there is no proof, so {visible(certificate)} was not written")
    if output is not None and trace:
        trace.write(output)
        case_id = trace.case_values.get("id", "1")
        note(f"wrote the {key} to {visible(output)}, as case {visible(case_id)}")
    elif output is not None:
        note(f"there is no {key}, so {visible(output)} was not written")
    raise SystemExit(_STATUS[getattr(answer, value)])


def _row_text(row: CheckedClaim) -> str:
    left = f"  {'ok' if row.ok else 'FAIL':4}  {'proved' if row.proved else 'bounded':7}  "
    details = re.split(r"; | (?=for k = )", row.found)
    details += [f"for example {Witness.of(row.witness)}"] if row.witness else []
    details += [] if row.ok else [f"documented: {row.documented}"]
    claim = wrap(row.claim, _CLAIM_WIDTH, subsequent_indent="  ")
    room = _TABLE_WIDTH - len(left) - _CLAIM_WIDTH - 2
    found = [line for detail in details for line in wrap(detail, room, subsequent_indent="  ")]
    return "\n".join(
        f"{head:{len(left)}}{one:{_CLAIM_WIDTH}}  {other}".rstrip()
        for head, one, other in zip_longest([left], claim, found, fillvalue="")
    )


@click.command()
@click.option("--max-instances", type=int, metavar="N", help="Only search, with this one bound.")
@_timeout
@options.output_format()
def verify(max_instances: int | None, timeout: float | None, form: str) -> None:
    """Check the paper's claims, and poql's own rules: by proof, or on all small traces."""
    rows, section = [], ""
    for row in checked(max_instances, timeout):
        rows.append(row)
        if form == "json":
            continue
        if row.section != section:
            show(f"\n{row.section}" if section else row.section)
            section = row.section
        show(_row_text(row))
    failed = sum(not row.ok for row in rows)
    if form == "json":
        every = [
            vars(row) | {"ok": row.ok, "witness": row.witness and Witness.of(row.witness)._json()}
            for row in rows
        ]
        show(json.dumps({"ok": not failed, "rows": every}))
    else:
        show(f"\n{len(rows) - failed} of {len(rows)} rows come out as documented.")
    raise SystemExit(1 if failed else 0)
