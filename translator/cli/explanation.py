"""The command that explains a case."""

import json
from dataclasses import asdict
from typing import Any

import click

from ..engine.explanation import Reason
from ..language.parser import parse
from ..library.explanation import Explanation
from ..library.log import read_log
from ..views.reasons import explanation_text
from . import options
from .console import show


@click.command()
@click.argument("log")
@click.argument("text", metavar="QUERY")
@click.option(
    "--case", "cases", metavar="ID", required=True, multiple=True, help="The case to explain."
)
@options.semantics
@options.output_format()
@click.option("--all", "everything", is_flag=True, help="List every instance and every partner.")
@options.reading_with("--case-column")
def explain(
    log: str,
    text: str,
    cases: tuple[str, ...],
    semantics: str,
    form: str,
    everything: bool,
    **reading: Any,
) -> None:
    """Show why a case of LOG satisfies QUERY, or does not.

    Here --case names the case. The column of case ids is named by --case-column, or by a --case
    in front of that one.
    """
    *columns, case_id = cases
    if len(columns) + (reading["case"] is not None) > 1:
        raise click.UsageError("--case names one case, after at most one column")
    reading["case"] = next(iter(columns), reading["case"])
    query = parse(text)
    explanation = read_log(log, **reading).query(query, semantics).explain(case_id)
    if form == "json":
        show(json.dumps(_explanation_json(explanation), default=lambda time: time.isoformat()))
    else:
        show(explanation_text(explanation, None) if everything else str(explanation))


def _explanation_json(explanation: Explanation) -> dict[str, Any]:
    def node(reason: Reason) -> dict[str, Any]:
        below = {
            "children": list(map(node, reason.children)),
            "tallies": list(map(asdict, reason.tallies)),
        }
        return {"query": str(reason.query), "holds": reason.holds, **below}

    instances = [instance._asdict() for instance in explanation.instances]
    return {
        "case": explanation.case_id,
        "holds": explanation.holds,
        "instances": instances,
        "tree": node(explanation.tree),
    }
