import re
from itertools import product
from xml.etree import ElementTree

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import poql
import reference
from poql.engine.program.trace import reduction_of
from poql.traces.spans import canonical
from poql.views.layout.legend import Legend
from poql.views.svg.drawing import ROW
from poql.views.svg.graph import reduction_svg

SHAPES = {
    "chain": lambda n, size: (n, n),
    "two blocks of ties": lambda n, size: (2 * n // size, 2 * n // size),
    "staircase": lambda n, size: (n, n + size // 3),
}


def drawn_arcs(svg):
    """The pairs of instances that arcs join, where a frame stands for all that it holds."""
    root, nodes, seen, framed = ElementTree.fromstring(svg), {}, 0, 0
    for each in root.iterfind("*[@class]"):
        if each.get("class") == "bundle":
            box, size = each, (framed := int(each[0].text.split()[0]))
        elif each.get("class") == "arcs":
            continue
        elif framed:
            framed -= int(each[2].text.partition("×")[2] or 1)
            continue
        else:
            box, size = each[1], 1
        nodes[int(box.get("x")), int(box.get("y")) + ROW // 2] = range(seen, seen := seen + size)
    arcs = re.findall(r"M(\d+),(\d+)H\d+C\S+ \S+ (\d+),(\d+)", root[0].get("d"))
    ends = ((nodes[int(x), int(y)], nodes[int(to_x) + 6, int(to_y)]) for x, y, to_x, to_y in arcs)
    return seen, {pair for sources, targets in ends for pair in product(sources, targets)}


def reduction(spans):
    return poql.Trace([s.label for s in spans], reference.order([s[:2] for s in spans])).reduction


@given(
    st.lists(
        st.tuples(st.integers(0, 9), st.integers(0, 3), st.text("AB", min_size=1, max_size=5)),
        max_size=8,
    )
)
def test_the_graph_is_the_reduction(ties):
    spans = canonical([(a, start, start + long) for start, long, labels in ties for a in labels])
    assert drawn_arcs(reduction_svg(spans, Legend("AB"), reduction_of)) == (
        len(spans),
        reduction(spans),
    )


def test_a_dense_graph_is_cut_short_and_says_so():
    spans = canonical([("A", n, n + 40) for n in range(120)])
    shown, arcs = drawn_arcs(svg := reduction_svg(spans, Legend("A"), reduction_of))
    assert f"the last {120 - shown} instances are left out" in svg
    assert arcs == reduction(spans[:shown]) != set()


@pytest.mark.parametrize("shape", SHAPES)
def test_a_report_takes_a_bounded_space_for_each_instance(shape, tmp_path):
    rows = [("c", f"A{n % 7}", *SHAPES[shape](n, 1000)) for n in range(1000)]
    log = poql.read_log(pl.DataFrame(rows, ["case", "activity", "start", "end"], orient="row"))
    log.query("'A1' isC").write(report := tmp_path / "report.html")
    assert report.stat().st_size < 800 * len(rows)
