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
        log = poql.read_log(release / line["file"])
        assert (orders(log), log.report.events) == (line["orders"], line["events"]), line["file"]


def test_a_stored_folder_of_parts_can_be_replaced(release, tmp_path):
    folder = shutil.copytree(release / "parts", tmp_path / "parts")
    poql.read_log(release / "parts").query("'A' isS").write(folder)
    assert poql.read_log(folder).case_ids == ["007"]


def test_stored_queries_keep_their_text_and_their_cases(release):
    for line in map(json.loads, lines(release / "queries.jsonl")):
        counts = [len(loans().query(line["query"], name)) for name in ("paper", "cortado")]
        assert (str(poql.parse(line["query"])), counts) == (line["printed"], line["cases"])
