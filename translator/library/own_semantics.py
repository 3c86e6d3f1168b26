"""A named semantics together with rules of one's own."""

import os
from collections.abc import Iterable
from dataclasses import replace

from ..errors import PoqlError
from ..language.semantics import Customised, named

FileName = str | os.PathLike[str]


class Semantics(Customised):
    """It goes wherever the name of a semantics does. `asp` is program text, `files` are paths.

    >>> import poql
    >>> long = poql.Semantics(asp="long(T) :- trace(T), #count{ I : instance(T,I) } > 12.")
    >>> len(poql.read_log("examples/loans.csv").query("@long", long))
    21
    """

    def __init__(
        self, name: str = "paper", *, asp: str = "", files: FileName | Iterable[FileName] = ()
    ) -> None:
        from ..compiler.own_rules import own_rules
        from ..compiler.own_syntax import RuleFile
        from .query_file import read_text

        if not isinstance(name, str) or not isinstance(asp, str):
            raise PoqlError("the name of a semantics is text, and so is `asp`; paths go in `files`")
        meaning = named(name)
        paths = (
            list(files) if isinstance(files, Iterable) and not isinstance(files, str) else [files]
        )
        texts = map(read_text, dict.fromkeys(paths))
        given = [RuleFile(each.name, "\n".join(each.lines)) for each in texts]
        given += [RuleFile("the text of asp", asp)] if asp else []
        self._meaning = replace(meaning, own=own_rules(given))
        self._given = [each.name for each in given]

    @property
    def name(self) -> str:
        """`paper` or `cortado`."""
        return self._meaning.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Semantics) and self._meaning == other._meaning

    def __hash__(self) -> int:
        return hash(self._meaning)

    def __repr__(self) -> str:
        return f"<poql.Semantics: {', '.join([self.name, *self._given])}>"
