"""What the dashboard and the server share: where they listen."""

import ipaddress
import socket
import sys

from kb.api.operation import Option
from kb.cli.language import say
from kb.errors import KbError
from kb.text import Text, msg

HOST = Option("host", str, msg("The address to listen on"), default="127.0.0.1")


def port_option(default: int) -> Option:
    return Option("port", int, msg("The port to listen on"), default=default, low=1, high=65535)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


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
