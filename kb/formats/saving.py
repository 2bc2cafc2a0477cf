"""Putting bytes in a file, so that a failure loses nothing."""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from kb.errors import KbError
from kb.text import msg


def save(data: bytes, path: Path, overwrite: bool = False) -> None:
    """Write beside the target, then rename."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{uuid4().hex}.part"
    try:
        exists = target.exists()
        if exists and not target.is_file():
            raise KbError(msg("this is not an ordinary file."))
        if exists and not overwrite:
            raise KbError(msg("the file already exists; add --force to replace it."))
        draft.write_bytes(data)
        if exists:
            shutil.copymode(target, draft)
        draft.replace(target)
    except (FileNotFoundError, NotADirectoryError):
        raise KbError(msg("there is no such folder.")) from None
    except OSError as error:
        raise KbError(msg("the file cannot be written ({why}).", why=error.strerror)) from None
    finally:
        with suppress(OSError):
            draft.unlink()
