"""Putting bytes in a file, so that neither a failure nor a power cut loses anything."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from kb.errors import KbError
from kb.text import msg


def save(data: bytes, path: Path, overwrite: bool = False) -> None:
    with drafted(path, overwrite) as draft:
        draft.write_bytes(data)


@contextmanager
def drafted(path: Path, overwrite: bool = False) -> Iterator[Path]:
    """A file to write and close. It takes the target's place only once it is whole and on the disk."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{uuid4().hex}.part"
    try:
        exists = target.exists()
        if exists and not target.is_file():
            raise KbError(msg("this is not an ordinary file."))
        if exists and not overwrite:
            raise KbError(msg("the file already exists; add --force to replace it."))
        # Held open for writing: Windows syncs no other handle, and the file's mode may come to forbid it.
        with draft.open("xb") as held:
            yield draft
            if exists:
                shutil.copymode(target, draft)
            os.fsync(held.fileno())
        draft.replace(target)
        _sync_folder(target.parent)
    except (FileNotFoundError, NotADirectoryError):
        raise KbError(msg("there is no such folder.")) from None
    except OSError as error:
        raise KbError(msg("the file cannot be written ({why}).", why=error.strerror)) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _sync_folder(folder: Path) -> None:
    """Makes the new name last. Windows and some file systems cannot; the file is whole under either name."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
