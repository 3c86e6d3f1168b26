"""Logs in parts, in this process and on a cluster of two worker processes."""

import pickle
from datetime import datetime, timedelta
from itertools import cycle, product
from random import Random
from zoneinfo import ZoneInfo

import dask.dataframe as dd
import distributed
import pandas as pd
import polars as pl
import pytest

import poql
from poql.engine import engine
from poql.engine.solving import solver
from poql.reading.partitioned import cluster
from poql.reading.partitioned import parts as reading
from poql.traces.contents import Contents
from poql.views.wording.summary import sizes
from support import (
    CONFORMANCE,
    FIGURE_2,
    LOANS,
    SEMANTICS,
    SHARED,
    SHARED_OPTIONS,
    conformance,
    digest,
    loans,
    needs_shared,
    orders,
    run,
    scattered,
)

pytestmark = [pytest.mark.xdist_group("cluster"), pytest.mark.usefixtures("small_buckets")]
QUERIES = [FIGURE_2, "'RIP' isP 'RIT'", "'CRR' isEF ~ALL{'CRR'}", "'PI' isDF 'LTV' = 1 -> 'DM' isE"]


@pytest.fixture(params=["in this process", "on a cluster"])
def scheduler(request):
    return request.getfixturevalue("client") if "cluster" in request.param else None


@pytest.fixture
def parts(file, tmp_path):
    def write(*texts):
        for number, text in enumerate(texts):
            file(text, f"part-{number}.csv")
        return tmp_path

    return write


def test_parts_give_what_one_file_gives(folder, scheduler):
    (folder / "_SUCCESS").touch()
    log = poql.read_log(folder, scheduler=scheduler)
    assert (log.variants, log.activities) == (loans().variants, loans().activities)
    assert log.case_ids[:3] == pl.read_parquet(folder / "part-0.parquet")["case"][:3].to_list()
    for query in QUERIES:
        result, expected = log.query(query), loans().query(query)
        assert (sorted(result), result.vacuous) == (expected.case_ids, expected.vacuous)
    assert result.explain("L123") == expected.explain("L123")
    assert result.to_frame().sort_values("case_id", ignore_index=True).equals(expected.to_frame())


