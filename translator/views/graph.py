"""The transitive reduction as a graph, from left to right."""

from collections.abc import Collection, Sequence
from graphlib import TopologicalSorter
from itertools import accumulate

from .svg import GREY, ROW, caption, colour, document, escaped, lanes

_COLUMN_GAP = 44
_PITCH = ROW + 10


def graph_svg(labels: Sequence[str], arcs: Collection[tuple[int, int]]) -> str:
    earlier: dict[int, list[int]] = {node: [] for node in range(len(labels))}
    for one, other in arcs:
        earlier[other].append(one)
    column = [0] * len(labels)
    for node in TopologicalSorter(earlier).static_order():
        column[node] = max((column[each] + 1 for each in earlier[node]), default=0)
    # A node keeps its lane until its last arc leaves it, so that no arc runs through a node.
    until = list(column)
    for one, other in arcs:
        until[one] = max(until[one], column[other] - 1)
    middle = [lane * _PITCH + ROW // 2 for lane in lanes(list(zip(column, until, strict=True)))]

    widths = [0] * (max(column, default=0) + 1)
    for node, label in enumerate(labels):
        widths[column[node]] = max(widths[column[node]], caption(label)[1] + 16)
    left = list(accumulate((width + _COLUMN_GAP for width in widths), initial=0))

    lines = []
    for one, other in sorted(arcs):
        end, y = left[column[other]], middle[other]
        bend = end - _COLUMN_GAP
        lines.append(f"M{left[column[one]]},{middle[one]}H{bend}")
        lines.append(f"C{bend + 20},{middle[one]} {end - 26},{y} {end - 6},{y}")
    heads = (f"M{left[column[node]]},{middle[node]}l-7,-4v8z" for node in earlier if earlier[node])
    elements = [
        f'<path class="arcs" d="{"".join(lines)}" fill="none" stroke="{GREY}" stroke-width="1.3"/>',
        f'<path d="{"".join(heads)}" fill="{GREY}"/>',
    ]
    for node, label in enumerate(labels):
        x, y, width = left[column[node]], middle[node], widths[column[node]]
        elements.append(
            f'<g class="node"><title>{escaped(label)}</title><rect x="{x}" y="{y - ROW // 2}" '
            f'width="{width}" height="{ROW}" rx="6" fill="{colour(label)}"/>'
            f'<text x="{x + width // 2}" y="{y + 4}">{escaped(caption(label)[0])}</text></g>'
        )
    description = f"graph of {len(labels)} instances and {len(arcs)} arcs"
    return document(
        left[-1] - _COLUMN_GAP, max(middle, default=0) + ROW // 2, description, elements
    )
