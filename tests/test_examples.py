"""Everything in examples/ runs, and says what it claims."""

import subprocess
import sys

import nbformat
import pandas
from nbclient import NotebookClient

import poql
from support import LOANS, ROOT, loans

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


def test_the_rule_files_give_what_pandas_gives():
    rows = pandas.read_csv(LOANS, parse_dates=["start", "complete"])
    rows["start"] = rows["start"].fillna(rows["complete"])
    pairs = rows.merge(rows, on="case", suffixes=("", "_2"))
    later = pairs[pairs["complete"] < pairs["start_2"]]

    def matches(name, query):
        return set(loans().query(query, poql.Semantics(files=[EXAMPLES / name])))

    effort = (rows["complete"] - rows["start"]).groupby(rows["case"]).sum()
    assert matches("effort.lp", "@laborious") == set(
        effort.index[effort > pandas.Timedelta(days=8)]
    )
    checks = later[(later["activity"] == "DC") & (later["activity_2"] == "DC")]
    slower = checks["complete_2"] - checks["start_2"] > 2 * (checks["complete"] - checks["start"])
    assert matches("slower.lp", "'DC' @slower 'DC' >= 1") == set(checks["case"][slower])
    for kind, some in (("desk", False), ("clerk", True)):
        away = later[later[kind] != later[f"{kind}_2"]].merge(rows, on="case", suffixes=("", "_3"))
        back = away[(away["complete_2"] < away["start_3"]) & (away[kind] == away[f"{kind}_3"])]
        assert matches("bounce.lp", f"*[@back_at_{kind}] isC") == set(back["case"])
        assert back.empty != some


def test_the_experiment_on_the_order_changes_some_answers():
    changed = [int(line.split()[1]) for line in output("change_the_order.py").splitlines()[1:]]
    assert changed[0] == 0 < changed[1] < changed[2]


def test_the_notebook():
    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": EXAMPLES}}).execute()
    shown = [cell.outputs[-1]["data"] for cell in notebook.cells if cell.cell_type == "code"]
    assert ["<svg" in data.get("text/html", "") for data in shown] == [1, 1, 1, 1, 0, 0, 1]
    assert "106 variants" in shown[0]["text/html"]
    assert shown[5]["text/plain"] == "True"
    assert "The smallest counterexample has 4 instances" in shown[6]["text/html"]
