"""The explorer in headless Chromium, against `poql serve` itself."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from itertools import product

import polars as pl
import pytest
from playwright.sync_api import expect, sync_playwright

import poql
from poql.library.result import summary_of
from poql.views.legend import legend_of
from poql.views.summary import headline
from support import FIGURE_2, LOANS, loans

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=20_000)


@contextmanager
def serving(log):
    command = [sys.executable, "-m", "poql", "serve", log, "--port", "0", "--no-cache"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[1]
            assert address.startswith("http://127.0.0.1:")
            yield address
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def browser():
    found = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=["--disable-quic"])


@pytest.fixture(scope="module")
def address():
    with serving(LOANS) as address:
        yield address


@pytest.fixture
def visit(browser):
    """Opens a page, which must raise no error and ask no other server for anything."""
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    faults, requests, addresses = [], [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: requests.append(request.url))

    def open_page(address):
        addresses.append(address)
        page.goto(address)
        page.wait_for_selector(".variant")
        return page

    yield open_page
    page.close()
    assert faults == []
    assert all(url.startswith((*addresses, "blob:", "data:")) for url in requests)


@pytest.fixture
def page(visit, address):
    return visit(address)


def expect_answer(page, query, semantics="paper"):
    expect(page.locator("#headline")).to_have_text(
        headline(summary_of(loans().query(query, semantics)))
    )


def test_typing_a_query_switching_semantics_and_reloading(page):
    expect(page.locator("#headline")).to_have_text("106 of 106 variants, 500 of 500 cases")
    page.keyboard.type(query := "'RIP' isP 'RIT'")
    expect_answer(page, query)
    expect(page.locator("#messages")).to_contain_text("only because they have no 'RIP'")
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


def test_the_keyboard_alone_completes_a_query_and_opens_a_variant(page):
    for typed in ("'sr", "isd", "dm"):
        page.keyboard.type(typed)
        page.keyboard.press("Enter")
    expect(page.locator("#query")).to_have_value("'SRA' isDF 'DM' ")
    expect_answer(page, "'SRA' isDF 'DM'")
    for key in ["Tab"] * 6 + ["ArrowDown", "Enter"]:
        page.keyboard.press(key)
    expect(page.locator("#selected")).to_contain_text("Variant 2")
    page.keyboard.press("Escape")
    expect(page.locator("#details")).to_be_hidden()


def test_building_by_clicking_keeps_in_step_with_the_text(page):
    page.get_by_role("tab", name="Builder").click()
    page.get_by_role("button", name="+ Condition").click()
    page.get_by_label("Left activity").select_option("CA")
    page.get_by_label("Operator").select_option("isP")
    page.get_by_label("Right activity").select_option("SRA")
    page.get_by_label("Cardinality").select_option("=")
    page.get_by_role("button", name="+ Group").click()
    inner = page.locator(".group .group")
    inner.get_by_label("NOT").first.check()
    inner.get_by_label("Left activity").select_option("PI")
    inner.get_by_role("button", name="+ Condition").click()
    inner.get_by_label("Left side").last.select_option("ANY")
    inner.get_by_label("Left activity").last.select_option("RIP")
    query = "'CA' isP 'SRA' = 1 AND NOT('PI' isC OR ANY{'RIP'} isC)"
    expect(page.locator("#query")).to_have_value(query)
    expect_answer(page, query)

    page.fill("#query", "NOT NOT 'DM' isE -> 'DC' isEF ~ALL{'DM'} < 2")
    expect(page.get_by_label("Connective").first).to_have_value("IMPLIES")
    page.get_by_label("Count").fill("3")
    expect(page.locator("#query")).to_have_value("NOT(NOT('DM' isE)) -> 'DC' isEF ~ALL{'DM'} < 3")


def test_errors_and_unknown_labels_are_marked_in_place(page):
    page.fill("#query", "'🙂' isDFF 'DM'")
    expect(page.locator("#messages")).to_contain_text("did you mean isDF?")
    expect(page.locator("#highlight .fault")).to_have_text("isDFF")
    expect(page.locator("#download")).to_be_disabled()
    page.fill("#query", "'CRR' isS AND 'CRS' isC")
    expect(page.locator("#highlight .unknown")).to_have_text("'CRS'")
    expect(page.locator("#headline")).to_have_text("0 of 106 variants, 0 of 500 cases")


def test_an_example_runs(page):
    page.get_by_role("tab", name="Examples").click()
    page.get_by_role("button", name="Two activities overlap").click()
    expect_answer(page, "'CA' isP 'SRA' >= 1")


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
    page.locator(".variant").first.get_by_text("Graph").click()
    expect(page.locator("#reduction .node")).to_have_count(
        len(loans().query("'DC' isDF 'DM'").variants[0].spans)
    )


def test_downloading(page):
    page.fill("#query", FIGURE_2)
    expect_answer(page, FIGURE_2)
    with page.expect_download() as download:
        page.click("#download")
    assert poql.read_log(download.value.path()).case_ids == loans().query(FIGURE_2).case_ids


def test_labels_and_ids_that_are_markup(visit, tmp_path):
    labels = [
        "<img src=x onerror=window.broken=1>",
        "</title></svg><script>window.broken=1</script>",
    ]
    frame = pl.DataFrame({"case": labels[0], "activity": labels, "time": [1, 2]})
    frame.write_parquet(path := tmp_path / "<b>log.parquet")
    with serving(path) as address:
        page = visit(address)
        page.fill("#query", f"'{labels[0]}' isDF '{labels[1]}' OR '<img src=y>' isC")
        expect(page.locator("#messages")).to_contain_text("<img src=y>")
        page.get_by_role("tab", name="Builder").click()
        page.locator(".variant").get_by_text("Graph").click()
        expect(page.locator("#explanation .instance title")).to_have_text(labels)
        expect(page.locator("#reduction .node title")).to_have_text(labels)
        expect(page.locator("#cases option")).to_have_text(labels[:1])
        assert page.locator("body img, body script").count() == 0
        assert page.evaluate("window.broken") is None


def test_ten_thousand_variants_never_crowd_the_page(visit, tmp_path):
    cases = enumerate(product("ABCDEFGHIJ", repeat=4))
    rows = [(case, label, time) for case, labels in cases for time, label in enumerate(labels)]
    pl.DataFrame(rows, ["case", "activity", "time"], orient="row").write_csv(
        path := tmp_path / "log.csv"
    )
    with serving(path) as address:
        page = visit(address)
        expect(page.locator("#headline")).to_contain_text("10,000 of 10,000 variants")
        for step, title in ((600, "Variant 300"), (-600, "Variant 1")):
            page.wait_for_function(
                """([step, title]) => {
                    document.querySelector("#variants").scrollTop += step;
                    return document.querySelector(`[title="${title}"]`);
                }""",
                arg=[step, title],
            )
            numbers = page.locator(".variant").evaluate_all(
                "rows => rows.map(row => +row.title.slice(8))"
            )
            assert numbers == list(range(numbers[0], numbers[0] + 80))
