"""A virtual screen, and an ordinary user with no Python, on which to try the installed program."""

import os
import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
_NOBODY = 65534


class Failure(Exception):
    pass


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Failure(otherwise)


def passes(name: str, check: Callable[[], str]) -> bool:
    """Prints one line of a report. A check returns what it showed."""
    began = time.monotonic()
    try:
        passed, said = True, check()
    except (Failure, OSError, subprocess.SubprocessError) as failure:
        passed, said = False, str(failure)
    print(f"{'ok' if passed else 'FAILED':6} {name:14} {time.monotonic() - began:3.0f} s  {said}", flush=True)
    return passed


def run(*command: object, **options: Any) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(
        words, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace", **options
    )
    require(not done.returncode, f"{' '.join(words)} gave {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def wait_until(found: Callable[[], T], what: str, seconds: float = 60, pause: float = 0.02) -> T:
    deadline = time.monotonic() + seconds
    while not (value := found()):
        require(time.monotonic() < deadline, f"waited {seconds} s for {what}")
        time.sleep(pause)
    return value


@contextmanager
def started(*command: object, **options: Any) -> Iterator[subprocess.Popen]:
    """Ends the process, and whatever it started, on the way out."""
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen(
        [str(word) for word in command], start_new_session=True, **quiet | options
    ) as child:
        try:
            yield child
        finally:
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGTERM)


class Desktop:
    def __init__(self, folder: Path, display: str) -> None:
        self.folder = folder
        self.own = {**os.environ, "DISPLAY": display, "QT_QPA_PLATFORM": "xcb", "LC_ALL": "C.UTF-8"}
        self.own.pop("PYTHONPATH", None)
        self._account = {"user": _NOBODY, "group": _NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
        self.home = self.new_folder("Søren's home")
        nothing = self.new_folder("empty")
        variables = {"HOME": str(self.home), "PATH": str(nothing), "LANG": "C.UTF-8", "DISPLAY": display}
        self.user = {"env": variables, "cwd": self.home, **self._account}
        """The options that run a command as the ordinary user."""

    def new_folder(self, name: str) -> Path:
        """One that the ordinary user owns."""
        path = self.folder / name
        path.mkdir()
        if self._account:
            os.chown(path, _NOBODY, _NOBODY)
        return path

    def xdotool(self, *words: object) -> str:
        return run("xdotool", *words, env=self.own).strip()

    def window(self, title: str) -> str:
        """The id of a window on the screen whose title matches, or nothing."""
        with suppress(Failure):
            return self.xdotool("search", "--onlyvisible", "--name", title).split()[0]
        return ""

    def wait_for(self, title: str) -> str:
        return wait_until(lambda: self.window(title), f"a window called {title}")

    def read_screen(self, picture: Path) -> str:
        run("import", "-window", "root", picture, env=self.own)
        large = self.folder / "large.png"
        run("convert", picture, "-colorspace", "gray", "-resize", "200%", large)
        return run("tesseract", large, "-", "--psm", "11", env={**self.own, "OMP_THREAD_LIMIT": "1"})


@contextmanager
def open_desktop(folder: Path) -> Iterator[Desktop]:
    folder.chmod(0o755)
    server = ["Xvfb", "-displayfd", 1, "-screen", 0, "1366x768x24", "-nolisten", "tcp", "-noreset"]
    with started(*server, stdout=subprocess.PIPE, text=True) as screen:
        number = screen.stdout.readline().strip()
        require(number, "Xvfb did not start")
        desktop = Desktop(folder, f":{number}")
        with started("openbox", env={**desktop.own, "HOME": str(folder)}):
            yield desktop
