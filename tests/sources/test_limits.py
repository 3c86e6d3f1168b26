"""Both sides of each limit. Those that take long to reach are scaled down in the ordinary run."""

import gzip
import io

import pytest

import poql
from poql.sources import file as source
from poql.sources.sheets import delimited
from poql.sources.xml import stream
from support import event, trace, workbook, xes

ROWS = [["case", "activity", "time"], ["1", "A", "1"]]
TEXT = "case,activity,time\n1,A,1\n"
GOOD = trace("1", event("A", 1))


def holds(limit, make, named):
    def read(size):
        data = make(size)
        return poql.read_log(io.BytesIO(data.encode() if isinstance(data, str) else data))

    assert "1" in read(limit).case_ids
    with pytest.raises(poql.LogError, match=f"limit of {named}"):
        read(limit + 1)


def test_title_rows():
    holds(30, lambda n: "Report; of, today\n\n" * n + TEXT, 30)
    holds(30, lambda n: workbook(notes=[["hi"]], log=[["Report"], []] * n + ROWS), 30)


def test_layers():
    def packed(layers):
        return gzip.compress(packed(layers - 1)) if layers else TEXT.encode()

    holds(3, packed, 3)


def test_expansion():
    source.check_expansion(64 * 2**20 + 400 * 1000, 1000)
    with pytest.raises(poql.LogError, match="limit of 400 times"):
        source.check_expansion(64 * 2**20 + 400 * 1000 + 1, 1000)


def test_nesting():
    holds(100, lambda n: xes(GOOD, "<a>" * (n - 1) + "</a>" * (n - 1)), 100)


def test_an_entity():
    def declared(n):
        entities = f'<!ENTITY all "{"&k;" * 99}{"y" * (n - 99_000)}"><!ENTITY k "{"x" * 1000}">'
        return f'<!DOCTYPE log [{entities}]><log note="&all;">{GOOD}</log>'

    holds(100_000, declared, "100,000 characters")


@pytest.fixture(params=[False, pytest.param(True, marks=pytest.mark.exhaustive)])
def limit(request, monkeypatch):
    def scaled(module, name, documented):
        assert getattr(module, name) == documented
        if not request.param:
            monkeypatch.setattr(stream, "_BLOCK", 16)
            monkeypatch.setattr(module, name, 2000)
        return getattr(module, name)

    return scaled


def test_tags_in_a_trace(limit, request):
    most = limit(stream, "MAX_TAGS", 5_000_000)
    for shift in range(24 if most < 10**6 else 1):  # wherever the blocks end
        holds(
            most,
            lambda n, pad=" " * shift: xes(
                GOOD, pad, f"<trace>{'<a/>' * (n - 2)}<b>{pad * 20}</b></trace>", GOOD
            ),
            f"{most:,} tags",
        )


def test_too_many_tags_are_refused_before_they_are_parsed(monkeypatch):
    met, start = [], stream.Parser._start
    monkeypatch.setattr(stream.Parser, "_start", lambda *given: met.append(start(*given)))
    with pytest.raises(poql.LogError, match="5,000,000 tags"):
        poql.read_log(io.BytesIO(xes(trace("1", "<a/>" * 5_000_000)).encode()))
    assert len(met) < 50_000


@pytest.mark.parametrize("letter", "xé")
def test_one_tag(limit, letter):
    most = limit(stream, "MAX_TOKEN_LENGTH", 16 * 2**20)
    holds(most, lambda n: xes(GOOD, f'<a b="{letter * (n - 9)}"/>'), f"{most:,} characters")


@pytest.mark.parametrize("row", ["1,{},1\n", "1,{},1\r\n", "1,{},1", '1,"\n{}",1\n'])
def test_one_line(limit, row):
    most = limit(delimited, "MAX_ROW_LENGTH", 16 * 2**20)
    rest = len(row.format("").rstrip())
    holds(most, lambda n: TEXT + row.format("x" * (n - rest)), f"{most:,} characters")
