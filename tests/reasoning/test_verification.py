import json

import pytest

from poql.compiler import program
from poql.language import rewriting
from poql.reasoning import claims, space, verification
from support import run


def test_every_row_comes_out_as_documented():
    done = run("verify")
    assert (done.exit_code, done.stdout.splitlines()[-1]) == (
        0,
        "45 of 45 rows come out as documented.",
    )
    assert all(f"rule {number}:" in done.stdout for number in range(1, 11))


def failures(monkeypatch):
    monkeypatch.setattr(claims, "COMPARISONS", [">="])  # enough to catch a break, and quicker
    done = run("verify", "--max-instances", 4, "--format", "json")
    failed = [row["claim"] for row in json.loads(done.stdout)["rows"] if not row["ok"]]
    assert done.exit_code == (1 if failed else 0)
    return failed


def test_a_smaller_bound_passes_too(monkeypatch):
    assert failures(monkeypatch) == []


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
    only = [claim for claim in claims.claims() if claim.text == row]
    monkeypatch.setattr(verification, "claims", lambda: only)  # the other rows only take time
    assert row in failures(monkeypatch)


def test_a_broken_rewriter_is_caught(monkeypatch):
    monkeypatch.setattr(rewriting, "Or", rewriting.And)
    assert [claim[:7] for claim in failures(monkeypatch)] == [
        "rule 2:",
        "rule 4:",
        "rule 6:",
        "rule 8:",
    ]
