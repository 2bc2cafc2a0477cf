"""`kb dashboard`."""

import os
import socket
import threading
import time
from importlib import import_module
from importlib.util import find_spec

from kb.api.operation import Command, Option
from kb.cli.language import language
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
from kb.resources import shipped
from kb.text import msg

_BROWSER = Option("browser", bool, msg("Open a browser"), default=True, flags=("--browser/--no-browser",))
_ALLOW_WRITES = Option(
    "allow_writes",
    bool,
    msg("Whether visitors may save and remove mechanisms. Unless told, they may only on loopback"),
    flags=("--allow-writes/--read-only",),
)
COMMAND = Command(
    "dashboard",
    msg("Open the dashboard."),
    (port_option(8501), HOST, ALLOW_HOST, _BROWSER, _ALLOW_WRITES),
)

_SETTINGS = {
    "browser.gatherUsageStats": "false",
    # Otherwise Streamlit asks for an e-mail address and updates files of its own in the user's home.
    "server.headless": "true",
    "server.fileWatcherType": "none",
    "server.maxUploadSize": "16",
    "client.toolbarMode": "viewer",
    "runner.magicEnabled": "false",
    # A full collection after each run holds the page back for as long as the run itself.
    "runner.postScriptGC": "false",
    "client.showErrorLinks": "false",
    "logger.level": "warning",
    "logger.hideWelcomeMessage": "true",
    "theme.light.primaryColor": "#1f6feb",
    "theme.dark.primaryColor": "#4c8dff",
}


def run(port: int, host: str, allowed: list[str] | None, browser: bool, allow_writes: bool | None) -> None:
    from streamlit.web.cli import main as streamlit

    from kb.store.database import reading

    writes = is_loopback(host) if allow_writes is None else allow_writes
    # --read-only is how a dashboard on loopback is put behind a proxy, whose name it is then called by.
    hosts = allowed_hosts(host, allowed, is_public=not (is_loopback(host) and writes))
    check_port_is_free(host, port)
    with reading("pairs"):  # A database that cannot be used is reported here, not on every page.
        pass
    os.environ["KB_LANG"] = language.get()
    os.environ["KB_DASHBOARD_WRITES"] = "yes" if writes else "no"
    settings = _SETTINGS | {"server.address": host, "server.port": str(port)}
    announce(msg("The dashboard"), host, port)
    warn_if_open(hosts, writes)
    flags = [f"--{name}={value}" for name, value in settings.items()]
    flags += [f"--server.allowedHosts={name}" for name in hosts]
    threading.Thread(target=_once_listening, args=(host, port, browser), daemon=True).start()
    streamlit.main(["run", str(shipped("dashboards") / "app.py"), *flags], standalone_mode=False)


def _once_listening(host: str, port: int, browser: bool) -> None:
    import webbrowser

    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    while not _answers(host, port):
        time.sleep(0.1)
    if browser:  # In a thread, as some browsers do not return until they are closed.
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    package = "kb.dashboards" if find_spec("kb.dashboards") else "dashboards"
    import_module(f"{package}.warming").warm_up()


def _answers(host: str, port: int) -> bool:
    try:
        socket.create_connection((host, port), timeout=1).close()
    except OSError:
        return False
    return True
