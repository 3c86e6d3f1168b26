"""The examples in the manual and in docstrings run, and print what they show."""

import doctest
import importlib
import pkgutil
import re
import shlex

import pytest

import poql
from support import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page):
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner().run(examples).failed == 0
    for step in "".join(blocks(page, "console")).split("$ poql ")[1:]:
        command, _, shown = step.partition("\n")
        output = run(*shlex.split(command)).output
        assert doctest.OutputChecker().check_output(shown, output, doctest.ELLIPSIS), output
    for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / link).exists()


def test_docstrings():
    modules = [each.name for each in pkgutil.walk_packages(poql.__path__, "poql.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["poql", *modules]]
    assert sum(each.failed for each in results) == 0
    assert sum(each.attempted for each in results) > 15
