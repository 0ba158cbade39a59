"""The page and its requests, for this machine only."""

import hashlib
import logging
import mimetypes
import socket
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, render_template, request
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, make_server

from ..errors import InputError
from .answers import Answer
from .legend import guidelines_html, legend
from .next_steps import add_texts_command, train_command
from .review import Query
from .session import Session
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


def make_app(state: SessionState) -> Flask:
    """Make the web application for an open session."""
    # Windows may hold another type, and browsers run no module that has it.
    mimetypes.add_type("text/javascript", ".js")
    app = Flask(__name__, template_folder="static")
    # Checking the host's name stops a site that points a name of its own at this machine.
    app.config.update(TRUSTED_HOSTS=[HOST, "localhost"], MAX_CONTENT_LENGTH=_MAX_REQUEST_BYTES)
    session = state.session
    fingerprint = _fingerprint(session)

    def snapshot() -> Reply:
        return state.snapshot(_tab())

    @app.before_request
    def refuse_other_origins() -> None:
        ours = f"http://{request.host}"
        site = request.headers.get("Sec-Fetch-Site", "none")
        if request.headers.get("Origin", ours) != ours or site not in ("same-origin", "none"):
            abort(403, "Other sites may not use this page. Type its address yourself.")

    @app.before_request
    def refuse_outdated_pages() -> None:
        if request.headers.get("X-Page", fingerprint) != fingerprint:
            abort(412, "The server was started again with other settings. Reload this page.")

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
            fingerprint=fingerprint,
            labels_path=session.labels_path,
            add_texts_command=add_texts_command(session.folder),
            train_command=train_command(session.folder, session.settings),
        )

    @app.get("/state")
    def get_state() -> Reply:
        saved = request.args.get("saved")
        return {**snapshot(), "overruled": bool(saved and not state.find(saved))}

    @app.post("/answer")
    def answer() -> Reply:
        saved = state.answer(Answer.from_json(request.get_json()), _tab())
        return {**snapshot(), "revision": saved.revision}

    @app.post("/undo")
    def undo() -> Reply:
        match request.get_json():
            case {"text": str(text)}:
                restored = state.undo(text, _tab()).before
                return {**snapshot(), "revision": restored and restored.revision}
        raise InputError("name the text whose answer is to be undone")

    @app.get("/answers")
    def list_answers() -> Reply:
        given: dict[str, Any] = request.args.to_dict()
        given["limit"] = request.args.get("limit", Query.limit, int)
        try:
            query = Query(**{f.name: given[f.name] for f in fields(Query) if f.name in given})
        except InputError as error:
            abort(400, str(error))
        return state.list_answers(query)

    @app.get("/answers/<revision>")
    def reopen(revision: str) -> Reply:
        return state.reopen(revision)

    @app.post("/answers/<revision>")
    def correct(revision: str) -> Reply:
        row = state.correct(Answer.from_json(request.get_json()), revision, _tab())
        return {**snapshot(), "revision": row["revision"], "row": row}

    @app.errorhandler(Conflict)
    def out_of_date(error: Conflict) -> tuple[Reply, int]:
        return {**snapshot(), "error": str(error)}, 409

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


def listen(state: SessionState, port: int) -> BaseWSGIServer:
    """Bind the server to a port of the loopback address. Port 0 takes any that is free."""
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(f"cannot use port {port}: {error.strerror}; name another --port") from None
    with listener:
        return make_server(HOST, port, make_app(state), threaded=True, fd=listener.fileno())


def _tab() -> str | None:
    return request.headers.get("X-Tab")


def _fingerprint(session: Session) -> str:
    """Hash all that a page is built from, to know one that was loaded before a restart."""
    settings = replace(session.settings, version=0)
    digest = hashlib.sha256(ascii((session.folder.resolve(), settings)).encode())
    for file in sorted(Path(__file__).with_name("static").iterdir()):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]
