"""Makes `.venv` from a lock file, on any system. It needs nothing but Python itself.

`install.py LOCK` installs that lock unless it is there; `install.py --check LOCK` only says, by its status,
whether it is. `run`, `test`, `run.cmd` and `test.cmd` all come here.
"""

import errno
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
LIBRARIES = "Lib/site-packages" if sys.platform == "win32" else "lib/*/site-packages"
RUSSIAN = os.environ.get("KB_LANG", "").lower().startswith("ru")


def tell(english: str, russian: str) -> None:
    print(f"kb: {russian if RUSSIAN else english}", file=sys.stderr, flush=True)


def call(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr)


def succeeds(*command: object) -> bool:
    try:
        call(*command)
    except subprocess.CalledProcessError:
        return False
    return True


def holds(stamp: str, contents: bytes) -> bool:
    return PYTHON.exists() and (VENV / stamp).exists() and (VENV / stamp).read_bytes() == contents


def wanted(lock: str) -> bytes:
    """What `.venv/LOCK` holds once that lock is installed. A moved checkout needs installing again."""
    return os.fsencode(ROOT) + b"\n" + (ROOT / lock).read_bytes()


def install(lock: str) -> None:
    if holds(lock, wanted(lock)):
        return
    tell(
        f"installing {lock} into .venv; this happens once", f"установка {lock} в .venv; это делается один раз"
    )
    if not holds("checkout", os.fsencode(ROOT)):
        shutil.rmtree(VENV, ignore_errors=True)
        call(sys.executable, "-m", "venv", VENV)
        (VENV / "checkout").write_bytes(os.fsencode(ROOT))
    libraries = next(VENV.glob(LIBRARIES))
    packages = ("--no-deps", "-r", lock, "-e", ".")
    try:
        # uv is several times quicker, but may not know the package index that pip was told to use.
        if not ((uv := shutil.which("uv")) and succeeds(uv, "pip", "install", "-q", "-p", PYTHON, *packages)):
            quietly = ("-qq", "--disable-pip-version-check")
            call(PYTHON, "-m", "pip", "install", *quietly, "--no-compile", *packages)
    finally:
        point_at_checkout(libraries)
    # On all cores, where pip would use one. Some libraries ship files that are not meant to compile.
    succeeds(
        PYTHON, "-m", "compileall", "-qq", "-j0", "-x", r"[/\\]tests[/\\]", libraries, "kb", "dashboards"
    )
    (VENV / lock).write_bytes(wanted(lock))


def point_at_checkout(libraries: Path) -> None:
    """By a relative path: Python 3.11 reads it in the code page, and fails under C:\\Users\\Иван."""
    for pointer in libraries.glob("*kinematic_kb*.pth"):
        pointer.write_text(os.path.relpath(ROOT, libraries) + "\n", encoding="ascii")


@contextmanager
def turn() -> Iterator[None]:
    """Of several first runs at once, one installs and the rest wait. The lock ends with its process."""
    with open(__file__, "rb", buffering=0) as script:
        if sys.platform == "win32":
            import msvcrt

            script.seek(2**30)  # Past the end, since nobody else can read a byte that is locked.
            while True:
                try:
                    msvcrt.locking(script.fileno(), msvcrt.LK_LOCK, 1)
                    break
                except OSError as error:
                    if error.errno != errno.EDEADLOCK:  # Its word for ten seconds of waiting.
                        raise
        else:
            import fcntl

            fcntl.flock(script, fcntl.LOCK_EX)
        yield


def main(arguments: list[str]) -> int:
    lock = arguments[-1]
    if "--check" in arguments:
        return 0 if holds(lock, wanted(lock)) else 1
    try:
        with turn():
            install(lock)
    except KeyboardInterrupt:
        return 130
    except (subprocess.CalledProcessError, OSError) as error:
        if isinstance(error, OSError):
            print(error, file=sys.stderr)
        tell(
            "the installation failed for the reason above; mend that and run the command again",
            "установка не удалась, причина указана выше; устраните её и повторите команду",
        )
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
