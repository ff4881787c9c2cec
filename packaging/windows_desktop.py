"""Starts programs, finds their windows and types into them, through Windows's own calls."""

import ctypes
import os
import re
import signal
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ctypes import wintypes
from pathlib import Path

import psutil
from PySide6.QtGui import QGuiApplication

from trial_desktop import require, wait_until

_user32, _kernel32 = ctypes.WinDLL("user32"), ctypes.WinDLL("kernel32")
_user32.GetForegroundWindow.restype = wintypes.HWND
_KEYS = {
    "ctrl": 0x11,
    "shift": 0x10,
    "alt": 0x12,
    "enter": 0x0D,
    "tab": 0x09,
    "home": 0x24,
    "end": 0x23,
    "f5": 0x74,
}
_EXTENDED, _RELEASE, _UNICODE = 1, 2, 4
_MAY_ASK = 0x1000
_COMPLAINTS = "^(Unexpected error|Could not|The run did not finish|The case cannot run)"
_PATIENCE_SECONDS = 180


class _Keystroke(ctypes.Structure):
    """INPUT, holding a KEYBDINPUT, as laid out for 64 bits."""

    _fields_ = (
        ("kind", ctypes.c_uint64),
        ("key", wintypes.WORD),
        ("character", wintypes.WORD),
        ("flags", wintypes.DWORD),
        ("unused", ctypes.c_uint64 * 3),
    )


def _send(key: int, character: int, flags: int) -> None:
    if key in (_KEYS["home"], _KEYS["end"]):
        flags |= _EXTENDED  # Not those of the number pad.
    stroke = _Keystroke(1, key, character, flags)
    require(_user32.SendInput(1, ctypes.byref(stroke), ctypes.sizeof(stroke)), "a key could not be pressed")


def press(*chords: str) -> None:
    """Each is like "ctrl+s" or "enter"."""
    for chord in chords:
        keys = [_KEYS.get(name) or ord(name.upper()) for name in chord.split("+")]
        for key in keys:
            _send(key, _user32.MapVirtualKeyW(key, 0), 0)
        # Qt asks which modifiers are down when it reads a key, not when the key was pressed.
        time.sleep(0.1)
        for key in reversed(keys):
            _send(key, _user32.MapVirtualKeyW(key, 0), _RELEASE)
        time.sleep(0.2)


def type_text(text: object) -> None:
    for character in str(text):
        _send(0, ord(character), _UNICODE)
        _send(0, ord(character), _UNICODE | _RELEASE)


def titles() -> dict[int, str]:
    """Of every window on the screen, by handle."""
    found = {}

    @ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.HWND, wintypes.LPARAM)
    def note(handle: int, _: int) -> bool:
        text = ctypes.create_unicode_buffer(512)
        if _user32.IsWindowVisible(handle) and _user32.InternalGetWindowText(handle, text, len(text)):
            found[handle] = text.value
        return True

    _user32.EnumWindows(note, 0)
    return found


def window(title: str) -> int | None:
    return next((handle for handle, text in titles().items() if re.search(title, text)), None)


def go_to(title: str) -> None:
    """Waits for a window whose title matches, and gives it the keyboard."""

    def in_front() -> bool:
        require(not window(_COMPLAINTS), "the program reported an error")
        if handle := window(title):
            _user32.SetForegroundWindow(handle)
            time.sleep(0.7)
        return bool(handle) and _user32.GetForegroundWindow() == handle

    wait_until(in_front, f"a window called {title}", _PATIENCE_SECONDS, pause=0.1)


def wait_until_gone(title: str) -> None:
    wait_until(lambda: not window(title), f"{title} to close", _PATIENCE_SECONDS, pause=0.1)


def while_open(title: str) -> Iterator[None]:
    """Yields every few seconds, with the window in front."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while window(title):
        require(time.monotonic() < deadline, f"{title} stayed open")
        time.sleep(3)
        go_to(title)
        yield
        time.sleep(3)


def press_until(chord: str, where: str, opened: str) -> None:
    """For a command that does nothing until the program is ready for it."""

    def tried() -> bool:
        # Either, because the last press may take effect only now, and disable the window behind.
        go_to(f"{opened}|{where}")
        if not window(opened):
            press(chord)
            time.sleep(4)
        return bool(window(opened))

    wait_until(tried, f"{chord} to open {opened}", _PATIENCE_SECONDS)
    go_to(opened)


def screenshot(path: Path) -> None:
    application = QGuiApplication.instance() or QGuiApplication([])
    require(application.primaryScreen().grabWindow(0).save(str(path)), f"{path} was not written")


def double_click(program: Path, *arguments: object) -> subprocess.Popen:
    """With no console and no standard handles, as Explorer starts a program."""
    words = [str(word) for word in (program, *arguments)]
    return subprocess.Popen(words, creationflags=subprocess.DETACHED_PROCESS, cwd=Path.home())


def _program_of(pid: int) -> Path:
    """psutil asks in a way that Wine does not know."""
    name, length = ctypes.create_unicode_buffer(1024), wintypes.DWORD(1024)
    if handle := _kernel32.OpenProcess(_MAY_ASK, False, pid):
        _kernel32.QueryFullProcessImageNameW(handle, 0, name, ctypes.byref(length))
        _kernel32.CloseHandle(handle)
    return Path(name.value)


def processes_from(folder: Path) -> list[int]:
    return [pid for pid in psutil.pids() if _program_of(pid).parent == folder]


@contextmanager
def ending_all_from(folder: Path) -> Iterator[None]:
    try:
        yield
    finally:
        for pid in processes_from(folder):
            with suppress(OSError):
                os.kill(pid, signal.SIGTERM)
        wait_until(lambda: not processes_from(folder), "the program to end", pause=0.2)
