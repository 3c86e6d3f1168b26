"""Rules against a log, and against each other."""

import io
import json
import pickle
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
from poql.library import checks
from poql.mining.rulesets import logic, proving
from poql.reasoning.decision import Decision
from random_data import any_queries, log_with_data, logs, matching_ids
from support import HOSTILE, LOANS, ROOT, SEMANTICS, loans, run, sequences

RULES = ROOT / "examples" / "loans.rules"


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """Every claim here is decidable, so a slow machine only takes longer."""
    monkeypatch.setattr(logic, "_PATIENCE", (600,))
    monkeypatch.setattr(logic, "_NAMING_SECONDS", 600)
    monkeypatch.setattr(logic, "_REDUCING_SECONDS", 600)


def test_the_measures_and_the_violations():
    checked = sequences("AB", "AB", "A", "C", "").check(
        io.StringIO("# head\n\n'A' isEF 'B' # it's #1\n'C' isC -> 'A' isC;\n'#' isC = 0 #\n")
    )
    assert [(rule.name, *rule[2:]) for rule in checked] == [
        ("it's #1", 4, 3, 0.4, 2 / 3, ["2"]),
        ("line 4", 4, 1, 0, 0, ["3"]),
        ("line 5", 5, 5, 1, 1, []),
    ]
    assert not checked.holds
    assert repr(checked).startswith("2 of 3 rules broken, by 2 of 5 cases")


def test_a_mined_rule_is_checked_with_the_same_measures():
    for pattern in ("?x isDF 'DM'", "CASE[amount > 200000] -> 'DC' isEF ?x WITHIN 2d"):
        mined = loans().mine(pattern)
        checked = loans().check(mined)
        assert [rule[2:6] for rule in checked] == [rule[2:] for rule in mined]
        assert all(rule.violations == loans().query(~rule.query).case_ids for rule in checked)


@settings(max_examples=25)
@given(logs, st.lists(any_queries(data=False), min_size=1, max_size=3), st.sampled_from(SEMANTICS))
def test_violations_are_as_the_reference_has_them(drawn, rules, semantics):
    log = log_with_data(drawn)
    for rule in log.check(rules, semantics):
        assert rule.violations == matching_ids(~rule.query, drawn, log.activities, semantics)


def test_the_command(file, tmp_path):
    done = run("check", LOANS, RULES, "--format", "json", "-o", tmp_path / "report.html")
    lines = list(map(json.loads, done.stdout.splitlines()))
    assert all(isinstance(line.pop("notes"), list) for line in lines)
    assert (done.exit_code, lines) == (1, loans().check(RULES).to_frame().to_dict("records"))
    assert " ".join(lines[0]) == "name query cases activated support confidence violations"
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(case in report for line in lines for case in line["violations"])
    done = run("check", LOANS, "-", stdin="'CRR' isS\n'CRr' isEF 'DM'")
    assert (done.exit_code, "vacuous" in done.stdout, "'CRR'" in done.stderr) == (0, True, True)


TIED = "case,activity,timestamp\n1,A,2024-01-01 08:00\n1,B,2024-01-01 08:00\n"
HANGING = "'A' isC # plain\n'A' isEF 'B' = 0 # tied\n'B' isC # last\n"


def test_a_note_stands_under_the_rule_that_it_concerns(file, tmp_path):
    asked = ["check", file(TIED, "log.csv"), file(HANGING, "some.rules")]
    done = run(*asked, "-o", tmp_path / "report.html")
    for text in (done.stdout, (tmp_path / "report.html").read_text("utf-8").split("<tbody>")[1]):
        assert text.index("tied") < text.index("--ties rows") < text.rindex("last")
    lines = list(map(json.loads, run(*asked, "--format", "json").stdout.splitlines()))
    notes = [[(note["kind"], note["cases"]) for note in line["notes"]] for line in lines]
    assert (done.exit_code, notes) == (0, [[], [("ties", 1)], []])
    assert run(*asked, "--ties", "rows").exit_code == 1


def test_notes_cost_nothing_until_they_are_asked_for(file, tmp_path, monkeypatch):
    asked, find = [], checks.notes_on_rule
    monkeypatch.setattr(checks, "notes_on_rule", lambda *given: asked.append(1) or find(*given))
    log, rules = file(TIED, "log.csv"), file(HANGING, "some.rules")
    for form in ("text", "json"):
        done = run("check", log, rules, "--no-notes", "--format", form, "-o", tmp_path / "r.html")
        assert done.exit_code == 0
    checked = poql.read_log(log).check(rules)
    assert (checked.holds, len(checked.to_frame()), len(checked[1]), asked) == (True, 3, 7, [])
    assert (checked[1].notes[0].kind, checked[1].notes[0].cases, asked) == ("ties", 1, [1])
    copy = pickle.loads(pickle.dumps(checked[1]))
    assert (copy, copy.notes) == (checked[1], checked[1].notes)


