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
        command, _, rest = step.partition("\n")
        shown, _, status = rest.partition("$ echo $?\n")
        done = run(*shlex.split(command))
        assert shows(shown, done.output), f"poql {command}\n{done.output}"
        assert done.exit_code == int(status or 0), f"poql {command}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def shows(shown, output):
    """A line of `...` stands for some lines, and within a line for some of that line. Dots alone
    show nothing, so they fit no output."""
    pattern = "".join(
        r"(?:.*\n)+?" if line.strip() == "..." else re.escape(line).replace(r"\.\.\.", ".+") + "\n"
        for line in shown.splitlines()
    )
    return bool(shown.strip(". \n") or not shown) and bool(re.fullmatch(pattern, output))


def test_dots_do_not_fit_everything():
    assert shows("a\n...\nd ...\n", "a\nb\nc\nd e\n")
    for shown, output in (("...\n", "a\n"), ("a ...\n", "a b\nc\n"), ("a\n...\n", "a\n")):
        assert not shows(shown, output)


def test_docstrings():
    modules = [each.name for each in pkgutil.walk_packages(poql.__path__, "poql.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["poql", *modules]]
    assert sum(each.failed for each in results) == 0
    assert sum(each.attempted for each in results) > 15
