"""Examples and counterexamples, as text and as HTML."""

from ..reasoning.specimen import Specimen
from ..text import shortened, visible
from .chevrons import chevrons_svg
from .graph import graph_svg
from .pages import notes_html, picture_html, value_html
from .structure import plain, written
from .svg import escaped


def witness_line(witness: Specimen) -> str:
    if witness.spans is not None:
        return written(witness.spans)
    names = [f"{plain(label)}#{instance + 1}" for instance, label in witness.labels.items()]
    linked = {instance for arc in witness.reduction for instance in arc}
    arcs = [f"{names[one]} → {names[other]}" for one, other in sorted(witness.reduction)]
    return ", ".join(arcs + [name for i, name in enumerate(names) if i not in linked])


def witness_text(witness: Specimen) -> str:
    """The trace in one line and as bars over time, and which queries hold on it."""
    lines = [f"  {witness_line(witness)}"]
    if witness.spans is None:
        lines.append("  No timestamps give this order, so no log holds it.")
    elif witness.spans:
        width = max(len(plain(span.label)) for span in witness.spans)
        step = 4 if witness.spans[-1].first < 16 else 1
        lines.append("")
        for first, last, label in witness.spans:
            bar = "█" * (step * (last - first + 1) - (step > 1))
            lines.append(f"  {plain(label):{width}}  {' ' * step * first}{bar}")
    lines.append("")
    for query, holds in witness.holds.items():
        lines.append(f"  {'holds' if holds else 'fails'}: {visible(shortened(str(query), 1000))}")
    return "\n".join(lines)


def witness_html(witness: Specimen) -> str:
    values = (
        f"<li>{value_html(holds)} <code>{escaped(str(query))}</code></li>"
        for query, holds in witness.holds.items()
    )
    graph = graph_svg(list(witness.labels.values()), witness.reduction)
    picture = picture_html(graph if witness.spans is None else chevrons_svg(witness.spans), graph)
    note = "No timestamps give this order, so no log holds it." * (witness.spans is None)
    return f"{picture}{notes_html([note])}<ul>{''.join(values)}</ul>"


def finding_html(summary: str, witness: Specimen | None) -> str:
    return (
        f"<p><b>{escaped(summary.capitalize())}</b></p>{witness_html(witness) if witness else ''}"
    )
