"""Finds the Linux packages that are missing, and installs them or says how. Standard library only."""

from __future__ import annotations

import ctypes
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libzstd.so.1": "libzstd1",
}
"""What Qt needs even with no screen, and Debian's name for each."""
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
FONT = "a font"
_FONT_PACKAGES = {"apt-get": "fonts-dejavu-core", "dnf": "dejavu-sans-fonts", "zypper": "dejavu-fonts"}
_FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def has_font() -> bool:
    folders = (Path(folder).expanduser() for folder in _FONT_FOLDERS)
    return any(next(folder.rglob("*.[ot]t[fc]"), None) for folder in folders)


def missing_for_qt(*, screen: bool) -> list[str]:
    libraries = {**QT_LIBRARIES, **(X11_LIBRARIES if screen else {})}
    return [library for library in libraries if not loads(library)] + ([] if has_font() else [FONT])


def _package(need: str, manager: str) -> str:
    if need == FONT:
        return _FONT_PACKAGES[manager]
    if manager == "apt-get":
        return {**QT_LIBRARIES, **X11_LIBRARIES}[need]
    return f"{need}()(64bit)"  # RPM finds a package by the library that it holds.


def _commands(manager: str, packages: list[str]) -> list[list[str]]:
    if manager == "apt-get":
        return [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends", *packages]]
    return [[manager, "install", "-y", *packages]]


def as_root() -> list[str] | None:
    """What to put before a command to run it as root without a password, or None if nothing will."""
    if os.geteuid() == 0:
        return []
    if shutil.which("sudo") and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0:
        return ["sudo", "-n"]
    return None


def install(manager: str, packages: list[str]) -> None:
    """Ends the script with the command to run, if it may not be run from here or fails."""
    commands = _commands(manager, packages)
    prefix = as_root()
    if prefix is not None:
        print(f"Installing system packages: {' '.join(packages)}", flush=True)
        quiet = ["env", "DEBIAN_FRONTEND=noninteractive"]
        # One dead source fails an update, yet the install may still work.
        codes = [subprocess.run([*prefix, *quiet, *command]).returncode for command in commands]
        if codes[-1] == 0:
            return
    remedy = " && ".join(f"sudo {shlex.join(command)}" for command in commands)
    sys.exit(f"Some system packages are missing. Install them, then run this again:\n\n    {remedy}\n")


def ensure_qt(*, screen: bool) -> None:
    if sys.platform != "linux" or not (missing := missing_for_qt(screen=screen)):
        return
    manager = next(filter(shutil.which, _FONT_PACKAGES), None)
    if manager is None:
        sys.exit(f"Install these with your package manager, then run this again: {', '.join(missing)}")
    install(manager, [_package(need, manager) for need in missing])


def ensure_tools(tools: dict[str, str]) -> None:
    """Takes each command with the Debian package that holds it. Does nothing where there is no apt."""
    packages = sorted({package for command, package in tools.items() if not shutil.which(command)})
    if packages and shutil.which("apt-get"):
        install("apt-get", packages)
