"""The editor and the builder."""

import pytest
from explorer.browsing import chains, expect_answer, launch_with, orders
from playwright.sync_api import expect

import poql
from poql.views.layout.legend import legend_of
from support import loans

pytestmark = pytest.mark.xdist_group("browser")


def complete(page, steps):
    """Type each text, and accept the suggestion that should then come first."""
    for typed, offered in steps:
        page.keyboard.type(typed)
        if offered:
            expect(page.locator("#completions [aria-selected=true] code")).to_have_text(offered)
            page.keyboard.press("Enter")


def test_typing_a_query_switching_semantics_and_reloading(page):
    expect(page.locator("#headline")).to_have_text("500 cases, in 106 variants")
    page.keyboard.type(query := "'RIP' isP 'RIT'")
    expect_answer(page, query)
    expect(page.locator("#messages")).to_contain_text("only because")
    red, green, blue = bytes.fromhex(legend_of(loans()._contents).colour("RIP")[1:])
    expect(page.locator("#highlight .label").first).to_have_css(
        "background-color", f"rgb({red}, {green}, {blue})"
    )
    page.get_by_label("cortado").check()
    expect_answer(page, query, "cortado")
    page.reload()
    expect(page.locator("#query")).to_have_value(query)
    expect_answer(page, query, "cortado")
    page.get_by_role("tab", name="ASP program").click()
    expect(page.locator("#program")).to_contain_text('in_parallel(T,I,"RIT")')


@pytest.mark.parametrize("stored", ["", "'CA' isC AND "])
def test_what_is_typed_and_chosen_while_the_page_loads_stays(visit, tab, stored):
    held = []
    tab.route("**/api/log", lambda route: held.append(route), times=1)
    with tab.expect_request("**/api/log"):
        page = visit(loans(), wait=False, query=stored)
    page.keyboard.press("End")
    page.keyboard.type("'RIP' isP 'RIT'")
    page.get_by_label("cortado").check()
    expect(page.locator("#headline")).to_have_text("Loading…")
    expect(page.locator("#query")).not_to_have_css("color", "rgba(0, 0, 0, 0)")
    held[0].continue_()
    expect_answer(page, query := f"{stored}'RIP' isP 'RIT'", "cortado")
    expect(page.locator("#query")).to_have_value(query)


def test_the_keyboard_alone_completes_a_query_and_opens_a_variant(page):
    for typed in ("'sr", "isd", "dm"):
        page.keyboard.type(typed)
        page.keyboard.press("Enter")
    expect(page.locator("#query")).to_have_value("'SRA' isDF 'DM' ")
    expect_answer(page, "'SRA' isDF 'DM'")
    focused = page.locator(".variant:focus")
    for _ in range(20):
        if not focused.count():
            page.keyboard.press("Tab")
    for key in ["ArrowDown", "Enter"]:
        page.keyboard.press(key)
    expect(page.locator("#selected")).to_contain_text("Variant 2")
    page.keyboard.press("Escape")
    expect(page.locator("#details")).to_be_hidden()


def test_errors_and_unknown_labels_are_marked_in_place(page):
    page.fill("#query", "'🙂' isDFF 'DM'")
    expect(page.locator("#messages")).to_contain_text("did you mean 'isDF'?")
    expect(page.locator("#highlight .fault")).to_have_text("isDFF")
    expect(page.locator("#download")).to_be_disabled()
    page.fill("#query", "'CRR' isS AND 'CRS' isC")
    expect(page.locator("#highlight .unknown")).to_have_text("'CRS'")
    expect(page.locator("#headline")).to_have_text(
        "0 of 500 cases match (0.0%), in 0 of 106 variants"
    )


def test_an_example_runs(page):
    page.get_by_role("tab", name="Examples").click()
    page.get_by_role("button", name="Two activities overlap").click()
    expect_answer(page, "'CA' isP 'SRA' >= 1")


def test_clicking_activities_never_leaves_a_syntax_error(page):
    def click(label, expected):
        page.locator("#activities").get_by_role("button", name=label, exact=True).click()
        expect(page.locator("#query")).to_have_value(expected)

    click("CA", "'CA' isC ")
    click("PI", query := "'CA' isC AND 'PI' isC ")
    expect_answer(page, query)
    expect(page.locator("#messages .error")).to_have_count(0)
    for typed, expected in {
        "'CA' isDF": "'CA' isDF 'PI' ",
        "'CA'": "'CA' isC AND 'PI' isC ",
        "'CA' isC OR 'p": "'CA' isC OR 'PI' isC ",
        "ANY{'CA'": "ANY{'CA', 'PI' ",
    }.items():
        page.fill("#query", typed)
        page.keyboard.press("Escape")
        click("PI", expected)


