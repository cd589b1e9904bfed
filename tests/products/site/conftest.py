import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.support import book, configure, record, run, write

MARKUP = '<img src=x onerror="alert(1)"> & {{ 7*7 }}</script>'
RECORDS = [
    book("b1", "Twain, Mark,$d1835-1910.", "Roughing it.", "020 ##$a0306406152", "490 1#$aTravels ;$v2", "650 #0$aFrontier life.", "830 #0$aTravels ;$v2.", "852 ##$bADULT$h917.8$iTWA$p777$xPaid $9.95", "590 ##$aStaff only.", "856 42$uhttps://example.org/twain$yFull text", "856 42$ujavascript:alert(1)"),
    book("b2", "Brontë, Charlotte.", "Jane Eyre.", "852 ##$bADULT$hFIC$iBRO"),
    book("b3", "Smith, Ann.", "Reading Jane Eyre in school.", "852 ##$bJUV$hFIC$iSMI", form="d"),
    book("b4", "Łukasz, Søren.", "Straße der Ölsardinen.", "600 10$aEyre, Jane.", "852 ##$bADULT$h917.9$iLUK", language="ger"),
    record("100 1#$6880-01$aCao, Xueqin.", "245 10$6880-02$aHong lou meng.", "880 1#$6100-01$a曹雪芹.", "880 10$6245-02$a红楼\u3000梦\u3000/$c曹雪芹.", id="b5", language="chi"),
    record("100 1#$aAgnon, S.", "245 00$6880-01$aSipur pashut.", "880 00$6245-01/(2/r$aסיפור פשוט.", id="b6", language="heb"),
    book("b7", MARKUP, f"Markup {MARKUP}", f"500 ##$a{MARKUP}", f"650 #0$a{MARKUP}", f"852 ##$b{MARKUP}$h{MARKUP}"),
    *(book(f"n{n}", f"Author{n:03}, A.", f"Filler {n}.", "650 #0$aPadding.", f"852 ##$bADULT$h001.{n:03}") for n in range(420)),
]  # fmt: skip


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        write(
            "our-headings.csv",
            'action,heading,text\nsee,"Clemens, Samuel","Twain, Mark, 1835-1910"\n',
        )
        configure('[library]\nname = "Town Library"', *RECORDS[1:])
        run("publish", "first", "--only", "site", "--date", "2026-01-05")
        configure('[library]\nname = "Town Library"\n[entries]\ntrace_all_titles = false', *RECORDS)
        run("build", "--only", "book,site", "--engine", "direct")
    return folder / "build" / "site"


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def served(site):
    """Under a sub-path, as on most static hosts."""
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(_Quiet, directory=site.parent.parent)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/build/site/"
        server.shutdown()


@pytest.fixture
def visit(browser, site):
    """Opens a page, and fails the test on any error or any request outside the site."""
    contexts, troubles = [], []

    def open_page(name="index.html", base=None, **options):
        base = base or site.as_uri() + "/"
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.set_default_timeout(20_000)
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", troubles.append)
        page.on("dialog", troubles.append)
        page.on(
            "request", lambda request: request.url.startswith(base) or troubles.append(request.url)
        )
        page.goto(base + name)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not troubles
