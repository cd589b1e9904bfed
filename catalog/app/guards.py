"""Who may use the page. Any site in the user's browser can send requests to a port on her computer."""

import secrets

from flask import Flask, Response, make_response, redirect, request
from werkzeug.wrappers import Response as AnyResponse

HOST = "127.0.0.1"
UPLOAD_LIMIT = 500_000_000  # bytes; some half a million MARC records

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
# What was made may have the library's own scripts, which are given no way to send us a change.
FOR_MADE_PAGES = (
    "default-src 'none'; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; font-src 'self'; form-action 'none'; base-uri 'none'; "
    "frame-ancestors 'none'"
)
FOR_MADE_FILES = "frame-ancestors 'none'"  # any more would stop a browser's own PDF viewer
_NO_SECRET = (
    "This page opens only from the address that Book Catalog gave when it started. "
    "Start Book Catalog again, and use the window that it opens."
)


def guard(app: Flask, port: int, secret: str) -> None:
    """Lets in only the browser that was given the secret, and only from our own pages."""
    own_host = f"{HOST}:{port}"
    cookie = f"catalog-{port}"  # a browser does not keep the cookies of two ports apart
    app.config["MAX_CONTENT_LENGTH"] = UPLOAD_LIMIT

    def is_the_secret(given: str) -> bool:
        return secrets.compare_digest(given.encode(errors="replace"), secret.encode())

    @app.before_request
    def check() -> AnyResponse | None:
        if request.headers.get("Host") != own_host:
            return _refusal(f"This page answers only at {own_host}.")
        origin = request.headers.get("Origin")
        is_a_change = request.method not in ("GET", "HEAD")
        if (origin or is_a_change) and origin != f"http://{own_host}":
            return _refusal("Only Book Catalog’s own pages may ask this.")
        if not is_a_change and is_the_secret(request.args.get("secret", "")):
            onward = redirect("/")
            onward.set_cookie(cookie, secret, httponly=True, samesite="Strict")
            return onward
        return None if is_the_secret(request.cookies.get(cookie, "")) else _refusal(_NO_SECRET)

    @app.after_request
    def add_headers(response: Response) -> Response:
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response


def _refusal(sentence: str) -> Response:
    return make_response(sentence, 403, {"Content-Type": "text/plain; charset=utf-8"})
