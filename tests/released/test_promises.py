"""Each folder here is a release: its interface, and files that it wrote with what they held."""

import json
import shutil
from pathlib import Path

import pytest
from released.interface import interface

import poql
from support import loans, orders

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.txt"))


def lines(path):
    return path.read_text(encoding="utf-8").splitlines()


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


def test_the_interface_has_only_grown(release):
    assert sorted(set(lines(release / "interface.txt")).difference(interface())) == []


def test_stored_logs_open_whole(release):
    for line in map(json.loads, lines(release / "logs.jsonl")):
        log = poql.read_log(release / line["file"], **line.get("options", {}))
        assert (orders(log), log.report.events) == (line["orders"], line["events"]), line["file"]
        for query, cases in line.get("matches", {}).items():
            assert log.query(query).case_ids == cases, (line["file"], query)


def test_a_stored_folder_of_parts_can_be_replaced(release, tmp_path):
    folder = shutil.copytree(release / "parts", tmp_path / "parts")
    poql.read_log(release / "parts").query("'A' isS").write(folder)
    assert poql.read_log(folder).case_ids == ["007"]


def test_stored_queries_keep_their_text_and_their_cases(release):
    for line in map(json.loads, lines(release / "queries.jsonl")):
        counts = [len(loans().query(line["query"], name)) for name in ("paper", "cortado")]
        assert (str(poql.parse(line["query"])), counts) == (line["printed"], line["cases"])


SECOND = Path(__file__).parent / "6202fe7"  # the first release with patterns and rules


def test_stored_patterns_keep_their_fillings():
    for line in map(json.loads, lines(SECOND / "patterns.jsonl")):
        mined = loans().mine(line["pattern"], top=3)
        assert [[str(rule.query), rule.cases] for rule in mined] == line["best"]


def test_stored_rule_files_and_models_keep_their_rules_and_their_violations():
    for line in map(json.loads, lines(SECOND / "rules.jsonl")):
        checked = loans().check(SECOND / line["file"])
        assert [[rule.name, len(rule.violations)] for rule in checked] == line["violations"]
