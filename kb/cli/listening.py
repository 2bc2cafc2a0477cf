"""What the dashboard and the server share: where they listen."""

import ipaddress
import re
import socket
import sys
from collections.abc import Sequence
from contextlib import suppress

from kb.api.operation import Option
from kb.cli.language import say
from kb.errors import KbError, quoted
from kb.text import Text, msg

HOST = Option("host", str, msg("The address to listen on"), default="127.0.0.1")
ALLOW_HOST = Option(
    "allowed",
    str,
    msg("Answer to this name, such as a proxy's, besides localhost; may be repeated"),
    many=True,
    flags=("--allow-host",),
    metavar="NAME",
)
_LOOPBACK_NAMES = ("localhost", "*.localhost", "127.0.0.1", "::1")


def port_option(default: int) -> Option:
    return Option("port", int, msg("The port to listen on"), default=default, low=1, high=65535)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def allowed_hosts(host: str, named: Sequence[str] | None, is_public: bool) -> list[str]:
    """What a request may give as `Host`. Empty for anything: the names of a public server cannot be guessed.

    >>> allowed_hosts("127.0.0.1", ["KB.example"], False)[-1], allowed_hosts("0.0.0.0", None, True)
    ('kb.example', [])
    """
    if is_public and not named:
        return []
    return list(dict.fromkeys([*_LOOPBACK_NAMES, host.lower(), *map(_host_name, named or ())]))


def _host_name(typed: str) -> str:
    """As a browser would send it."""
    name = typed.strip().lower().rstrip(".")
    with suppress(ValueError):
        return str(ipaddress.ip_address(name.strip("[]")))
    with suppress(UnicodeError):
        if re.fullmatch(r"\*|(\*\.)?[\w-]+(\.[\w-]+)*", name):
            return name.encode("idna").decode()
    raise KbError(
        msg(
            "--allow-host takes a name without http:// or a port, such as kb.example or *.example, "
            "not {name}.",
            name=quoted(typed),
        )
    )


def warn_if_open(hosts: Sequence[str], writes: bool) -> None:
    if writes and not hosts:
        words = msg("It takes changes under any host name. Give its own with --allow-host.")
        print(say(words), file=sys.stderr, flush=True)


def check_port_is_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise KbError(
            msg(
                "Cannot listen on {host}:{port} ({reason}). Choose another --port or --host.",
                host=host,
                port=port,
                reason=str(error.strerror).partition(" (")[0],
            )
        ) from None


def announce(what: Text, host: str, port: int, path: str = "") -> None:
    address = f"http://{f'[{host}]' if ':' in host else host}:{port}/{path}"
    words = msg("{what} is at {address} (Ctrl-C stops it)")
    print(say(words.format(what=what, address=address)), file=sys.stderr, flush=True)