def test_runs_of_spaces_are_shown_and_need_not_be_typed(visit):
    page = visit(chains([label := "fee    - first", "end"]))
    assert page.locator("#activities .chip").last.inner_text() == label
    assert page.locator(".variant text").first.evaluate("text => text.getNumberOfChars()") == 14
    page.fill("#query", "'fee - first' isC")
    expect(page.locator("#messages")).to_contain_text("nearest")
    assert label in page.locator("#messages").inner_text()
    page.fill("#query", "'fee - f")
    page.keyboard.press("Enter")
    expect(page.locator("#query")).to_have_value(f"'{label}' ")


def test_conditions_are_completed_and_coloured(visit):
    page = visit(log := orders())
    steps = [("'or", "Order")]
    steps += [("[res", "org:resource"), ("=", None), (" 'cl", "'clerk'"), ("] isef", None)]
    steps += [
        (" 'p", "Pay"),
        ("wi", "WITHIN"),
        ("", "1h"),
        ("di", "DIFFERENT"),
        ("net", "`net amount`"),
    ]
    steps += [("OR CASE[reg", "region"), ("!= 's", "'south'"), ("]", None)]
    complete(page, steps)
    query = (
        "'Order' [org:resource = 'clerk' ] isef 'Pay' WITHIN 1h DIFFERENT `net amount` "
        "OR CASE[region != 'south' ]"
    )
    expect(page.locator("#query")).to_have_value(query)
    expect_answer(page, query, log=log)
    for role, texts in {
        "name": ["org:resource", "`net amount`", "region"],
        "text": ["'clerk'", "'south'"],
        "literal": ["1h"],
        "keyword": ["WITHIN", "DIFFERENT", "OR", "CASE"],
        "unknown": [],
    }.items():
        expect(page.locator(f"#highlight .{role}")).to_have_text(texts)


def test_calendar_parts_are_completed_coloured_and_built(visit):
    page = visit(log := orders())
    steps = [("'Pay'[weekday(co", "weekday(complete)"), ("= ", "1")]
    steps += [("] isEP 'Order' DIFFERENT date(s", "date(start)")]
    complete(page, steps)
    query = "'Pay'[weekday(complete) = 1 ] isEP 'Order' DIFFERENT date(start) "
    expect(page.locator("#query")).to_have_value(query)
    expect(page.locator("#highlight .name")).to_have_text(["weekday(complete)", "date(start)"])
    expect_answer(page, query, log=log)
    page.get_by_role("tab", name="Builder").click()
    expect(page.get_by_label("Attribute", exact=True)).to_have_value("weekday(complete)")
    page.get_by_label("Shared attribute").select_option("hour(start)")
    expect(page.locator("#query")).to_have_value(
        "'Pay'[weekday(complete) = 1] isEP 'Order' DIFFERENT hour(start)"
    )


OWN = """
dear(T) :- number(T,_,"net amount",0,V), V > 500.
late(T,I) :- time(T,I,S,_), S > 86400.
hands(T,I,J) :- before(T,I,J), text(T,I,"resource",A), text(T,J,"resource",B), A != B.
"""


def test_own_names_are_completed_and_coloured_by_their_place(visit):
    page = visit(log := orders(), launch_with(OWN))
    steps = [("@", "@dear"), ("AND 'Order' @", "@hands"), ("'p", "Pay"), ("[@l", "@late")]
    complete(page, [*steps, ("] OR 'Pay'[@h", "@hands"), ("'o", "Order"), ("] isS", None)])
    query = "@dear AND 'Order' @hands 'Pay' [@late ] OR 'Pay'[@hands 'Order' ] isS"
    expect(page.locator("#query")).to_have_value(query)
    expect(page.locator("#highlight .own")).to_have_text(["@dear", "@hands", "@late", "@hands"])
    expect_answer(page, query, poql.Semantics(asp=OWN), log)
    page.get_by_label("Group alike").check()
    page.locator(".variant[data-kind=group]").click()
    expect(page.locator("#explanation")).to_contain_text("Case 'o2' matches")
    page.fill("#query", "@late OR 'Pay'[@dear] isC")
    expect(page.locator("#highlight .fault")).to_have_text("@late")
    expect(page.locator("#highlight .unknown")).to_have_text("@dear")


