"""Folded rows are read back from their SVG, and compared with the order of the variant."""

from itertools import combinations, product
from typing import NamedTuple
from xml.etree import ElementTree

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from poql.traces.spans import canonical
from poql.views.html.chevron_row import row_html


class Item(NamedTuple):
    instances: list[int]
    kind: str
    image: int
    left: int
    right: int
    tangled: bool


def images(parent, opens):
    """The images in sight, in reading order. `opens` says which folds have been opened."""
    opened = False
    for each in parent:
        if each.get("class") == "shut":
            opened = opens()
        if each.tag == "svg":
            yield each
        elif each.get("class") == "wide" or (each.get("class") == "open") == opened:
            yield from images(each, opens)


def items(html, opens=lambda: False):
    found = []
    for number, image in enumerate(images(ElementTree.fromstring(html), opens)):
        tangled = image.find("*[@class='tangle']") is not None
        for group in image.iterfind("g"):
            left, right = (int(each.split(",")[0]) for each in group[1].get("points").split()[:2])
            instances = list(map(int, group.get("data-instances").split()))
            found.append(Item(instances, group.get("class"), number, left, right, tangled))
    return found


def chain(labels):
    return canonical([(label, time, time) for time, label in enumerate(labels)])


@st.composite
def variants(draw):
    timed = st.tuples(
        st.integers(0, draw(st.sampled_from([3, 12, 40]))), st.sampled_from([0, 0, 0, 1, 2, 3, 9])
    )
    size = draw(st.integers(1, 36))
    found = draw(
        st.lists(st.tuples(st.sampled_from("ABCDEF"), timed), min_size=size, max_size=size)
    )
    return canonical([(label, start, start + long) for label, (start, long) in found])


@settings(max_examples=400)
@example(canonical([("AB"[n % 9 > 0], n, n + 2) for n in range(30)]), {0, 9}, set(), 200, 0)
@given(
    variants(),
    st.none() | st.sets(st.integers(0, 35)),
    st.sets(st.sampled_from("EF")),
    st.sampled_from([40, 120, 200, 900]),
    st.sampled_from([0, 0, 0b0101010101, 0b1100110011, -1]),
)
def test_a_folded_row_is_truthful(spans, spoken, hidden, room, openings):
    bits = (bool(openings >> n & 1) for n in range(999))
    html = row_html(spans, spoken=spoken, hidden=hidden, room=room)
    shown = items(html, bits.__next__) if "all hidden" not in html else []
    kept = [place for place, span in enumerate(spans) if span.label not in hidden]
    assert sorted(each for item in shown for each in item.instances) == kept

    for one, other in product(shown, repeat=2):
        ordered = [spans[a].last < spans[b].first for a in one.instances for b in other.instances]
        if (one.image, one.right) <= (other.image, other.left):
            assert all(ordered)
        elif "instance" in one.kind + other.kind or not (one is other or one.tangled):
            assert not any(ordered)
    for item in shown:
        marked = {each in (spoken or ()) for each in item.instances}
        if "fold" in item.kind:
            assert ("holds-marks" in item.kind) == (True in marked)
            assert openings != -1
        else:
            assert marked == {"spoken" in item.kind}
            assert all(spans[a].label == spans[b].label for a, b in combinations(item.instances, 2))


def test_what_the_query_speaks_of_stays_in_sight():
    shown = items(row_html(chain("x" * 40 + "A" + "x" * 40 + "B" + "x"), spoken={40, 81}, room=180))
    assert [(len(item.instances), item.kind) for item in shown] == [
        (40, "fold"),
        (1, "instance spoken"),
        (40, "fold"),
        (1, "instance spoken"),
        (1, "instance faint"),
    ]


@pytest.mark.parametrize("room", [400, 600, 900])
def test_a_row_folds_only_as_much_as_its_width_needs(room):
    html = row_html(chain("x" * 40 + "AxxxxB" + "x" * 40), spoken={40, 45}, room=room)
    shown = items(html)
    widths = [int(each.get("width")) - 6 for each in images(ElementTree.fromstring(html), bool)]
    assert room - max(widths) < sum(widths) <= room
    assert ["fold" in item.kind for item in shown] == [True, *[False] * (len(shown) - 2), True]


def test_a_row_that_fits_is_whole():
    assert len(items(row_html(chain("xxxxAxxx"), spoken={4}))) == 8


def test_a_rare_label_is_not_crowded_out_by_a_common_one():
    shown = items(row_html(chain("A" * 200 + "B" + "A" * 200), spoken=set(range(401))))
    assert [200] in [item.instances for item in shown]
    assert len(shown) < 30


def test_with_no_query_a_long_row_keeps_its_beginning_and_its_end():
    shown = items(row_html(chain("A" * 1000)))
    assert (shown[0].instances, shown[-2].kind, shown[-1].instances) == ([0], "fold", [999])
    assert len(shown) < 100


def test_instances_with_different_marks_never_share_a_chevron():
    marks = {0: "breaks", 1: "satisfies", 2: "satisfies"}
    shown = items(row_html(canonical([("A", 0, 0)] * 6), marks=marks))
    assert [item.instances for item in shown] == [[0], [1, 2], [3, 4, 5]]
