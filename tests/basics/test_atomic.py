import errno

import pytest

from gep_desktop.basics import InputError
from gep_desktop.basics._atomic import write_atomically


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan é.xlsx"
    path.write_bytes(b"old")
    return path


def fail_with(number):
    def fail(*_):
        raise OSError(number, "failed")

    return fail


def test_replaces_the_file(old):
    write_atomically(old, lambda file: file.write(b"new"))
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"new"]


@pytest.mark.parametrize("fault", ["disk is full", "read-only"])
def test_a_failure_leaves_the_old_file_and_nothing_else(old, monkeypatch, fault):
    if fault == "read-only":
        old.chmod(0o444)
    else:
        monkeypatch.setattr("os.fsync", fail_with(errno.ENOSPC))
    with pytest.raises(InputError, match=fault):
        write_atomically(old, lambda file: file.write(b"new"))
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


def test_a_missing_folder(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        write_atomically(tmp_path / "none" / "a.gep", lambda file: file.write(b""))
