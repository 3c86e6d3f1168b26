"""What the paper and our docs claim, each with the outcome that is documented for it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

from clingo import parse_term

from ..compiler.encodings import encoding
from ..language.operators import COMPARISONS, OF_THE_PAPER, Cardinality, Operator
from ..language.parser import parse
from ..language.rewriting import apply_rule, rule_for
from ..language.semantics import SEMANTICS
from ..language.tree import LabelSet, Leaf, Side
from .proof.certificate import Precision, automaton
from .proof.counting import Counting
from .space import DEFAULT_INSTANCES, DIFFER, Goal, Space

SMALL_K = range(4)
_COMPILED_INSTANCES = 6  # the proofs read the counters' rules; this search checks the compiler's


@dataclass(frozen=True)
class Probe:
    """A search for a counterexample, and the size that the smallest should have."""

    space: Space
    goal: Goal
    documented: int | None = None
    k: int | None = None


@dataclass(frozen=True)
class Claim:
    section: str
    text: str
    probes: list[Probe]
    bound: int = DEFAULT_INSTANCES
    proofs: Sequence[Probe] = ()
    """What the prover must prove, for the probes without a counterexample to hold at every size."""
    every_k: bool = False
    """Whether the k in those stands for any."""


def claims() -> Iterator[Claim]:
    for part in (_rewriting, _non_equivalences, _errata, _semantics, _laws, _levels, _automaton):
        yield from part()


def _rewriting() -> Iterator[Claim]:
    """The compiler encodes a rule's left side as it stands; only the right side is rewritten."""
    sets = [LabelSet("ANY", ("A", "B")), LabelSet("ALL", ("A", "B"))]
    counts = [None, *(Cardinality(*each) for each in product(COMPARISONS, SMALL_K))]
    # The single label is tried both inside the set and outside it.
    binary: list[tuple[Side, Side | None]] = [*product(sets, "AC"), *product("AC", sets)]
    unary: list[tuple[Side, Side | None]] = [("A", None), *product(sets, [None])]
    rules: dict[int, list[Leaf]] = {}
    for operator, count in product(OF_THE_PAPER, counts):
        for left, right in binary if operator.is_binary else unary:
            if rule := rule_for(leaf := Leaf(left, operator, right, count)):
                rules.setdefault(rule, []).append(leaf)
    for rule, leaves in sorted(rules.items()):
        probes = [
            Probe(Space([leaf, apply_rule(leaf)], semantics), DIFFER)
            for leaf, semantics in product(leaves, SEMANTICS)
        ]
        last = leaves[-1]
        shape = str(replace(last, cardinality=None)) + " □ k" * bool(last.cardinality)
        shape = shape.replace(last.operator, "∘" if last.operator.is_binary else "•")
        text = f"rule {rule}: {shape} ({len(leaves)} forms)"
        proofs = [each for each in probes if _k_of(each) in (None, SMALL_K[-1])]
        section, counted = "The rewriting rules, in both semantics", bool(last.cardinality)
        yield Claim(section, text, probes, _COMPILED_INSTANCES, proofs, every_k=counted)


def _k_of(probe: Probe) -> int | None:
    count = probe.space.leaves[0].cardinality
    return count.k if count else None


def _provable(section: str, text: str, probes: list[Probe]) -> Claim:
    true = [each for each in probes if each.documented is None and not each.space.any_order]
    return Claim(section, text, probes, proofs=true)


# The size of the smallest counterexample for k = 0, 1, 2, 3; None where the two sides coincide.
_SETS_ON_THE_RIGHT = {
    ("ANY", "<=", "isDF isEF isP"): (2, 3, 4, 5),
    ("ANY", "=", "isDF isP"): (2, 4, 4, 5),
    ("ANY", "=", "isEF"): (2, 4, 5, 6),
    ("ANY", ">=", "isDF isP"): (None, None, 4, 5),
    ("ANY", ">=", "isEF"): (None, None, None, None),
    ("ALL", "<=", "isDF isEF isP"): (2, 3, 4, 5),
    ("ALL", "=", "isDF isEF isP"): (2, 4, 5, 6),
    ("ALL", ">=", "isDF isP"): (None, 4, 5, 6),
    ("ALL", ">=", "isEF"): (None, None, None, None),
}


