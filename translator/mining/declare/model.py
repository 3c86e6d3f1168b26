"""What the lines of a Declare model mean.

>>> line = "Chain Precedence[A, B] |A.amount > 5 |same clerk |0,2,h"
>>> print(Model([line]).constraint(line).query)
'B'[amount > 5] isDP 'A' WITHIN 2h SAME clerk
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple, assert_never

from ...errors import QueryError
from ...language.needs import Need, needs
from ...language.tree import Query
from ...language.values import Window
from ...text import quoted, suggestion
from .data_conditions import Clause
from .syntax import FORM, Binding, Declared, Domain, Field, Written, parse_line
from .templates import COUNTED, SYNONYMS, TEMPLATES, UNARY, WITHOUT_TARGET, Constraint


def _key(template: str) -> str:
    return re.sub(r"[ _-]", "", template.lower())


_NAMES = {_key(name): SYNONYMS.get(name, name) for name in (*TEMPLATES, *SYNONYMS)}
_TEMPLATE = re.compile(rf"\b(?:{'|'.join('[ _-]?'.join(key) for key in _NAMES)}) ?[0-9]*", re.I)
_APPLIED = re.compile(rf"{_TEMPLATE.pattern}\s*[\[(]", re.I)
_RUN_TOGETHER = re.compile(rf"\]\s*\||{_TEMPLATE.pattern}\[", re.I)  # a line break was lost


class Named(NamedTuple):
    name: str
    query: Query
    unquoted: tuple[Need, ...]
    """Where it compares with text that stood in no quotes, and that the model does not declare."""


def is_of_a_model(line: str) -> bool:
    """Whether it is Declare beyond doubt."""
    return line.startswith("activity ") or bool(_APPLIED.match(line))


class Model:
    """The declarations, which may stand anywhere, settle how the other lines are read."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._activities: set[str] = set()
        self._bound: set[str] = set()
        self._values: set[str] = set()
        self.warnings: dict[str, str] = {}
        for text in map(str.strip, lines):
            with suppress(QueryError):  # it is refused in its turn
                match None if _APPLIED.match(text) or text[:1] == "#" else parse_line(text):
                    case Declared(label):
                        self._activities.add(label)
                    case Binding(attributes):
                        self._bound.update(attributes)
                    case Domain(values=values):
                        self._values.update(values)

    def constraint(self, text: str) -> Named | None:
        """None for a declaration."""
        match line := parse_line(text):
            case Written():
                name = line.comment[1:].strip() or text.removesuffix(line.comment).rstrip("| \t")
                query = self._query(line)
                return Named(name, query, tuple(self._unquoted(query, line)))
            case Declared() | Binding():
                is_sound = not _RUN_TOGETHER.search(text)
            case Domain(attributes, is_range):
                is_known = is_range or self._bound >= set(attributes)
                is_sound = not _RUN_TOGETHER.search(text) if is_known else _is_plain(line, text)
            case _:
                assert_never(line)
        if not is_sound:
            raise QueryError(f"cannot read {quoted(text)}; {FORM}")
        return None

    def _query(self, line: Written) -> Query:
        if (name := _NAMES.get(_key(line.template))) is None:
            hint = suggestion(line.template, TEMPLATES)
            raise QueryError(f"there is no template {quoted(line.template)}{hint}")
        if line.number is not None and (name not in COUNTED or _key(line.template) != _key(name)):
            raise QueryError(f"{line.template} takes no number")
        (label, alias), (other, other_alias) = map(
            self._without_alias, self._labels(name, line.labels)
        )
        activation, correlation, window = _fields(line.fields)
        if name in WITHOUT_TARGET and activation and alias != other_alias:
            raise QueryError(f"the condition of {name} is on both activities; give them no alias")
        if _is_turned(name, alias, other_alias):
            activation, correlation = ([c.turned() for c in x] for x in (activation, correlation))
        if correlation and name in WITHOUT_TARGET:
            raise QueryError(f"{name} has no target, so it takes no second condition")
        first, *others = activation or [Clause()]
        if others or first.partner is not None or first.pairings:
            raise QueryError("the first condition is on the activation alone, as in A.amount > 5")
        count = 1 if line.number is None else line.number
        parts = Constraint(label, other, count, first.own, correlation or [Clause()], window)
        return TEMPLATES[name](parts)

    def _unquoted(self, query: Query, line: Written) -> Iterator[Need]:
        for need in needs(query):
            text = need.literal.value if need.literal and need.kind == "text" else None
            if text in line.unquoted and text not in self._values:
                yield need

    def _labels(self, template: str, inside: str) -> tuple[str, str]:
        """A label may hold commas, if the model declares it."""
        declared = self._activities
        most_commas = 2 * max((label.count(",") for label in declared), default=0) + 1
        commas = [found.start() for found in re.finditer(",", inside)]
        pairs = [(inside[:at].strip(), inside[at + 1 :].strip()) for at in commas[:most_commas]]
        if template in UNARY:
            pairs = [(inside, inside)]
        pairs = [pair for pair in pairs if all(p and ("," not in p or p in declared) for p in pair)]
        if len(pairs) != 1:
            wanted = "one activity" if template in UNARY else "two activities"
            hint = "; one with a comma in it needs a line `activity NAME`" if commas else ""
            raise QueryError(f"{template} takes {wanted}, not {quoted(inside)}{hint}")
        return pairs[0]

    def _without_alias(self, written: str) -> tuple[str, str]:
        """Some tools write `Order A` for the activity Order, which their conditions call A."""
        label, _, alias = (part.strip() for part in written.rpartition(" "))
        is_alias = len(alias) == 1 and alias.isalpha() and label in self._activities
        if not is_alias or written in self._activities:
            return written, ""
        self.warnings[written] = (
            f"{quoted(written)} was read as the activity {quoted(label)}, which conditions call "
            f"{alias}; if it is an activity itself, add the line `activity {written}`"
        )
        return label, alias.upper()


