"""Xacro templates. Expanding one runs the code in it, so that is done only when the user asks for it."""

import re
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

from kb.errors import KbError, quoted
from kb.formats.robots.options import Reading
from kb.formats.xml import Node
from kb.text import msg, printable

_STRUCTURE = ("link", "joint", "origin", "axis", "parent", "child", "mimic", "body")
_DEFINITIONS = ("xacro:macro", "xacro:property", "xacro:arg")
_APPEARANCE = ("visual", "collision", "material", "gazebo", "plugin", "sensor")
"""A macro in one of these cannot change the mechanism."""


def refuse_xacro(root: Node) -> None:
    """Unless all that is left of a template is beside the point; then it is named as unread."""
    pending, has_joints = [root], bool(root.all("joint"))
    while pending:
        node = pending.pop()
        is_inert = node.tag in _APPEARANCE or (node.tag in _DEFINITIONS and has_joints)
        has_formula = node.tag in _STRUCTURE and re.search(r"\$[{(]", "".join(node.attrib.values()))
        if not is_inert and (node.tag.startswith("xacro:") or has_formula):
            raise KbError(
                msg(
                    "this is a xacro template. Expand it first (xacro robot.xacro > robot.urdf), or, if you "
                    "trust the code in it, add --xacro on the command line."
                )
            ).within(node.place)
        pending += () if is_inert else reversed(node.all())


def expanded(path: Path, options: Reading) -> bytes:
    try:
        import xacro
        from xacro import substitution_args
    except ImportError:
        raise KbError(
            msg("expanding a template needs the extra `xacro`: pip install 'kinematic-kb[xacro]'.")
        ) from None
    arguments = dict(map(_argument, options.xacro_args))
    ask_ros = substitution_args._eval_find

    def find(package: str) -> str:
        try:
            return str(next(_packages(package, path, options), None) or ask_ros(package))
        except (ImportError, LookupError, ValueError):
            raise KbError(
                msg(
                    "the package {name} is not found; give its folder with --include-path.",
                    name=quoted(package),
                )
            ) from None

    # Xacro asks only ROS where a package is, and has no hook for another answer.
    with patch.object(substitution_args, "_eval_find", find):
        try:
            return str(xacro.process_file(str(path.resolve()), mappings=arguments).toxml()).encode()
        except Exception as error:  # The template's own code may raise anything.
            raise _explained(error) from None


def _argument(typed: str) -> tuple[str, str]:
    name, sign, value = typed.partition("=")
    if not sign:
        raise KbError(msg("an argument of a template is name=value, not {given}.", given=quoted(typed)))
    return name.removesuffix(":"), value


def _packages(name: str, template: Path, options: Reading) -> Iterator[Path]:
    """The template's own package or one beside it, or one in a folder that the user has named."""
    for folder in (*(each.resolve() for each in options.include_path), *template.resolve().parents):
        if folder.name == name or _declares(folder, name):
            yield folder
        if _declares(folder / name, name):
            yield folder / name
    yield from (each.resolve() / name for each in options.include_path if (each / name).is_dir())


def _declares(folder: Path, package: str) -> bool:
    manifest = folder / "package.xml"
    pattern = rf"<name>\s*{re.escape(package)}\s*</name>"
    return manifest.is_file() and bool(re.search(pattern, manifest.read_text("utf-8", "replace")))


def _explained(error: BaseException) -> KbError:
    cause: BaseException | None = error
    while cause and not isinstance(cause, KbError):
        cause = getattr(cause, "exc", None)
    if isinstance(cause, KbError):
        return cause
    return KbError(msg("xacro cannot expand it: {why}", why=printable(" ".join(str(error).split())[:500])))
