from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from poql.views.layout.legend import Legend

TWENTY = Legend(f"activity {n}" for n in range(20))


def linear(colour):
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(channels > 0.04045, ((channels + 0.055) / 1.055) ** 2.4, channels / 12.92)


def lab(colour):
    to_xyz = np.array(
        [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]
    )
    x, y, z = np.cbrt(to_xyz @ linear(colour) / to_xyz.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def test_no_two_of_twenty_colours_are_alike():
    """In CIELAB a distance of about 2 is just noticeable."""
    colours = [lab(TWENTY.colour(label)) for label in TWENTY.labels]
    assert min(np.linalg.norm(one - other) for one, other in combinations(colours, 2)) > 24


def test_text_can_be_read_on_every_colour():
    for label in TWENTY.labels:
        pair = (TWENTY.colour(label), TWENTY.ink(label))
        dark, light = sorted(linear(each) @ [0.2126, 0.7152, 0.0722] for each in pair)
        assert (light + 0.05) / (dark + 0.05) > 4.5  # the contrast that WCAG asks for


@given(
    st.lists(
        st.builds(
            str.__add__,
            st.sampled_from(["", "a b c", "abcdefghijklmnopq", "abcdefgh"]),
            st.text("ab _~1\n", max_size=14),
        )
    )
)
def test_short_labels_are_short_and_distinct(labels):
    legend = Legend(labels)
    short = {legend.short(label) for label in labels}
    assert len(short) == len(set(labels))
    assert all(len(each) <= 17 for each in short)
