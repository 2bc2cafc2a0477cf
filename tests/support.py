import socket
import time
import tomllib
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = ROOT / "tests" / "reference"
# Third-party robot files are not ours to ship; tests that read them skip when they are absent.
ROBOTS = ROOT.parent / "shared" / "reference" / "robots"


def reference_description(name):
    return tomllib.loads((REFERENCE / "mechanisms" / f"{name}.toml").read_text(encoding="utf-8"))


def reference_mechanism(name):
    from kb.model.mechanism import Mechanism

    return Mechanism.from_dict(reference_description(name))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for_http(url, process, seconds=120):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and process.poll() is None:
        try:
            return opener.open(url, timeout=5).close()
        except OSError:
            time.sleep(0.2)
    raise AssertionError(f"{url} did not come up")
