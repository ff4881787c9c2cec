"""Sets up .venv with the pinned packages, then does one thing with it. Needs only Python 3.11 to 3.14.

python packaging/bootstrap.py [FILE]        open the window
python packaging/bootstrap.py test [ARGS]   lint, check types and run pytest, which is given ARGS
python packaging/bootstrap.py build         build this system's installers into dist/
python packaging/bootstrap.py check         install what was built, try it, and remove it (Debian, Windows)
python packaging/bootstrap.py check windows test, build, install and try the Windows program under Wine
python packaging/bootstrap.py setup         only set up, with the tools for all of the above
"""

from __future__ import annotations

import hashlib
import importlib.util
import json
import os
import platform
import subprocess
import sys
from pathlib import Path

import system_packages

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PINS = ROOT / "packaging" / "constraints.txt"
_EXTRAS = {"test": {"test"}, "build": {"package"}, "check": {"package", "test"}, "setup": {"package", "test"}}
_MOST_TEST_WORKERS = 8
_OLDEST_PYTHON, _NEWEST_PYTHON = (3, 11), (3, 14)
OLDEST_MACOS = 14
"""These are the limits of the pinned wheels. Beyond them pip would try to compile, and fail late."""


def tool(name: str) -> str:
    return str(VENV / "Scripts" / f"{name}.exe" if os.name == "nt" else VENV / "bin" / name)


def run(*command: object) -> int:
    return subprocess.run([str(word) for word in command], cwd=ROOT).returncode


def pins_digest() -> str:
    """Of all that decides what is installed. Settings for ruff or pytest are no part of it."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return hashlib.sha256(json.dumps([project, PINS.read_text(encoding="utf-8")]).encode()).hexdigest()


def _read_stamp() -> dict:
    try:
        return dict(json.loads((VENV / "installed.json").read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def _venv_works() -> bool:
    probe = "import pip, sys; sys.exit(sys.version_info < (3, 11))"
    try:
        return subprocess.run([tool("python"), "-c", probe], capture_output=True).returncode == 0
    except OSError:
        return False


def require_supported_system() -> None:
    if not _OLDEST_PYTHON <= sys.version_info[:2] <= _NEWEST_PYTHON or sys.maxsize < 2**32:
        oldest, newest = (".".join(map(str, version)) for version in (_OLDEST_PYTHON, _NEWEST_PYTHON))
        launcher = f"py -{newest}" if os.name == "nt" else f"python{newest}"
        sys.exit(
            f"GEP Desktop needs a 64-bit Python {oldest} to {newest}, and this is a "
            f"{64 if sys.maxsize > 2**32 else 32}-bit Python {sys.version_info[0]}.{sys.version_info[1]}. "
            f"Install one beside it, then run:\n\n    {launcher} packaging/bootstrap.py\n"
        )
    macos = platform.mac_ver()[0]
    # A Python built for old systems calls every later one 10.16, which is left for pip to judge.
    if macos and macos != "10.16" and int(macos.split(".")[0]) < OLDEST_MACOS:
        sys.exit(f"GEP Desktop needs macOS {OLDEST_MACOS} or later, and this is {macos}.")


def create_venv() -> None:
    if not all(map(importlib.util.find_spec, ("venv", "ensurepip"))):
        sys.exit(
            "This Python has no ensurepip module, so it cannot make an environment. On Debian or Ubuntu:\n\n"
            f"    sudo apt-get install python3.{sys.version_info[1]}-venv\n\n"
            "Elsewhere, install a complete Python from python.org. Then run this again."
        )
    print(f"Making {VENV}", flush=True)
    if run(sys.executable, "-m", "venv", "--clear", VENV):
        sys.exit(f"{VENV} could not be made. The reason is above.")


def build_kernel() -> None:
    """Takes a few seconds, and no time while the source is unchanged."""
    script = ROOT / "gep_desktop" / "market" / "kernel" / "_build.py"
    if run(tool("python"), script):
        sys.exit("The market kernel could not be compiled. The reason is above.")


def set_up(extras: set[str]) -> None:
    stamp = _read_stamp()
    # An environment holds its own path, so it does not survive a move or a copy of the clone.
    if stamp.get("root", str(ROOT)) != str(ROOT) or not _venv_works():
        create_venv()
        stamp = {}
    had = set(stamp.get("extras", ()))
    wanted = {"root": str(ROOT), "pins": pins_digest(), "extras": sorted(extras | had)}
    if stamp == wanted:
        build_kernel()
        return
    print("Installing the pinned packages. The first time, this takes a minute or two.", flush=True)
    project = f".[{','.join(sorted(extras | had))}]" if extras | had else "."
    install = (tool("python"), "-m", "pip", "install", "--quiet", "--constraint", PINS)
    # The compiler goes in first and stays, so that a change to the kernel needs no new installation.
    if not (failed := run(*install, "ziglang")):
        build_kernel()
    if failed or run(*install, "--editable", project):
        sys.exit("The packages could not be installed. Mend the cause shown above and run this again.")
    (VENV / "installed.json").write_text(json.dumps(wanted), encoding="utf-8")


def pytest_workers() -> list[str]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return [f"--numprocesses={min(cores, _MOST_TEST_WORKERS)}", "--dist=worksteal"]


def test(arguments: list[str]) -> int:
    """Runs every step even after a failure, so that one run shows all there is to mend."""
    steps = {
        "ruff check": [tool("ruff"), "check", "."],
        "ruff format": [tool("ruff"), "format", "--check", "."],
        "mypy": [tool("mypy")],
        "lint-imports": [tool("lint-imports")],
        "pytest": [tool("pytest"), "-q", *pytest_workers(), *arguments],
    }
    failed = []
    for name, command in steps.items():
        print(f"== {name}", flush=True)
        if run(*command):
            failed.append(name)
    if failed:
        print(f"Failed: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


def open_window(arguments: list[str]) -> int:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        sys.exit(f"Everything is set up, but there is no display for the window. {tool('gep')} needs none.")
    # Not through run(): a FILE is named from the user's folder.
    return subprocess.run([tool("python"), str(ROOT / "main.py"), *arguments]).returncode


def main(arguments: list[str]) -> int:
    require_supported_system()
    command = arguments[0] if arguments else ""
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    if command not in _EXTRAS and command and not command.startswith("-") and not Path(command).exists():
        sys.exit(f"{command} is neither a command nor a file.\n\n{__doc__}")
    set_up(_EXTRAS.get(command, set()))
    system_packages.ensure_qt(screen=command != "test")
    if command == "test":
        return test(arguments[1:])
    if arguments[:2] == ["check", "windows"] and os.name != "nt":
        return run(tool("python"), ROOT / "packaging" / "check_wine.py", *arguments[2:])
    if command == "check" and os.name == "nt":
        names = [name for name in arguments[1:] if name != "windows"]
        return run(tool("python"), ROOT / "packaging" / "check_windows.py", *names)
    if command in ("build", "check"):
        return run(tool("python"), ROOT / "packaging" / f"{command}_installers.py", *arguments[1:])
    return 0 if command == "setup" else open_window(arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
