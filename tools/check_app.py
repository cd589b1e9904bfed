"""Has the installed app make its example in an empty folder, by the requests that a browser sends.

python tools/check_app.py FOLDER
"""

import re
import subprocess
import sys
import time
import urllib.request

_PATIENCE = 120  # seconds, for the catalog to be made


class _Browser:
    def __init__(self, first_address: str) -> None:
        self._origin = first_address.partition("/?")[0]
        direct = urllib.request.ProxyHandler({})
        self._opener = urllib.request.build_opener(direct, urllib.request.HTTPCookieProcessor())
        self._opener.open(first_address).close()

    def get(self, path: str) -> bytes:
        with self._opener.open(self._origin + path) as response:
            return bytes(response.read())

    def click(self, path: str) -> None:
        (version,) = re.findall('data-version="(.*?)"', self.get("/books").decode())
        headers = {"Origin": self._origin, "Seen": version}
        self._opener.open(urllib.request.Request(self._origin + path, b"", headers)).close()


def _make_the_example(browser: _Browser) -> bytes:
    browser.get("/static/app.js")
    browser.click("/books/example")
    browser.click("/make")
    deadline = time.monotonic() + _PATIENCE
    while b"data-busy" in browser.get("/make") and time.monotonic() < deadline:
        time.sleep(0.5)
    return browser.get("/made/catalog.pdf")


def main(folder: str) -> None:
    command = "catalog", "app", folder, "--no-browser"
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app:
        assert app.stdout
        try:
            book = _make_the_example(_Browser(app.stdout.readline().strip()))
        finally:
            app.terminate()
    if not book.startswith(b"%PDF"):
        sys.exit("The app made no book.")
    print("The app made the example.")


if __name__ == "__main__":
    main(*sys.argv[1:])