@pytest.mark.parametrize(
    ("rules", "options", "status"),
    [
        ("'A' isC", [], 0),
        (HANGING, [], 3),
        (HANGING, ["--format", "json"], 3),
        (HANGING, ["--no-notes"], 0),
        (HANGING + "'A' isC = 0", [], 1),
        ("'a' isC = 0", ["--no-notes"], 3),
        ("'A' isC # é".encode("cp1252"), [], 3),
        ("Existence[A]", [], 3),
        ("Existence[A]", ["--ties", "rows"], 0),
    ],
)
def test_strict(file, rules, options, status):
    done = run("check", file(TIED, "log.csv"), file(rules, "some.rules"), "--strict", *options)
    assert done.exit_code == status


@pytest.mark.parametrize(
    ("rules", "options", "message"),
    [
        ("'A' isC\n'A' is\n\n?x isC", [], "line 4: ?x is an open label"),
        ("'é' isC\n".encode() + b"'\xff' isC", [], "save it as UTF-8"),
        ("# nothing", [], "holds no rule"),
        ("'A' isC\n*[colour = 1] isC", [], "line 2: "),
        ("'A' isC", ["-o", "report.csv"], "ends in .html"),
        ("'A' isC", ["--rules-only"], "RULES alone"),
        ("'A' isC", ["--timeout", "1"], "with --rules-only"),
    ],
)
def test_bad_input(file, rules, options, message):
    done = run("check", LOANS, file(rules, "some.rules"), *options)
    assert (done.exit_code, done.stdout, message in done.stderr) == (2, "", True)


def test_names_and_labels_are_shown_harmlessly(tmp_path):
    labels = [label for label in HOSTILE if "\x1b" not in label]
    checked = sequences(labels).check(
        {name: ~poql.activity(name).is_contained() for name in HOSTILE}
    )
    checked.write(tmp_path / "report.html")
    review = poql.review_rules(dict.fromkeys(HOSTILE, "'A' isC"))
    pages = [(tmp_path / "report.html").read_text("utf-8"), checked._html(), review._html()]
    assert not any("<img" in page for page in pages)
    assert "\x1b" not in repr(checked) + repr(review)


def test_the_conflict_is_a_smallest_and_not_just_a_minimal_one():
    rules = [
        "'A' isC",
        "'A' isEF 'B'",
        "'B' isEF 'C'",
        "'D' isS",
        "'C' isC = 0",
        "'C' isEP 'A' >= 1",
    ]
    for order in (rules, rules[::-1]):
        review = poql.review_rules(dict(zip(order, order, strict=True)))
        assert (review.consistent, set(review.conflict)) == (False, set(rules[4:]))
    review = poql.review_rules(rules[:5])
    assert review.conflict == ["line 1", "line 2", "line 3", "line 5"]
    assert all(poql.review_rules(some).consistent for some in combinations(rules[1:5], 3))


def test_rules_that_only_the_empty_trace_satisfies():
    review = poql.review_rules(["'A' isS -> 'B' isE", "* isEF 'A'"])
    assert (review.consistent, review.conflict, len(review.trace)) == (True, ["line 2"], 0)
    assert "no trace but the empty one" in repr(review)


def test_the_redundant_rules_can_all_go(file):
    rules = "'A' isEF 'C'\n'A' isDF 'B'\n'B' isEF 'C'\n'B' isEF 'C'\n*[hour(start) < 9] isC"
    done = run("check", "--rules-only", file(rules, "some.rules"), "--format", "json")
    found = json.loads(done.stdout)
    assert (done.exit_code, found["consistent"], found["left_out"]) == (0, True, ["line 5"])
    assert [(rule["finding"], rule["implied_by"]) for rule in found["rules"][:4]] == [
        ("redundant", ["line 2", "line 3"]),
        ("needed", []),
        ("needed", []),
        ("redundant", ["line 3"]),
    ]


def test_a_long_chain_of_premises_is_found():
    chain = [f"'{one}' isEF '{other}'" for one, other in ("AB", "BC", "CD", "DE", "AE")]
    assert poql.review_rules(chain).redundant == ["line 5"]


def test_a_model_speaks_of_sequences(file):
    assert poql.review_rules(["'a' isS", "'b' isS"]).consistent
    done = run("check", "--rules-only", file("Init[a]\nEnd[c]\nInit[b]", "model.decl"))
    assert (done.exit_code, "End[c]" in done.stdout) == (1, False)
    assert done.stdout.startswith("proved: no sequence satisfies the 3 rules\n")
    assert poql.review_rules(["Init[a]", "Init[b]"]).assumes == ["traces are sequences"]
    review = poql.review_rules(["Init[a]", "Absence[a]"])
    assert (review.assumes, "proved: no trace satisfies" in repr(review)) == ([], True)


