import json
import math

import pytest

from poql.compiler import encodings
from poql.language import rewriting
from poql.reasoning import claims, verification
from support import run


@pytest.mark.exhaustive
def test_every_row_comes_out_as_documented():
    done = run("verify")
    *lines, summary = done.stdout.splitlines()
    rows = [line for line in lines if line.startswith("  ok")]
    assert (done.exit_code, summary) == (
        0,
        f"{len(rows)} of {len(rows)} rows come out as documented.",
    )
    assert all(f"proved   rule {number}:" in done.stdout for number in range(1, 11))
    assert max(map(len, lines)) <= 100


def only(monkeypatch, *texts):
    """The other rows only take time."""
    monkeypatch.setattr(claims, "COMPARISONS", [">="])
    rows = [claim for claim in claims.claims() if claim.text.startswith(texts)]
    monkeypatch.setattr(verification, "claims", lambda: rows)
    census = {text: each for text, each in verification._CENSUS.items() if text in texts}
    monkeypatch.setattr(verification, "_CENSUS", census)
    skipped = verification.CheckedClaim("The engines", "not asked", "", "")
    monkeypatch.setattr(verification, "_check_engines", lambda *_: skipped)


@pytest.fixture
def change(monkeypatch, tmp_path):
    """Replaces some text in a rule file, and undoes the change before."""
    paths = encodings._paths()

    def changed(name, rule, broken):
        text, path = paths[name].read_text(encoding="utf-8"), tmp_path / "changed.lp"
        assert rule in text
        path.write_text(text.replace(rule, broken), encoding="utf-8")
        monkeypatch.setattr(encodings, "_paths", lambda: {**paths, name: path})
        encodings.encoding.cache_clear()

    yield changed
    encodings.encoding.cache_clear()


def failures(*options):
    done = run("verify", *options, "--format", "json")
    rows = json.loads(done.stdout)["rows"]
    failed = [row["claim"] for row in rows if not row["ok"]]
    assert done.exit_code == (1 if failed else 0)
    assert rows
    assert not any(row["proved"] and (options or not row["ok"]) for row in rows)
    return failed


def test_a_small_bound_passes_and_proves_nothing(monkeypatch):
    only(monkeypatch, "")
    assert failures("--max-instances", 3) == []


def test_each_row_says_whether_it_is_proved(monkeypatch):
    only(monkeypatch, "rule 5:", "isEF ANY", "parallelism")
    lines = run("verify").stdout.splitlines()
    rows = [" ".join(line.split()) for line in lines if line.startswith("  ok")]
    assert rows[0].startswith("ok proved rule 5:")
    assert rows[0].endswith("every size and every k")
    assert rows[1] == "ok proved isEF ANY holds for every size"
    assert rows[-2] == "ok bounded parallelism is symmetric no counterexample up to 12 instances"
    assert max(map(len, lines)) <= 100


def test_a_row_fails_without_its_proof(monkeypatch):
    only(monkeypatch, "rule 5:")
    monkeypatch.setattr(verification, "for_every_k", lambda *_: None)
    assert len(failures()) == 1


@pytest.mark.parametrize(
    ("name", "rule", "broken", "row"),
    [
        (
            "order",
            "before(T,I,K) :- precedes(T,I,J), before(T,J,K).",
            "",
            "the order is transitive",
        ),
        ("order", ", not bridged(T,I,J)", "", "no arc of the reduction can be spared"),
        ("order", ", not before(T,J,I)", "", "parallelism is symmetric"),
        ("order", "not before(T,_,I)", "not before(T,I,_)", "isS"),
        ("order", "instance(T,I), reflexive", "instance(T,I)", "isP"),
        ("levels", "W <= H", "W < H", "isDF"),
        ("levels", "E >= F", "E > F", "isP"),
        ("levels", "next(T,B,L+1,_)", "next(T,B,L,_)", "isEF"),
        ("horizon", "#min", "#max", "isDF"),
        ("pairs", "G <= L", "G < L", "the pairs of instances"),
        (
            "generate",
            "sorts_after(I,A), label(0,I+1,A).",
            "label(0,I,A), not label(0,I+1,A).",
            "variants over two labels",
        ),
    ],
)
def test_a_broken_rule_is_caught(monkeypatch, change, name, rule, broken, row):
    change(name, rule, broken)
    only(monkeypatch, row)
    assert row in failures("--max-instances", 4)


BROKEN_AUTOMATA = {
    "isEF": [("automaton", "next(closed(B)) :- now(closed(B)).", "")],
    "isDF": [("ages", "joins(M,M) :- kept(M), not moves(M).", "")],
    "isDP": [
        ("automaton", "guessable(related(isDP(S),B)) :- asked(isDP(S),B).", ""),
        ("automaton", "now(denied(B,S)), not spent(denial(B,S),S).", "now(denied(B,S))."),
    ],
    "isDF beside isDP": [
        ("automaton", "closes(B), not denies(isDP(S),A).", "closes(B), denies(isDP(S),A)."),
        ("automaton", "now(awaited(A,B,S)), not opens(A).", "now(awaited(A,B,S))."),
    ],
    "scopes": [
        ("automaton", "younger(M), closes(S), scope(S).", "younger(M), scope(S)."),
        ("automaton", "counter(C,isE(S)), related(isEF,S).", "counter(C,isE(_)), related(isEF,_)."),
    ],
    "nested tests": [
        ("automaton", "always(C), counts(C,A), label(A), fails(C).", "always(C), fails(C)."),
        ("automaton", "never(C), meets(C).", "never(C), fails(C)."),
    ],
    "qualifiers": [
        ("partners", "entails(isDF(S),isEF) ", "entails(isEF,isDF(S)) "),
        ("partners", "isDP(R)) :- subset(R,S).", "isDP(R)) :- subset(S,R)."),
        ("partners", "guess(partner(Op,L,K)), fits(K,Q).", "guess(partner(Op,L,K))."),
    ],
    "~ALL, in a log that may lack labels": [
        ("partners", "fits(K,R) : fits(K,Q).", "fits(K,Q) : fits(K,R)."),
    ],
    "sums": [
        ("counts", "in(D,Ds) } < M.", "in(D,Ds) } <= M."),
        ("counts", "reaches(D,K) } >= M.", "reaches(D,K) } >= M - 1."),
        ("counts", "fact(both(D,E)), not now(both(D,E)).", "fact(both(D,E))."),
    ],
}


@pytest.mark.parametrize("row", BROKEN_AUTOMATA)
def test_a_row_passes_with_the_automaton_and_fails_with_a_broken_one(change, row):
    def agrees(size):
        (claim,) = (each for each in claims._automaton() if each.text == row)
        return all(verification._has_none(probe, size, math.inf) for probe in claim.probes)

    size = 4 if row == "sums" else 3
    assert agrees(size)
    for name, rule, broken in BROKEN_AUTOMATA[row]:
        change(name, rule, broken)
        assert not agrees(size), rule


def test_a_broken_rewriter_is_caught(monkeypatch):
    monkeypatch.setattr(rewriting, "Or", rewriting.And)
    only(monkeypatch, "rule 2:", "rule 3:", "rule 6:")
    assert [claim[:7] for claim in failures()] == ["rule 2:", "rule 6:"]
