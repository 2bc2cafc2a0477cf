"""`kb serve`."""

import os
from importlib.util import find_spec

from kb.api.operation import Command, Option
from kb.cli.listening import HOST, announce, check_port_is_free, port_option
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
COMMAND = Command("serve", msg("Serve the HTTP API."), (port_option(8000), HOST, _ORIGINS))


def run(port: int, host: str, origins: list[str] | None) -> None:
    if not all(map(find_spec, ("fastapi", "uvicorn", "httptools"))):
        raise KbError(msg("The server is not installed: install kb with its extra 'server'."))
    # Each worker would start a BLAS thread for every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from kb.server import running
    from kb.server.app import create_app

    check_port_is_free(host, port)
    application = create_app([origin.rstrip("/") for origin in origins or ()])
    announce(msg("The API"), host, port, "v1/query?complex=VPV")
    running.run(application, host, port)
