"""Files of queries and rules: their encodings, their comments, and files of other kinds."""

import pytest

import poql
from poql.library import query_file
from poql.library.rule_files import read_rules
from support import LOANS, run

RULE = "*[activity = 'Север'] isC = 0\n"


@pytest.mark.parametrize(
    "command", [["check", LOANS], ["check", "--rules-only"], ["query", LOANS, "--queries"]]
)
def test_an_encoding_that_was_guessed_is_named(file, command):
    done = run(*command, file(b"# rules\n" + RULE.encode("cp1251"), "old.rules"))
    assert "old.rules is not UTF-8 and was read as Windows-1252" in done.stderr
    assert "'Ñåâåð' in line 2" in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_an_encoding_that_is_certain_is_not(file, encoding, recwarn):
    (rule,) = read_rules(file(RULE.encode(encoding), "new.rules")).rules
    assert (rule.query, list(recwarn)) == (poql.parse(RULE), [])


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ('{"constraints": [\n{"template": "Response"}\n]}', "MINERful's JSON"),
        ('[\n  {"rule": 1}\n]', "JSON"),
        ("'Constraint';'Template';'Activation'\n'Init(a)';'Init';'a'", "MINERful's CSV"),
        ("Response(a, b) 1.0\nAtMostOne(b) 0.9\n", "the notation Template(A, B)"),
        ('<?xml version="1.0"?>\n<model><assignment language="ConDec"/></model>', "ProM's XML"),
        ('<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"/>', "BPMN"),
        ("<pnml>\n</pnml>", "PNML"),
        ("<other>\n</other>", "XML"),
        ("<log>\n<trace/>\n</log>", "the log comes first"),
        ("case,activity,time\n1,A,2024-01-01\n", "the log comes first"),
    ],
)
def test_another_format_is_named_in_one_line(file, text, named):
    done = run("check", LOANS, file(text, "model.txt"))
    assert (done.exit_code, done.stderr.count("\n"), named in done.stderr) == (2, 1, True)


def test_a_line_is_not_parsed_again_at_each_mark(monkeypatch):
    parsed = []
    monkeypatch.setattr(query_file, "parse", lambda text: parsed.append(text) or poql.parse(text))
    (rule,) = read_rules([f"'{'#' * 1000}' isC # name {'#' * 1000}"]).rules
    assert (rule.name, len(parsed) < 15) == (f"name {'#' * 1000}", True)
