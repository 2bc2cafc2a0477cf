"""Answering only to the server's own names.

A web page can point its own name at 127.0.0.1, and the browser then lets it call a local server; but its
requests carry that name in `Host`.
"""

from collections.abc import Sequence
from urllib.parse import urlsplit

from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from kb.errors import KbError, quoted
from kb.server.errors import explain
from kb.text import msg


class OwnHostsOnly:
    """Starlette's own middleware answers in plain English text, not with the API's error."""

    def __init__(self, app: ASGIApp, hosts: Sequence[str]) -> None:
        self._app = app
        self._names = set(hosts)
        self._endings = tuple(host[1:] for host in hosts if host.startswith("*"))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            request = Request(scope)
            host = request.headers.get("host", "")
            if not self._is_own(host):
                error = KbError(
                    msg(
                        "This server does not answer to the name {name}; --allow-host adds one.",
                        name=quoted(host),
                    )
                )
                return await (await explain(request, error))(scope, receive, send)
        return await self._app(scope, receive, send)

    def _is_own(self, host: str) -> bool:
        try:
            name = (urlsplit(f"//{host}").hostname or "").rstrip(".")
        except ValueError:
            return False
        return name in self._names or name.endswith(self._endings)
