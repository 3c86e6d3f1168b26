"""The lines of a Declare model.

>>> print(constraint("Chain Precedence[A, B] |A.amount > 5 |same clerk |0,2,h"))
'B'[amount > 5] isDP 'A' WITHIN 2h SAME clerk
"""

import re
from collections.abc import Collection, Iterable

from ...errors import QueryError
from ...language.tree import Query
from ...language.values import Window, literal_of
from ...text import quoted, suggestion
from .data_conditions import Clause, clauses
from .templates import COUNTED, TEMPLATES, UNARY, WITHOUT_TARGET, Constraint

_CONSTRAINT = re.compile(r"([A-Za-z][A-Za-z _-]*?) ?([0-9]{0,12})\s*\[([^|]*)\]\s*(?:\|(.*))?")
_DECLARATION = re.compile(r"(activity|bind)\s+\S.*|[^\[|#'\"]+:\s[^\[|]*")
_TIME = re.compile(r"([0-9]+(?:\.[0-9]+)?)\s*,\s*([0-9]+(?:\.[0-9]+)?)\s*,\s*([smhd])", re.I)
_FORM = "Template[A, B] |activation condition |correlation condition |min,max,unit"


def _key(template: str) -> str:
    return re.sub(r"[ _-]", "", template.lower())


_NAMES = {_key(name): name for name in TEMPLATES}


def is_of_a_model(line: str) -> bool:
    """Whether it is Declare beyond doubt."""
    found = _CONSTRAINT.match(line)
    return line.startswith("activity ") or bool(found and _key(found[1]) in _NAMES)


def is_declaration(line: str) -> bool:
    """Activities, their attributes and the ranges of those constrain no case."""
    return bool(_DECLARATION.fullmatch(line))


def activities(lines: Iterable[str]) -> set[str]:
    return {line.removeprefix("activity ").strip() for line in lines if line[:9] == "activity "}


def constraint(line: str, declared: Collection[str] = ()) -> Query:
    if not (found := _CONSTRAINT.fullmatch(line)):
        raise QueryError(f"cannot read {quoted(line)}; a constraint is {_FORM}")
    written, count, inside, behind = found.groups("")
    if (name := _NAMES.get(_key(written))) is None:
        hint = suggestion(written, TEMPLATES)
        raise QueryError(f"there is no template {quoted(written)}{hint}")
    if count and name not in COUNTED:
        raise QueryError(f"{name} takes no number")
    label, other = _labels(name, inside.strip(), declared)
    activation, correlation, time = _fields(behind)
    if correlation and name in WITHOUT_TARGET:
        raise QueryError(f"{name} has no target, so it takes no condition {quoted(correlation)}")
    first, *others = clauses(activation)
    if others or first.sides[1:] != Clause().sides[1:]:
        raise QueryError("the first condition is on the activation alone, as in A.amount > 5")
    parts = Constraint(
        label, other, int(count or 1), first.own, clauses(correlation), _window(time)
    )
    return TEMPLATES[name](parts)


def _labels(template: str, inside: str, declared: Collection[str]) -> tuple[str, str]:
    """A label may hold commas, if the model declares it."""
    commas = [found.start() for found in re.finditer(",", inside)]
    pairs = [(inside[:at].strip(), inside[at + 1 :].strip()) for at in commas]
    if template in UNARY:
        pairs = [(inside, inside)]
    pairs = [pair for pair in pairs if all(p and ("," not in p or p in declared) for p in pair)]
    if len(pairs) != 1:
        wanted = "one activity" if template in UNARY else "two activities"
        hint = "; one with a comma in it needs a line `activity NAME`" * bool(commas)
        raise QueryError(f"{template} takes {wanted}, not {quoted(inside)}{hint}")
    return pairs[0]


def _fields(behind: str) -> tuple[str, str, str]:
    """Models leave out empty fields at the end, and those of one activity the second field."""
    fields = [field.strip() for field in behind.split("|")]
    while fields and not fields[-1]:
        fields.pop()
    if len(fields) == 2 and fields[1][0].isdigit():
        fields.insert(1, "")
    if len(fields) > 3:
        raise QueryError(f"there are more than three conditions; a constraint is {_FORM}")
    activation, correlation, time = [*fields, "", "", ""][:3]
    return activation, correlation, time


def _window(time: str) -> Window | None:
    if not time:
        return None
    if not (found := _TIME.fullmatch(time)):
        raise QueryError(f"cannot read the time {quoted(time)}; write 0,5,d, with s, m, h or d")
    least, most = (literal_of(bound + found[3].lower()) for bound in found.group(1, 2))
    return Window(least if least.value else None, most)
