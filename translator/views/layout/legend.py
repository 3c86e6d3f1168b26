"""The colours and short labels of a log's activities.

>>> legend = Legend(["Create purchase order", "Create purchase request", "Pay"])
>>> [legend.short(label) for label in legend.labels]
['Cre pur ord', 'Cre pur req', 'Pay']
"""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from itertools import count, product
from weakref import WeakKeyDictionary

from ...text import visible
from ...traces.contents import Contents

# Found by a search for the largest least distance in CIEDE2000. Greys are left to the markers.
_LIGHT = (
    "3caaff d2f069 ff6969 e1d2ff ffd2a5 a5f0ff 3cf5b9 a59600 ff78d2 00a54b d2781e 4b9696 8778e1"
)
_DARK = "5a2d96 96001e 005a4b 784b1e 005a87 4b6900 965a78"
PALETTE = [f"#{colour}" for colour in f"{_LIGHT} {_DARK}".split()]

_SHORT = 12  # a label of this length stays whole
_LENGTHS = (11, 14, 17)  # of a shortened one; the longer only where labels would be confused


class Legend:
    """Labels take the colours in turn, so that the first twenty each have their own."""

    def __init__(self, labels: Iterable[str]) -> None:
        self.labels = {label: place for place, label in enumerate(dict.fromkeys(labels))}

    def colour(self, label: str) -> str:
        return PALETTE[self.labels[label] % len(PALETTE)]

    def ink(self, label: str) -> str:
        """The colour of text on the label's colour."""
        return "#ffffff" if self.colour(label)[1:] in _DARK.split() else "#000000"

    def short(self, label: str) -> str:
        """Text that stands for no other label."""
        return self._short[label]

    @cached_property
    def _short(self) -> dict[str, str]:
        short = {label: label for label in self.labels if len(visible(label)) <= _SHORT}
        taken = set(short)
        for form in product(_LENGTHS, (False, True)):
            cut = {label: _cut(label, *form) for label in self.labels if label not in short}
            uses = Counter([*taken, *cut.values()])
            short |= {label: text for label, text in cut.items() if uses[text] == 1}
            taken = set(short.values())
        numbers = count(1)
        for label in (label for label in self.labels if label not in short):
            numbered = (f"{_cut(label, _LENGTHS[0] - 3)}~{number}" for number in numbers)
            short[label] = next(text for text in numbered if text not in taken)
        return short


def _cut(label: str, length: int, with_last: bool = False) -> str:
    """A few words from the front, and perhaps the last, each cut to the same length."""
    words, most = re.findall(r"([^\W_]+)(_?)", label) or [(visible(label), "")], (length + 1) // 4
    if len(words) > most:
        words = [*words[: most - 1], words[-1 if with_last else most - 1]]
    for letters in range(length, 0, -1):
        text = "".join(word[:letters] + (joint or " ") for word, joint in words).rstrip(" _")
        if len(text) <= length:
            break
    return text


_legends: WeakKeyDictionary[Contents, Legend] = WeakKeyDictionary()


def legend_of(log: Contents) -> Legend:
    """The log's activities, commonest first."""
    if log not in _legends:
        counts = log.activities
        _legends[log] = Legend(sorted(counts, key=lambda label: -counts[label]))
    return _legends[log]
