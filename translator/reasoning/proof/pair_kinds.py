"""The kinds of pair that a claim's qualifiers tell apart, for partners.lp.

A pair of instances has some gap, and for each name equal values, unequal ones, or not two of them.
Its kind is the set of the claim's lists of qualifiers that it meets.

>>> from poql import parse
>>> asked = [parse(f"'A' isEF 'B' WITHIN {gap}").qualifiers for gap in ("1h", "2h")]
>>> print(*PairKinds(asked).facts({}, []), sep="\\n")
kind(1). fits(1,""). fits(1,"WITHIN 1h"). fits(1,"WITHIN 2h").
kind(2). fits(2,""). fits(2,"WITHIN 2h").
kind(3). fits(3,"").
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import pairwise, product
from typing import assert_never

from ...compiler.terms import string
from ...errors import PoqlError
from ...language.values import Name, Pairing, Qualifier, Window

MAX_KINDS = 256
ACTIVITY = Name("activity")

Qualifiers = tuple[Qualifier, ...]
_Kind = frozenset[Qualifiers]


def key(qualifiers: Qualifiers) -> str:
    return string(" ".join(map(str, qualifiers)))


class PairKinds:
    def __init__(self, asked: Iterable[Qualifiers]) -> None:
        self._asked = list(dict.fromkeys([(), *asked]))
        single = [each for qualifiers in self._asked for each in qualifiers]
        names = dict.fromkeys(each.name for each in single if isinstance(each, Pairing))
        self.compares_activities = ACTIVITY in names
        names.pop(ACTIVITY, None)

        # Begin with all lists, and strike out those that the gap fails, then those that each name
        # does. So the kinds stay few even if the names are many.
        windows = [each for each in single if isinstance(each, Window)]
        kinds = [self._struck(frozenset(self._asked), None, gap) for gap in _gaps(windows)]
        for name in names:
            both = product(kinds, (True, False, None))
            kinds = list(dict.fromkeys(self._struck(kind, name, same) for kind, same in both))
            if len(kinds) > MAX_KINDS:
                raise PoqlError(f"qualifiers that tell apart more than {MAX_KINDS} kinds of pair")
        self._if_alike = {
            same: dict.fromkeys(self._struck(kind, ACTIVITY, same) for kind in kinds)
            for same in (True, False)
        }

    def facts(self, activities: Mapping[str, str], single: Collection[str]) -> Iterator[str]:
        """With each label's activity. Only those that are `single` stand for no more than one."""
        kinds = dict(enumerate(self._if_alike[True] | self._if_alike[False], 1))
        for number, kind in kinds.items():
            fits = [f"fits({number},{key(each)})." for each in self._asked if each in kind]
            yield " ".join([f"kind({number}).", *fits])
        for one, other in product(activities, repeat=2) if self.compares_activities else ():
            same = activities[one] == activities[other]
            if not same or activities[one] in single:
                numbers = [n for n, kind in kinds.items() if kind not in self._if_alike[same]]
                yield from (f"impossible({string(one)},{string(other)},{n})." for n in numbers)

    @staticmethod
    def _struck(kind: _Kind, name: Name | None, found: Fraction | bool | None) -> _Kind:
        """What is left once the gap is known, or for a name whether the values are the same."""

        def allows(qualifier: Qualifier) -> bool:
            match qualifier:
                case Window():
                    return not isinstance(found, Fraction) or _is_in(found, qualifier)
                case Pairing():
                    return qualifier.name != name or qualifier.same is found
                case _:
                    assert_never(qualifier)

        return frozenset(qualifiers for qualifiers in kind if all(map(allows, qualifiers)))


def _gaps(windows: Iterable[Window]) -> list[Fraction]:
    """Each bound, and a gap between every two. With `--ties touching`, a gap may be nothing."""
    bounds = sorted({Fraction(0), *(Fraction(b.value) for each in windows for b in each.bounds)})
    return sorted([*bounds, *((low + high) / 2 for low, high in pairwise(bounds)), bounds[-1] + 1])


def _is_in(gap: Fraction, window: Window) -> bool:
    least = Fraction(window.least.value if window.least else 0)
    return least <= gap <= Fraction(window.most.value) if window.most else gap > least
