"""The explorer in headless Chromium."""

import shutil
from contextlib import ExitStack
from threading import Thread
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect, sync_playwright
from werkzeug.serving import make_server

from poql.explorer.server import create_app
from support import loans

expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def tab():
    names = ["chromium", "chromium-browser", "google-chrome"]
    found = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=["--disable-quic"])
        yield browser.new_page(viewport={"width": 1366, "height": 768})
        browser.close()


@pytest.fixture
def visit(tab):
    """Serves a log and opens its page, which must raise no error and ask no other server."""
    faults, requests, addresses = [], [], []
    listeners = {
        "pageerror": lambda e: faults.append(e),
        "request": lambda r: requests.append(r.url),
    }

    def open_page(log, **state):
        server = make_server("127.0.0.1", 0, create_app(log, "log.csv"), threaded=True)
        Thread(target=server.serve_forever, args=[0.02]).start()
        stack.callback(server.shutdown)
        addresses.append(f"http://127.0.0.1:{server.port}/")
        tab.goto(f"{addresses[-1]}#{urlencode(state)}")
        expect(tab.locator("#headline")).not_to_have_text("Loading…")
        return tab

    with ExitStack() as stack:
        for event, listener in listeners.items():
            tab.on(event, listener)
            stack.callback(tab.remove_listener, event, listener)
        yield open_page
        tab.goto("about:blank")
    assert faults == []
    assert all(url.startswith((*addresses, "blob:", "data:")) for url in requests)


@pytest.fixture
def page(visit):
    return visit(loans())