def test_the_builder_keeps_and_adds_own_names(visit):
    query = (
        "NOT(@dear) AND 'Order'[NOT(@late) AND @hands ANY{'Pay'} SAME region] @hands 'Pay'[@late] "
        "DIFFERENT resource >= 1"
    )
    page = visit(orders(), launch_with(OWN), query=query)
    page.get_by_role("tab", name="Builder").click()
    expect(page.get_by_label("Operator")).to_have_value("@hands")
    expect(page.get_by_role("button", name="+ Window")).to_have_count(0)
    page.get_by_role("button", name="+ Own rule").click()
    expect(page.locator("#query")).to_have_value(f"{query} AND @dear")
    page.get_by_label("Add a test on the right").click()
    page.get_by_label("Attribute", exact=True).select_option("@late")
    expect(page.locator("#query")).to_have_value(
        f"{query.replace('[@late]', '[@late AND @late]')} AND @dear"
    )


def test_building_by_clicking_keeps_in_step_with_the_text(page):
    page.get_by_role("tab", name="Builder").click()
    page.get_by_role("button", name="+ Condition").click()
    page.get_by_label("Left activity").select_option(label="CA")
    page.get_by_label("Operator").select_option("isP")
    page.get_by_label("Right activity").select_option(label="SRA")
    page.get_by_label("Cardinality").select_option("=")
    page.get_by_role("button", name="+ Group").click()
    inner = page.locator(".group .group")
    inner.get_by_label("NOT").first.check()
    inner.get_by_label("Left activity").select_option(label="PI")
    inner.get_by_role("button", name="+ Condition").click()
    inner.get_by_label("Left side").last.select_option("ANY")
    inner.get_by_label("Left activity").last.select_option(label="RIP")
    query = "'CA' isP 'SRA' = 1 AND NOT('PI' isC OR ANY{'RIP'} isC)"
    expect(page.locator("#query")).to_have_value(query)
    expect_answer(page, query)

    page.fill("#query", "NOT NOT 'DM' isE -> 'DC' isEF ~ALL{'DM'} < 2")
    expect(page.get_by_label("Connective").first).to_have_value("IMPLIES")
    page.get_by_label("Count").fill("3")
    expect(page.locator("#query")).to_have_value("NOT(NOT('DM' isE)) -> 'DC' isEF ~ALL{'DM'} < 3")


def test_building_the_past_a_window_a_pair_and_tests(visit):
    page = visit(log := orders(), query="'Pay' isDF 'Order'")
    page.get_by_role("tab", name="Builder").click()
    page.get_by_label("Operator").select_option("isEP")
    page.get_by_role("button", name="+ Window").click()
    page.get_by_label("Gap", exact=True).fill("2h")
    page.get_by_role("button", name="+ Same or different").click()
    page.get_by_label("Shared attribute").select_option("org:resource")
    page.get_by_label("Add a test on the left").click()
    page.get_by_label("Attribute", exact=True).select_option("`net amount`")
    page.get_by_label("Comparison").select_option(">")
    page.get_by_label("Value").fill("500")
    page.get_by_role("button", name="+ Case test").click()
    page.get_by_label("Attribute", exact=True).last.select_option("region")
    page.get_by_label("Value").last.fill("north")
    query = (
        "'Pay'[`net amount` > 500] isEP 'Order' WITHIN 2h DIFFERENT org:resource "
        "AND CASE[region = 'north']"
    )
    expect(page.locator("#query")).to_have_value(query)
    expect_answer(page, query, log=log)


def test_the_builder_keeps_as_text_what_it_cannot_edit(visit):
    query = (
        "'Order'[isEF *[isE] AND (duration < 2h OR NOT(isS)) AND activity IN {'Order', 'Pay'}] "
        "isEF ALL{*, 'Pay'[resource LIKE '*']} WITHIN 1m..3d AFTER 2m SAME `net amount` >= 1 "
        "AND NOT(ONLY{'Pay'}('Pay' isS -> ~ANY{'Pay'} isC)) AND CASE[id != 'o1' OR NOT(id IN {})]"
    )
    page = visit(orders(), query=query)
    page.get_by_role("tab", name="Builder").click()
    expect(page.get_by_label("Text", exact=True)).to_have_value(
        "ONLY{'Pay'}('Pay' isS -> ~ANY{'Pay'} isC)"
    )
    page.get_by_label("Count").fill("2")
    assert poql.parse(page.input_value("#query")) == poql.parse(query.replace(">= 1", ">= 2"))


def test_a_pattern_shows_its_table_and_a_row_asks_its_query(visit):
    page = visit(loans(), query=(pattern := "'CA' isP ?x"))
    best = next(iter(loans().mine(pattern)))
    expect(page.locator("#fillings tbody tr")).to_have_count(len(loans().mine(pattern)))
    expect(page.locator("#variants")).to_be_hidden()
    page.locator("#fillings tbody tr").first.click()
    expect(page.locator("#query")).to_have_value(str(best.query))
    expect_answer(page, best.query)
    page.go_back()
    expect(page.locator("#fillings")).to_be_visible()