def in_parts(file, columns, folder, monkeypatch):
    """A public log, written as a table and scattered over parts that fill three buckets or four."""
    monkeypatch.undo()
    whole = poql.read_log(SHARED / "logs" / file, **SHARED_OPTIONS.get(file, {}))
    whole.query("ALL{} isC").write(folder / "whole.parquet")
    frame = pl.read_parquet(folder / "whole.parquet").select(columns)
    monkeypatch.setattr(reading, "EVENTS_A_BUCKET", len(frame) // 3)
    return scattered(frame, folder / "parts")


def whole_runs(names):
    return [pytest.param(name, 1, marks=pytest.mark.exhaustive) for name in names]


@needs_shared
@pytest.mark.parametrize(("name", "step"), [("purchasing", 12), *whole_runs(CONFORMANCE)])
def test_conformance_on_the_cluster(name, step, client, tmp_path, monkeypatch):
    head, lines = conformance(name)
    roles = r"^(case:)?concept:.*|.*:timestamp|start_timestamp|lifecycle:.*$"
    log = poql.read_log(in_parts(head.pop("log"), roles, tmp_path, monkeypatch), scheduler=client)
    monkeypatch.setattr(engine, "MANY_VARIANTS", 5000)
    assert sizes(log._contents) == head
    fetched = {}  # ids take a round trip, so those of the same variants are fetched once
    for line, semantics in product(lines[::step], SEMANTICS):
        result = log.query(line["query"], semantics)
        if (chosen := tuple(each.index for each in result.variants)) not in fetched:
            fetched[chosen] = digest(result.case_ids)
        assert fetched[chosen] == line[semantics], line


@needs_shared
@pytest.mark.parametrize(
    ("name", "step"), [("purchasing", 15), ("sepsis", 15), *whole_runs(["purchasing", "sepsis"])]
)
def test_conditions_on_parts(name, step, client, tmp_path, monkeypatch):
    head, lines = conformance(f"conditions/{name}.parallel")
    folder = in_parts(head["log"], pl.all(), tmp_path, monkeypatch)
    for scheduler, asked in ((None, lines[::step]), (client, lines[:: 2 * step - 1])):
        log = poql.read_log(folder, scheduler=scheduler)
        for line, semantics in zip(asked, cycle(SEMANTICS)):
            assert digest(log.query(line["query"], semantics).case_ids) == line[semantics], line


def test_attributes_of_parts_are_those_of_one_file(folder, scheduler, tmp_path):
    log, query = poql.read_log(folder, scheduler=scheduler), "CASE[amount > 9000] AND 'DM' isC"
    for name, attribute in loans().attributes.items():  # a sample of rare values may differ
        assert log.attributes[name][:-1] == attribute[:-1]
    assert log.attributes["desk"] == loans().attributes["desk"]
    result, expected = log.query(query), loans().query(query)
    assert 0 < len(expected) < 472
    pd.testing.assert_frame_equal(result.by("channel"), expected.by("channel"))
    ours, theirs = (each.gaps("'CRR' isEF 'DC'", attributes="clerk") for each in (log, loans()))
    pd.testing.assert_frame_equal(
        ours.sort_values("case_id", kind="stable", ignore_index=True), theirs
    )
    assert log._backing.case("L123") == loans()._backing.case("L123")
    result.write(tmp_path / "out.csv")
    assert poql.read_log(tmp_path / "out.csv").case_ids == result.case_ids


def test_many_variants_are_solved_on_the_workers(folder, client, monkeypatch):
    expected = [(r.case_ids, r.leaves_evaluated) for r in map(loans().query, QUERIES)]
    monkeypatch.setattr(engine, "MANY_VARIANTS", 100)
    monkeypatch.setattr(solver, "Control", None)  # this process has no clingo now
    log = poql.read_log(folder, scheduler=client)
    assert [(sorted(r), r.leaves_evaluated) for r in map(log.query, QUERIES)] == expected


def test_decisions_are_made_for_the_whole_log(parts, scheduler, monkeypatch):
    """Alone, the first part has no completion and no clear date, and case 2 knows no B."""
    monkeypatch.setattr(reading, "EVENTS_A_BUCKET", 1)
    monkeypatch.setattr(engine, "MANY_VARIANTS", 1)
    folder = parts(
        "case,activity,lifecycle,time\n1,A,start,02/01/2024\n",
        "case,activity,lifecycle,time\n1,B,end,01/02/2024\n1,A,end,13/02/2024\n",
        "time;case;activity;lifecycle\n01/01/2024;2;A;end\n01/01/2024;3;C;schedule\n",
    )
    log = poql.read_log(folder, scheduler=scheduler)
    assert orders(log) == {"1": "A ‖ B", "2": "A", "3": "(empty trace)"}
    assert (log.query("~ALL{'A'} isC").case_ids, log.report.ignored) == (["1"], {"schedule": 1})


def test_faults_name_their_part(parts, scheduler):
    folder = parts("case,activity,time\n1,A,1\n", "case,activity,time\n1,B,2\n1,C,soon\n")
    with pytest.raises(poql.LogError, match=r"part-1\.csv: line 3: cannot read the time"):
        poql.read_log(folder, scheduler=scheduler)
    with pytest.warns(poql.PoqlWarning, match=r"skipped 1 invalid row.*part-1\.csv, line 3"):
        assert orders(folder, scheduler=scheduler, skip_invalid=True) == {"1": "A → B"}
    with pytest.raises(poql.LogError, match="the parts disagree on --complete"):
        poql.read_log(parts("case,activity,end\n1,A,1\n"), scheduler=scheduler)


def test_globs_hive_folders_and_strangers(folder, tmp_path):
    pd.read_csv(LOANS).to_parquet(tmp_path / "hive", partition_cols=["activity"])
    (tmp_path / "hive" / "notes.txt").write_text("hello")
    with pytest.warns(poql.PoqlWarning, match="passed over 'notes.txt'"):
        assert poql.read_log(tmp_path / "hive").variants == loans().variants
    for pattern in ("hive/*/*.parquet", "log/part-*", "log/**"):
        assert poql.read_log(f"{tmp_path}/{pattern}").variants == loans().variants
    with pytest.raises(poql.LogError, match="has no Parquet or CSV part"):
        poql.read_log(f"{folder}/*.xes")


def test_hidden_folders_are_passed_over_unless_they_are_spelled_out(file, tmp_path):
    names = [
        "a/1.csv",
        "_day=1/2.csv",
        "_temporary/0/3.csv",
        ".old/4.csv",
        "a/_5.csv",
        "a/_x/6.csv",
    ]
    for name in names:
        (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
        file(f"case,activity,time\n{name[-5]},A,1\n", name)
    patterns = {"": "21", "**": "21", "*": "21", "**/*.csv": "21", "*/*": "21"}
    patterns |= {"_temporary/*": "3", "*/_x/*.csv": "6", ".old/*": "4", "a/_*.csv": "5"}
    for pattern, cases in patterns.items():
        assert poql.read_log(f"{tmp_path}/{pattern}").case_ids == list(cases), pattern


@pytest.mark.parametrize(
    ("kind", "mark"),
    [
        ("a Delta", "_delta_log/00000.json"),
        ("an Iceberg", "metadata/v1.metadata.json"),
        ("a Hudi", ".hoodie/hoodie.properties"),
    ],
)
def test_a_table_with_a_history_is_refused(file, tmp_path, kind, mark):
    for name in (f"lake/t/{mark}", "lake/t/data/k=1/part-0.csv"):
        (tmp_path / name).parent.mkdir(parents=True)
        file("case,activity,time\n1,A,1\n", name)
    for pattern in ("", "t", "t/data", "t/data/*/*.csv", "**/*.csv"):
        with pytest.raises(poql.LogError, match=f"lake/t is {kind} table"):
            poql.read_log(f"{tmp_path}/lake/{pattern}")


def test_empty_and_foreign_files_are_named_by_their_path(folder):
    (folder / "k=1").mkdir()
    for name in ("part-9.parquet", "notes.txt"):
        (folder / "k=1" / name).touch()
    with pytest.warns(poql.PoqlWarning) as caught:
        assert poql.read_log(folder).variants == loans().variants
    assert [str(each.message) for each in caught] == [
        f"passed over 'k=1/notes.txt' in {folder}: parts are Parquet or CSV",
        f"passed over 1 empty file in {folder}: 'k=1/part-9.parquet'",
    ]


def test_counting_and_writing_gather_no_case(folder, tmp_path, client, monkeypatch):
    source = pd.read_csv(LOANS).query("case in @loans().query(@FIGURE_2).case_ids")
    for method in ("ids", "select"):
        monkeypatch.setattr(Contents, method, None)
    for where in ([], ["--scheduler", client.scheduler.address]):
        done = run("query", folder, FIGURE_2, "--output", tmp_path / "out", *where)
        assert f"{len(loans().query(FIGURE_2))} of 500 cases match" in done.stdout
        written = pd.read_parquet(tmp_path / "out")
        assert sorted(zip(written["case"], written["desk"], strict=True)) == sorted(
            zip(source["case"], source["desk"], strict=True)
        )
        assert len(list((tmp_path / "out").iterdir())) > 1
        assert poql.read_log(tmp_path / "out").variants == loans().query(FIGURE_2).variants
    with pytest.raises(ValueError, match="No clients"):
        distributed.default_client()
    cluster._clients.pop(client.scheduler.address).close()


@pytest.mark.parametrize("query", [FIGURE_2, "'X' isC"])
def test_what_is_written_reads_back(folder, tmp_path, query):
    result = poql.read_log(folder).query(query)
    for name in ("out.xes", "out.csv", "out.parquet"):
        result.write(tmp_path / name)
        assert poql.read_log(tmp_path / name).variants == loans().query(query).variants


def test_writing_never_touches_the_input_or_a_stranger(folder, tmp_path):
    result, before = poql.read_log(folder).query(FIGURE_2), sorted(tmp_path.rglob("*"))
    for path in (folder, folder / "more", folder / "part-1.csv", tmp_path):
        with pytest.raises(poql.LogError, match="the log that is being read"):
            result.write(path)
    assert sorted(tmp_path.rglob("*")) == before
    parquet = (folder / "part-0.parquet").read_bytes()
    strangers = {"thesis.tex": b"", "part-00000.parquet": parquet, "part-00099.parquet": b"PAR1"}
    for number, (name, content) in enumerate(strangers.items()):
        result.write(mine := tmp_path / f"mine {number}")
        (mine / name).write_bytes(content)
        with pytest.raises(poql.LogError, match="not a folder of parts that poql wrote"):
            result.write(mine)
        assert (mine / name).read_bytes() == content


def test_dask_frames_in_and_out(scheduler):
    frame = pd.read_csv(LOANS).sample(frac=1, random_state=1, ignore_index=True)
    lazy = dd.from_pandas(frame, npartitions=5)
    assert poql.read_log(lazy, scheduler=scheduler).variants == loans().variants
    query = "'CRR' isDF 'DC' AND CASE[amount > 9000]"
    kept = poql.filter_log(lazy, query, scheduler=scheduler)
    assert isinstance(kept, dd.DataFrame)
    expected = frame[frame["case"].isin(loans().query(query).case_ids)]
    pd.testing.assert_frame_equal(kept.compute(), expected, check_dtype=False)


def test_a_dask_frame_whose_data_changed_is_refused(tmp_path):
    frame = pd.read_csv(LOANS)
    frame.to_parquet(path := tmp_path / "log.parquet")
    result = poql.read_log(dd.from_map(pd.read_parquet, [path])).query(FIGURE_2)
    frame.replace("DC", "DM").to_parquet(path)
    for again in (lambda: result.write(tmp_path / "out"), lambda: result.by("channel")):
        with pytest.raises(poql.LogError, match="has changed since it was read"):
            again()


def test_a_log_in_parts_is_pickled_whole_unless_dask_holds_it(folder, client):
    query = "'CRR' isDF 'DC' AND CASE[amount > 9000]"
    result = poql.read_log(folder).query(query)
    again = pickle.loads(pickle.dumps(result))
    assert again.case_ids == again.log.query(query).case_ids == result.case_ids
    with pytest.raises(poql.PoqlError, match="cannot be pickled"):
        pickle.dumps(poql.read_log(folder, scheduler=client))


def test_ties_go_by_the_rows_of_all_parts(parts, scheduler):
    header = "case,activity,start,end\n"
    folder = parts(f"{header}1,B,1,1\n2,A,1,2\n", f"{header}1,A,1,1\n2,B,2,3\n")
    found = [orders(folder, scheduler=scheduler, ties=ties) for ties in ("touching", "rows")]
    assert found == [{"1": "A ‖ B", "2": "A → B"}, {"1": "B → A", "2": "A → B"}]


NOTED = {
    "'A'[isDF 'B' SAME who] isC": ["ties", "missing"],
    "'A' isEF 'B' AFTER 2d": ["absent", "nearer", "zone"],
    "CASE[start = 2023-10-28]": ["day", "zone"],
    "'X' isDF 'Y' >= 1": ["ties"],  # one case has them, so some bucket has no part in it
}


def test_parts_give_the_notes_of_one_file(tmp_path, scheduler):
    draw, first = Random(1), datetime(2023, 10, 26, tzinfo=ZoneInfo("Europe/Rome"))

    def row(case, label, day, days):
        times = ((first + timedelta(each)).isoformat() for each in (day, day + days))
        return str(case), label, *times, draw.choice(["x", "y", "x", "y", None])

    rows = [
        row(draw.randrange(300), draw.choice("AABBC"), draw.randrange(9), draw.randrange(2))
        for _ in range(1300)
    ]
    rows += [row("rare", "X", 0, 0), row("rare", "Y", 0, 0)]
    frame = pl.DataFrame(rows, ["case", "activity", "start", "complete", "who"], orient="row")
    for number, part in enumerate(frame.iter_slices(1301)):
        part.write_csv(tmp_path / f"part-{number}.csv")
    log, whole = poql.read_log(tmp_path, scheduler=scheduler), poql.read_log(frame)
    assert len(log._contents.buckets) > 1
    for query, kinds in NOTED.items():
        notes = log.query(query).notes
        assert (notes, [note.kind for note in notes]) == (whole.query(query).notes, kinds)
    assert pickle.loads(pickle.dumps(whole)).query(query).notes == notes
