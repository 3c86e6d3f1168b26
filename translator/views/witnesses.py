"""Examples and counterexamples, as text and as HTML.

>>> spans = [Span(0, 0, "A"), Span(1, 1, "B")]
>>> print(witness_text(Portrait(["A", "B"], spans, times=[("0s", "0s"), ("1h", "2h")])))
  A → B
<BLANKLINE>
  A  ███      at 0s
  B      ███  from 1h to 2h
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ..text import columns, shortened, visible
from ..traces.spans import Span
from .html.pages import notes_html, picture_html, value_html
from .layout.structure import plain, written
from .svg.chevrons import chevrons_svg
from .svg.drawing import escaped

_MOST_TWINS = 9  # more are drawn as one, with their number
_NO_TIMES = "No timestamps give this order, so no log holds it."


class Portrait(NamedTuple):
    """All sequences have one item for each instance, in the same order."""

    labels: Sequence[str]
    spans: Sequence[Span] | None
    """None if no times give the order. Then there are `arcs`, those of its reduction."""
    arcs: Collection[tuple[int, int]] = ()
    times: Sequence[tuple[str, str]] = ()
    values: Sequence[Mapping[str, str]] = ()
    case_values: Mapping[str, str] = {}
    holds: Mapping[str, bool] = {}
    lacking: Sequence[str] = ()
    """The attributes that the queries read, and that have no value here at all."""


def drawn_spans(spans: Sequence[Span]) -> list[Span]:
    drawn = []
    for span, times in Counter(spans).items():
        many = span._replace(label=f"{span.label} ×{times}")
        drawn += [many] if times > _MOST_TWINS else [span] * times
    return drawn


def witness_line(sketch: Portrait) -> str:
    if sketch.spans is not None:
        return written(drawn_spans(sketch.spans))
    names = _numbered(sketch)
    linked = {instance for arc in sketch.arcs for instance in arc}
    arcs = [f"{names[one]} → {names[other]}" for one, other in sorted(sketch.arcs)]
    return ", ".join(arcs + [name for i, name in enumerate(names) if i not in linked])


def witness_text(sketch: Portrait) -> str:
    """The trace in one line and as bars, its times and values, and which queries hold on it."""
    head, details = [witness_line(sketch)], _details(sketch)
    if sketch.spans is None:
        head.append(_NO_TIMES)
        rows = _named(_numbered(sketch), details)
    else:
        spans = sketch.spans if any(details) else drawn_spans(sketch.spans)
        beside = details if any(details) else [""] * len(spans)
        rows = [f"{bar}  {text}".rstrip() for bar, text in zip(_bars(spans), beside, strict=True)]
    verdicts = [
        f"{'holds' if holds else 'fails'}: {visible(shortened(query, 1000))}"
        for query, holds in sketch.holds.items()
    ]
    blocks = filter(None, [head, rows + _of_the_case(sketch), verdicts])
    return "\n\n".join("\n".join(f"  {line}" for line in block) for block in blocks)


def witness_html(sketch: Portrait, graph: str) -> str:
    """`graph` is the picture of its reduction."""
    spans = sketch.spans
    picture = picture_html(graph if spans is None else chevrons_svg(drawn_spans(spans)), graph)
    names = _numbered(sketch) if spans is None else list(map(plain, sketch.labels))
    details = map(escaped, _named(names, _details(sketch)) + _of_the_case(sketch))
    verdicts = (f"{value_html(v)} <code>{escaped(q)}</code>" for q, v in sketch.holds.items())
    items = "".join(f"<li>{item}</li>" for item in (*details, *verdicts))
    return f"{picture}{notes_html([_NO_TIMES] if spans is None else [])}<ul>{items}</ul>"


def finding_html(summary: str, witness: str) -> str:
    return f"<p><b>{escaped(summary[0].upper() + summary[1:])}</b></p>{witness}"


def _bars(spans: Sequence[Span]) -> list[str]:
    """Each label with its bar, all of one width."""
    width = max((columns(plain(span.label)) for span in spans), default=0)
    levels = max((span.last + 1 for span in spans), default=0)
    step, gap = (4, 1) if levels <= 16 else (1, 0)
    lines = []
    for first, last, label in spans:
        bar = " " * step * first + "█" * (step * (last - first + 1) - gap)
        name = plain(label) + " " * (width - columns(plain(label)))
        lines.append(f"{name}  {bar:{step * levels - gap}}")
    return lines


def _details(sketch: Portrait) -> list[str]:
    """For each instance, its times and values."""
    times = [f"at {s}" if s == c else f"from {s} to {c}" for s, c in sketch.times]
    values = list(map(_values, sketch.values))
    blank = [""] * len(sketch.labels)
    pairs = zip(times or blank, values or blank, strict=True)
    return [", ".join(filter(None, pair)) for pair in pairs]


def _of_the_case(sketch: Portrait) -> list[str]:
    has = [f"The case has {_values(sketch.case_values)}."] if sketch.case_values else []
    lacks = [visible(f"There is no value for {', '.join(sketch.lacking)}.")]
    return has + lacks if sketch.lacking else has


def _values(values: Mapping[str, str]) -> str:
    return visible(", ".join(f"{name} = {value}" for name, value in values.items()))


def _named(names: Sequence[str], details: Sequence[str]) -> list[str]:
    return [f"{name}: {text}" for name, text in zip(names, details, strict=True) if text]


def _numbered(sketch: Portrait) -> list[str]:
    return [f"{plain(label)}#{number}" for number, label in enumerate(sketch.labels, 1)]
