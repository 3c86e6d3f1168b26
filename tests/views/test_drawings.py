import re
from itertools import product
from xml.etree import ElementTree

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
import reference
from poql.traces.spans import canonical
from poql.views.layout.legend import legend_of
from poql.views.layout.structure import structure
from poql.views.svg.chevrons import chevrons_svg
from support import FIGURE_2, HOSTILE, LOANS, instances, loans, run

long_traces = st.lists(instances(), min_size=1, max_size=14).map(
    lambda case: canonical([(a, end if start is None else start, end) for a, start, end in case])
)


def chevrons(svg):
    """For each instance, the ends of its chevron's top edge, then its top and bottom."""
    found = {}
    for group in ElementTree.fromstring(svg).iterfind("{*}g"):
        points = [tuple(map(int, each.split(","))) for each in group[1].get("points").split()]
        box = (points[0][0], points[1][0], points[0][1], points[3][1])
        found |= dict.fromkeys(map(int, group.get("data-instances").split()), box)
    return found


@settings(max_examples=300)
@given(long_traces)
def test_the_drawing_implies_exactly_the_order(spans):
    before = reference.order([span[:2] for span in spans])
    boxes = chevrons(svg := chevrons_svg(spans))
    pairs = list(product(range(len(spans)), repeat=2))
    assert {(a, b) for a, b in pairs if boxes[a][1] <= boxes[b][0]} == before
    for a, b in pairs:  # parallel chevrons are stacked, or are one chevron for one label
        if not {(a, b), (b, a)} & before:
            shared = boxes[a] == boxes[b] and spans[a].label == spans[b].label
            assert shared or boxes[a][3] < boxes[b][2] or boxes[b][3] < boxes[a][2]
    # An order is series-parallel unless four of its instances form an N.
    ordered = before | {(b, a) for a, b in before}
    has_n = any(
        (a, d) in before and not {(a, c), (b, d), (b, c)} & ordered
        for (a, b), (c, d) in product(before, repeat=2)
        if len({a, b, c, d}) == 4
    )
    assert ('class="tangle"' in svg) == has_n


@given(long_traces)
def test_the_nesting_implies_exactly_the_order_outside_tangles(spans):
    before = reference.order([span[:2] for span in spans])

    def implied(part):
        if isinstance(part, int):
            return [part], set()
        members, pairs = [], set()
        for inner, their_pairs in map(implied, part.parts):
            pairs |= their_pairs | set(product(members, inner) if part.kind == "sequence" else ())
            members += inner
        return members, before & set(product(members, repeat=2)) if part.kind == "tangle" else pairs

    members, pairs = implied(structure(spans))
    assert (sorted(members), pairs) == (list(range(len(spans))), before)


def test_very_deep_nesting_is_still_drawn_truthfully():
    rows = [row for n in range(400) for row in [("c", "A", n, n), ("c", "B", n, 1000)]]
    (variant,) = poql.read_log(
        pl.DataFrame(rows, ["case", "activity", "start", "end"], orient="row")
    ).variants
    boxes, spans = chevrons(variant.to_svg()), variant.spans
    assert all(
        (boxes[a][1] <= boxes[b][0]) == (spans[a].last < spans[b].first)
        for a, b in product(boxes, repeat=2)
    )


def test_a_variant_saves_as_svg(tmp_path):
    loans().variants[0].save_svg(path := tmp_path / "variant.svg")
    shown = [
        (group[2].text, group[1].get("fill")) for group in ElementTree.parse(path).iterfind("{*}g")
    ]
    colour = legend_of(loans()._contents).colour
    assert shown == [(label, colour(label)) for label in ["CRR", "DC", "CA", "SRA", "DM"]]


@pytest.mark.parametrize("label", HOSTILE)
def test_everything_displays_itself_and_labels_stay_text(label):
    log = poql.read_log(pl.DataFrame({"case": [label], "activity": label, "time": 1}))
    query = poql.activity(label).is_parallel(label)
    result, verdict = log.query(query), poql.implies(query.at_least(1), ~query)
    for shown in (
        log,
        result,
        log.variants[0],
        result.explain(label),
        verdict,
        verdict.counterexample,
        poql.example(query),
    ):
        html = shown._repr_html_().split("</style>")[1]
        tags = {each.tag.split("}")[-1] for each in ElementTree.fromstring(html).iter()}
        assert "polygon" in tags
        assert not tags & {"img", "script"}


def test_an_order_that_no_log_has_is_shown_as_a_graph():
    verdict = poql.equivalent(
        "'A' isEF ANY{'B','C'}", "'A' isEF 'B' OR 'A' isEF 'C'", any_order=True
    )
    assert "graph of 4 instances and 2 arcs" in verdict.counterexample.to_svg()


def test_the_report_is_self_contained(tmp_path):
    assert run("query", LOANS, FIGURE_2, "--output", tmp_path / "report.html").exit_code == 0
    html, result = (tmp_path / "report.html").read_text(encoding="utf-8"), loans().query(FIGURE_2)
    assert str(result.view()).split("\n")[1].removesuffix(".") in html
    assert html.count('<div class="variant">') == len(result.variants)
    assert "\n".join(result.case_ids) in html
    assert not re.search(r"src=|href=|url\(|<script", html)
