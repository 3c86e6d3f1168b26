"""Each template equals its definition on all short sequences, and on random ones with data."""

import random
import re
from itertools import product

import pytest

import poql
from poql.library.rule_files import read_rules
from poql.mining.declare.templates import COUNTED, TEMPLATES, UNARY, WITHOUT_TARGET
from random_data import log_with_data
from support import LOANS, log_of, run, sequences

WORDS = ["".join(word) for size in range(6) for word in product("abc", repeat=size)]


def constraint(line):
    return read_rules([line]).rules[0].query


def defined(template, events, a, b, n=1, active=lambda e: True, pair=lambda e, t: True):
    """The template by its definition. An event is a mapping, with its label under "label"."""
    size = len(events)

    def picked(label):
        return [i for i, e in enumerate(events) if e["label"] == label and active(e)]

    def until(places, stops):
        for j in places:
            yield j
            if j in stops:
                return

    def answered(where, starts, other, related=pair):
        reach = {
            "Responded Existence": lambda i: range(size),
            "Response": lambda i: range(i + 1, size),
            "Precedence": lambda i: range(i),
            "Chain Response": lambda i: range(i + 1, size)[:1],
            "Chain Precedence": lambda i: range(i)[-1:],
            "Alternate Response": lambda i: until(range(i + 1, size), starts),
            "Alternate Precedence": lambda i: until(range(i)[::-1], starts),
        }[where]
        return [
            any(events[j]["label"] == other and related(events[i], events[j]) for j in reach(i))
            for i in starts
        ]

    simple = {
        "Existence": len(picked(a)) >= n,
        "At Least": len(picked(a)) >= n,
        "At Most": len(picked(a)) <= n,
        "Absence": len(picked(a)) < n,
        "Exactly": len(picked(a)) == n,
        "Init": 0 in picked(a),
        "End": size - 1 in picked(a),
        "Choice": bool(picked(a) or picked(b)),
        "Exclusive Choice": bool(picked(a)) != bool(picked(b)),
    }
    if template in simple:
        return simple[template]
    name = template.removeprefix("Not ")
    first = name.replace("Succession", "Response").replace("Co-", "Responded ")
    found = answered(first, *((picked(b), a) if "Precedence" in name else (picked(a), b)))
    if name != template:
        return not any(found)
    if first != name:
        is_target = getattr(pair, "target", lambda t: True)
        targets = [i for i, e in enumerate(events) if e["label"] == b and is_target(e)]
        second = name.replace("Succession", "Precedence").replace("Co-", "Responded ")
        found += answered(second, targets, a, lambda t, e: active(e) and pair(e, t))
    return all(found)


def written(template, a, b, behind=""):
    return f"{template}[{a if template.rstrip('0123') in UNARY else f'{a}, {b}'}]{behind}"


def test_each_template_on_all_short_sequences():
    log = sequences(*WORDS)
    counted = [(name, n) for name in COUNTED for n in (1, 2, 3)]
    for (template, n), b in product([*product(TEMPLATES, [""]), *counted], "ba"):
        (rule,) = log.check([written(f"{template}{n}", "a", b, " | | |")])
        events = ([{"label": label} for label in word] for word in WORDS)
        broken = [str(i) for i, e in enumerate(events) if not defined(template, e, "a", b, n or 1)]
        assert rule.violations == broken, rule.name


def differ(e, t):
    return "who" in e and "who" in t and e["who"] != t["who"]


def same(e, t):
    return "who" in e and e["who"] == t.get("who")


def anything(*events):
    return True


ACTIVATIONS = {
    "": anything,
    "A.n > 0 and A.who not in (y)": lambda e: e["n"] and e.get("who") == "x",
}
CORRELATIONS = {  # each with the instances that can be a target at all
    "": (anything, anything),
    "T.who is not x": (lambda e, t: t.get("who") == "y", lambda t: t.get("who") == "y"),
    "same who": (same, anything),
    "A.who != T.who and T.n<2": (lambda e, t: differ(e, t) and t["n"] < 2, lambda t: t["n"] < 2),
    "(A.n = 2 and T.n is 0) or different who": (
        lambda e, t: (e["n"], t["n"]) == (2, 0) or differ(e, t),
        anything,
    ),
}
TIMES = {"": (0, 99), "0,2,m": (0, 2), "120,240,s": (2, 4)}


