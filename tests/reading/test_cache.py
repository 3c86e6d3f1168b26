import os
import subprocess
import sys

import pytest

import poql
from poql.reading import cache, whole
from support import FIGURE_2, LOANS, loans, orders, run

TEXT = "case,activity,lifecycle,time\n1,A,complete,1\n1,B,complete,2\n1,B,schedule,2\n"


@pytest.fixture
def reads(monkeypatch):
    """One entry for each time that a log is really read."""
    calls, load = [], whole.load
    monkeypatch.setattr(whole, "load", lambda *given: calls.append(1) or load(*given))
    return calls


def entries(own_cache):
    return sorted((own_cache / "poql").iterdir())


def test_a_cached_log_is_the_same_log(reads, tmp_path):
    first, second = (poql.read_log(LOANS, cache=True) for _ in range(2))
    assert len(reads) == 1
    assert (orders(second), second.report) == (orders(first), first.report)
    assert second.query(FIGURE_2).explain("L007") == first.query(FIGURE_2).explain("L007")
    second.query(FIGURE_2).write(tmp_path / "out.csv")
    assert poql.read_log(tmp_path / "out.csv").case_ids == first.query(FIGURE_2).case_ids


def test_the_command_caches_and_repeats_its_notices(file, reads, own_cache):
    path = file(TEXT)
    assert run("info", path, "--no-cache").exit_code == 0
    assert list(own_cache.iterdir()) == []
    first, second, bypassing = run("info", path), run("info", path), run("info", path, "--no-cache")
    assert first.output == second.output == bypassing.output
    assert ("made no instance" in second.stderr, len(reads)) == (True, 3)


def test_the_key_is_content_options_and_version(file, reads, monkeypatch):
    poql.read_log(path := file(TEXT), cache=True)
    poql.read_log(file(TEXT, "copy.csv"), cache=True, timezone=None)
    assert len(reads) == 1
    before = path.stat()
    file(TEXT.replace("complete,1", "complete,3"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert orders(path, cache=True) == {"1": "B → A"}
    assert orders(path, cache=True, lifecycle="") == {"1": "(B ‖ B) → A"}
    monkeypatch.setattr(cache, "VERSION", "later")
    poql.read_log(path, cache=True)
    assert len(reads) == 4


def test_the_key_covers_the_rules(file, reads, monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "files", lambda package: tmp_path)
    for rule in ("a.", "b."):
        file(rule, "order.lp")
        poql.read_log(file(TEXT), cache=True)
    assert len(reads) == 2


@pytest.mark.parametrize("damage", ["emptied", "truncated", "flipped", "swapped"])
def test_a_damaged_entry_is_rebuilt(file, reads, own_cache, damage):
    poql.read_log(path := file(TEXT), cache=True)
    (entry,) = entries(own_cache)
    poql.read_log(LOANS, cache=True)
    (other,) = set(entries(own_cache)) - {entry}
    good = entry.read_bytes()
    flipped = good.replace(b'"A"', b'"Z"')
    entry.write_bytes(
        {"truncated": good[:-99], "flipped": flipped, "swapped": other.read_bytes()}.get(
            damage, b""
        )
    )
    assert orders(path, cache=True) == orders(path, cache=True) == {"1": "A → B"}
    assert len(reads) == 3


def test_a_directory_that_cannot_be_written(file, monkeypatch):
    # Permissions would not stop root; a file in the directory's place stops everyone.
    monkeypatch.setenv("XDG_CACHE_HOME", str(file("", "not-a-directory")))
    assert orders(file(TEXT), cache=True) == {"1": "A → B"}


def test_the_least_recently_used_entry_goes_first(file, reads, own_cache, monkeypatch):
    paths = [file(TEXT.replace("A", label), f"{label}.csv") for label in "XYZ"]
    for path in paths[:2]:
        poql.read_log(path, cache=True)
    for entry in entries(own_cache):
        os.utime(entry, (0, 0))
    monkeypatch.setattr(cache, "MAX_BYTES", 2.5 * entry.stat().st_size)
    for path in (paths[0], paths[2], paths[0]):
        poql.read_log(path, cache=True)
    assert (len(entries(own_cache)), len(reads)) == (2, 3)


def test_processes_share_the_cache_and_a_hit_needs_no_polars(own_cache):
    script = f"import poql, sys; log = poql.read_log({LOANS!r}, cache=True)"
    script += "; print(len(log), 'polars' in sys.modules)"
    racing = [
        subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) for _ in range(3)
    ]
    assert {int(each.communicate()[0].split()[0]) for each in racing} == {len(loans())}
    assert len(entries(own_cache)) == 1
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"500", b"False"]
