"""The routes that change the database. They answer 403 unless the server was started with --allow-writes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from kb.api.operation import MECHANISM, Operation
from kb.api.stored import operations
from kb.server import jobs
from kb.server.errors import Error, ForbiddenError, limited_body
from kb.server.openapi import MECHANISM_BODY
from kb.server.parameters import model_of
from kb.server.responses import respond
from kb.text import msg


def router(allow_writes: bool, origins: Sequence[str]) -> APIRouter:
    def check_allowed(request: Request) -> None:
        if not allow_writes:
            raise ForbiddenError(msg("This server is read-only: it was started without --allow-writes."))
        # A browser sends any page's POST, and CORS only hides the answer. It always names the page's origin.
        if "origin" in request.headers and request.headers["origin"] not in origins:
            raise ForbiddenError(msg("A web page may change mechanisms only if --origin names its origin."))

    def add_route(operation: Operation) -> None:
        takes_body = MECHANISM in operation.options
        options = [
            replace(option, required=option.required or option.positional)
            for option in operation.offered("python")
            if option is not MECHANISM
        ]

        async def change(request: Request, asked: Any) -> Response:
            check_allowed(request)
            values = {option.name: getattr(asked, option.name) for option in options}
            body = await limited_body(request) if takes_body else b""
            # Not dropped when its client hangs up: a change that was accepted is carried out.
            answer = await request.app.state.workers.run(
                jobs.change, asked.lang, operation.name, values, body
            )
            return respond(request, answer)

        change.__annotations__["asked"] = Annotated[model_of(operation, options=options), Query()]
        routes.add_api_route(
            f"/{operation.name}",
            change,
            methods=["POST"],
            response_model=operation.result,
            description=operation.summary.en,
            operation_id=f"post_{operation.name}",
            openapi_extra=MECHANISM_BODY if takes_body else None,
        )

    meanings = "Bad input (400), writes are not allowed (403), unknown (404), a newer revision (409)"
    routes = APIRouter(prefix="/v1", responses={"4XX": {"model": Error, "description": meanings}})
    for operation in (operations.add, operations.remove, operations.history):
        add_route(operation)
    return routes
