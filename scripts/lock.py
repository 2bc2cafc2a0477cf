"""Brings the lock files in line with pyproject.toml: `python -m scripts.lock`.

Versions that are locked stay, unless uv's `--upgrade` or `--upgrade-package NAME` is passed.
"""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# The rest of Sage, which nauty's `geng` does not need.
_SAGE = [f"--no-emit-package=passagemath-{x}" for x in ("graphs", "categories", "objects", "environment")]
_RUN = ["--extra=server", "--extra=postgres", "--extra=xacro"]
LOCKS = {
    "requirements-dev.lock": ["--universal", "--all-extras", *_SAGE],
    "requirements.lock": ["--universal", *_RUN, "--constraint=requirements-dev.lock"],
    ".ci/lowest.lock": ["--python-platform=linux", "--resolution=lowest-direct", *_RUN, "--extra=dask"],
}


def main() -> None:
    compile_ = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--quiet"]
    versions_only = ["--python-version=3.11", "--no-header", "--no-annotate"]
    for lock, options in LOCKS.items():
        if "--resolution=lowest-direct" in options:
            (ROOT / lock).unlink(missing_ok=True)  # Else a bound that was lowered would keep its old version.
        command = [*compile_, *versions_only, *options, *sys.argv[1:], f"--output-file={lock}"]
        subprocess.run(command, cwd=ROOT, check=True)


if __name__ == "__main__":
    main()
