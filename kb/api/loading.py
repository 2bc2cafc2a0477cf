"""Turning the argument M into a mechanism. A file needs no database, and loads none of its code."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from kb.errors import KbError, NotFoundError, quoted
from kb.formats.robots.options import Reading, only_for_robot_files
from kb.model.mechanism import Mechanism
from kb.text import msg

Given = str | os.PathLike[str] | Mapping[str, Any] | Mechanism
Folders = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


def load_content(data: bytes | str, filename: str = "") -> Mechanism:
    from kb.formats.files import read_bytes

    if not isinstance(data, str | bytes | bytearray | memoryview):
        raise KbError(msg("A file's content is bytes or text, not {given}.", given=quoted(data)))
    return read_bytes(data.encode(errors="replace") if isinstance(data, str) else bytes(data), filename)


def load(
    given: Given,
    include_path: Folders | None = None,
    join: Iterable[str | Sequence[str]] | None = None,
    xacro: bool | None = False,
    xacro_arg: Mapping[str, Any] | Iterable[str] | None = None,
) -> Mechanism:
    """From a file, a stored mechanism's name, or a description in the shape of the file."""
    if isinstance(given, os.PathLike) or (
        isinstance(given, str) and os.path.exists(given) and not os.path.isdir(given)
    ):
        from kb.formats.files import read_file

        return read_file(Path(given), _reading(include_path, join, bool(xacro), xacro_arg))
    mechanism = _without_a_file(given)
    if join or xacro:
        raise only_for_robot_files()
    return mechanism


def _reading(folders: Any, joins: Any, xacro: bool, arguments: Any) -> Reading:
    def several(given: Any) -> list[Any]:
        return [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)

    folders = tuple(Path(str(folder)) for folder in several(folders or ()))
    for folder in folders:
        if not os.path.isdir(folder):
            raise KbError(msg("There is no folder {name}.", name=quoted(folder)))
    if arguments and not xacro:
        raise KbError(msg("--xacro-arg needs --xacro."))
    if isinstance(arguments, Mapping):
        arguments = [f"{name}={value}" for name, value in arguments.items()]
    joins = tuple(",".join(map(str, several(pair))) for pair in several(joins or ()))
    return Reading(folders, xacro, tuple(map(str, several(arguments or ()))), joins)


def _without_a_file(given: Given) -> Mechanism:
    if isinstance(given, Mechanism):
        return given
    if not isinstance(given, str):
        return Mechanism.from_dict(given)

    from kb.api.stored import load_stored

    try:
        return load_stored(given)
    except NotFoundError as error:
        no_file = msg("There is no file {name}. ", name=quoted(given))
        raise NotFoundError(no_file + error.text) from None
