"""A user's program as clingo parses it: plain rules only, each with its place in its file."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from clingo import Control, MessageCode, SymbolType, ast
from clingo.ast import AST, ASTType

from ..errors import QueryError
from ..language.places import Place, fault
from ..text import visible

_ONE_ANSWER = "rules have to give each trace exactly one answer"
_NOT_A_RULE = {
    ASTType.Minimize: ("optimisation", _ONE_ANSWER),
    ASTType.External: ("#external", "state it as a fact"),
    ASTType.Script: ("#script", "a rule file runs no code"),
    ASTType.Program: ("#program", "all rules are grounded together"),
    ASTType.Heuristic: ("#heuristic", _ONE_ANSWER),
    ASTType.ProjectAtom: ("#project", _ONE_ANSWER),
    ASTType.ProjectSignature: ("#project", _ONE_ANSWER),
    ASTType.Edge: ("#edge", _ONE_ANSWER),
    ASTType.TheoryDefinition: ("#theory", "only plain clingo solves the rules"),
}
_NOT_A_HEAD = {
    ASTType.Aggregate: "a choice rule",
    ASTType.HeadAggregate: "a choice rule",
    ASTType.Disjunction: "a disjunction",
}
_IGNORED = (ASTType.ShowSignature, ASTType.ShowTerm, ASTType.Comment)
_MOST_DEPTH = 100  # well inside Python's recursion limit
_MESSAGE = re.compile(r"<string>:(\d+):(\d+)[-:\d]*: (\w+): (.*)")


class RuleFile(NamedTuple):
    name: str
    text: str

    def place(self, line: int, column: int) -> Place:
        """clingo counts from 1, and columns in bytes."""
        *above, own = self.text.split("\n")[:line]
        before = own.encode()[: column - 1].decode(errors="ignore")
        return Place(self.text, sum(len(each) + 1 for each in above) + len(before), self.name)

    def at(self, node: AST) -> Place:
        begin = node.location.begin
        return self.place(begin.line, begin.column)

    def statements(self) -> list[AST]:
        """Its rules, with no pools, and its #const and #defined. Anything else is refused."""
        if found := re.search(r"[\x00\ud800-\udfff]", self.text):
            raise fault(Place(self.text, found.start(), self.name), "this is not text")
        # The parser would open an included file, and end the process on a message that quotes
        # half a character. In a first pass both are signs that only strings and comments can hold.
        tame = re.sub(rb"[\x80-\xff]|#(?=include)", b"?", self.text.encode()).decode()
        self._parse(tame)
        kept = [each for each in self._parse(self.text)[1:] if each.ast_type not in _IGNORED]
        lines = tame.split("\n")
        for statement in kept:
            self._check_kind(statement)
            for node, depth in _descend(statement):
                if depth > _MOST_DEPTH:
                    raise fault(
                        self.at(statement), f"a term nests deeper than {_MOST_DEPTH} levels"
                    )
                self._check_term(node, lines)
        self._check_safety(kept)
        return [single for each in kept for single in each.unpool()]

    def _parse(self, text: str) -> list[AST]:
        statements: list[AST] = []
        messages: list[str] = []
        try:
            ast.parse_string(text, statements.append, logger=lambda _, m: messages.append(m))
        except RuntimeError:
            raise self._error(messages[0]) from None
        return statements

    def _check_safety(self, statements: list[AST]) -> None:
        errors: list[str] = []

        def log(code: MessageCode, message: str) -> None:
            if code == MessageCode.RuntimeError:
                errors.append(message)

        control = Control(["--warn=none"], logger=log)
        try:
            with ast.ProgramBuilder(control) as builder:
                for statement in statements:
                    builder.add(statement)
            control.ground([])  # checks the rules, and grounds none
        except RuntimeError:
            raise self._error(errors[0]) from None

    def _error(self, message: str) -> QueryError:
        (line, column, _, reason), *notes = _MESSAGE.findall(message)
        place = self.place(int(line), int(column))
        rest = self.text[place.position :]
        if rest.startswith("#include"):
            return fault(place, "#include is not allowed", "give each file with --asp")
        if reason.startswith("unsafe"):
            unsafe = ", ".join(note.split()[0] for *_, note in notes).replace("#Anon0", "_")
            hint = "each variable needs a positive atom in the body"
            return fault(place, f"the rule has unsafe variables: {unsafe}", hint)
        if reason == "lexer error, unexpected <EOF>":
            opened = self.text.rfind("%*")
            return fault(Place(self.text, max(opened, 0), self.name), "a comment is not closed")
        if reason.startswith("lexer error") or not rest[:1].isascii():
            reason = f"syntax error, unexpected {visible(rest[:1]) or 'end of file'}"
        return fault(place, reason.rstrip(":"))

    def _check_kind(self, statement: AST) -> None:
        if statement.ast_type in (ASTType.Definition, ASTType.Defined):
            return
        if statement.ast_type != ASTType.Rule:
            what, hint = _NOT_A_RULE.get(statement.ast_type, ("this statement", ""))
        elif (head := statement.head).ast_type != ASTType.Literal:
            what, hint = _NOT_A_HEAD.get(head.ast_type, "a theory atom"), _ONE_ANSWER
        elif head.sign != ast.Sign.NoSign or head.atom.ast_type != ASTType.SymbolicAtom:
            what, hint = "a constraint", "derive bad(T) instead, and ask NOT @bad"
        else:
            return
        raise fault(self.at(statement), f"{what} is not allowed", hint)

    def _check_term(self, node: AST, lines: list[str]) -> None:
        if node.ast_type == ASTType.Function and node.external:
            raise fault(self.at(node), f"the call of @{node.name} is not allowed", "no code is run")
        if node.ast_type == ASTType.Variable and node.name[0] == node.name[-1] == "'":
            hint = f'for text, write "{node.name[1:-1]}"'
            raise fault(self.at(node), f"to clingo, {node.name} is a variable, and fits all", hint)
        if node.ast_type == ASTType.TheoryAtom:
            raise fault(self.at(node), "a theory atom is not allowed")
        if node.ast_type == ASTType.SymbolicTerm and node.symbol.type == SymbolType.Number:
            begin, end = node.location.begin, node.location.end
            written = lines[begin.line - 1][begin.column - 1 : end.column - 1]
            if written.isdigit() and written != str(node.symbol.number):
                raise fault(self.at(node), "clingo's integers end at 2,147,483,647")


def nodes(node: AST) -> Iterator[AST]:
    """A node and all below it."""
    return (each for each, _ in _descend(node))


def _descend(node: AST, depth: int = 0) -> Iterator[tuple[AST, int]]:
    yield node, depth
    for key in node.child_keys:
        child = getattr(node, key)
        for each in [child] if isinstance(child, AST) else child or ():
            yield from _descend(each, depth + 1)
