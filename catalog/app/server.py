"""Starting the app on a port of this computer, and ending it."""

import secrets
import socket
import tempfile
import threading
import time
import webbrowser
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import click
from waitress.server import create_server

from catalog.app import guards
from catalog.app.desk import Desk
from catalog.app.pages import create_app
from catalog.errors import CatalogError
from catalog.run.configuration import FILE_NAME

_LONGEST_IDLE = 30 * 60  # seconds. An open page calls in every minute.
_LAST_WORDS = 0.5  # seconds, for the answer to Quit to be sent


def serve(
    folder: Path | None, port: int, opens_browser: bool, ends_when_idle: bool = False
) -> None:
    """Serves until the user quits. With no folder given, the current one opens if it is a library's."""
    if not folder and Path(FILE_NAME).is_file():
        folder = Path.cwd()
    with _running(folder, port) as (address, desk), suppress(KeyboardInterrupt):
        click.echo(address)
        click.echo("Book Catalog is at that address. To end it, press Quit there, or Ctrl-C here.")
        if opens_browser:  # in a thread, since some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        while not desk.has_quit.wait(1):
            is_idle = time.monotonic() - desk.last_used > _LONGEST_IDLE
            if ends_when_idle and is_idle and not (desk.library and desk.library.is_making):
                return
        time.sleep(_LAST_WORDS)


def launch() -> None:
    """Starts it with no console. So nothing could end it but its page, which may be closed."""
    serve(None, 0, opens_browser=True, ends_when_idle=True)


@contextmanager
def _running(folder: Path | None, port: int) -> Iterator[tuple[str, Desk]]:
    """Yields the address to open, which has the secret."""
    if folder and folder.name == FILE_NAME:
        folder = folder.parent
    if folder and folder.is_file():
        raise CatalogError(f"{folder} is a file; name a library’s folder, or leave the name out.")
    listener = _listening(port)  # until the process ends
    with (
        tempfile.TemporaryDirectory(prefix="catalog-app-", ignore_cleanup_errors=True) as scratch,
        closing(Desk(Path(scratch))) as desk,
    ):
        if folder:
            desk.open(folder)
        port, secret = listener.getsockname()[1], secrets.token_urlsafe(24)
        server = create_server(
            create_app(desk, port, secret),
            sockets=[listener],
            max_request_body_size=guards.UPLOAD_LIMIT,
            threads=8,
        )
        threading.Thread(target=server.run, daemon=True).start()
        yield f"http://{guards.HOST}:{port}/?secret={secret}", desk


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((guards.HOST, port))
    except OSError:
        raise CatalogError(
            f"The port {port} cannot be used, perhaps since another program has it; leave --port out."
        ) from None
