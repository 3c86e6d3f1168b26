"""A variant of a log."""

import numpy as np

from ..engine.program.trace import reduction_of
from ..text import plural, shortened
from ..traces.contents import Choice, Contents
from ..traces.spans import Span
from ..views.html import pages
from ..views.layout.legend import legend_of
from ..views.layout.structure import written
from ..views.svg.chevrons import chevrons_svg
from ..views.svg.graph import reduction_svg
from .display import Drawable


class Variant(Drawable):
    """The cases of a log whose labelled orders are isomorphic. `str` writes the order."""

    def __init__(self, contents: Contents, index: int) -> None:
        self._contents, self._index = contents, index

    @property
    def index(self) -> int:
        """Its position in `Log.variants`."""
        return self._index

    @property
    def count(self) -> int:
        """Its number of cases."""
        return int(self._contents.counts[self._index])

    @property
    def case_ids(self) -> list[str]:
        counts = self._contents.counts
        return self._contents.ids(Choice(counts * (np.arange(len(counts)) == self._index)))

    @property
    def spans(self) -> tuple[Span, ...]:
        """Its instances. One precedes another when its `last` is below the other's `first`."""
        return self._contents.variants.spans(self._index)

    @property
    def reduction(self) -> frozenset[tuple[int, int]]:
        """The arcs of its transitive reduction, between positions in `spans`."""
        return reduction_of(self.spans)

    def to_svg(self, graph: bool = False) -> str:
        """The order as chevrons, or with `graph` as its transitive reduction."""
        legend = legend_of(self._contents)
        if graph:
            return reduction_svg(self.spans, legend, reduction_of)
        return chevrons_svg(self.spans, legend=legend)

    def _html(self) -> str:
        legend = legend_of(self._contents)
        return pages.variant_html(self.spans, self.count, legend, self.to_svg(graph=True))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Variant) and self.spans == other.spans

    def __hash__(self) -> int:
        return hash(self.spans)

    def __str__(self) -> str:
        return written(self.spans)

    def __repr__(self) -> str:
        return f"<poql.Variant of {plural(self.count, 'case')}: {shortened(str(self), 200)}>"
