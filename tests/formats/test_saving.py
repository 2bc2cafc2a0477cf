import errno
import os

import pytest

from kb.errors import KbError
from kb.formats.saving import drafted, save


def test_a_file_is_synced_whole_before_it_is_renamed_and_its_folder_after(tmp_path, monkeypatch):
    target, synced = tmp_path / "file", []
    target.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", lambda file: synced.append((os.fstat(file), target.read_bytes())))
    save(b"newer", target, overwrite=True)
    (file, meanwhile), *folders = synced
    assert (file.st_ino, file.st_size, meanwhile) == (target.stat().st_ino, 5, b"old")
    if os.name == "posix":
        assert [(each.st_ino, then) for each, then in folders] == [(tmp_path.stat().st_ino, b"newer")]


def test_a_failure_to_write_or_to_sync_leaves_the_old_file_alone(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    target = tmp_path / "file"
    target.write_bytes(b"old")
    with pytest.raises(KbError, match="No space"), drafted(target, overwrite=True) as draft:
        fail(draft.write_bytes(b"ne"))
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(KbError, match="No space"):
        save(b"new", target, overwrite=True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
