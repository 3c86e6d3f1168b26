"""The list of variants, and the selected case."""

from itertools import product

import polars as pl
import pytest
from explorer.browsing import chains, expect_answer, launch_with, orders
from playwright.sync_api import expect

import poql
from poql.explorer.launch import Launch
from support import FIGURE_2, loans

pytestmark = pytest.mark.xdist_group("browser")

FILLER = [f"A long name of step {n}" for n in range(30)]
SCROLLING_SIDEWAYS = """all => all.filter(each =>
    each.scrollWidth > each.clientWidth && getComputedStyle(each).overflowX === "auto")"""


def texts(rows):
    return rows.locator("svg text:visible")


def test_a_long_row_shows_what_the_query_speaks_of_and_its_folds_open(visit):
    page = visit(chains([*FILLER, "Offer", *FILLER[:9], "Accept", "End"]))
    page.fill("#query", "'Offer' isEF 'Accept'")
    expect((row := page.locator(".variant")).locator(".spoken text")).to_have_text(
        ["Offer", "Accept"]
    )
    folded = texts(row).all_text_contents()
    assert folded[:4] + folded[-3:] == [
        "+29",
        "A long 29",
        "Offer",
        "A long 0",
        "A long 8",
        "Accept",
        "End",
    ]
    room, first, last = (
        each.bounding_box()
        for each in (row.locator(".chevrons"), texts(row).first, texts(row).last)
    )
    assert (last["y"], last["x"] > room["x"] + 0.8 * room["width"]) == (first["y"], True)
    expect(row.locator(".spoken").last).to_be_in_viewport(ratio=0.99)
    expect(row.locator(".faint polygon").last).to_have_css("fill-opacity", "0.2")
    row.locator(".fold").first.click()
    expect(texts(row)).to_have_count(len(folded) + 28)
    expect(row.locator(".spoken").last).to_be_in_viewport(ratio=0.99)
    expect(page.locator("#details")).to_be_hidden()
    assert page.locator("main *").evaluate_all(SCROLLING_SIDEWAYS) == []
    page.keyboard.press("ArrowLeft")
    expect(texts(row)).to_have_count(len(folded))
    page.get_by_label("Fold", exact=True).uncheck()
    expect(texts(row)).to_have_count(42)
    expect(texts(row).first).to_have_text(short := "A long 0")
    expect(page.locator("#activities tr", has_text=FILLER[0]).locator(".quiet")).to_have_text(short)


def test_sorting_and_hiding_are_kept_in_the_address(visit):
    page = visit(chains("AB", "AB", "ABCB"))
    page.get_by_label("Sort").select_option("longest")
    page.get_by_label("Show B").uncheck()
    expect(texts(page.locator(".variant"))).to_have_text(list("ACA"))
    page.reload()
    expect(texts(page.locator(".variant"))).to_have_text(list("ACA"))
    page.get_by_role("button", name="Show 1 hidden").click()
    expect(texts(page.locator(".variant"))).to_have_text(list("ABCBAB"))


def test_a_group_stands_for_all_variants_that_look_alike(visit):
    page = visit(chains("XAB", "XAB", "AYB", "BAB", "XY", "BA"), query="'A' isEF 'B'")
    page.get_by_label("Group alike").check()
    rows = page.locator(".variant")
    expect(rows.locator(".size")).to_have_text(["2 variants", "1 variant", "1 variant"])
    expect(texts(rows)).to_have_text(list("ABBAB"))
    expect(rows.nth(1)).to_contain_text("no instance that the query speaks of")
    expect(page.locator("#remark")).to_contain_text("3 groups")
    rows.first.click()
    expect(page.locator("#cases option")).to_have_text(["c0", "c1", "c2"])
    page.locator("#cases").select_option("c2")
    expect(texts(page.locator("#explanation"))).to_have_text(list("AYB"))
    page.reload()
    expect(page.locator("#selected")).to_have_text("Group 1: 3 cases")
    expect(rows.first).to_have_attribute("aria-selected", "true")
    page.get_by_label("Find a case").fill("c5")
    page.keyboard.press("Enter")
    expect(page.locator("#explanation")).to_contain_text("does not match")
    expect(page.locator(".variant[aria-selected=true]")).to_have_count(0)


