"""An experiment's results as files: the measurements, the table of logs, and the figures."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import polars as pl

from ..files import write_text
from ..language.semantics import Meaning
from ..text import visible
from ..writing.output import write_table
from . import plots
from .measurement import PROGRAM, WARM, Measurement, findings


def write_report(
    directory: Path,
    sizes: Mapping[str, tuple[int, int]],
    logs: Mapping[str, Sequence[Measurement]],
    meaning: Meaning,
) -> str:
    """Write all files, and return the summary. `sizes` has each log's traces and variants."""
    everything = [row for rows in logs.values() for row in rows]
    measurements = pl.DataFrame(everything, Measurement._fields, orient="row")
    write_table([measurements], directory / "measurements.csv")
    table = [(name, *size) for name, size in sizes.items()]
    of_logs = pl.DataFrame(table, ["log", "traces", "variants"], orient="row")
    write_table([of_logs], directory / "logs.csv")
    plots.draw(logs, directory)

    lines = [
        "| Log | Traces | Variants | Each leaf adds | R² | Median time "
        "| Without early termination |",
        "| --- | ---: | ---: | ---: | ---: | ---: | ---: |",
    ]
    for name, traces, variants in table:
        early, late, slope, fit = findings(logs[name])
        lines.append(
            f"| {visible(name)} | {traces:,} | {variants:,} | {slope:.2f} ms | {fit:.3f} "
            f"| {early:.2f} ms | {late:.2f} ms |"
        )
    summary = "\n".join([*lines, "", WARM if meaning.program is None else PROGRAM])
    write_text(directory / "summary.md", summary + "\n")
    return summary
