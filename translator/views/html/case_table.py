"""One case as a table: each instance with its times, its bar on a time line, and its attributes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from datetime import UTC, datetime, tzinfo

from ...text import plural, shortened
from ...traces.cases import Detail, Time
from ..layout.legend import Legend
from ..svg.drawing import escaped, image
from ..wording.moments import between, distance, moment

_COLUMNS = 2  # of attributes that most instances have
_BRIEF = 32  # the others stand beside their instance up to this length, and else under it
_OPEN = 12  # more attributes of a case than these begin closed
_LONGEST_VALUE = 300


class _TimeLine:
    """The cells about time, for a case that has times."""

    def __init__(self, times: list[tuple[Time | None, Time]], zone: tzinfo) -> None:
        self._times, self._zone = times, zone
        self._first = min(end if start is None else start for start, end in times)
        self._last = max(end for _, end in times)
        self._has_starts = any(start is not None for start, _ in times)
        self.duration = between(self._first, self._last)
        self.titles = ["Start", "Complete", "Duration"] if self._has_starts else ["Time", "Elapsed"]

    @staticmethod
    def of(case: Detail, zone: tzinfo) -> _TimeLine | None:
        times = [(start, end) for _, start, end in case.instances if end is not None]
        return _TimeLine(times, zone) if times else None

    def period(self) -> str:
        first, last = moment(self._first, self._zone), moment(self._last, self._zone)
        zone = f" Times are in {self._zone}." if isinstance(self._first, datetime) else ""
        return f"<b>Duration {escaped(self.duration)}</b>, from {first} to {last}.{escaped(zone)}"

    def cells(self, place: int) -> list[str]:
        start, complete = self._times[place]
        if not self._has_starts:
            return [moment(complete, self._zone), between(self._first, complete)]
        if start is None:
            return ["", moment(complete, self._zone), ""]
        return [moment(start, self._zone), moment(complete, self._zone), between(start, complete)]

    def bar(self, place: int, colour: str) -> str:
        start, complete = self._times[place]
        whole = distance(self._first, self._last) or 1
        end = distance(self._first, complete) / whole
        begin = end if start is None else distance(self._first, start) / whole
        line = f'<line x1="{begin:.2%}" x2="{end:.2%}" y1="6" y2="6" stroke="{colour}"/>'
        return f'<svg width="100%" height="12">{line}</svg>'


def duration_of(case: Detail) -> str:
    return line.duration if (line := _TimeLine.of(case, UTC)) else ""


def case_html(case: Detail, zone: tzinfo, legend: Legend, most: int) -> str:
    """The first `most` instances."""
    if not (size := len(case.instances)):
        return f"<p>No instance.</p>{_of_case(case.of_case)}"
    line = _TimeLine.of(case, zone)
    present = Counter(name for values in case.values for name in values)
    columns = [name for name, count in present.most_common(_COLUMNS) if 2 * count > size]

    names = ["#", "Activity", *(line.titles if line else ()), *columns, ""]
    titles = "".join(f"<th>{escaped(name)}</th>" for name in names)
    if line:
        titles += f'<th class="line"><span>0</span><span>{escaped(line.duration)}</span></th>'
    rows = (_row(case, place, line, columns, legend) for place in range(min(most, size)))
    return (
        f'<p class="period">{line.period() if line else "The log has no times."}</p>'
        f"{_of_case(case.of_case)}"
        f'<table class="case"><thead><tr>{titles}</tr></thead>{"".join(rows)}</table>'
    )


def _row(
    case: Detail, place: int, line: _TimeLine | None, columns: list[str], legend: Legend
) -> str:
    label, values = case.instances[place].activity, case.values[place]
    colour = legend.colour(label)
    swatch = image(8, 8, [f'<rect x="-2" y="-2" width="12" height="12" fill="{colour}"/>'])
    rest = {name: text for name, text in values.items() if name not in columns}
    brief = sum(len(name + text) for name, text in rest.items()) <= _BRIEF
    cells = [
        f'<td class="activity">{swatch} {escaped(label)}</td>',
        *(f'<td class="time">{escaped(text)}</td>' for text in (line.cells(place) if line else ())),
        *(f"<td>{_value(values.get(name, ''))}</td>" for name in columns),
        f"<td>{_pairs(rest) if brief else ''}</td>",
    ]
    rows = 1 if brief else 2
    bar = f'<td class="line" rowspan="{rows}">{line.bar(place, colour)}</td>' if line else ""
    below = "" if brief else f'<tr><td></td><td colspan="{len(cells)}">{_pairs(rest)}</td></tr>'
    return f"<tbody><tr><td>{place + 1}</td>{''.join(cells)}{bar}</tr>{below}</tbody>"


def _value(text: str) -> str:
    return escaped(shortened(text, _LONGEST_VALUE))


def _of_case(values: Mapping[str, str]) -> str:
    pairs = _pairs({name.removeprefix("case:"): text for name, text in values.items()})
    summary = f"<summary>{plural(len(values), 'attribute')} of the case</summary>"
    return pairs if len(values) <= _OPEN else f"<details>{summary}{pairs}</details>"


def _pairs(values: Mapping[str, str]) -> str:
    pairs = (
        f"<div><dt>{escaped(n)}</dt><dd>{_value(v)}</dd></div>" for n, v in sorted(values.items())
    )
    return f"<dl>{''.join(pairs)}</dl>" if values else ""
