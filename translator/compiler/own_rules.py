"""A user's rules, checked and renamed so that they can stand in a compiled program.

>>> own = own_rules([RuleFile("big.lp", 'big(T) :- number(T,case,"amount",0,V), V > 99.')])
>>> print(own.rules[0].text)
own_big(T) :- case_number(T,"amount",0,V); V > 99.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from clingo import Symbol, SymbolType, ast, parse_term
from clingo.ast import AST, ASTType

from ..language.own import (
    ACTIVITY,
    OF_THE_LOG,
    PREFIX,
    TIME,
    VOCABULARY,
    WITH_LABELS,
    OwnRule,
    OwnRules,
    Predicate,
    ReadValue,
)
from ..language.places import Place, fault
from ..language.values import Name
from ..text import suggestion
from .own_syntax import RuleFile, nodes

_TRACE, _TEXT, _NUMBER = Predicate("trace", 1), Predicate("text", 4), Predicate("number", 5)
_MOST_DIGITS = 30


class _Atom(NamedTuple):
    predicate: Predicate
    function: AST

    @staticmethod
    def of(atom: AST) -> "_Atom":
        function, negated = atom.symbol, False
        while function.ast_type == ASTType.UnaryOperation:
            function, negated = function.argument, not negated
        name = f"-{function.name}" if negated else function.name
        return _Atom(Predicate(name, len(function.arguments)), function)


class _Parsed(NamedTuple):
    file: RuleFile
    rule: AST
    head: _Atom
    body: list[_Atom]

    @staticmethod
    def of(file: RuleFile, rule: AST) -> "_Parsed":
        head, *body = (_Atom.of(n) for n in nodes(rule) if n.ast_type == ASTType.SymbolicAtom)
        return _Parsed(file, rule, head, body)

    @property
    def origin(self) -> str:
        return f"{self.file.name}, line {self.rule.location.begin.line}"


def own_rules(files: Sequence[RuleFile]) -> OwnRules:
    """The files are one program: each may read what another derives."""
    statements = [(file, each) for file in files for each in file.statements()]
    constants = _Constants(statements)
    parsed = [
        _Parsed.of(f, _Labels()(constants(s))) for f, s in statements if s.ast_type == ASTType.Rule
    ]
    derived, about_traces = {each.head.predicate for each in parsed}, _about_traces(parsed)
    for each in parsed:
        _check_trace(each, about_traces, derived)

    read = [(each, atom) for each in parsed for atom in each.body]
    values = (_value(each.file, atom) for each, atom in read if atom.predicate in (_TEXT, _NUMBER))
    spelled = [(each, text) for each, atom in read for text in _last(atom, WITH_LABELS)]
    texts = [(each, text) for each, atom in read for text in _last(atom, {_TEXT})]
    declared = {Predicate(s.name, s.arity) for _, s in statements if s.ast_type == ASTType.Defined}
    return OwnRules(
        tuple(_renamed(each, about_traces) for each in parsed),
        frozenset(about_traces & derived),
        tuple(dict.fromkeys(values)),
        next((each.file.at(atom.function) for each, atom in read if atom.predicate == TIME), None),
        tuple(dict.fromkeys(text.string for _, text in spelled if text.type == SymbolType.String)),
        (*_undefined(parsed, derived | declared | VOCABULARY), *_unquoted([*spelled, *texts])),
    )


class _Constants(ast.Transformer):
    """Puts each #const in place, since its name may be one that the compiler uses."""

    def __init__(self, statements: list[tuple[RuleFile, AST]]) -> None:
        self._values: dict[str, tuple[Place, AST]] = {}
        self._open: list[str] = []
        for file, each in statements:
            if each.ast_type == ASTType.Definition:
                if each.name in self._values:
                    raise fault(file.at(each), f"the constant {each.name} is defined twice")
                self._values[each.name] = file.at(each), each.value

    def visit_SymbolicTerm(self, term: AST) -> AST:
        if (name := str(term)) not in self._values:
            return term
        place, value = self._values[name]
        if name in self._open:
            raise fault(place, f"the constant {name} is defined by itself")
        self._open.append(name)
        value = self(value)
        self._open.pop()
        return value.update(location=term.location)


def _about_traces(parsed: list[_Parsed]) -> set[Predicate]:
    """What a log gives about a trace, and all that is derived from it."""
    found = set(VOCABULARY - {ACTIVITY})
    while more := {
        each.head.predicate
        for each in parsed
        if each.head.predicate not in found and any(atom.predicate in found for atom in each.body)
    }:
        found |= more
    return found


def _check_trace(parsed: _Parsed, about_traces: set[Predicate], derived: set[Predicate]) -> None:
    """A rule may see one trace only, and not its number: answers would depend on the batches."""
    file, rule, head, body = parsed
    if head.predicate in OF_THE_LOG:
        hint = "give your predicate another name"
        raise fault(
            file.at(rule), f"the log gives {head.predicate}, so no rule may derive it", hint
        )
    if head.predicate not in about_traces:
        return
    atoms = [atom for atom in (*body, head) if atom.predicate in about_traces]
    firsts = [next(iter(atom.function.arguments), None) for atom in atoms]
    trace = firsts[0]
    for atom, first in zip(atoms, firsts, strict=True):
        if (
            first is None
            or first.ast_type != ASTType.Variable
            or first != trace
            or first.name == "_"
        ):
            reason = f"this rule could join two traces, at {atom.predicate}"
            hint = "begin the head, and each atom about a trace, with one variable such as T"
            raise fault(file.at(atom.function), reason, hint)

    # An atom that nothing derives is never true, and a tuple only keeps things apart.
    empty = [atom for atom in body if atom.predicate not in derived | VOCABULARY]
    harmless = [*firsts, *(n for atom in empty for n in nodes(atom.function)), *_in_tuples(rule)]
    allowed = {node.location for node in harmless if node is not None}
    for node in nodes(rule):
        if node.ast_type == ASTType.Variable and node == trace and node.location not in allowed:
            reason = f"{node.name} is a trace, whose number means nothing"
            hint = "it can only be the first argument of an atom about that trace"
            raise fault(file.at(node), reason, hint)


