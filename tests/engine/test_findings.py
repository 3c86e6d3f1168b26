"""Everything that an explanation says, against the reference evaluator."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poql
import reference
from poql.accounts import evidence
from poql.language.conditions import Case, Scope
from poql.language.tree import LabelSet, Leaf, Not, Selector, members
from poql.views.html.explanations import explanation_html
from poql.views.text.outline import explanation_text
from random_data import FULL_CASE, any_leaves, any_queries, cases, log_with_data, seconds
from support import SEMANTICS


def reference_of(explanation, case, activities, semantics):
    """The case in the explanation's numbering. Alike instances keep the order of their rows."""
    listed, own = case
    left, ordered = list(listed), []
    for label, start, complete in explanation.instances:
        shown = (label, start and start.minute, complete.minute)
        ordered.append(left.pop([each[:3] for each in left].index(shown)))
    assert not left
    return reference._Trace(
        range(len(ordered)),
        [each[0] for each in ordered],
        reference.order([each[1:3] for each in ordered]),
        activities,
        semantics,
        [{"start": seconds(s), "complete": seconds(c), **more} for _, s, c, more in ordered],
        own | {"id": "0"},
    )


def check_reason(trace, reason, most):
    node, inside = reason.query, trace
    assert reason.holds == trace.holds(node)
    assert tuple(child.query for child in reason.children) == node.children
    if isinstance(node, Scope):
        picked = {a for each in node.selectors for a in trace.selected(each)}
        assert list(reason.kept) == [a for a in trace.instances if (a in picked) == node.keeps]
        inside = replace(trace, instances=reason.kept)
        for tally in reason.tallies:
            check_tally(trace, poql.anything().is_contained(), tally, most)
    elif isinstance(node, Case):
        check_checks(trace, node.condition, None, reason.checks)
    elif isinstance(node, Leaf):
        lefts = [evidence(tally).left for tally in reason.tallies]
        assert lefts == list(members(node.left, trace.activities))
        for tally in reason.tallies:
            check_tally(trace, node, tally, most)
    for child in reason.children:
        check_reason(inside, child, most)


def check_tally(trace, leaf, tally, most):
    found = evidence(tally)
    selected = trace.selected(found.left)
    assert (tally.holds, tally.total) == (trace.leaf_holds(leaf, found.left), len(selected))
    assert tally.count == len(tally.satisfying)
    for satisfies, listed in ((True, tally.satisfying), (False, tally.breaking)):
        own = [a for a in selected if trace.satisfies(leaf, a) == satisfies]
        assert list(listed.items()) == [(a, partners(trace, leaf, a, leaf.right)) for a in own]
        findings = found.findings(satisfies, most)
        assert [each.instance for each in findings] == own[:most]
        for each in findings:
            check_selection(trace, found.left, each.instance, each.checks)
            check_finding(trace, leaf, each, whole=most is None)
    others = [a for a in labelled(trace, found.left) if a not in selected]
    findings, count = found.passed_over(most)
    assert (len(findings), count) == (len(others[:most]), len(others))
    assert {each.instance for each in findings} <= set(others)
    for each in findings:
        check_selection(trace, found.left, each.instance, each.checks)


def labelled(trace, side):
    names = [getattr(each, "label", each) for each in members(side, trace.activities)]
    return [a for a in trace.instances if None in names or trace.labels[a] in names]


def partners(trace, leaf, a, side):
    return [
        b
        for b in trace.instances
        if any(trace.picks(each, b) for each in members(side, trace.activities))
        and trace.related(leaf.operator, a, b)
        and all(trace.meets(each, leaf.operator, a, b) for each in leaf.qualifiers)
    ]


def check_finding(trace, leaf, finding, whole=False):
    a, satisfies = finding.instance, trace.satisfies(leaf, finding.instance)
    every, named = (
        partners(trace, leaf, a, leaf.right),
        [each.instance for each in finding.partners],
    )
    assert finding.partner_count == len(every)
    assert len(set(named)) == len(named) >= (len(every) if whole else bool(every))
    assert set(named) <= set(every)

    direct = {"isDF": "isDF", "isE": "isDF", "isDP": "isDP", "isS": "isDP"}.get(leaf.operator)
    instead = [
        b for b in trace.instances if direct and not satisfies and trace.related(direct, a, b)
    ]
    assert finding.instead_count == len(instead)
    assert list(finding.instead) == (instead if whole else instead[:3])

    is_all = isinstance(leaf.right, LabelSet) and leaf.right.quantifier == "ALL"
    parts = (
        members(leaf.right, trace.activities)
        if is_all
        else [leaf.right] * bool(leaf.right is not None)
    )
    lacking = [part for part in parts if not partners(trace, leaf, a, part)]
    assert [each.wanted for each in finding.obstacles] == (lacking if whole else lacking[:3])
    assert finding.obstacle_count == len(lacking)
    assert bool(lacking or instead) != satisfies
    for link in finding.partners:
        check_link(trace, leaf, a, link, leaf.right)
    if named and not is_all and leaf.operator != "isP":
        assert finding.partners[0].gap == min(gap(trace, leaf, a, b) for b in every)
    for obstacle in finding.obstacles:
        candidates, closest = labelled(trace, obstacle.wanted), obstacle.closest
        assert bool(closest) == bool(candidates)
        assert {link.instance for link in closest} <= set(candidates)
        assert obstacle.others == len(set(candidates) - {a, *(link.instance for link in closest)})
        if any(trace.related(leaf.operator, a, b) for b in candidates):
            assert closest[0].in_order
        for link in closest:
            check_link(trace, leaf, a, link, obstacle.wanted)


