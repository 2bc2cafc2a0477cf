"""Every error is `{"detail": "one clear message"}`, in the request's language."""

import logging

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from typing_extensions import TypedDict

from kb.errors import ConflictError, DatabaseError, KbError, LimitError, NotFoundError, quoted
from kb.server.responses import encode
from kb.server.workers import InterruptedJobError
from kb.text import Text, msg

MAX_BODY_BYTES = 2**20

_PLAIN = {
    404: msg("There is no such route; /openapi.json lists them."),
    405: msg("This route does not take that method."),
    429: msg("Too many computations are waiting; try again."),
    503: msg("The database cannot be used; see the server's log."),
}


class Error(TypedDict):
    detail: str


class ForbiddenError(KbError):
    """The request may not change the database."""


async def limited_body(request: Request) -> bytes:
    """Refused by its stated length, or as soon as it outgrows the limit."""
    too_large = LimitError(msg("A request's body is limited to {n} MB.", n=MAX_BODY_BYTES // 2**20))
    if int(request.headers.get("content-length", 0)) > MAX_BODY_BYTES:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BODY_BYTES:
            raise too_large
    return bytes(body)


def explain_errors(app: FastAPI) -> None:
    for kind in (KbError, RequestValidationError, HTTPException, InterruptedJobError, ClientDisconnect):
        app.add_exception_handler(kind, explain)


async def explain(request: Request, error: Exception) -> Response:
    status, message = _status_and_message(error)
    body = encode({"detail": message}, "ru" if request.query_params.get("lang") == "ru" else "en").body
    return Response(body, status, getattr(error, "headers", None), "application/json")


def _status_and_message(error: Exception) -> tuple[int, Text | str]:
    if isinstance(error, HTTPException):
        return error.status_code, _PLAIN.get(error.status_code, error.detail)
    if isinstance(error, InterruptedJobError | ClientDisconnect):
        return 503, InterruptedJobError.text
    if isinstance(error, DatabaseError):
        logging.getLogger("kb").error("%s", error)  # Where the database is, is not a visitor's business.
        return 503, _PLAIN[503]
    if isinstance(error, KbError):
        statuses = {ForbiddenError: 403, NotFoundError: 404, ConflictError: 409, LimitError: 413}
        return statuses.get(type(error), 400), error.text
    assert isinstance(error, RequestValidationError)
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    words = {
        "extra_forbidden": msg("There is no parameter {name}."),
        "missing": msg("The parameter {name} is missing."),
    }.get(fault["type"], msg("The parameter {name} cannot be {value}."))
    text = words.format(name=quoted(fault["loc"][1]), value=quoted(fault["input"]))
    # Pydantic gives its reason in English only.
    is_about_value = fault["type"] not in ("extra_forbidden", "missing")
    return 400, Text(f"{text.en} {fault['msg']}.", text.ru) if is_about_value else text
