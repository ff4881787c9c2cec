"""What only Windows does to a program, and what Wine cannot show of it."""

import ctypes
import errno
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from tests.paths import ROOT

ON_WINDOWS = os.name == "nt"
UNDER_WINE = ON_WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")


def limit_of_wine(test):
    """Why a test cannot run under Wine, if it cannot. Every such skip is decided here."""
    reasons = " ".join(mark.kwargs.get("reason", "") for mark in test.iter_markers("skipif"))
    for program in ("Poppler", "LibreOffice"):
        if program in reasons:
            return f"Wine cannot wait for a Linux program or read its output, so {program} is out of reach"
    return None


def run_without_streams(*arguments):
    """As a double click starts a program. Closing the descriptors from inside would be another case."""
    if ON_WINDOWS:
        command = [Path(sys.executable).with_name("pythonw.exe")]
        options = {"creationflags": subprocess.DETACHED_PROCESS}
    else:
        command, options = ["/bin/sh", "-c", 'exec "$@" <&- >&- 2>&-', "sh", sys.executable], {}
    return subprocess.run([*command, *arguments], cwd=ROOT, **options).returncode


def held_open(path, *, share_reading=True):
    """As Excel holds a workbook or, without sharing, as a virus scanner or sync client may hold any file."""
    return (_held_by_handle if ON_WINDOWS else _held_in_pretence)(path, share_reading)


@contextmanager
def _held_by_handle(path, share_reading):
    import _winapi

    access = ctypes.c_ulong(_winapi.GENERIC_READ | _winapi.GENERIC_WRITE)
    create = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
    create.restype = ctypes.c_ssize_t
    handle = create(str(path), access, int(share_reading), None, _winapi.OPEN_EXISTING, 0, None)
    if handle == -1:
        raise ctypes.WinError(ctypes.get_last_error())
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


@contextmanager
def _held_in_pretence(path, share_reading):
    """Other systems lock nothing, so the calls that Windows would refuse are made to fail."""
    held = True

    def refusing(method):
        def call(*arguments, **options):
            if held and path in arguments:
                raise PermissionError(errno.EACCES, "Permission denied")
            return method(*arguments, **options)

        return call

    names = ("replace", "unlink", *(() if share_reading else ("open", "read_bytes")))
    with mock.patch.multiple(Path, **{name: refusing(getattr(Path, name)) for name in names}):
        yield
    held = False
