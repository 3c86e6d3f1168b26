"""Groups of cases, and tallies of instances or gaps, as plain text."""

from collections.abc import Sequence

from ...notes import Note
from ...text import plural, share, shortened, visible
from ...traces.tallies import Figures, Group
from ..wording.tally_words import amount, bars, figures, has_figures, sentences, value_text
from .tables import table
from .terminal import note_lines

_MOST_ROWS = 31  # the days of a month
_BAR = 40


def groups_text(name: str, groups: Sequence[Group], numeric: bool) -> str:
    rows = [
        [value_text(name, value), f"{cases:,}", f"{n:,}", share(part), amount(median, not numeric)]
        for value, cases, n, part, median in groups[:_MOST_ROWS]
    ]
    titles = [name.lstrip(">"), ">cases", ">matches", ">share", ">median duration"]
    return _capped(titles, rows, len(groups))


def tally_text(question: str, tally: Figures, notes: Sequence[Note] = ()) -> str:
    lines = [*map(visible, [shortened(question, 1000), *sentences(tally)]), *note_lines(notes)]
    blocks = ["\n".join(lines), _histogram(tally), _divided(tally)]
    return "\n\n".join(filter(None, blocks))


def _histogram(tally: Figures) -> str:
    if not (counted := bars(tally)):
        return ""
    most = max(count for _, count in counted)
    rows = (
        [name, f"{count:,}", "█" * round(_BAR * count / most) or ("▏" if count else "")]
        for name, count in counted
    )
    return table([f">{tally.measure}", ">count", ""], rows, "  ")


def _divided(tally: Figures) -> str:
    if not tally.groups:
        return ""
    names, rows = [each.name for each in tally.by], []
    for values, spread in list(tally.groups.items())[:_MOST_ROWS]:
        counts = {"gaps" if tally.of_gaps else "instances": spread.instances}
        if not tally.of_gaps:
            counts["cases"] = spread.cases
        if 0 < tally.whole.measured < tally.whole.instances:
            counts["with a value"] = spread.measured
        cells = {title: f"{count:,}" for title, count in counts.items()}
        cells |= figures(spread, tally) if has_figures(tally) else {}
        rows.append([*map(value_text, names, values), *cells.values()])
    sides = (f"{name} of the case" if of_case else name for name, of_case in tally.by)
    return _capped([*sides, *(f">{title}" for title in cells)], rows, len(tally.groups))


def _capped(titles: list[str], rows: list[list[str]], count: int) -> str:
    text, more = table(titles, rows, "  "), count - len(rows)
    return (
        f"{text}\n  and {plural(more, 'more value')}; --format json has them all" if more else text
    )
