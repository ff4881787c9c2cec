"""On Windows these tests hold a real handle on the file."""

from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from gep_desktop.basics import InputError, _held, write_atomically
from tests.windows import held_open


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "plan à moi.xlsx"
    path.write_bytes(b"old")
    return path


@pytest.fixture
def hold(monkeypatch):
    """Holds a file until the program has paused for so many seconds, none of which really pass."""
    with ExitStack() as stack:

        def hold(path, seconds, **sharing):
            pauses = []

            def sleep(pause):
                pauses.append(pause)
                if sum(pauses) >= seconds:
                    stack.close()

            monkeypatch.setattr(_held, "time", SimpleNamespace(sleep=sleep))
            stack.enter_context(held_open(path, **sharing))
            return pauses

        yield hold


@pytest.mark.parametrize("seconds", [0.1, 1.5])
def test_a_save_outlasts_a_virus_scanner(path, hold, seconds):
    pauses = hold(path, seconds, share_reading=False)
    write_atomically(path, lambda file: file.write(b"new"))
    assert pauses
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"new"]


def test_a_save_over_a_workbook_open_in_excel_soon_says_so(path, hold):
    pauses = hold(path, 60)
    with pytest.raises(InputError, match="open in another program, such as Excel"):
        write_atomically(path, lambda file: file.write(b"new"))
    assert sum(pauses) < 3
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"old"]


def test_other_faults_are_not_waited_for(path, hold):
    pauses = hold(path, 60)
    with pytest.raises(FileNotFoundError):
        _held.when_free(path.with_name("absent").read_bytes)
    assert not pauses
