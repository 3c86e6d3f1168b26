"""The explorer in headless Chromium."""

import shutil
from contextlib import ExitStack
from functools import cache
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


@pytest.fixture(scope="module")
def serve():
    """Gives the address of a log's server. Tests that use one log share it."""
    with ExitStack() as stack:

        @cache
        def address_of(log, launch):
            app = create_app(log, "log.csv", launch=launch)
            server = make_server("127.0.0.1", 0, app, threaded=True)
            Thread(target=server.serve_forever, args=[0.02]).start()
            stack.callback(server.shutdown)
            return f"http://127.0.0.1:{server.port}/"

        yield address_of


@pytest.fixture
def visit(tab, serve):
    """Opens a log's page, which must raise no error and ask no other server."""
    faults, requests, addresses = [], [], []
    listeners = {
        "pageerror": lambda e: faults.append(e),
        "request": lambda r: requests.append(r.url),
    }

    def open_page(log, launch=None, wait=True, **state):
        addresses.append(serve(log, launch))
        tab.goto(f"{addresses[-1]}#{urlencode(state)}")
        if wait:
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
