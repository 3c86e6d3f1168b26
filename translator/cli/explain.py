"""The command that explains a case."""

import json
import shutil
from dataclasses import fields, is_dataclass
from typing import Any

import click

from ..accounts import Reason, Tally, evidence
from ..language.parser import parse
from ..language.semantics import AnySemantics
from ..language.tree import LabelSet, Query, Selector
from ..language.values import Pairing
from ..library.explanation import Explanation
from ..library.log import read_log
from ..views.text.outline import explanation_text
from ..views.text.terminal import wants_colour
from ..views.wording.reasons import MOST_INSTANCES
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
    semantics: AnySemantics,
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
    most = None if everything else MOST_INSTANCES
    if form == "json":
        show(
            json.dumps(_explanation_json(explanation, most), default=lambda time: time.isoformat())
        )
    else:
        width = shutil.get_terminal_size().columns
        show(explanation_text(explanation, most, width, wants_colour()))


def _explanation_json(explanation: Explanation, most: int | None) -> dict[str, Any]:
    """Tallies list every partner. Findings are for the instances that the text would name."""

    def tally(counted: Tally) -> dict[str, Any]:
        found = evidence(counted)
        findings = [*found.findings(True, most), *found.findings(False, most)]
        listed = {each.name: getattr(counted, each.name) for each in fields(counted)}
        return listed | {
            "findings": _plain(findings),
            "left_out": _plain(found.passed_over(most)[0]),
        }

    def node(reason: Reason) -> dict[str, Any]:
        return {
            "query": str(reason.query),
            "holds": reason.holds,
            "children": list(map(node, reason.children)),
            "tallies": list(map(tally, reason.tallies)),
            "checks": _plain(reason.checks),
            "kept": reason.kept,
        }

    instances = [instance._asdict() for instance in explanation.instances]
    return {
        "case": explanation.case_id,
        "holds": explanation.holds,
        "instances": instances,
        "tree": node(explanation.tree),
    }


def _plain(value: Any) -> Any:
    """Findings as JSON has them, with the parts of a query as text."""
    if isinstance(value, Query | Selector | LabelSet | Pairing):
        return str(value)
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return (
        {key: _plain(each) for key, each in vars(value).items()} if is_dataclass(value) else value
    )