def test_a_file_that_has_changed_gets_the_command_to_restart_with(visit, file):
    path = file("case,activity,time,desk\nc,A,1,north\n")
    page = visit(poql.read_log(path), Launch(("my log.csv", "--ties", "rows")))
    expect(page.locator("#changed")).to_be_hidden()
    path.write_text("case,activity,time,desk\nc,A,1,north\nc,B,2,south\n")
    page.fill("#query", "'B' isC")
    expect(page.locator("#changed")).to_contain_text("log.csv has changed")
    expect(page.locator("#changed code")).to_have_text("poql serve 'my log.csv' --ties rows")


def test_a_note_offers_a_query_to_ask_or_a_command_to_restart_with(visit):
    rows = [("c0", "A", 1), ("c0", "B", 1), ("c1", "A", 1), ("c1", "B", 2), ("c2", "B", 1)]
    log = poql.read_log(pl.DataFrame(rows, ["case", "activity", "time"], orient="row"))
    page = visit(log, Launch(("a.csv", "--port", "80")), query="'A' isEF 'B'")
    expect(page.locator(".restart code")).to_have_text("poql serve a.csv --port 80 --ties rows")
    expect(page.locator("#headline")).to_contain_text("2 of 3 cases match")
    page.locator("#messages button").click()
    expect(page.locator("#headline")).to_contain_text("1 of 3 cases match")


def test_gaps_and_an_attribute_stand_above_the_variants(visit):
    page = visit(orders(), query="'Pay' isEP *[isS] >= 1 AND 'Order' isEF 'Pay' WITHIN 1h")
    expect(page.locator("#leaf option")).to_have_text(["'Order' isEF 'Pay'", "'Pay' isEP *[isS]"])
    expect(page.locator("#gaps td")).to_have_text(
        ["matching", "2", "2", "20m", "20m", "28m", "not matching", "1", "1", "2d", "2d", "2d"]
    )
    expect(page.locator(".histogram .others")).to_have_text(["1"])
    page.get_by_label("Divide by").focus()
    page.get_by_label("Divide by").select_option("region")
    page.locator("#leaf").select_option(index=1)
    page.reload()
    expect(page.locator("#leaf")).to_have_value("'Pay' isEP *[isS]")
    expect(page.locator("#groups td")).to_have_text(
        ["north", "2", "2", "100.0%", "1h 40m", "south", "1", "0", "0.0%", ""]
    )
    page.get_by_label("List non-matching").check()
    expect(page.locator("#groups tr").last).to_contain_text("2d 3h")
    page.fill("#query", "'Pay' isP 'Order'")
    expect(page.locator("#gaps")).to_be_hidden()


def test_under_another_order_the_page_says_what_its_pictures_show(visit):
    launch = launch_with("directly(T,I,J) :- before(T,I,J).")
    page = visit(chains("AXB", "BA"), launch, query="'A' isDF 'B'", case="c0")
    expect(page.locator("#headline")).to_contain_text("1 of 2 cases match")
    expect(page.locator("#remark")).to_contain_text("pictures show the log's own order")
    expect(page.locator("#explanation")).to_contain_text("Case 'c0' matches. Your rules change")
    expect(texts(page.locator("#explanation"))).to_have_text(list("AXB"))
    expect(page.locator("#timed")).to_be_disabled()


def test_the_gap_that_decided_needs_no_click(visit):
    page = visit(orders(), query="'Order' isEF 'Pay' AFTER 1h >= 1 AND 'Pay' isE", case="o2")
    expect(page.locator("#explanation").get_by_text("2d later")).to_be_visible()
    expect(page.locator("#explanation .instance.satisfies text")).to_have_text(["Order", "Pay"])


def test_the_headline_and_the_download_follow_the_list(visit):
    page = visit(loans(), query=FIGURE_2)
    expect_answer(page, FIGURE_2)
    for query, name in (FIGURE_2, "matching"), (f"NOT({FIGURE_2})", "non-matching"):
        page.get_by_label("List non-matching").set_checked(name == "non-matching")
        with page.expect_download() as download:
            page.get_by_role("button", name=f"Download {name} cases").click()
        ids = loans().query(query).case_ids
        assert poql.read_log(download.value.path()).case_ids == ids
        expect(page.locator("#headline")).to_contain_text(f"{len(ids)} of 500 cases")
    expect(page.locator("#headline")).to_contain_text("do not match")