def _non_equivalences() -> Iterator[Claim]:
    section = (
        "A set on the right against the OR (ANY) or AND (ALL) of its leaves, in both semantics"
    )

    def spaces(operators: str, quantifier: str, count: str, any_order: bool) -> Iterator[Space]:
        word = "OR" if quantifier == "ANY" else "AND"
        for operator, semantics in product(operators.split(), SEMANTICS):
            whole = parse(f"'A' {operator} {quantifier}{{'B', 'C'}} {count}")
            split = parse(f"'A' {operator} 'B' {count} {word} 'A' {operator} 'C' {count}")
            yield Space([whole, split], semantics, any_order)

    for operators, any_order, size in (
        ("isDF isP", False, 4),
        ("isEF", False, None),
        ("isEF", True, 4),
    ):
        text = f"{operators.replace(' ', ', ')} ANY{', on any partial order' * any_order}"
        yield _provable(
            section, text, [Probe(s, DIFFER, size) for s in spaces(operators, "ANY", "", any_order)]
        )
    for (quantifier, comparison, operators), sizes in _SETS_ON_THE_RIGHT.items():
        probes = [
            Probe(space, DIFFER, size, k)
            for k, size in zip(SMALL_K, sizes, strict=True)
            for space in spaces(operators, quantifier, f"{comparison} {k}", False)
        ]
        yield _provable(
            section, f"{operators.replace(' ', ', ')} {quantifier} {comparison} k", probes
        )


def _errata() -> Iterator[Claim]:
    section = "Errata: the printed formula against the intended meaning"
    yield Claim(section, "the reduction", [_law("printed_reduction", "paper", 4)])
    # As printed: there are x1 and x2, perhaps the same, that satisfy it, and nothing else does.
    printed = """
        third(I,J) :- satisfies(1,0,I), satisfies(1,0,J), satisfies(1,0,K), K != I, K != J.
        printed :- satisfies(1,0,I), satisfies(1,0,J), not third(I,J).
    """
    differ = printed + "goal :- printed, not query(0). goal :- query(0), not printed."
    space = Space([parse("'A' isC <= 2")])
    yield Claim(section, "at most k, as 'A' isC <= 2", [Probe(space, Goal(differ), 0)])
    with_one = differ + ':- not label(0,_,"A").'
    yield Claim(section, "the same, on traces that have an A", [Probe(space, Goal(with_one))])


def _semantics() -> Iterator[Claim]:
    differences = {
        ("'A' isDF 'B'", "'A' isDF 'B' AND 'A' isC"): {"paper": 0, "cortado": None},
        ("'A' isP 'A' >= 1", "'A' isC"): {"paper": None, "cortado": 1},
    }
    for (one, other), sizes in differences.items():
        for semantics, size in sizes.items():
            probe = Probe(Space([parse(one), parse(other)], semantics), DIFFER, size)
            yield _provable(
                "Where the two semantics differ", f"{semantics}: {one} ≡ {other}", [probe]
            )


def _laws() -> Iterator[Claim]:
    laws = {
        "strict": "the order is strict",
        "transitive": "the order is transitive",
        "closure": "the closure of the reduction is the order",
        "minimal": "no arc of the reduction can be spared",
        "directly_eventually": "directly followed implies eventually followed",
        "symmetric": "parallelism is symmetric",
        "exclusive": "two instances are either ordered or parallel",
    }
    for law, text in laws.items():
        probes = [_law(law, semantics, any_order=True) for semantics in SEMANTICS]
        yield Claim("Laws of the order, on any acyclic graph", text, probes)


def _law(name: str, semantics: str, size: int | None = None, any_order: bool = False) -> Probe:
    space = Space([], semantics, any_order, labels=["A"])
    return Probe(space, Goal(f"{encoding('laws')} goal :- broken({name})."), size)


