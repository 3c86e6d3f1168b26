"""Rules of one's own: on both engines, in plain clingo, and against what Python computes."""

import json
import pickle
import random
import re

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
from poql.engine.own import deriving
from poql.engine.program import batches
from random_data import any_queries, log_with_data, logs
from support import (
    LOANS,
    SEMANTICS,
    SHARED,
    WAYS,
    digest,
    loans,
    needs_shared,
    run,
    scattered,
    sequences,
    shown_matches,
)


def ids(log, query, asp, name="paper"):
    """The answer, on which the engines and plain clingo have to agree."""
    semantics = poql.Semantics(name, asp=asp)
    ways = WAYS[:2] if semantics._meaning.own.replaced else WAYS
    found = [log.query(query, semantics, **way).case_ids for way in ways]
    assert found == found[:1] * len(ways)
    assert shown_matches(poql.to_asp(query, log, semantics)) == sorted(found[0])
    return found[0]


def table(*rows, **options):
    """Rows of case, activity, time and x."""
    frame = pl.DataFrame(rows, ["case", "activity", "time", "x"], orient="row")
    return poql.read_log(frame, **options)


ALIASES = """
later(T,I,J) :- before(T,I,J).
earlier(T,I,J) :- before(T,J,I).
beside(T,I,J) :- parallel(T,I,J).
"""


@settings(max_examples=25)
@given(logs, any_queries(depth=1), st.sampled_from(SEMANTICS))
def test_an_own_operator_is_one_in_every_respect(cases, query, name):
    """These three mean the same in a scope as outside it, so they can stand in anywhere."""
    text = re.sub(r" (WITHIN|AFTER) [\w.]+", "", str(query))
    own = text
    for built_in, alias in (("isEF", "@later"), ("isEP", "@earlier"), ("isP", "@beside")):
        own = own.replace(f"{built_in} ", f"{alias} ")
    log = log_with_data(cases)
    assert ids(log, own, ALIASES, name) == log.query(text, name).case_ids


@pytest.mark.parametrize(
    ("body", "test"),
    [
        ("instance(T,I)", "activity LIKE '*'"),
        ("start(T,I)", "isS"),
        ("end(T,I)", "isE"),
        ('directly(T,I,J), label(T,J,"B")', "isDF 'B'"),
        ('directly_followed(T,I,"B")', "isDF 'B'"),
        ('eventually_followed(T,I,"B")', "isEF 'B'"),
        ('in_parallel(T,I,"B")', "isP 'B'"),
        ('directly_preceded(T,I,"B")', "isDP 'B'"),
        ('eventually_preceded(T,I,"B")', "isEP 'B'"),
        ("precedes(T,I,_)", "NOT isE"),
        ("bridged(T,I,_)", "isEF *[isEF *]"),
        ("instance(T,I), eventually_followed(T,I,A) : activity(A)", "isEF ~ALL{}"),
        ("time(T,I,S,C), C - S > 60", "duration > 1m"),
        ('number(T,I,"duration",0,V), V > 60', "duration > 1m"),
        ('text(T,I,"WHO","x")', "who = 'x'"),
        ('text(T,I,"activity","A")', "activity = 'A'"),
        ('number(T,I,"n",1,V), V >= 10', "n >= 1"),
        ('number(T,I,"age",0,1)', "age = 1"),
    ],
)
def test_the_vocabulary(body, test):
    chance = random.Random(3)

    def instance():
        start, values = chance.randrange(9), {"who": chance.choice("xy"), "n": chance.randrange(3)}
        kept = {name: value for name, value in values.items() if chance.random() < 0.8}
        return chance.choice("AB"), start, start + chance.choice([0, 0, 1, 3]), kept

    log = log_with_data([([instance() for _ in range(n % 6)], {"age": n % 2}) for n in range(40)])
    asp = f"p(T,I) :- {body}."
    differing = f"*[(@p AND NOT({test})) OR (NOT @p AND {test})] isC"
    assert ids(log, f"*[@p] isC AND NOT({differing})", asp) == log.query(f"*[{test}] isC").case_ids


