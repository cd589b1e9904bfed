import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pytest


@contextmanager
def app_running(*arguments):
    """Yields the address that the command prints first."""
    command = sys.executable, "-m", "catalog", "app", "--no-browser", *map(str, arguments)
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


@pytest.fixture
def start_app():
    with ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(app_running(*arguments))


@pytest.fixture
def open_app(browser, start_app):
    """Starts the app and opens it. The test fails on any error, dialog or request to elsewhere."""
    troubles = []
    with browser.new_context(viewport={"width": 1200, "height": 900}) as context:

        def open_page(*arguments):
            address, page = start_app(*arguments), context.new_page()
            own = address.partition("?")[0]
            page.set_default_timeout(30_000)
            page.on("pageerror", troubles.append)
            page.on("dialog", troubles.append)
            page.on(
                "console", lambda said: "status of 422" in said.text or troubles.append(said.text)
            )
            page.on(
                "request", lambda asked: asked.url.startswith(own) or troubles.append(asked.url)
            )
            page.goto(address)
            return page

        yield open_page
    assert not troubles
