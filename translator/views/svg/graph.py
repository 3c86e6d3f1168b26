"""The transitive reduction as a graph, from left to right."""

from collections import Counter
from collections.abc import Collection, Sequence
from graphlib import TopologicalSorter
from itertools import accumulate, groupby

from ...text import plural
from ...traces.spans import Span
from ..layout.legend import Legend
from ..layout.listing import Reducer
from .drawing import GREY, ROW, caption, document, escaped, lanes, text_at

_COLUMN_GAP = 44
_LANE_GAP = 10
_PADDING = 4  # inside the frame of a bundle
_BUNDLE = 4  # so many instances with the same neighbours share a frame and its arcs
_ARCS_A_NODE, _SPARE_ARCS = 8, 2000

Arcs = Collection[tuple[int, int]]


def graph_svg(labels: Sequence[str], arcs: Arcs, legend: Legend | None = None) -> str:
    return _graph([[label] for label in labels], arcs, legend or Legend(sorted(labels)))


def reduction_svg(spans: Sequence[Span], legend: Legend, reduce: Reducer) -> str:
    """A variant's graph, in space and time that are linear in its instances.

    Two blocks of tied events have an arc for each pair, so a block is one node. A graph that
    could still be dense is cut short.
    """
    nodes: list[list[Span]] = []
    for _, run in groupby(spans, lambda span: (span.first, span.last)):
        twins = list(run)
        nodes += [twins] if len(twins) >= _BUNDLE else [[span] for span in twins]
    # A node's direct successors overlap one another, so it has at most an arc for each lane.
    width = max(lanes([(node[0].first, node[0].last) for node in nodes]), default=0) + 1
    most = (_ARCS_A_NODE * len(nodes) + _SPARE_ARCS) // width
    shown, rest = nodes[:most], sum(map(len, nodes[most:]))
    labels = [[span.label for span in node] for node in shown]
    note = f"Too dense to draw whole: the last {plural(rest, 'instance')} are left out."
    # Cutting leaves levels at which nothing starts, and a variant has none.
    kept = [node[0]._replace(last=min(node[0].last, shown[-1][0].first)) for node in shown]
    return _graph(labels, reduce(kept), legend, note if rest else "")


def _graph(nodes: Sequence[Sequence[str]], arcs: Arcs, legend: Legend, note: str = "") -> str:
    earlier: dict[int, list[int]] = {node: [] for node in range(len(nodes))}
    for one, other in arcs:
        earlier[other].append(one)
    column = [0] * len(nodes)
    for node in TopologicalSorter(earlier).static_order():
        column[node] = max((column[each] + 1 for each in earlier[node]), default=0)
    # A node keeps its lane until its last arc leaves it, so that no arc runs through a node.
    until = list(column)
    for one, other in arcs:
        until[one] = max(until[one], column[other] - 1)
    lane = lanes(list(zip(column, until, strict=True)))

    widths, heights = [0] * (max(column, default=0) + 1), [0] * (max(lane, default=0) + 1)
    for node, labels in enumerate(nodes):
        width, height = _size(labels)
        widths[column[node]] = max(widths[column[node]], width)
        heights[lane[node]] = max(heights[lane[node]], height)
    left = list(accumulate((width + _COLUMN_GAP for width in widths), initial=0))
    top = list(accumulate((each + _LANE_GAP for each in heights), initial=ROW if note else 0))
    middle = [top[each] + ROW // 2 for each in lane]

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
        f'<text y="12" text-anchor="start" fill="{GREY}">{note}</text>' if note else "",
        *(
            _node(labels, left[column[node]], top[lane[node]], widths[column[node]], legend)
            for node, labels in enumerate(nodes)
        ),
    ]
    description = f"graph of {sum(map(len, nodes))} instances and {len(arcs)} arcs"
    width = max(left[-1] - _COLUMN_GAP, 7 * len(note))
    return document(width, top[-1] - _LANE_GAP, description, elements)


def _captions(labels: Sequence[str]) -> dict[str, tuple[str, int]]:
    """A line for each distinct label, with its width."""
    times = {label: f" ×{n}" if n > 1 else "" for label, n in Counter(labels).items()}
    return {
        label: (caption(label)[0] + text, caption(label)[1] + caption(text)[1] + 16)
        for label, text in times.items()
    }


def _size(labels: Sequence[str]) -> tuple[int, int]:
    widths = [width for _, width in _captions(labels).values()]
    padding = _PADDING if len(labels) > 1 else 0
    return max(widths) + 2 * padding, len(widths) * (ROW + padding) + padding


def _node(labels: Sequence[str], x: int, y: int, width: int, legend: Legend) -> str:
    elements = []
    if len(labels) > 1:
        elements.append(
            f'<rect class="bundle" x="{x}" y="{y}" width="{width}" height="{_size(labels)[1]}" '
            f'rx="8" fill="{GREY}" fill-opacity=".22" stroke="{GREY}"><title>{len(labels):,} '
            "parallel instances. Each has the arcs of this frame.</title></rect>"
        )
        x, y, width = x + _PADDING, y + _PADDING, width - 2 * _PADDING
    for label, (text, _) in _captions(labels).items():
        elements.append(
            f'<g class="node"><title>{escaped(label)}</title><rect x="{x}" y="{y}" '
            f'width="{width}" height="{ROW}" rx="6" fill="{legend.colour(label)}"/>'
            f"{text_at(text, x + width // 2, y + ROW // 2, legend.ink(label))}</g>"
        )
        y += ROW + _PADDING
    return "".join(elements)