def test_a_scope_limits_the_partners_and_not_the_judging():
    log = sequences("ABC", "AC", "AB")
    asp = "next(T,I,J) :- directly(T,I,J). first(T,I) :- start(T,I). big(T) :- bridged(T,_,_)."
    assert ids(log, "WITHOUT{'B'}('A' @next 'C')", asp) == ["1"]
    assert ids(log, "WITHOUT{'B'}('A' @next *)", asp) == ["1"]
    assert ids(log, "WITHOUT{'A'}(*[@first] isC)", asp) == []
    assert ids(log, "ONLY{'A'}(@big)", asp) == ["0"]


def test_numbers_are_rounded_with_halves_away_from_zero_and_missing_ones_have_no_atom():
    values = ["0.125", "-0.125", "0.1249", None, "many"]
    log = table(*((str(n), "A", 1, value) for n, value in enumerate(values)))
    for cents, expected in ((13, ["0"]), (-13, ["1"]), (12, ["2"]), ("_", ["0", "1", "2"])):
        assert ids(log, "@p", f'p(T) :- number(T,_,"x",2,{cents}).') == expected
    warned = log.query("@p", poql.Semantics(asp='p(T) :- number(T,_,"x",2,_).')).warnings
    assert ["'many'" in each for each in warned] == [True]


def test_times_count_whole_seconds_from_the_first_start():
    log = table(
        ("1", "A", 100.75, 0), ("1", "B", 103.5, 0), ("2", "A", 7.0, 0), ("2", "B", 10.0, 0)
    )
    asp = "p(T) :- time(T,_,0,0), time(T,_,2,2)."
    assert ids(log, "@p", asp) == ["1"]
    for way in WAYS[:2]:
        assert "rounds down" in log.query("@p", poql.Semantics(asp=asp), **way).warnings[0]


def test_the_value_of_a_case_is_not_that_of_one_more_instance():
    log = log_with_data([([("A", None, 0, {})], {"age": 2}), ([], {"age": 2})])
    asp = 'p(T) :- number(T,case,"age",0,V), #sum{ W,I : number(T,I,"age",0,W) } = V.'
    assert ids(log, "@p", asp) == ["0"]
    assert ids(log, "@p", 'p(T) :- text(T,case,"id","1").') == ["1"]


@pytest.mark.parametrize("way", WAYS[:2])
def test_what_would_wrap_around_is_an_error_that_names_the_case(way):
    log = table(
        ("ok", "A", 1, 5), ("big", "A", 1, 11_000_000), ("big", "B", 2**31 + 1, -11_000_000)
    )
    with pytest.raises(poql.PoqlError, match=r"(?s)case 'big'.*line 1.*smaller D"):
        log.query("@p", poql.Semantics(asp='p(T) :- number(T,_,"x",2,_).'), **way)
    assert len(log.query("@p", poql.Semantics(asp='p(T) :- number(T,_,"x",-6,11).'), **way)) == 1
    with pytest.raises(poql.PoqlError, match="case 'big' lasts longer"):
        log.query("@p", poql.Semantics(asp="p(T) :- time(T,_,_,_)."), **way)


