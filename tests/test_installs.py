"""What is imported is declared, what is declared is locked, and the scripts suit their shells."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from scripts import install
from scripts.lock import LOCKS
from tests.support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
FOR_USERS = [*PROJECT["dependencies"], *(x for extra in EXTRAS if extra != "dev" for x in EXTRAS[extra])]
# Only these may import an extra's libraries.
HOMES = {
    "server": ("kb/server/", "kb/cli/serve.py"),
    "dask": ("kb/atlas/cluster.py",),
    "xacro": ("kb/formats/",),
}
OURS = {"kb", "dashboards", "migrations", "scripts", "tests", "benchmarks"}
POSIX_ONLY = {"fcntl", "grp", "pty", "pwd", "resource", "termios", "tty"}


def imports(*folders):
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
                modules = [node.module] if isinstance(node, ast.ImportFrom) else [x.name for x in node.names]
                yield from ((path.relative_to(ROOT).as_posix(), x.partition(".")[0]) for x in modules)


def names(requirements):
    return {canonicalize_name(Requirement(x).name) for x in requirements}


def locked(lock):
    lines = (ROOT / lock).read_text(encoding="utf-8").splitlines()
    assert [x for x in lines if not re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", x)] == []
    return [(x.name, Version(next(iter(x.specifier)).version)) for x in map(Requirement, lines)]


def test_every_library_that_is_imported_is_declared():
    providers, found = packages_distributions(), set(imports("kb", "dashboards", "migrations", "examples"))
    assert ("kb/server/workers.py", "anyio") in found
    undeclared = []
    for path, module in found:
        if module not in OURS | sys.stdlib_module_names - POSIX_ONLY:
            extras = [x for extra, homes in HOMES.items() if path.startswith(homes) for x in EXTRAS[extra]]
            if not names([*PROJECT["dependencies"], *extras]) & names(providers.get(module, [module])):
                undeclared.append((path, module))
    assert undeclared == []


@pytest.mark.parametrize("lock", LOCKS)
def test_a_lock_holds_versions_only_and_within_the_bounds(lock):
    versions = locked(lock)
    needed = [*FOR_USERS, *EXTRAS["dev"]] if "dev" in lock else PROJECT["dependencies"]
    assert names(needed) <= {name for name, _ in versions}
    bounds = {canonicalize_name(x.name): x.specifier for x in map(Requirement, FOR_USERS)}
    assert [(name, x) for name, x in versions if name in bounds and x not in bounds[name]] == []


def test_ci_runs_the_very_versions_that_are_declared_lowest():
    lowest = {
        canonicalize_name(x.name): next(Version(y.version) for y in x.specifier if y.operator == ">=")
        for x in map(Requirement, FOR_USERS)
    }
    assert {name: version for name, version in locked(".ci/lowest.lock") if name in lowest} == lowest


def test_each_script_has_the_line_endings_of_its_shell():
    for name in ("run.cmd", "test.cmd", "scripts/venv.cmd"):
        assert re.fullmatch(rb"([ -~]*\r\n)+", (ROOT / name).read_bytes()), name
    for name in ("run", "test", "scripts/venv.sh"):
        assert b"\r" not in (ROOT / name).read_bytes(), name


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """The installer in a folder with Russian letters, and with stand-ins for venv and pip."""
    calls = []

    def at(root):
        python = root / ".venv" / install.PYTHON.relative_to(install.VENV)
        libraries = root / ".venv" / install.LIBRARIES.replace("*", "python3")

        def call(_, __, tool, *arguments):
            calls.append(tool)
            if tool == "venv":
                for folder in (python.parent, libraries):
                    folder.mkdir(parents=True)
                python.touch()
            elif tool == "pip":
                (libraries / "_kinematic_kb.pth").write_text(str(root), encoding="utf-8")

        for name, value in {"ROOT": root, "VENV": root / ".venv", "PYTHON": python, "call": call}.items():
            monkeypatch.setattr(install, name, value)
        monkeypatch.setattr(install.shutil, "which", lambda program: None)
        calls.clear()
        return libraries

    (root := tmp_path / "Иван").mkdir()
    (root / "a.lock").write_text("a==1\n", encoding="ascii")
    return root, at, calls


def test_the_installer_works_once_and_again_after_a_change_or_a_move(checkout):
    root, at, calls = checkout
    libraries = at(root)
    assert [install.main(x) for x in (["--check", "a.lock"], ["a.lock"], ["--check", "a.lock"])] == [1, 0, 0]
    pointer = (libraries / "_kinematic_kb.pth").read_text(encoding="ascii").strip()
    assert (libraries / pointer).resolve() == root.resolve()
    assert (install.main(["a.lock"]), calls) == (0, ["venv", "pip", "compileall"])
    (root / "a.lock").write_text("a==2\n", encoding="ascii")
    at(root)
    assert (install.main(["a.lock"]), calls) == (0, ["pip", "compileall"])
    at(root.rename(root.with_name("moved")))
    assert (install.main(["a.lock"]), calls) == (0, ["venv", "pip", "compileall"])