@pytest.mark.parametrize("step", [7, pytest.param(1, marks=pytest.mark.exhaustive)])
def test_each_template_with_conditions(step):
    rng, cases = random.Random(1), []
    for _ in range(250):
        minutes = sorted(rng.choices(range(8), k=rng.randint(0, 6)))
        whos = [rng.choice([{"who": "x"}, {"who": "y"}] * 3 + [{}]) for _ in minutes]
        cases.append(
            [
                {"label": rng.choice("aabbbc"), "at": at, "n": rng.randint(0, 2), **who}
                for at, who in zip(minutes, whos, strict=True)
            ]
        )
    drawn = [([(e["label"], None, e["at"], e) for e in case], {}) for case in cases]
    log, refused = log_with_data(drawn, ties="rows", activity="concept:name"), set()
    combined = list(product(TEMPLATES, "ba", ACTIVATIONS, CORRELATIONS, TIMES))
    for template, b, act, corr, time in combined[::step]:
        if (corr and template in WITHOUT_TARGET) or (b == "a" and not act):
            continue
        try:
            query = constraint(written(template, "a", b, f" |{act} |{corr} |{time}"))
        except poql.QueryError:
            refused.add((template.split()[0], corr))
            continue
        (least, most), (correlated, target) = TIMES[time], CORRELATIONS[corr]

        def pair(e, t, least=least, most=most, correlated=correlated):
            return correlated(e, t) and least <= abs(e["at"] - t["at"]) <= most

        pair.target, matching = target, []
        for number, case in enumerate(cases):

            def active(e, case=case, least=least, most=most, act=act, template=template):
                in_time = template not in WITHOUT_TARGET or least <= e["at"] - case[0]["at"] <= most
                return in_time and ACTIVATIONS[act](e)

            matching += [str(number)] * defined(template, case, "a", b, 1, active, pair)
        assert log.query(query).case_ids == matching, (template, b, act, corr, time)
    assert refused == {("Alternate", corr) for corr in list(CORRELATIONS)[2:]}