def test_own_predicates_and_constants_never_meet_the_compilers():
    asp = """
        #const isEF = 7. #const n = isEF - 5.  #show holds/2.
        vacuous. reflexive. target("B"). role("A";"B"). case(1,2). % a comment: #include ü
        holds(T,1) :- trace(T).   match(T) :- trace(T).   span(T,0,0,9) :- trace(T).
        -rare(T) :- match(T), #count{ I : label(T,I,A), role(A) } >= n.
        satisfies(T) :- -rare(T), not label(T,_,"#include ü").
    """
    log = sequences("AB", "AC", "C")
    assert ids(log, "@satisfies AND 'A' isEF *[isE]", asp, "cortado") == ["0"]
    assert ids(log, "@match AND 'A' isEF 'B'", asp, "cortado") == ["0"]


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ("p(T) :- trace(T", "syntax error"),
        ("p(T) :- trace(T), ü.", "syntax error, unexpected ü"),
        ("p(T,X) :- trace(T).", "unsafe variables: 'X'"),
        ("p(T) :- trace(T), trace(U).", "join two traces"),
        ("p(T) :- trace(T), #count{ U : trace(U) } > 1.", "join two traces"),
        ("p(T) :- trace(T), label(_,_,_).", "join two traces"),
        ("p(I,T) :- instance(T,I).", "join two traces"),
        ("p :- trace(T).", "join two traces"),
        ("p(T) :- q(T), q(0). q(T) :- trace(T).", "join two traces"),
        ("p(0). p(T) :- trace(T).", "join two traces"),
        ("p(T) :- trace(T), T < 5.", "T is a trace"),
        ("r(1). p(T) :- trace(T), r(T).", "T is a trace"),
        ("p(T) :- trace(T), #sum{ T : trace(T) } > 1.", "T is a trace"),
        ("{ p(T) } :- trace(T).", "a choice rule"),
        ("p(T); q(T) :- trace(T).", "a disjunction"),
        (":- trace(T).", "a constraint"),
        ("not p(T) :- trace(T).", "a constraint"),
        ("#minimize{ 1,T : trace(T) }.", "optimisation"),
        (":~ trace(T). [1]", "optimisation"),
        ("#external p.", "#external"),
        ("#script (python) raise SystemExit #end.", "#script"),
        ('#include "other.lp".', "#include"),
        ("#program step(t).", "#program"),
        ("p(T) :- trace(T), @f(1) = 1.", "the call of @f"),
        ("p(T) :- trace(T), &a{ }.", "theory atom"),
        ('label(T,1,"A") :- trace(T).', "the log gives label/3"),
        ("p(T) :- text(T,_,N,_).", "has to be a constant"),
        ('p(T) :- number(T,_,"x",D,_).', "D has to be a constant"),
        ('p(T) :- text(T,_,"start",_).', "read time"),
        ("p(T) :- time(T,_,S,_), S > 3000000000.", "integers end"),
        ("p(T) :- label(T,_,'DC').", "is a variable"),
        (f"p({'+'.join('1' * 2000)}).", "nests deeper"),
        ("%* a", "not closed"),
        ('p(T) :- number(T,_,"x",_).', "did you mean 'number/5'"),
        ("#const a = a+1. p(a).", "cyclic|by itself"),
        ("p(T) :- trace(T).\x00 q.", "not text"),
    ],
)
def test_a_refusal_names_the_file_the_line_and_the_reason(rule, reason, file):
    path = file(f"% ü\nfine.\n{rule}", "mine.lp")
    done = run("query", LOANS, "@p", "--asp", path)
    assert done.exit_code == 2
    assert re.search(reason, done.stderr), done.stderr
    assert re.search(r"mine\.lp, line [34]", done.stderr) or "\x00" in rule


@pytest.mark.parametrize("way", WAYS[:2])
@pytest.mark.parametrize(
    ("asp", "how"),
    [
        ('p(T) :- label(T,_,"C"), not p(T).', "no answer set"),
        ('p(T) :- label(T,_,"C"), not q(T). q(T) :- trace(T), not p(T).', "more than one answer"),
    ],
)
def test_a_trace_has_to_have_one_answer_set(asp, how, way):
    with pytest.raises(poql.PoqlError, match=f"case '2' {how}.*line 1"):
        sequences("A", "AB", "AC", "B").query("@p", poql.Semantics(asp=asp), **way)


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("@lat", "a test, as in 'A'[@late] isC"),
        ("@late", "no rule derives late(T)"),
        ("'A' @late 'B'", "no rule derives late(T,I,J)"),
        ("@role", "read nothing about a trace"),
        ("'A' @late 'B' WITHIN 1h", "takes no window"),
        ("CASE[@late]", "does not go in CASE"),
        ("@Late", "begins with a small letter"),
    ],
)
def test_a_name_that_is_not_derived(query, said):
    with pytest.raises(poql.QueryError, match=re.escape(said)):
        loans().query(query, poql.Semantics(asp="late(T,I) :- end(T,I). role(1)."))


def test_slips_in_a_file_are_named():
    with pytest.raises(poql.QueryError, match="--asp FILE"):
        loans().query("@late")
    with pytest.raises(poql.PoqlError, match=r"(?s)no attribute 'clerc'.*asp, line 2.*clerk"):
        loans().query("@p", poql.Semantics(asp='\np(T) :- text(T,_,"clerc",_).'))
    for asp, said in (
        ("p(T) :- trace(T), not befor(T,_,_).", "did you mean 'before/3'?"),
        ('p(T) :- label(T,_,"dc").', "no activity 'dc'"),
        ("p(T) :- label(T,_,dc).", 'write "dc"'),
        ('p(T) :- text(T,_,"clerk",V), V + 1 > 2.', "(V+1) undefined"),
    ):
        for way in WAYS[:2]:
            (warning,) = loans().query("@p", poql.Semantics(asp=asp), **way).warnings
            assert said in warning