def test_a_case_is_found_by_its_id_and_told_in_the_logs_zone(visit):
    page = visit(orders(timezone="Europe/Amsterdam"))
    page.get_by_label("Find a case").fill("o9")
    page.keyboard.press("Enter")
    expect(page.locator("#find")).to_have_js_property(
        "validationMessage", "the log has no case 'o9'; its first ids are 'o1', 'o2', 'o3'"
    )
    page.get_by_label("Find a case").fill("o2")
    page.keyboard.press("Enter")
    expect(page.locator("#duration")).to_have_text("lasts 2d 3h")
    page.reload()
    expect(page.locator("#case .period")).to_contain_text("Times are in Europe/Amsterdam")
    expect(page.locator("#case dd")).to_have_text(["south"])
    titles = page.locator("#case th").all_inner_texts()
    cells = dict(
        zip(titles, page.locator("#case tbody").last.locator("td").all_inner_texts(), strict=True)
    )
    assert [
        cells[name] for name in ("Start", "Complete", "Duration", "org:resource", "net amount")
    ] == ["2024-06-03 11:00:00", "2024-06-03 13:00:00", "2h", "night shift", "850"]
    expect(page.locator("#case line").last).to_have_attribute("x1", f"{49 / 51:.2%}")


def test_a_row_offers_the_cases_of_its_variant_that_are_listed(visit):
    page = visit(orders(), query="'Order' isEF 'Pay' DIFFERENT resource")
    for others, count, ids, verdict in (
        (False, 2, ["o2", "o3"], "matching"),
        (True, 1, ["o1"], "not matching"),
    ):
        page.get_by_label("List non-matching").set_checked(others)
        page.locator(".variant .count", has_text=f"{count} of 3 cases").click()
        expect(page.locator("#cases option")).to_have_text(ids)
        expect(page.locator("#selected")).to_contain_text(f"{count} of 3 cases {verdict}")


def test_an_explanation_marks_the_deciding_instances(page):
    page.fill("#query", query := "'CA' isP 'SRA' >= 1 AND 'CRR' isDF 'DC'")
    expect_answer(page, query)
    page.locator(".variant").first.click()
    expect(page.locator("#cases option")).to_have_text(loans().variants[0].case_ids)
    expect(page.locator("#explanation .instance.satisfies text")).to_have_text(["CRR", "CA"])
    page.locator("#explanation summary").first.click()
    expect(page.locator("#explanation .instance.partner text")).to_have_text(["SRA"])

    page.fill("#query", "'DC' isDF 'DM'")
    expect(page.locator("#explanation")).to_contain_text("does not match")
    expect(page.locator("#explanation .instance.breaks text")).to_have_text(["DC"])
    page.get_by_role("button", name="Graph").click()
    expect(page.locator("#reduction .node")).to_have_count(len(loans().variants[0].spans))


def test_labels_ids_and_values_that_are_markup(visit):
    labels = [
        "<img src=x onerror=window.broken=1>",
        "</title></svg><script>window.broken=1</script>",
    ]
    frame = pl.DataFrame({"case": labels[0], "activity": labels, "time": [1, 2], labels[1]: labels})
    page = visit(
        poql.read_log(frame), query=f"'{labels[0]}' isDF '{labels[1]}' OR '<img src=y>' isC"
    )
    expect(page.locator("#messages")).to_contain_text("<img src=y>")
    page.get_by_role("tab", name="Builder").click()
    page.locator(".variant").click()
    page.get_by_role("button", name="Graph").click()
    expect(page.locator("#explanation .instance title")).to_have_text(labels)
    expect(page.locator("#reduction .node title")).to_have_text(labels)
    expect(page.locator("#case .activity")).to_have_text(labels)
    expect(page.locator("#cases option")).to_have_text(labels[:1])
    assert page.locator("body img, body script").count() == 0
    assert page.evaluate("window.broken") is None


def test_ten_thousand_variants_never_crowd_the_page(visit):
    page = visit(chains(*product("ABCDEFGHIJ", repeat=4)))
    expect(page.locator("#headline")).to_contain_text("in 10,000 variants")
    for step, index in ((600, 200), (-600, 0)):
        page.wait_for_function(
            """([step, index]) => {
                document.querySelector("#variants").scrollTop += step;
                return document.querySelector(`[data-index="${index}"]`);
            }""",
            arg=[step, index],
        )
        shown = page.locator(".variant").evaluate_all("rows => rows.map(row => +row.dataset.index)")
        assert shown == list(range(shown[0], shown[0] + 80))


def test_a_report_shows_gaps_and_the_table_of_by(tab, tmp_path):
    view = orders().query("'Order' isEF 'Pay' AFTER 1h").view(by="region")
    view.write(report := tmp_path / "report.html")
    tab.goto(report.as_uri())
    expect(tab.get_by_role("row", name="south 1 1 100.0% 2d 3h")).to_be_visible()
    expect(tab.locator(".histogram .matching rect")).to_be_visible()
