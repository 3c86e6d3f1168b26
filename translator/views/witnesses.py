"""Examples and counterexamples, as text and as HTML."""

from collections import Counter

from ..engine.program.trace import Pairs, reduction_of
from ..reasoning.specimen import Specimen
from ..text import shortened, visible
from ..traces.spans import Span
from .html.pages import notes_html, picture_html, value_html
from .layout.structure import plain, written
from .svg.chevrons import chevrons_svg
from .svg.drawing import escaped
from .svg.graph import graph_svg

_MOST_TWINS = 9  # more are drawn as one, with their number


def drawn_spans(witness: Specimen) -> tuple[Span, ...] | None:
    if witness.spans is None:
        return None
    drawn = []
    for span, times in Counter(witness.spans).items():
        many = span._replace(label=f"{span.label} ×{times}")
        drawn += [many] if times > _MOST_TWINS else [span] * times
    return tuple(drawn)


def drawn_graph(witness: Specimen) -> tuple[list[str], Pairs]:
    spans = drawn_spans(witness)
    if spans is None or len(spans) == len(witness):
        return list(witness.labels.values()), witness.reduction
    return [span.label for span in spans], reduction_of(spans)


def witness_line(witness: Specimen) -> str:
    if (spans := drawn_spans(witness)) is not None:
        return written(spans)
    names = [f"{plain(label)}#{instance + 1}" for instance, label in witness.labels.items()]
    linked = {instance for arc in witness.reduction for instance in arc}
    arcs = [f"{names[one]} → {names[other]}" for one, other in sorted(witness.reduction)]
    return ", ".join(arcs + [name for i, name in enumerate(names) if i not in linked])


def witness_text(witness: Specimen) -> str:
    """The trace in one line and as bars over time, and which queries hold on it."""
    lines = [f"  {witness_line(witness)}"]
    if (spans := drawn_spans(witness)) is None:
        lines.append("  No timestamps give this order, so no log holds it.")
    elif spans:
        width = max(len(plain(span.label)) for span in spans)
        step = 4 if spans[-1].first < 16 else 1
        lines.append("")
        for first, last, label in spans:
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
    graph, spans = graph_svg(*drawn_graph(witness)), drawn_spans(witness)
    picture = picture_html(graph if spans is None else chevrons_svg(spans), graph)
    note = "No timestamps give this order, so no log holds it." * (witness.spans is None)
    return f"{picture}{notes_html([note])}<ul>{''.join(values)}</ul>"


def finding_html(summary: str, witness: Specimen | None) -> str:
    heading = escaped(summary[0].upper() + summary[1:])
    return f"<p><b>{heading}</b></p>{witness_html(witness) if witness else ''}"