@pytest.mark.parametrize(
    ("line", "query"),
    [
        ("alternate-response [a, b]", "ONLY{'a', 'b'}('a' isDF 'b')"),
        ("NotCoExistence[it's, b [2]] | | |", "'it''s' isC -> 'b [2]' isC = 0"),
        ("Absence2[a] | A.price>50||", "'a'[price > 50] isC < 2"),
        ("Response[a, b] |A.org:group is ? |", "'a'[org:group = '?'] isEF 'b'"),
        ("Response[a, b] ||B.x is 'p and q'", "'a' isEF 'b'[x = 'p and q']"),
        (
            "Response[a, b] ||T.x is Order form OR T.y is 007",
            "'a' isEF 'b'[x = 'Order form' OR y = '007']",
        ),
        (
            "Response[a, b] ||T.loan goal in (a b, 5, true)",
            "'a' isEF 'b'[`loan goal` IN {'a b', 5, TRUE}]",
        ),
        ("Response[a, b] |not (A.duration <= 1.5)", "'a'[NOT(`duration` <= 1.5)] isEF 'b'"),
        ("Precedence[a, b] |A.x is north |T.x is A.x", "'b'[x = 'north'] isEP 'a' SAME x"),
        ("Precedence[a, b] | |a.clerk != t.clerk |", "'b' isEP 'a' DIFFERENT clerk"),
        ("Init[a] |A.who is u1 && A.x > 100", "'a'[who = 'u1' AND x > 100] isS"),
        ("Init[a] |A.who is u1&&A.x≥1", "'a'[who = 'u1' AND x >= 1] isS"),
        ("Init[a] |A.x = 2.0E7 or A.x in (1e3, +5)", "'a'[x = 2.0E7 OR x IN {1e3, +5}] isS"),
        ("Init[a] |A.x is 2024-01-15", "'a'[x = 2024-01-15] isS"),
        ("Init[a] |A.x is “Gold” or A.x is 'a|b'", "'a'[x = 'Gold' OR x = 'a|b'] isS"),
        ("Init[a] |A.Amount (EUR) > 5", "'a'[`Amount (EUR)` > 5] isS"),
        ("Init[a] |(A.time in queue is in progress)", "'a'[`time in queue` = 'in progress'] isS"),
        ("Init[a] |A.x not in(R and D,)", "'a'[x LIKE '*' AND NOT(x IN {'R and D'})] isS"),
        ("AtMost1[a]", "'a' isC <= 1"),
        ("AtMostOne[a]", "'a' isC <= 1"),
        ("AtLeast2[a]", "'a' isC >= 2"),
        ("Participation[a]", "'a' isC >= 1"),
    ],
)
def test_how_models_are_written(line, query):
    assert str(constraint(line)) == query


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("Respons[a, b]", "no template 'Respons'; did you mean 'Response'"),
        ("Response(a, b) |A.org:group is x", "cannot read"),
        ("Rule 1: Response[a, b]", "cannot read"),
        ("'a' isC  # note: a query", "cannot read"),
        ("Response(a, b): 1.0", "cannot read"),
        ("Response[a, b]: 1.0", "cannot read"),
        ("Response: a, b", "cannot read"),
        ("Chain Response a b: true", "cannot read"),
        ("Follows(a, b): 1.0", "cannot read"),
        ("Rule 1: Follows[a, b]", "cannot read"),
        ("activity bResponse[a, b] | |", "cannot read"),
        ("bind a: x Init[a]", "cannot read"),
        ("Init[a] End[b]", "cannot read"),
        ("Participation2[a]", "takes no number"),
        ("Init[a] |A.x => 100", "at '> 100'"),
        ("Init[a] |A.x =< 100", "at '< 100'"),
        ("Init[a] |A.x is > 100", "at '> 100'"),
        ("Init[a] |A.x is u1 & A.y > 1", "at 'A.y > 1'"),
        ("Init[a] |A.x is u1 xor A.y is u2", "at 'A.y is u2'"),
        ("Init[a] |A.x is u1, a.y is u2", "at 'a.y is u2'"),
        ("Init[a] |A.x is u1 || A.y is u2", "third field is a time"),
        ("Init[a] |A.x is 'u1", "cannot read the condition"),
        ("Init[a] |A.desk = 2 * y", "a calculation or a list"),
        ("Init[a] |A.desk = y - z", "a calculation or a list"),
        ("Init[a] |A.desk is Gold, Basic", "a calculation or a list"),
        ("Init[a] |A.desk in (Gold; Basic)", "a calculation or a list"),
        ("Init[a] |A.amount is greater than 100", "amount holds numbers"),
        ("Init[a] |A.amount = a.limit", "amount holds numbers"),
        ("Init[a] |A.amount not in (5, large)", "amount holds numbers"),
        ("Init[a] |A.x = 1,000", "not a number"),
        ("Init[a] |A.x = 2 * 50", "not a number"),
        ("Init[a] |A.x in (1..5)", "not a number"),
        ("Init[a] |A.x + 1 > 5", "at '+ 1 > 5'"),
        ("Init[a] |" + "(" * 500 + "A.x > 5" + ")" * 500, "nests deeper"),
        ("Init[a] |" + "not " * 5000 + "A.x > 5", "deeper"),
        ("Response[a, b] ||T.x = 1 * A.x", "at 'A.x'"),
        ("Response[a, b] ||T.x = 2*A.x", "at 'A.x'"),
        ("Response[a, b] ||T.x = a.x*2", "no query compares"),
        ("Response[a, b] ||t.x = a.y", "no query compares"),
        ("Response[a, b] ||T.x in (A.x, 1)", "a list holds values"),
        ("Response[a, b] ||T.x is u1 same y", "at 'same y'"),
        ("Response[a, b] |0,5,d", "time comes behind"),
        ("Response[a]", "two activities"),
        ("Response[{a, b}, c]", "two activities"),
        ("Absence[a, b]", "one activity"),
        ("Response2[a, b]", "takes no number"),
        ("Response[a, b] |T.x > 1", "activation alone"),
        ("Response[a, b] ||T.x > A.x", "no query compares"),
        ("Response[a, b] ||T.x is A.y", "no query compares"),
        ("Response[a, b] ||T.x > 1 + 2", "not a number"),
        ("Response[a, b] ||T.x is 1 and big", "at 'big'"),
        ("Response[a, b] ||(T.x is 1", "to its end"),
        ("Response[a, b] ||not same x", "`not` goes before"),
        ("Response[a, b] |||0,5,y", "cannot read the time"),
        ("Response[a, b] |||5,1,d", "window is empty"),
        ("Response[a, b] |||0,5,d|T.x is 1", "more than three"),
        ("Choice[a, b] ||T.x is 1", "no target"),
        ("Alternate Response[a, b] ||same x", "no query says this"),
        ("Response[a, b] |A.colour is red", "colour"),
    ],
)
def test_what_cannot_be_translated_is_refused_with_its_line(file, line, message):
    model = file(f"activity a\nbind a: x\nx: integer between 0 and 9\nInit[a]\n{line}\n", "m.decl")
    done = run("check", LOANS, model)
    assert (done.exit_code, done.stdout) == (2, "")
    assert re.search(f"m.decl, line 5: .*{re.escape(message)}", done.stderr)


