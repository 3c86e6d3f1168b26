"""How the library's objects show themselves."""

import os
from collections.abc import Sequence

from ..files import write_text
from ..traces.spans import Span
from ..views.html.pages import notebook_html
from ..views.svg.chevrons import chevrons_svg
from ..views.svg.graph import graph_svg


class Displayable:
    """Shows itself in a notebook."""

    def _html(self) -> str:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return notebook_html(self._html())


class Drawable(Displayable):
    """A trace that has a picture."""

    def _picture(self) -> Sequence[Span] | None:
        """Its instances on levels, if chevrons can show its order."""
        raise NotImplementedError

    def _graph(self) -> tuple[list[str], frozenset[tuple[int, int]]]:
        """Its labels, and the arcs of its reduction between their positions."""
        raise NotImplementedError

    def to_svg(self, graph: bool = False) -> str:
        """The order as chevrons, or with `graph` as its transitive reduction."""
        spans = None if graph else self._picture()
        return graph_svg(*self._graph()) if spans is None else chevrons_svg(spans)

    def save_svg(self, path: str | os.PathLike[str], graph: bool = False) -> None:
        write_text(path, self.to_svg(graph))
