"""The FastAPI application."""

from collections.abc import Sequence

from fastapi import FastAPI, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.responses import RedirectResponse

from kb import __version__
from kb.api import backup, pairs
from kb.server import changes, openapi
from kb.server.errors import explain_errors
from kb.server.hosts import OwnHostsOnly
from kb.server.routes import router
from kb.server.workers import Workers


def create_app(origins: Sequence[str] = (), hosts: Sequence[str] = (), allow_writes: bool = False) -> FastAPI:
    """Without `hosts` it answers to any name."""
    # Filled and loaded now, so that no request has to fill the database, or blocks on it in the event loop.
    backup.prepare()
    pairs.list_pairs()
    # FastAPI's own pages for the document load scripts from the internet, so they are off.
    app = FastAPI(
        title="kb",
        summary="Kinematic pairs and mechanisms",
        version=__version__,
        docs_url=None,
        redoc_url=None,
    )
    # Two queues, so that a calculator never waits behind computations that take seconds.
    app.state.workers, app.state.quick_workers = Workers(), Workers()
    explain_errors(app)

    @app.get("/v1/health", status_code=204, operation_id="get_health")
    async def health() -> Response:
        """Empty: the server is up."""
        return Response(status_code=204)

    @app.get("/", include_in_schema=False)
    async def home() -> Response:
        return RedirectResponse("openapi.json")

    app.router.routes += router.routes  # An included router is matched twice for each request.
    app.router.routes += changes.router(allow_writes, origins).routes
    openapi.complete(app.openapi())
    if origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=list(origins),
            allow_methods=["GET", "POST"],
            allow_headers=["If-None-Match"],
            expose_headers=["ETag", "Link", "X-Total-Count"],
        )
    if hosts:
        app.add_middleware(OwnHostsOnly, hosts=hosts)
    return app
