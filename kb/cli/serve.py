"""`kb serve`."""

import os
from importlib.util import find_spec

from kb.api.operation import Command, Option
from kb.cli.listening import HOST, announce, check_port_is_free, port_option
from kb.errors import KbError
from kb.text import Text

_ORIGINS = Option(
    "origins",
    str,
    Text(
        "Let pages of this origin call it (CORS); may be repeated",
        "Разрешить запросы со страниц этого источника (CORS); можно повторять",
    ),
    many=True,
    flags=("--origin",),
    metavar="URL",
)
COMMAND = Command("serve", Text("Serve the HTTP API.", "Запустить HTTP API."), (port_option(8000), HOST, _ORIGINS))


def run(port: int, host: str, origins: list[str] | None) -> None:
    if not all(map(find_spec, ("fastapi", "uvicorn", "httptools"))):
        raise KbError(
            "The server is not installed: install kb with its extra 'server'.",
            "Сервер не установлен: установите kb с дополнением «server».",
        )
    # Each worker would start a BLAS thread for every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from kb.server import running
    from kb.server.app import create_app

    check_port_is_free(host, port)
    application = create_app([origin.rstrip("/") for origin in origins or ()])
    announce(Text("The API", "API"), host, port, "v1/query?complex=VPV")
    running.run(application, host, port)
