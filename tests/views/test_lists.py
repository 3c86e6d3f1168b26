"""The list of variants in the terminal, in a notebook and in a report."""

import os
import pty
import re
import subprocess
import sys

import polars as pl
import pytest

import poql
from support import LOANS, loans, run

QUERY = "'CA' isP 'SRA' >= 1"


def rows(*arguments):
    return [line.strip() for line in run("query", *arguments).stdout.split("\n\n")[1].splitlines()]


@pytest.fixture
def long_log(file):
    steps = [f"step {n}" for n in range(60)]
    return file("case,activity,time\n" + "".join(f"c,{a},{n}\n" for n, a in enumerate(steps)))


def test_the_terminal_marks_and_folds(long_log):
    assert rows(LOANS, QUERY)[1] == "68  CRR → DC → (*CA* ‖ *SRA*) → DM"
    assert rows(long_log, "'step 50' isDF 'step 52' = 0") == [
        "cases  variant (→ then, ‖ in parallel, *in the query*, +n folded)",
        "1  +49 → step 49 → *step 50* → step 51 → *step 52* → step 53 → +6",
    ]
    whole = run("query", long_log, "'step 50' isC", "--no-fold").stdout
    assert re.findall(r"step (\d+)", whole.split("\n\n")[1]) == list(map(str, range(60)))
    assert max(map(len, whole.splitlines())) <= 80


@pytest.mark.parametrize("declined", ["", "1"])
def test_a_terminal_has_colour_unless_it_is_declined(declined):
    ours, theirs = pty.openpty()
    environment = os.environ | {"NO_COLOR": declined, "FORCE_COLOR": "", "TERM": "xterm"}
    command = [sys.executable, "-m", "poql", "query", LOANS, QUERY, "--top", "1"]
    subprocess.run(command, stdout=theirs, env=environment, check=True)
    shown = os.read(ours, 9999).decode()
    list(map(os.close, (ours, theirs)))
    assert re.findall(r"48;5;\d+m(\w+)", shown) == ([] if declined else ["CA", "SRA"])
    assert ("\x1b" in shown) != bool(declined)


def test_sorting_and_hiding():
    variants = loans().query(QUERY).variants
    longest = max(variants, key=lambda variant: len(variant.spans))
    shown = " ".join(rows(LOANS, QUERY, "--sort", "longest", "--top", 1, "--no-fold")[1:-1])
    assert shown.replace("*", "") == f"{longest.count}  {longest}"
    assert rows(LOANS, QUERY, "--sort", "rarest")[1].startswith("1  ")
    hidden = rows(LOANS, QUERY, "--hide", "DC", "--hide", "SRA", "--top", 1)
    assert (hidden[1], hidden[-1]) == ("68  CRR → *CA* → DM", "Hidden: 'DC', 'SRA'")


def test_a_view_in_a_notebook():
    view = loans().query(QUERY).view(top=2, hide="DC")
    html = view._repr_html_()
    assert (html.count('class="variant"'), html.count('"instance spoken"')) == (2, 4)
    assert "68  CRR → (*CA* ‖ *SRA*) → DM" in str(view)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sort": "best"}, "'commonest', 'rarest'"),
        ({"hide": ["CRS"]}, "no activity 'CRS' to hide; did"),
    ],
)
def test_a_view_that_cannot_be(options, message):
    with pytest.raises(poql.PoqlError, match=message):
        loans().query(QUERY).view(**options)


def test_a_report_names_its_log_and_explains_its_short_labels(tmp_path):
    run("query", LOANS, QUERY, "--hide", "DC", "--output", report := tmp_path / "report.html")
    html = report.read_text(encoding="utf-8")
    assert "<h1>poql report on loans.csv</h1>" in html
    assert "<title>DC</title><polygon" not in html
    frame = pl.DataFrame({"case": 1, "activity": "Approve   the invoice", "time": range(40)})
    poql.read_log(frame).query("'A' isC = 0").write(report)
    html = report.read_text(encoding="utf-8")
    assert ">App the inv</span> Approve   the invoice</li>" in html
    assert ">App the inv</text>" in html


def test_a_report_has_the_gaps_and_the_table_of_by(tmp_path):
    query, report = "'CRR' isEF 'DM' WITHIN 3d >= 1", tmp_path / "report.html"
    run("query", LOANS, query, "--by", "channel", "--group", "--output", report)
    html, result = report.read_text(encoding="utf-8"), loans().query(query)
    for row in result.by("channel").itertuples():
        assert f"<td>{row.value}</td><td>{row.cases}</td><td>{row.matches}</td>" in html
    others = len(loans().gaps("'CRR' isEF 'DM'")) - len(result)
    assert re.findall(r"matching</td><td>(\d+)", html) == [str(len(result)), str(others)]
    assert html.count('<div class="variant">') == 1