@pytest.mark.parametrize(
    "value",
    ["R & D", "O'Brien", "Acme B.V.", "t.jones", "18-25", "N/A", "Check in", "Oregon", "Yes!"],
)
def test_text_needs_no_quotes(value):
    assert constraint(f"Init[a] |A.x is {value} |") == constraint(f'Init[a] |A.x is "{value}" |')


@pytest.mark.parametrize("bound", [True, False])
@pytest.mark.parametrize(
    ("attribute", "values"),
    [
        ("tier", "Gold [new], Basic"),
        ("PO #", "integer between 1 and 9"),
        ("Size [cm]", "float between -1.5 and 9  # measured"),
        ("owner's desk", "O'Brien, #2"),
        ("org:group, org:role", "A, B"),
        ("response time", "short, long"),
    ],
)
def test_declarations_constrain_nothing(attribute, values, bound):
    binding = f"bind a: {attribute}" if bound else ""
    model = ["activity a", f"{attribute}: {values}", binding, "Init[a]"]
    assert [rule.name for rule in read_rules(model).rules] == ["Init[a]"]


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("Absence[a A] |A.x > 1", "Absence[a] |A.x > 1"),
        ("Absence[a B] |B.x > 1", "Absence[a] |A.x > 1"),
        ("Response[a A, b B] |A.x > 1 |B.x > 2", "Response[a, b] |A.x > 1 |T.x > 2"),
        ("Precedence[a A, b B] |B.x > 1 |A.x > 2", "Precedence[a, b] |A.x > 1 |T.x > 2"),
    ],
)
def test_an_alias_names_its_activity(line, meant):
    with pytest.warns(poql.PoqlWarning, match="was read as the activity"):
        (rule,) = read_rules(["activity a", "activity b", line]).rules
    assert rule.query == constraint(meant)


def test_a_value_of_the_log_may_look_like_a_list(file):
    log = poql.read_log(file('case,activity,time,x\n1,a,1,"Smith, J."\n2,a,1,Lee\n'))
    assert log.check(["Absence[a] |A.x is Smith, J."])[0].violations == ["1"]


def test_a_declared_value_may_hold_signs():
    (rule,) = read_rules(["Init[a] |A.x is Send - fine", "x: Send - fine, other"]).rules
    assert str(rule.query) == "'a'[x = 'Send - fine'] isS"


def test_a_declared_label_has_no_alias():
    (rule,) = read_rules(["activity Release", "activity Release A", "Init[Release A]"]).rules
    assert str(rule.query) == "'Release A' isS"


def test_a_comment_names_a_constraint():
    model = ["Init[a #1] #first", "Absence[b] |A.concept:name is 'b #2' |"]
    assert [(rule.name, str(rule.query)) for rule in read_rules(model).rules] == [
        ("first", "'a #1' isS"),
        ("Absence[b] |A.concept:name is 'b #2'", "'b'[concept:name = 'b #2'] isC = 0"),
    ]


def test_a_declared_label_may_hold_commas():
    model = ["activity pay, in full", "activity b", "Response[pay, in full, b] | | |"]
    assert [str(r.query) for r in sequences(["pay, in full", "b"]).check(model)] == [
        "'pay, in full' isEF 'b'"
    ]


def test_it_says_when_the_log_is_not_of_sequences(recwarn):
    sequences("ab").check(["Response[a, b]"])
    assert not recwarn
    with pytest.warns(poql.PoqlWarning, match="parallel in 1 case;.* --ties rows"):
        log_of([[("a", None, 1), ("b", None, 1)]]).check(["Response[a, b]"])


def test_a_model_has_one_semantics():
    with pytest.raises(poql.PoqlError, match="cortado"):
        sequences("ab").check(["Response[a, b]"], "cortado")