LOOSE = "precedes(T,I,J) :- time(T,I,_,C), time(T,J,S,_), S - C > 60."
NEAR = "directly(T,I,J) :- before(T,I,J), #count{ K : before(T,I,K), before(T,K,J) } <= 1."


def test_a_changed_order_holds_for_every_construct():
    log = sequences("ABC", "AB", "ABBC")  # a minute apart
    assert ids(log, "'A' isP 'B' >= 1", LOOSE) == ["0", "1", "2"]
    assert ids(log, "'C' isEP 'B' WITHIN 5m >= 1", LOOSE) == ["2"]
    assert ids(log, "WITHOUT{'A'}('C' isS)", LOOSE) == ["0"]
    assert ids(log, "'A' isDF 'C' >= 1", NEAR) == ["0"]
    assert ids(sequences("AXBC", "AXBBC"), "WITHOUT{'X'}('A' isDF 'C')", NEAR) == ["0"]
    assert ids(log, "'A' @directly 'C' >= 1", NEAR) == ["0"]
    (notice,) = log.query("'A' isC", poql.Semantics(asp=LOOSE)).warnings
    assert "precedes/3 (the text of asp, line 1)" in notice
    trace = poql.Trace("ABC", [(0, 1), (1, 2)])
    assert trace.satisfies("'A' isDF 'C'", poql.Semantics(asp=NEAR))


def test_what_cannot_honour_a_changed_order_refuses(tmp_path):
    log, changed = loans(), poql.Semantics(asp=NEAR)
    result = log.query("'CRR' isDF 'CA'", changed)
    for asked in (
        lambda: result.explain("L001"),
        lambda: log.mine("?x isDF ?y", changed),
        lambda: log.gaps("'CRR' isDF 'CA'", changed),
        lambda: log.instances("'CRR'[isDF 'CA']", changed),
        lambda: log.learn("'RIP' isC", changed),
        lambda: log.query("'A' isS", changed, engine="program", order="levels"),
    ):
        with pytest.raises(poql.PoqlError, match="line 1 redefines directly/3"):
            asked()
    assert log.check(["'CRR' isDF 'CA'"], changed)[0].cases == len(result) > 0
    assert result.by("channel")["matches"].sum() == len(result)
    result.write(tmp_path / "report.html")
    assert "own order" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_reduction_follows_a_changed_closure():
    asp = 'before(T,I,J) :- label(T,I,("A";"B")), label(T,J,"C").'
    assert ids(sequences("ABC"), "'A' isDF 'C' AND ONLY{*}('A' isDF 'C')", asp) == ["0"]


def test_a_scope_renames_only_the_predicates_about_its_trace():
    asp = """o("B"). k(start("B"), "§|"). o(T,I) :- label(T,I,A), o(A), k(start(A), "§|").
             start(T,I) :- o(T,I), trace(T), text(T,case,"id",_), time(T,I,_,_)."""
    assert ids(sequences("AB", "A"), "'B' isS AND ONLY{*}('B' isS)", asp) == ["0"]


def test_a_result_can_be_asked_again():
    result = loans().query("'CRR' isDF 'CA'", poql.Semantics(asp=NEAR))
    assert loans().query(result.query, result.semantics).case_ids == result.case_ids


def test_the_label_as_text_needs_no_log():
    assert poql.Trace(["A"]).satisfies(
        "@p", poql.Semantics(asp='p(T) :- text(T,_,"activity","A").')
    )


def test_a_changed_relation_to_labels_is_never_passed_by():
    always = "eventually_followed(T,I,B) :- instance(T,I), activity(B)."
    assert ids(sequences("AB"), "'B' isEF 'A' >= 1", always) == ["0"]
    with pytest.raises(poql.QueryError, match="only leaves between plain labels"):
        sequences("AB").query("'B'[isEF 'A'] isC", poql.Semantics(asp=always))


def test_a_cycle_is_said():
    cyclic = poql.Semantics(asp="precedes(T,I,J) :- time(T,I,_,C), time(T,J,S,_), C <= S.")
    assert "cycle" in sequences("AB").query("'A' isS", cyclic).warnings[-1]