def gap(trace, leaf, a, b):
    earlier, later = (b, a) if leaf.operator.is_past else (a, b)
    return times(trace, later)[0] - times(trace, earlier)[1]


def times(trace, a):
    return trace.values[a]["start"] or trace.values[a]["complete"], trace.values[a]["complete"]


def check_link(trace, leaf, a, link, wanted):
    b, way = link.instance, "P" if leaf.operator.is_past else "F"
    standings = {
        "itself": a == b,
        "next": trace.related(f"isD{way}", a, b),
        "later": trace.related(f"isE{way}", a, b),
        "earlier": trace.related(f"isE{way}", b, a),
        "parallel": True,
    }
    assert link.standing == next(word for word, fits in standings.items() if fits)
    assert link.in_order == trace.related(leaf.operator, a, b)
    assert link.picked == any(trace.picks(each, b) for each in members(wanted, trace.activities))
    for check in link.checks:
        check_one(trace, b, check)
    assert link.checks or link.picked

    ahead = standings["later"] and leaf.operator != "isP"
    assert link.gap == (gap(trace, leaf, a, b) if ahead else None)
    broken = [w for w in leaf.windows if ahead and not trace.meets(w, leaf.operator, a, b)]
    late = [link.gap - float(w.most.value) for w in broken if w.most and link.gap > w.most.value]
    early = [
        float(w.least.value) - link.gap for w in broken if w.least and link.gap <= w.least.value
    ]
    assert (link.late, link.early) == (max(late, default=None), max(early, default=None))

    assert [each.pairing for each in link.comparisons] == leaf.pairings
    for each in link.comparisons:
        assert each.holds == trace.meets(each.pairing, leaf.operator, a, b)
        check_value(trace, each.pairing.name, a, each.own)
        check_value(trace, each.pairing.name, b, each.other)

    (start, complete), (its_start, its_complete) = times(trace, a), times(trace, b)
    tied = link.standing == "parallel" and (complete == its_start or its_complete == start)
    timeless = start == complete and its_start == its_complete
    assert link.tie == (("rows" if timeless else "touching") if tied else None)


def check_selection(trace, member, a, checks):
    if isinstance(member, Selector) and member.condition is not None:
        check_checks(trace, member.condition, a, checks)
    else:
        assert not checks


def check_checks(trace, condition, a, checks):
    """The named tests alone settle the condition."""
    known = {check.test: check.holds for check in checks}

    def settled(node):
        values = list(map(settled, node.children))
        if not values:
            return known.get(node)
        if isinstance(node, Not):
            return None if values[0] is None else not values[0]
        decisive = type(node).__name__ == "Or"
        return decisive if decisive in values else None if None in values else not decisive

    assert settled(condition) == trace.passes(condition, a)
    for check in checks:
        check_one(trace, a, check)


def check_one(trace, a, check):
    assert check.holds == trace.passes(check.test, a)
    if isinstance(check.test, Leaf):
        assert check.finding.instance == a
        check_finding(trace, check.test, check.finding)
    else:
        check_value(trace, check.test.name, a, check.value)


def check_value(trace, name, a, shown):
    value = trace.value(name, a)
    if hasattr(shown, "timestamp"):
        shown = shown.timestamp()
    assert shown == (str(value) if isinstance(shown, str) and value is not None else value)


def check(case, query, semantics, most):
    log = log_with_data([case, FULL_CASE])
    result = log.query(query, semantics)
    explanation = result.explain("0")
    assert explanation.holds == ("0" in result.case_ids)
    check_reason(reference_of(explanation, case, log.activities, semantics), explanation.tree, most)
    text = explanation_text(explanation, most, width=70)
    assert "None" not in text + explanation_html(explanation)
    assert all(len(line) <= 70 or len(line.lstrip()) <= 35 for line in text.splitlines())


ARGUMENTS = (
    cases,
    any_queries() | any_leaves(),
    st.sampled_from(SEMANTICS),
    st.sampled_from([None, 2]),
)


@settings(max_examples=100)
@given(*ARGUMENTS)
def test_every_value_count_partner_and_obstacle_is_right(case, query, semantics, most):
    check(case, query, semantics, most)


@pytest.mark.exhaustive
@settings(max_examples=500)
@given(*ARGUMENTS)
def test_the_same_at_length(case, query, semantics, most):
    check(case, query, semantics, most)
