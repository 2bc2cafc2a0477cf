"""`kb serve`."""

import os
from importlib.util import find_spec

from kb.api.operation import Command, Option
from kb.cli.listening import (
    ALLOW_HOST,
    HOST,
    allowed_hosts,
    announce,
    check_port_is_free,
    is_loopback,
    port_option,
    warn_if_open,
)
from kb.errors import KbError
from kb.text import msg

_ORIGINS = Option(
    "origins",
    str,
    msg("Let pages of this origin call it (CORS); may be repeated"),
    many=True,
    flags=("--origin",),
    metavar="URL",
)
_ALLOW_WRITES = Option(
    "allow_writes", bool, msg("Let requests add, remove and bring back mechanisms"), default=False
)
COMMAND = Command(
    "serve", msg("Serve the HTTP API."), (port_option(8000), HOST, ALLOW_HOST, _ORIGINS, _ALLOW_WRITES)
)


def run(
    port: int, host: str, allowed: list[str] | None, origins: list[str] | None, allow_writes: bool
) -> None:
    if not all(map(find_spec, ("fastapi", "uvicorn", "httptools"))):
        raise KbError(msg("The server is not installed: install kb with its extra 'server'."))
    # Each worker would start a BLAS thread for every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from kb.server import running
    from kb.server.app import create_app

    hosts = allowed_hosts(host, allowed, is_public=not is_loopback(host))
    check_port_is_free(host, port)
    application = create_app([origin.rstrip("/") for origin in origins or ()], hosts, allow_writes)
    announce(msg("The API"), host, port, "v1/query?complex=VPV")
    warn_if_open(hosts, allow_writes)
    running.run(application, host, port)
