import json

import pytest

from poql.compiler import program
from poql.language import rewriting
from poql.reasoning import claims, space, verification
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
    assert rows[-1] == "ok bounded parallelism is symmetric no counterexample up to 12 instances"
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
        ("generate", "A > B", "A != B", "variants over two labels"),
    ],
)
def test_a_broken_rule_is_caught(monkeypatch, name, rule, broken, row):
    assert rule in program.encoding(name)

    def encoding(asked):
        text = program.encoding(asked)
        return text.replace(rule, broken) if asked == name else text

    for module in (claims, space):
        monkeypatch.setattr(module, "encoding", encoding)
    only(monkeypatch, row)
    assert row in failures("--max-instances", 4)


def test_a_broken_rewriter_is_caught(monkeypatch):
    monkeypatch.setattr(rewriting, "Or", rewriting.And)
    only(monkeypatch, "rule 2:", "rule 3:", "rule 6:")
    assert [claim[:7] for claim in failures()] == ["rule 2:", "rule 6:"]
