"""The row of `poql verify` that holds the fast engine to the program."""

import math
import re
import sys

import pytest

from poql.compiler import encodings
from poql.reasoning import engines, verification

FILES = ("order", "past", "levels", "horizon", "pairs", "scope", "scope_levels")


def rules_of(name):
    text = re.sub(r"(?m)^(%|#defined).*", "", encodings.encoding(name))
    return re.findall(r"(?s)\S.*?(?<!\.)\.(?=\s)", text)


@pytest.fixture
def change(monkeypatch, tmp_path):
    """Edits a rule file, as a researcher would."""

    def forget():
        ours = [module for name, module in sys.modules.items() if name.startswith("poql.")]
        for function in (each for module in ours for each in vars(module).values()):
            if function is not encodings._paths and hasattr(type(function), "cache_clear"):
                function.cache_clear()

    def edit(name, old, new):
        text = encodings.encoding(name)
        assert old in text
        (path := tmp_path / f"{name}.lp").write_text(text.replace(old, new), encoding="utf-8")
        monkeypatch.setitem(encodings._paths(), name, path)
        forget()

    yield edit
    monkeypatch.undo()
    forget()


@pytest.mark.parametrize("bound", [3, pytest.param(None, marks=pytest.mark.exhaustive)])
def test_the_engines_agree(bound):
    assert verification._check_engines(bound, math.inf).ok


def test_no_variant_is_missed():
    assert len(engines._variants(3)) == 1 + 2 + 7 + 32


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("levels", "not level(T,F-1)", "not level(T,F-2)"),
        ("levels", "horizon(T,I,H), W <= H", "horizon(T,I,H), W < H"),
        ("pairs", "L+1..H", "L+1..H+1"),
        ("pairs", "L < F.", "L <= F."),
        ("order", "not before(T,I,_)", "not directly(T,_,I)"),
        ("order", "before(T,I,K) :- precedes(T,I,J), before(T,J,K).", ""),
    ],
)
def test_a_changed_rule_fails_the_row(change, name, old, new):
    change(name, old, new)
    row = verification._check_engines(3, math.inf)
    assert (row.ok, row.found[:14]) == (False, "they differ on")


@pytest.mark.exhaustive
@pytest.mark.parametrize(("name", "rule"), [(n, rule) for n in FILES for rule in rules_of(n)])
def test_every_missing_rule_is_noticed(change, name, rule):
    change(name, rule, "")
    assert engines.disagreement(engines.INSTANCES, math.inf)