def _levels() -> Iterator[Claim]:
    shared = r"\b(start|end|\w+_followed|in_parallel|before|directly|parallel)\("
    # Each further instance makes a search take about three times as long.
    for name, text, file, bound in (
        ("start", "isS", "levels", DEFAULT_INSTANCES),
        ("end", "isE", "levels", DEFAULT_INSTANCES),
        ("isDF", "isDF", "levels", 8),
        ("isEF", "isEF", "levels", 8),
        ("isP", "isP", "levels", 8),
        ("pairs", "the pairs of instances", "pairs", 7),
    ):
        renamed = re.sub(shared, r"level_\1(", encoding(file))
        # Either reading of self-parallelism is left open, so one search covers both semantics.
        rules = f"{renamed} {encoding('horizon')} {encoding('agreement')} {{ reflexive }}."
        probe = Probe(Space([], "cortado", labels=["A"]), Goal(f"{rules} goal :- broken({name})."))
        section = "The level encoding against the definitional one, in both semantics"
        yield Claim(section, text, [probe], bound)


def _automaton() -> Iterator[Claim]:
    section = "The automaton against the definitions, on every reading, in both semantics"
    relations = [f"{each} 'B'" if each.is_binary else str(each) for each in Operator]
    for operator, relation in zip(Operator, relations, strict=True):
        query = f"ALL{{'A', 'B'}} {relation} >= 2"
        details = [Precision((), 1, 1), Precision(None, 1, 1), Precision(None, 2, 2)]
        yield Claim(section, operator, [_reading(query, detail) for detail in details], 5)
    binary = [each for each in Operator if each.is_binary]
    in_a_scope = "ONLY{{'A', 'B'}}('A' {0} AND 'A' {1} 'B') AND 'A' {0} AND 'A' {1} 'B'"
    rows = {
        "all operators at once": [" AND ".join(f"'A' {op} ALL{{'A', 'B'}} >= 1" for op in binary)],
        "sets that share their marks": [" AND ".join(f"'A' {op} ANY{{'A', 'B'}}" for op in binary)],
        "isDF beside isDP": ["'A' isDF 'B' AND 'B' isDP 'A' AND * isDP 'B' AND 'B' isDF 'B'"],
        "scopes": [in_a_scope.format("isE", "isDF"), in_a_scope.format("isS", "isDP")],
        "nested tests": ["'A'[isDF 'A'[isEP 'B']] isC"],
        "qualifiers": [
            "'A' isDF 'A' WITHIN 1h AND 'A' isEF * WITHIN 2h AND 'A' isP * SAME activity",
            "'A' isDP * SAME x AND ONLY{'A'}('A' isDP 'A' SAME x) AND 'A' isEP 'A' DIFFERENT x",
        ],
        "~ALL, in a log that may lack labels": [
            "'A' isEF ~ALL{} AND ~ALL{} isP 'A' >= 1",
            "'A' isDF ~ALL{'A'} SAME x AND 'A' isEF ~ALL{'A'} SAME x AND 'A' isDF ~ALL{'A'}",
        ],
        "counts above the cap": ["'A' isEF 'A' = 2 AND 'A' isE = 2 AND 'A' isS = 3"],
        "sums": [
            "ALL{'A', 'B', *[NOT activity IN {'A', 'B'}]} isC = 1 AND 'A' isC = 2 AND * isC = 4",
            "'A' isC = 4 AND 'A' isE = 2 AND 'A' isDF 'A' = 1 AND 'A' isEF 'B' = 1",
        ],
    }
    for text, queries in rows.items():
        details = [Precision(None, 1, 1), Precision([parse_term('last("B")')], 1, 1)]
        probes = [_reading(*each) for each in product(queries, details)]
        yield Claim(section, text, probes, 5 if text in ("counts above the cap", "sums") else 4)


def _reading(query: str, detail: Precision) -> Probe:
    counting = Counting(Space([parse(query)], "cortado"), Goal(""), may_mirror=False)
    rules = [automaton(counting, detail, "readings"), encoding("twins")]
    traces = Space([], "cortado", labels=counting.colouring.labels[:-1])
    return Probe(traces, Goal("\n".join([*rules, "{ reflexive }. goal :- broken(_)."])))