def _in_tuples(rule: AST) -> Iterator[AST]:
    """The terms of aggregates, but for those that are added up or compared."""
    for node in nodes(rule):
        if node.ast_type == ASTType.BodyAggregate:
            weights = 0 if node.function == ast.AggregateFunction.Count else 1
            terms = (term for each in node.elements for term in list(each.terms)[weights:])
            yield from (term for term in terms if term.ast_type == ASTType.Variable)


def _value(file: RuleFile, atom: _Atom) -> ReadValue:
    _, subject, name, *rest = atom.function.arguments
    text = _constant(name)
    if text is None or text.type != SymbolType.String:
        hint = 'write it in double quotes, as in "amount"'
        raise fault(file.at(name), "the name of an attribute has to be a constant", hint)
    digits = None
    if atom.predicate == _NUMBER:
        given = _constant(rest[0])
        if given is None or given.type != SymbolType.Number or abs(given.number) > _MOST_DIGITS:
            reason = f"D has to be a constant from -{_MOST_DIGITS} to {_MOST_DIGITS}"
            raise fault(file.at(rest[0]), reason, "with 2, an amount is in cents")
        digits = given.number
    named, of_case = replace(Name.of(text.string), place=file.at(name)), str(subject) == "case"
    built_in = named.built_in(of_case)
    if built_in in ("start", "complete") or (built_in == "duration" and digits is None):
        hint = "read time(T,I,S,C), or a duration with number"
        raise fault(named.place, f"{built_in} is built in, and a time", hint)
    return ReadValue(str(text), named, of_case, digits)


def _constant(term: AST) -> Symbol | None:
    if any(node.ast_type in (ASTType.Variable, ASTType.Interval) for node in nodes(term)):
        return None
    try:
        return parse_term(str(term), logger=lambda *_: None)
    except RuntimeError:
        return None


def _undefined(parsed: list[_Parsed], known: set[Predicate]) -> Iterator[str]:
    unknown = {a.predicate: p for p in reversed(parsed) for a in p.body if a.predicate not in known}
    for predicate, first in unknown.items():
        close = suggestion(str(predicate), map(str, sorted(known)), cutoff=0.7)
        yield f"{first.origin} reads {predicate}, which nothing derives, so it is never true{close}"


def _last(atom: _Atom, among: Collection[Predicate]) -> list[Symbol]:
    """The last argument of one of some predicates, if it is a constant."""
    if atom.predicate not in among:
        return []
    return [each for each in [_constant(atom.function.arguments[-1])] if each is not None]


def _unquoted(labels: list[tuple[_Parsed, Symbol]]) -> Iterator[str]:
    for rule, label in labels:
        if label.type != SymbolType.String:
            yield f'{rule.origin} has {label} where a string goes, so it fits none; write "{label}"'


class _Labels(ast.Transformer):
    """`text(T,I,"activity",A)` is `label(T,I,A)`, and so reads no data."""

    def visit_SymbolicAtom(self, atom: AST) -> AST:
        predicate, function = _Atom.of(atom)
        if predicate != _TEXT:
            return atom
        trace, subject, name, value = function.arguments
        if str(name) != '"activity"' or str(subject) == "case":
            return atom
        return atom.update(symbol=function.update(name="label", arguments=[trace, subject, value]))


class _Renamer(ast.Transformer):
    def __init__(self, about_traces: set[Predicate], mark: str) -> None:
        self._about_traces, self._mark = about_traces, mark

    def visit_SymbolicAtom(self, atom: AST) -> AST:
        predicate, function = _Atom.of(atom)
        name, arguments = function.name, list(function.arguments)
        if predicate in (_TEXT, _NUMBER) and str(arguments[1]) == "case":
            # A predicate of its own, or a variable I would meet the case's value too.
            name, arguments = f"case_{name}", [arguments[0], *arguments[2:]]
        else:
            name = name if predicate in VOCABULARY else PREFIX + name
            name += self._mark if predicate in self._about_traces - {_TRACE} else ""
        function = function.update(name=name, arguments=arguments)
        if predicate.name.startswith("-"):
            function = ast.UnaryOperation(function.location, ast.UnaryOperator.Minus, function)
        return atom.update(symbol=function)


def _renamed(parsed: _Parsed, about_traces: set[Predicate]) -> OwnRule:
    mark = "§" * (str(parsed.rule).count("§") + 1) + "|"  # no string of the rule has it
    pieces = str(_Renamer(about_traces, mark)(parsed.rule)).split(mark)
    body = frozenset(atom.predicate for atom in parsed.body)
    return OwnRule(tuple(pieces), parsed.head.predicate, body, parsed.origin)
