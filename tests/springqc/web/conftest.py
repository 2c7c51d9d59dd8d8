import os
import shutil
import socket
import threading
from contextlib import ExitStack, contextmanager

import pytest
import uvicorn

from springqc.records.database import Database
from springqc.web.app import create_app

#: The shell is Chromium without its windows, and needs a quarter less time.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser")


@contextmanager
def running(port=0, **keys):
    with Database() as database, socket.create_server(("127.0.0.1", port)) as listener:
        server = uvicorn.Server(uvicorn.Config(create_app(database, **keys), log_level="warning"))
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join(30)


@pytest.fixture
def serve():
    """Starts a real server on loopback, and gives its address."""
    with ExitStack() as stack:
        yield lambda **keys: stack.enter_context(running(**keys))


@pytest.fixture(scope="module")
def browser():
    found = map(shutil.which, BROWSERS)
    if not (chromium := next(filter(None, found), None)):
        assert not os.environ.get("CI"), "CI must test in a browser"
        pytest.skip("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])


@pytest.fixture
def tab(browser, cli):
    """A page on which any script error, or breach of the content security policy, fails the test."""
    problems = []
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(error))
        page.on("dialog", lambda dialog: problems.append(dialog.message))
        page.on("console", lambda message: "Content Security" in message.text and problems.append(message.text))
        yield page
    assert problems == []
