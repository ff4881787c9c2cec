"""Writes a file whole or not at all."""

import contextlib
import errno
import os
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from gep_desktop.basics._held import when_free
from gep_desktop.basics._problems import InputError


def write_atomically(path: str | Path, write: Callable[[BinaryIO], None]) -> None:
    """Writes beside `path`, then swaps. Whatever fails, a file already there stays whole."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        # A swap would go through a read-only file, whose owner meant it to stay as it is.
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise InputError(f"Could not save {path}: the file is read-only. Save it under another name.")
        with draft.open("x+b") as file:
            write(file)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        when_free(draft.replace, target)
    except OSError as error:
        raise InputError(f"Could not save {path}: {_reason(error)}") from error
    finally:
        with contextlib.suppress(OSError):
            when_free(draft.unlink)


def _reason(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space, or save it elsewhere."
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return "its folder does not exist. Choose another folder."
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
        return (
            "it is open in another program, such as Excel, or its folder is read-only. "
            "Close it there, or save it elsewhere."
        )
    return f"{error.strerror or error}. Save it elsewhere."
