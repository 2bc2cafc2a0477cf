"""Turning the argument M into a mechanism. A file needs no database, and loads none of its code."""

import os
from collections.abc import Mapping
from typing import Any

from kb.errors import KbError, NotFoundError, quoted
from kb.model.mechanism import Mechanism
from kb.text import msg

Given = str | os.PathLike[str] | Mapping[str, Any] | Mechanism


def load_content(data: bytes | str, filename: str = "") -> Mechanism:
    from kb.formats.files import read_bytes

    if not isinstance(data, str | bytes | bytearray | memoryview):
        raise KbError(msg("A file's content is bytes or text, not {given}.", given=quoted(data)))
    return read_bytes(data.encode(errors="replace") if isinstance(data, str) else bytes(data), filename)


def load(given: Given) -> Mechanism:
    """From a file, a stored mechanism's name, or a description in the shape of the file."""
    if isinstance(given, Mechanism):
        return given
    if not isinstance(given, str | os.PathLike):
        return Mechanism.from_dict(given)
    if not isinstance(given, str) or (os.path.exists(given) and not os.path.isdir(given)):
        from pathlib import Path

        from kb.formats.files import read_file

        return read_file(Path(given))

    from kb.api.stored import load_stored

    try:
        return load_stored(given)
    except NotFoundError as error:
        no_file = msg("There is no file {name}. ", name=quoted(given))
        raise NotFoundError(no_file + error.text) from None