def _is_turned(template: str, alias: str, other_alias: str) -> bool:
    """Whether aliases make A the target, and T or B the activation."""
    if template in WITHOUT_TARGET:
        return alias in ("T", "B")
    activation, target = (other_alias, alias) if "Precedence" in template else (alias, other_alias)
    is_turned = activation in ("T", "B") or target == "A"
    if is_turned and (activation == "A" or target in ("T", "B")):
        raise QueryError("name one activity A, and the other T or B")
    return is_turned


def _is_plain(domain: Domain, text: str) -> bool:
    """Whether the values of attributes that no line binds cannot be a rule in another notation,
    such as `Response(a, b): 1.0`, `Response: a, b` or `Rule 1: Foo[a, b]`."""
    names = ",".join(domain.attributes)
    is_call = re.search(r"\w[(\[]|^['\"*~]|#", names) or re.search(r"\w\[|\|", text)
    first = _TEMPLATE.match(names)
    is_template = first and (_TEMPLATE.fullmatch(domain.attributes[0]) or " " in first[0].strip())
    return not (is_call or is_template or _APPLIED.search(text))


def _fields(given: list[Field]) -> tuple[list[Clause], list[Clause], Window | None]:
    """Models leave out empty fields at the end, and those of one activity the second field."""
    fields = list(given)
    while fields and fields[-1] is None:
        fields.pop()
    if len(fields) == 2 and isinstance(fields[1], Window):
        fields.insert(1, None)
    if len(fields) > 3:
        raise QueryError(f"there are more than three conditions; {FORM}")
    activation, correlation, window = [*fields, None, None, None][:3]
    if isinstance(activation, Window) or isinstance(correlation, Window):
        raise QueryError(f"the time comes behind the conditions; {FORM}")
    if isinstance(window, list):
        raise QueryError(f"the third field is a time, such as 0,5,d; {FORM}")
    return activation or [], correlation or [], window
