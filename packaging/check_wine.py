"""Tests, freezes, installs and tries the Windows program under Wine. Run by `bootstrap.py check windows`.

python packaging/bootstrap.py check windows                     all three stages
python packaging/bootstrap.py check windows tests [ARGS]        pytest ARGS, on Windows's Python
python packaging/bootstrap.py check windows build               the frozen program and its installer
python packaging/bootstrap.py check windows install [NAME...]   install that build, try it and remove it
"""

import shutil
import signal
import sys
from functools import partial
from pathlib import Path

from bootstrap import ROOT, pytest_workers
from build_installers import compile_installer
from check_command import PROFIT
from trial_desktop import passes, require, run
from wine import DRIVE_C, FOLDER, Wine, open_wine, windows_path

# Not in dist/, where a build made with the rig's Python could be taken for a release.
_BUILD = DRIVE_C / "build"
_INSTALLER = _BUILD / "trial-setup.exe"
_OUTPUT = FOLDER / "screenshots"
_PACKAGING = ROOT / "packaging"


def tests(wine: Wine, arguments: list[str]) -> str:
    cache = f"--override-ini=cache_dir={windows_path(DRIVE_C / 'pytest-cache')}"
    code = wine.python("-m", "pytest", "-q", "-rfEs", cache, *pytest_workers(), *arguments)
    require(not code, f"pytest gave {code}")
    return "on Windows's Python"


def _is_wines(library: Path) -> bool:
    with library.open("rb") as file:
        return b"Wine " in file.read(128)


def build(wine: Wine, arguments: list[str]) -> str:
    _INSTALLER.unlink(missing_ok=True)
    require(not wine.python(_PACKAGING / "build_installers.py", "--freeze-in", _BUILD), "PyInstaller failed")
    frozen = _BUILD / "dist" / "gep-desktop"
    system = {
        path.name for path in (DRIVE_C / "windows" / "system32").iterdir() if not _is_wines_or_folder(path)
    }
    strays = [path.name for path in frozen.rglob("*.dll") if _is_wines(path) or path.name.lower() in system]
    require(not strays, f"Wine's or the rig's libraries were frozen: {strays}")
    # Debian's wine64 cannot run the usual 32-bit installer.
    icon = _BUILD / "work" / "gep-desktop" / "icon.ico"
    compile_installer("makensis", frozen, icon, _INSTALLER, "-XTarget amd64-unicode", "-DCOMPRESSOR=zlib")
    return str(_INSTALLER)


def _is_wines_or_folder(path: Path) -> bool:
    return path.is_dir() or _is_wines(path)


def install(wine: Wine, names: list[str]) -> str:
    require(_INSTALLER.exists(), "there is no installer: run the build stage first")
    shutil.rmtree(_OUTPUT, ignore_errors=True)
    code = wine.python(
        _PACKAGING / "check_windows.py", "--installer", _INSTALLER, "--output", _OUTPUT, *names
    )
    require(not code, f"see above, and the screenshots in {_OUTPUT}")
    if (report := _OUTPUT / "association.pdf").exists():
        require(f"{PROFIT / 1e6:.3f} M$" in run("pdftotext", report, "-"), f"{report} lacks the profit")
    return f"screenshots and reports are in {_OUTPUT}"


def main(arguments: list[str]) -> int:
    stages = {stage.__name__: stage for stage in (tests, build, install)}
    if arguments and arguments[0] not in stages:
        sys.exit(__doc__)
    if not shutil.which("apt-get"):
        sys.exit(
            "This check needs Debian's Wine. On Windows itself, run: python packaging/bootstrap.py check"
        )
    # So that Wine and its screen end too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with open_wine() as wine:
        results = [
            passes(name, partial(stages[name], wine, arguments[1:])) for name in arguments[:1] or stages
        ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