def test_a_redundancy_says_what_it_assumes():
    review = poql.review_rules(
        ["Init[a]", "Not Precedence[b, a]", "Absence2[a]", "Precedence[a, c]"]
    )
    assumed = dict(review.to_frame()[["name", "assumes"]].values)
    assert assumed["Precedence[a, c]"] == review.assumes == ["traces are sequences"]
    assert (assumed["Not Precedence[b, a]"], len(review.redundant)) == ([], 2)
    assert "2 rules are redundant, if traces are sequences" in repr(review)


def test_a_proof_with_a_complement_names_the_activities_that_it_assumes(file):
    rules = ["~ALL{'Skip'} isC", "'Cancel' isC = 0"]
    assert sequences("AB").check(rules).holds
    asked = ["check", "--rules-only", file("\n".join(rules), "some.rules")]
    (assumed,) = json.loads(run(*asked, "--format", "json").stdout)["assumes"]
    assert assumed.startswith("the log has the activity 'Cancel'")
    assert run(*asked).stdout.startswith(f"proved: no trace satisfies the 2 rules, if {assumed}\n")


def test_nothing_is_dropped_on_an_assumption_that_the_log_breaks():
    # In a log with the activity C, what follows the arrow always holds.
    pattern = "?x isS -> NOT(~ALL{'Skip'} isC AND 'C' isC = 0)"
    assert len(sequences("AB", "C").mine(pattern, reduce=True)) == 0
    with pytest.warns(poql.PoqlWarning, match="a proof that holds for this log"):
        kept = sequences("AB", "BA").mine(pattern, reduce=True)
    assert [rule.cases for rule in kept] == [1, 1]


def test_alternation_and_counts_contradict_each_other():
    model = ["Alternate Response[A, B]", "Existence3[A]", "Absence3[B]"]
    review = poql.review_rules(model, timeout=None)
    assert (review.consistent, review.conflict) == (False, model)


def test_time_and_data_are_reviewed_too():
    review = poql.review_rules(
        {
            "soon": "'A' isEF 'B' WITHIN 1h",
            "in time": "'A' isEF 'B' WITHIN 2h",
            "large": "'A'[amount > 10] isC",
            "some": "'A'[amount > 5] isC",
        }
    )
    assert (review.redundant, review.left_out, review.undecided) == (["in time", "some"], [], [])
    assert "amount = " in repr(review)
    model = ["Existence[a] |A.x > 10", "Response[a, b] |A.x > 5 | |0,1,h", "Init[c]", "Absence[b]"]
    assert poql.review_rules(model).conflict == [*model[:2], model[3]]


def test_a_pattern_with_time_is_reduced():
    found = sequences("ABC").mine("ANY{?x, ?y} isEF 'C' WITHIN 1h >= 1", reduce=True)
    assert [set(rule.labels.values()) for rule in found] == [{*"AB"}, {*"AC"}, {*"BC"}]


@pytest.mark.parametrize(
    ("model", "redundant"),
    [
        (["Alternate Response[a, b]", "Response[a, b]"], ["Response[a, b]"]),
        (["Alternate Precedence[a, b]", "Chain Precedence[a, b]"], ["Alternate Precedence[a, b]"]),
        (
            ["Response[a, b]", "Absence2[a]", "Alternate Response[a, b]"],
            ["Alternate Response[a, b]"],
        ),
        (["Chain Response[a, b]", "Alternate Precedence[a, b]", "Existence2[b]"], []),
    ],
)
def test_alternating_templates(model, redundant):
    assert poql.review_rules(model).redundant == redundant


def test_a_proof_is_found_from_few_premises_if_all_at_once_are_too_slow(monkeypatch):
    follows = proving.follows
    monkeypatch.setattr(
        proving, "follows", lambda *given: Decision(0) if len(given[0]) > 2 else follows(*given)
    )
    review = poql.review_rules(["'C' isS", "'A' isC", "'D' isE", "'A' isC = 0"])
    assert (review.consistent, review.conflict) == (False, ["line 2", "line 4"])


def test_it_says_proved_only_with_a_proof(monkeypatch, file):
    monkeypatch.setattr(proving, "follows", lambda *_: Decision(12))
    done = run("check", "--rules-only", file("'A' isC\n'A' isC = 0\n'A' isS", "some.rules"))
    assert (done.exit_code, "proved" in done.stdout, done.stdout[:9]) == (3, False, "undecided")
