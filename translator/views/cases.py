"""One case as a table: each instance with its times, its bar on a time line, and its attributes."""

from collections import Counter
from collections.abc import Mapping
from datetime import datetime, tzinfo
from typing import NamedTuple

from ..text import plural, shortened
from ..traces.cases import Detail, Instance, Time
from .legend import Legend
from .svg import escaped, image
from .times import between, distance, moment

_COLUMNS = 2  # of attributes that most instances have
_BRIEF = 32  # the others stand beside their instance up to this length, and else under it
_OPEN = 12  # more attributes of a case than these begin closed
_LONGEST_VALUE = 300


class Story(NamedTuple):
    case: Detail
    zone: tzinfo
    timed: bool
    """A log may give an order and no times."""

    @property
    def period(self) -> tuple[Time, Time]:
        return min(map(_begin, self.case.instances)), max(
            each.complete for each in self.case.instances
        )

    @property
    def duration(self) -> str:
        return between(*self.period) if self.timed and self.case.instances else ""


def case_html(story: Story, legend: Legend, most: int) -> str:
    """The first `most` instances."""
    if not story.case.instances:
        return f"<p>No instance.</p>{_of_case(story.case.of_case)}"
    present = Counter(name for values in story.case.values for name in values)
    usual = [name for name, count in present.most_common() if 2 * count > len(story.case.instances)]
    table = _Table(story, legend, usual[:_COLUMNS])
    rows = map(table.row, range(min(most, len(story.case.instances))))
    return (
        f'<p class="period">{_period(story)}</p>{_of_case(story.case.of_case)}'
        f'<table class="case"><thead><tr>{table.titles()}</tr></thead>{"".join(rows)}</table>'
    )


def _period(story: Story) -> str:
    size = plural(len(story.case.instances), "instance")
    if not story.timed:
        return f"{size}. The log has no times."
    first, last = story.period
    zone = f" Times are in {story.zone}." if isinstance(first, datetime) else ""
    return (
        f"<b>Duration {escaped(story.duration)}</b>, from {moment(first, story.zone)} "
        f"to {moment(last, story.zone)}; {size}.{escaped(zone)}"
    )


class _Table:
    def __init__(self, story: Story, legend: Legend, columns: list[str]) -> None:
        self._story, self._legend, self._columns = story, legend, columns
        self._first, self._last = story.period
        self._has_starts = any(each.start is not None for each in story.case.instances)

    def titles(self) -> str:
        story = self._story
        times = ["Start", "Complete", "Duration"] if self._has_starts else ["Time", "Elapsed"]
        names = ["#", "Activity", *times * story.timed, *self._columns, ""]
        whole = escaped(story.duration)
        axis = f'<th class="line"><span>0</span><span>{whole}</span></th>' * story.timed
        return "".join(f"<th>{escaped(name)}</th>" for name in names) + axis

    def row(self, place: int) -> str:
        story = self._story
        instance, values = story.case.instances[place], story.case.values[place]
        colour = self._legend.colour(instance.activity)
        swatch = image(8, 8, [f'<rect x="-2" y="-2" width="12" height="12" fill="{colour}"/>'])
        rest = {name: text for name, text in values.items() if name not in self._columns}
        brief = sum(len(name + text) for name, text in rest.items()) <= _BRIEF
        cells = [
            f'<td class="activity">{swatch} {escaped(instance.activity)}</td>',
            *(f'<td class="time">{escaped(text)}</td>' for text in self._times(instance)),
            *(f"<td>{_value(values.get(name, ''))}</td>" for name in self._columns),
            f"<td>{_pairs(rest) * brief}</td>",
        ]
        line = f'<td class="line" rowspan="{2 - brief}">{self._bar(instance, colour)}</td>'
        below = f'<tr><td></td><td colspan="{len(cells)}">{_pairs(rest)}</td></tr>' * (not brief)
        row = f"<tr><td>{place + 1}</td>{''.join(cells)}{line * story.timed}</tr>"
        return f"<tbody>{row}{below}</tbody>"

    def _times(self, instance: Instance) -> list[str]:
        (_, start, complete), zone = instance, self._story.zone
        if not self._story.timed:
            return []
        if not self._has_starts:
            return [moment(complete, zone), between(self._first, complete)]
        if start is None:
            return ["", moment(complete, zone), ""]
        return [moment(start, zone), moment(complete, zone), between(start, complete)]

    def _bar(self, instance: Instance, colour: str) -> str:
        """Square ends keep an instance that takes no time in sight."""
        whole = distance(self._first, self._last) or 1
        begin, end = (
            distance(self._first, t) / whole for t in (_begin(instance), instance.complete)
        )
        line = f'<line x1="{begin:.2%}" x2="{end:.2%}" y1="6" y2="6" stroke="{colour}"/>'
        return f'<svg width="100%" height="12">{line}</svg>'


def _begin(instance: Instance) -> Time:
    return instance.complete if instance.start is None else instance.start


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
    return f"<dl>{''.join(pairs)}</dl>" * bool(values)