BUSY = """
busy(T) :- trace(T), #count{ C : text(T,_,"clerk",C) } >= 4.
again(T,I) :- before(T,J,I), text(T,I,"clerk",C), text(T,J,"clerk",C).
same(T,I,J) :- before(T,I,J), text(T,I,"clerk",C), text(T,J,"clerk",C).
"""


def test_everywhere_in_the_library():
    log, own = loans(), poql.Semantics(asp=BUSY)
    result = log.query("@busy AND 'DC'[NOT @again] @same 'DC' >= 1", own)
    built_in = "'DC'[NOT isEP * SAME clerk] isEF 'DC' SAME clerk >= 1"
    assert set(result) == set(log.query(built_in)) & set(log.query("@busy", own)) != set()
    text = str(result.explain(result.case_ids[0]))
    assert "your rules derive busy(T)" in text
    assert "your rules derive @same for it and DC" in text
    assert "✗ @again" in text
    assert "do not derive @same" in str(log.query("'CRR' @same 'DM'", own).explain("L001"))
    assert pickle.loads(pickle.dumps(result)).case_ids == result.case_ids
    assert log.instances("*[@again]", own).equals(log.instances("*[isEP * SAME clerk]"))
    for pattern in ("?x @same ?y", "ONLY{?x, ?y}(@busy AND ?x[@again] @same ?y >= 1)"):
        for rule in log.mine(pattern, own, top=4):
            assert rule.cases == len(log.query(rule.query, own, engine="program"))
    assert log.check({"busy": "@busy"}, own)[0].cases == len(log.query("@busy", own))


def test_the_builder():
    leaf = poql.activity("A").where(poql.this().satisfies("p")).is_related("q", "B").same("x")
    query = leaf.at_least(1) & ~poql.case("@r")
    assert str(query) == "'A'[@p] @q 'B' SAME x >= 1 AND NOT(@r)"
    assert poql.parse(str(query)) == pickle.loads(pickle.dumps(query)) == query


def test_rules_are_solved_once_and_for_variants_if_they_can_be(monkeypatch):
    solved, solve = [], batches.Batches.solve

    def counting(self, work, chosen):
        solved.append(len(chosen))
        return solve(self, work, chosen)

    monkeypatch.setattr(deriving.Batches, "solve", counting)
    log = poql.read_log(LOANS)
    for query in ("'DC' isC", "'DC' @later 'DM'", "'DC'[@beside 'CA' OR score > 1] isC"):
        log.query(query, poql.Semantics(asp=ALIASES))
    assert solved == [len(log.variants)]


@pytest.mark.parametrize("asp", [BUSY, ALIASES + "same(T,I,J) :- later(T,I,J).", LOOSE + BUSY])
def test_parts(asp, tmp_path):
    folder = scattered(pl.read_csv(LOANS, infer_schema=False).head(900), tmp_path / "parts")
    whole = poql.read_log(pl.read_csv(LOANS, infer_schema=False).head(900))
    for query in ("'DC' @same * = 1", "'DC' @same * DIFFERENT activity = 1"):
        for way in WAYS[:2]:
            found = poql.read_log(folder).query(query, poql.Semantics(asp=asp), **way)
            assert sorted(found) == sorted(whole.query(query, poql.Semantics(asp=asp)))


def answers():
    path = SHARED / "conformance/asp/answers.jsonl"
    for line in map(json.loads, path.read_text().splitlines() if path.exists() else ()):
        marks = [] if line["log"].startswith(("repair", "purchasing")) else [pytest.mark.exhaustive]
        yield pytest.param(line, marks=marks, id=f"{line['asp']}-{line['paper'][0]}")


@needs_shared
@pytest.mark.parametrize("line", list(answers()))
def test_the_public_answers(line):
    log, asp = SHARED / "logs" / line["log"], SHARED / "conformance/asp" / line["asp"]
    printed = run("query", log, line["query"], "--asp", asp, "--format=ids", "--no-notes").stdout
    assert digest(printed.splitlines()) == line["paper"]
    if not line["log"].startswith(("rtfm", "bpic")):
        program = run("compile", line["query"], "--log", log, "--asp", asp).stdout
        assert digest(shown_matches(program)) == line["paper"]
