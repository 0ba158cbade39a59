"""The page and its requests, for this machine only."""

import logging
import mimetypes
import socket
from typing import Any

from flask import Flask, Response, abort, render_template, request
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, make_server

from ..errors import InputError
from .answers import Answer
from .legend import guidelines_html, legend
from .state import Conflict, SessionState

HOST = "127.0.0.1"
_MAX_REQUEST_BYTES = 1 << 20
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}

Reply = dict[str, Any]


def make_app(desk: SessionState) -> Flask:
    # Windows may hold another type, and browsers run no module that has it.
    mimetypes.add_type("text/javascript", ".js")
    app = Flask(__name__, template_folder="static")
    # Checking the host's name stops a site that points a name of its own at this machine.
    app.config.update(TRUSTED_HOSTS=[HOST, "localhost"], MAX_CONTENT_LENGTH=_MAX_REQUEST_BYTES)
    session = desk.session

    @app.before_request
    def refuse_other_origins() -> None:
        ours = f"http://{request.host}"
        site = request.headers.get("Sec-Fetch-Site", "none")
        if request.headers.get("Origin", ours) != ours or site not in ("same-origin", "none"):
            abort(403, "Other sites may not use this page. Type its address yourself.")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/")
    def page() -> str:
        return render_template(
            "page.html",
            legend=legend(session.settings),
            guidelines=guidelines_html(session.settings),
            session=session.folder.resolve().name,
            labels_path=session.labels_path,
        )

    @app.get("/state")
    def state() -> Reply:
        return desk.state()

    @app.post("/answer")
    def answer() -> Reply:
        desk.answer(Answer.from_json(request.get_json()))
        return desk.state()

    @app.post("/undo")
    def undo() -> Reply:
        match request.get_json():
            case {"text": str(text)}:
                desk.undo(text)
                return desk.state()
        raise InputError("name the text whose answer is to be undone")

    @app.errorhandler(Conflict)
    def out_of_date(error: Conflict) -> tuple[Reply, int]:
        return {**desk.state(), "error": str(error)}, 409

    @app.errorhandler(InputError)
    def bad_input(error: InputError) -> tuple[Reply, int]:
        return {"error": f"Not saved: {error}."}, 400

    @app.errorhandler(OSError)
    def cannot_write(error: OSError) -> tuple[Reply, int]:
        return {"error": f"Not saved: {error.strerror}. Put that right and try again."}, 507

    @app.errorhandler(HTTPException)
    def refused(error: HTTPException) -> tuple[Reply, int]:
        return {"error": error.description}, error.code or 500

    return app


def listen(desk: SessionState, port: int) -> BaseWSGIServer:
    """Port 0 takes any that is free."""
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(f"cannot use port {port}: {error.strerror}; name another --port") from None
    with listener:
        return make_server(HOST, port, make_app(desk), threaded=True, fd=listener.fileno())
