"""From events to instances, the order and variants."""

from collections import Counter, deque

import pytest
from hypothesis import given
from hypothesis import strategies as st

import poql
import reference
from support import log_of, orders, traces

ABORTED = "A start 1, A {} 2, B complete 3, A start 4, A complete 5"


@pytest.fixture
def events(file):
    """A one-case log from text such as 'A start 1, A complete 2'."""

    def read(text, header="activity,lifecycle,time", **options):
        rows = ("c," + row.strip().replace(" ", ",") for row in text.split(","))
        return poql.read_log(file("\n".join([f"case,{header}", *rows])), **options)

    return read


@pytest.mark.parametrize(
    ("text", "order", "ignored"),
    [
        ("A start 1, B complete 2, A complete 3", "A ‖ B", {}),
        ("A COMPLETE 3, A Start 1, B complete 4", "A → B", {}),
        ("A complete 1, A start 1, B complete 2", "A → B", {}),
        ("A start 1, B complete 2, A start 3, A complete 4, A complete 5", "A ‖ (B → A)", {}),
        ("A complete 1, A start 2, B complete 3", "A → B", {"start with no completion": 1}),
        ("A schedule 1, B complete 2, A complete 3", "B → A", {"schedule": 1}),
        ("A complete 1, B end 2", "A", {"end": 1}),
        (ABORTED.format("ate_abort"), "B → A", {"aborted start": 1, "ate_abort": 1}),
        (ABORTED.format("PI_ABORT"), "B → A", {"aborted start": 1, "pi_abort": 1}),
        ("A ate_abort 1, A start 2, B complete 3, A complete 4", "A ‖ B", {"ate_abort": 1}),
    ],
)
def test_lifecycles(events, text, order, ignored):
    log = events(text)
    assert (orders(log), log.report.ignored) == ({"c": order}, ignored)


@pytest.mark.parametrize(
    ("text", "order", "notice"),
    [
        ("A queued 1, A closed 2", "A → A", "each event is an instance"),
        ("A start 1, B end 2, A Completed 3", "A ‖ B", "'completed', 'end' is taken as complete"),
        ("A start 1, B  2, A complete 3", "A ‖ B", "no lifecycle value"),
    ],
)
def test_assumptions_are_announced(events, text, order, notice):
    with pytest.warns(poql.PoqlWarning, match=notice):
        assert orders(events(text)) == {"c": order}


def test_lifecycle_words_can_be_mapped(events):
    text = "A start 1, B fertig 2, A fertig 3"
    with pytest.raises(poql.LogError, match=r"'fertig', 'start'.*--lifecycle-map"):
        events(text)
    assert orders(events(text, lifecycle_map={"Fertig": "complete"})) == {"c": "A ‖ B"}


def test_words_can_be_mapped_to_abort_and_ignore(events):
    for word, meaning, order in ("ate_abort", "ignore", "A ‖ B"), ("quit", "abort", "B → A"):
        assert orders(events(ABORTED.format(word), lifecycle_map={word: meaning})) == {"c": order}
    log = events("A queued 1, B closed 2", lifecycle_map={"queued": "ignore"})
    assert (orders(log), log.report.ignored) == ({"c": "B"}, {"queued": 1})


def test_instance_ids_keep_pairs_apart(events):
    text = (
        "A start 1 x, B complete 2 z, A start 3 y, A complete 4 y, C complete 5 z, A complete 6 x"
    )
    header = "activity,lifecycle,time,activity_instance"
    assert orders(events(text, header)) == {"c": "A ‖ (B → A → C)"}
    assert orders(events(text, header, instance="")) == {"c": "[B 1, A 1–2, A 2–3, C 3]"}


def test_start_times_and_a_lifecycle_together(events):
    header = "activity,lifecycle,start_timestamp,time"
    copied = events("A start 1 1, B complete 2 2, A complete 3 3", header)
    assert orders(copied) == {"c": "A ‖ B"}
    text = "A start 0 1, B complete 2 2, A complete 3 3"
    with pytest.warns(poql.PoqlWarning, match="pass --start ''"):
        assert orders(events(text, header)) == {"c": "A → B → A"}
    assert orders(events(text, header, start="")) == {"c": "A ‖ B"}
    assert orders(events(text, header, lifecycle="lifecycle")) == {"c": "A ‖ B"}


def test_naming_a_lifecycle_with_no_starts_keeps_the_start_times(events, tmp_path):
    header = "activity,state,start,end"
    log = events("A complete 1 3, B complete 2 2", header, lifecycle="state")
    log.query("'A' isC").write(tmp_path / "out.csv")
    assert orders(log) == orders(tmp_path / "out.csv") == {"c": "A ‖ B"}
    assert log.report.notices == []


def test_a_case_with_no_instance_stays(file):
    path = file("case,activity,lifecycle,time\n1,A,complete,1\n2,B,schedule,1\n")
    assert orders(path) == {"1": "A", "2": "(empty trace)"}
    assert list(poql.read_log(path).activities) == ["A"]


@given(st.lists(st.tuples(st.integers(0, 6), st.sampled_from(["a", "b"]), st.sampled_from("AB"))))
def test_pairing_is_first_in_first_out(tmp_path_factory, drawn):
    drawn = [*drawn, (3, "b", "C")]
    waiting, paired = {label: deque() for label in "ABC"}, []
    for time, kind, label in sorted(drawn):
        if kind == "a":
            waiting[label].append(time)
        else:
            paired.append((label, waiting[label].popleft() if waiting[label] else None, time))
    rows = (f"0,{label},{'start' if kind == 'a' else 'complete'},{t}" for t, kind, label in drawn)
    path = tmp_path_factory.mktemp("logs") / "log.csv"
    path.write_text("\n".join(["case,activity,lifecycle,time", *rows]))
    assert poql.read_log(path).variants == log_of([paired]).variants


@given(st.lists(traces.map(lambda trace: trace[:4]), max_size=12))
def test_variants_are_the_isomorphism_classes(cases):
    def signature(case):
        before = reference.order([each[1:] for each in case])
        later, earlier = Counter(b for _, b in before), Counter(a for a, _ in before)
        return tuple(sorted((each[0], later[n], earlier[n]) for n, each in enumerate(case)))

    classes = {}
    for number, case in enumerate(cases):
        classes.setdefault(signature(case), []).append(str(number))
    variants = log_of(cases).variants
    spans = [[(span.label, span.first, span.last) for span in each.spans] for each in variants]
    assert {signature(s): each.case_ids for s, each in zip(spans, variants, strict=True)} == classes
    assert [each.count for each in variants] == sorted(map(len, classes.values()), reverse=True)
