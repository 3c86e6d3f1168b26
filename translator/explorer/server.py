"""Serving the page, to this machine's browser and to no other site's scripts."""

import ipaddress
import logging
import socket
from collections.abc import Callable
from importlib.resources import files
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, Response, abort, request
from waitress.server import create_server
from werkzeug.exceptions import HTTPException

from ..errors import PoqlError, QueryError
from ..library.log import Log
from ..views.html.pages import stylesheet
from .api import routes
from .launch import Launch

MAX_REQUEST_BYTES = 2**20

_THREADS = 32  # more than all routes together ever work on; the rest wait for their turn
_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src data:; base-uri 'none'; "
        "form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def create_app(log: Log, name: str, host: str = "127.0.0.1", launch: Launch | None = None) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app.register_blueprint(routes(log, name, launch or Launch((name,))), url_prefix="/api")
    # Read once and held by name, so that no request ever leads to a path.
    assets = {
        each.name: each.read_bytes() for each in files(__package__).joinpath("static").iterdir()
    }
    assets["pages.css"] = stylesheet().encode()

    @app.get("/")
    @app.get("/<asset>")
    def page(asset: str = "index.html") -> Response:
        if asset not in assets:
            abort(404)
        return Response(assets[asset], mimetype=_TYPES[asset.rpartition(".")[2]])

    @app.before_request
    def refuse_strangers() -> None:
        asked = request.headers.get("Host", "")
        if not _is_ours(asked, host):
            abort(403, "this server does not answer under that host name")
        if request.headers.get("Origin", f"http://{asked}") != f"http://{asked}":
            abort(403, "this server answers only its own page")

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.errorhandler(PoqlError)
    def bad_input(error: PoqlError) -> tuple[dict[str, Any], int]:
        if isinstance(error, QueryError):
            return {"error": error.reason, "position": error.position}, 400
        return {"error": str(error)}, 400

    @app.errorhandler(HTTPException)
    def refusal(error: HTTPException) -> tuple[dict[str, Any], int]:
        return {"error": error.description}, error.code or 500

    return app


def _is_ours(header: str, host: str) -> bool:
    """Another site can point its own name at this machine, so names are taken only if known."""
    try:
        name = urlsplit(f"//{header}").hostname or ""
        if "@" in header or name in ("localhost", host.lower()):
            return "@" not in header
        return ipaddress.ip_address(name).is_loopback or host in ("0.0.0.0", "::")
    except ValueError:
        return False


def serve(
    log: Log,
    name: str,
    host: str,
    port: int,
    launch: Launch,
    ready: Callable[[str], None],
) -> None:
    """Serve until interrupted. `ready` gets the page's address once the port is open."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, UnicodeError) as error:
        raise PoqlError(f"cannot listen on {host}, port {port}: {error}; see --port") from None
    if not port:  # a restart must come back at this address
        port = listener.getsockname()[1]
        launch = launch.with_options(["--port", str(port)])
    app = create_app(log, name, host, launch)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # waiting for a turn is normal
    server = create_server(
        app,
        sockets=[listener],
        max_request_body_size=2 * MAX_REQUEST_BYTES,
        threads=_THREADS,
        channel_request_lookahead=1,  # without it, waitress never notices that a client has left
    )
    ready(f"http://{f'[{host}]' if ':' in host else host}:{port}/")
    # On Ctrl-C, waitress would wait five seconds for answers that nobody is going to read.
    server.task_dispatcher.shutdown = lambda: None
    server.run()
