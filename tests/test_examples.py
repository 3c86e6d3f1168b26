"""Everything in examples/ runs, and says what it claims."""

import subprocess
import sys

import nbformat
from nbclient import NotebookClient

from support import ROOT

EXAMPLES = ROOT / "examples"


def output(script):
    return subprocess.check_output([sys.executable, EXAMPLES / script], encoding="utf-8")


def test_the_example_log_is_what_its_script_makes():
    assert output("make_loans.py") == (EXAMPLES / "loans.csv").read_text()


def test_incremental_discovery_grows_to_fit_the_log():
    steps = [line.split() for line in output("incremental_discovery.py").splitlines()[-4:]]
    for column in (1, 2, 3):
        values = [float(step[column]) for step in steps]
        assert values == sorted(set(values))
    assert steps[-1][3] == "1.000"


def test_the_verification_example():
    lines = output("verify_semantics.py").splitlines()
    assert [number for number, line in enumerate(lines) if "proved" in line] == [4]
    assert sum("has 4 instances" in line for line in lines) == 5


def test_the_notebook():
    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": EXAMPLES}}).execute()
    shown = [cell.outputs[-1]["data"] for cell in notebook.cells if cell.cell_type == "code"]
    assert ["<svg" in data.get("text/html", "") for data in shown] == [1, 1, 1, 1, 0, 0, 1]
    assert "106 variants" in shown[0]["text/html"]
    assert shown[5]["text/plain"] == "True"
    assert "The smallest counterexample has 4 instances" in shown[6]["text/html"]
