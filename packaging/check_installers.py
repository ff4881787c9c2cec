"""Installs what `bootstrap.py build` made, tries it as a user would, and removes it.

Run by `bootstrap.py check [NAME...]` on Debian or Ubuntu, as root or with password-less sudo.
"""

import re
import shutil
import sys
import tempfile
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

import contents
import icons
import notices
import system_packages
from bootstrap import ROOT
from build_installers import BUILD, DIST, STEM, compile_installer
from check_command import PROFIT, check_command
from check_start import check_start
from debian_package import HOME, files_in, size_of
from gep_desktop import load_case, solve
from gep_desktop.projects import Project, Run, save_project
from trial_desktop import Desktop, Failure, open_desktop, passes, require, run, started, wait_until

_TOOLS = {
    "Xvfb": "xvfb",
    "openbox": "openbox",
    "xdotool": "xdotool",
    "import": "imagemagick",
    "tesseract": "tesseract-ocr",
    "pdftotext": "poppler-utils",
    "gio": "libglib2.0-bin",
    "makensis": "nsis",
    "git": "git",
}
_PROGRAM, _COMMAND = Path("/usr/bin/gep-desktop"), Path("/usr/bin/gep")
_MOST_BYTES = 350e6


def _apt(*words: object) -> None:
    run(*system_packages.as_root(), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-y", *words)


def _self_test(program: Path, **options: object) -> None:
    """The self-test also requires the examples on the first screen, and no solver imported by then."""
    said = run(program, "--self-test", **options)
    require("passed on Qt's xcb platform" in said, said)


def install(desktop: Desktop) -> str:
    package = next(DIST.glob("*.deb"))
    _apt("install", "--no-install-recommends", package)
    run("desktop-file-validate", "/usr/share/applications/gep-desktop.desktop")
    require((HOME / notices.NAME).is_file(), "the licence notices are missing")
    bindings = {path.name.split(".")[0] for path in HOME.glob("_internal/PySide6/Qt*.so")}
    require(bindings == set(contents.QT_MODULES), f"the Qt modules are {sorted(bindings)}")
    size = size_of(HOME)
    require(size < _MOST_BYTES, f"{size / 1e6:.0f} MB installed")
    return f"{size / 1e6:.0f} MB installed from a package of {package.stat().st_size / 1e6:.0f} MB"


def self_test(desktop: Desktop) -> str:
    _self_test(_PROGRAM, **desktop.user)
    return "under xcb, as an ordinary user, from another folder, with nothing on PATH"


def closed_streams(desktop: Desktop) -> str:
    run("/bin/sh", "-c", 'exec "$0" --self-test <&- >&- 2>&-', _PROGRAM, **desktop.user)
    return "self-test with standard input, output and error closed"


def command(desktop: Desktop) -> str:
    return check_command(_COMMAND, desktop.new_folder("données"), **desktop.user)


def association(desktop: Desktop) -> str:
    case = load_case(ROOT / "cases" / "rts24-failures.xlsx")
    project, report = desktop.home / "Ørsted plan.gep", desktop.home / "report.pdf"
    save_project(Project(case, (Run("Run 1", datetime.now(), case, solve(case)),)), project)
    run("chown", f"--reference={desktop.home}", project)
    picture = BUILD / "association.png"
    profit = re.compile(rf"{PROFIT:,}|{PROFIT / 1e6:.3f} ?M|{PROFIT / 1e6:.2f} ?M".replace(".", r"\."))
    with started(shutil.which("gio"), "open", project, **desktop.user):
        desktop.xdotool("windowactivate", "--sync", desktop.wait_for("rsted plan.*GEP Desktop"))
        # The run's name holds the profit too, and shows before the summary is drawn.
        wait_until(lambda: "Build 100 MW" in desktop.read_screen(picture), f"results in {picture}", pause=1)
        require(profit.search(desktop.read_screen(picture)), f"the profit is not in {picture}")
        desktop.xdotool("key", "ctrl+p")
        desktop.xdotool("windowactivate", "--sync", desktop.wait_for("Export PDF report"))
        desktop.xdotool("key", "ctrl+a", "type", report.name)
        desktop.xdotool("key", "Return")
        wait_until(report.exists, "the report")
        require(profit.search(run("pdftotext", report, "-")), "the report lacks the profit")
        wait_until(lambda: not desktop.window("Export PDF report"), "the export to end")
        # The report's stress tests are kept with the run.
        desktop.xdotool("windowactivate", "--sync", desktop.wait_for("GEP Desktop"), "key", "ctrl+s")
        desktop.xdotool(
            "windowactivate", "--sync", desktop.wait_for("rsted plan .*GEP Desktop"), "key", "ctrl+q"
        )
        wait_until(lambda: not desktop.window("GEP Desktop"), "the window to close")
    return f"the summary is on the screen ({picture.relative_to(ROOT)}) and its PDF is written"


def start(desktop: Desktop) -> str:
    return check_start(desktop, _PROGRAM)


def remove(desktop: Desktop) -> str:
    listed = run("dpkg-query", "--listfiles", "gep-desktop").splitlines()
    ours = [Path(name) for name in listed if "gep" in name]
    _apt("remove", "gep-desktop")
    left = [str(path) for path in ours if path.exists() or path.is_symlink()]
    for cache in map(Path, ("/usr/share/mime/globs2", "/usr/share/applications/mimeinfo.cache")):
        if cache.exists() and b"x-gep-project" in cache.read_bytes():
            left.append(f"an entry in {cache}")
    require(not left and not _installed(), f"left behind: {left}")
    return f"none of its {len(ours)} paths is left, nor the file type"


def portable(desktop: Desktop) -> str:
    """The user owns this copy, so a write to the install folder would succeed, and show."""
    folder, archive = desktop.new_folder("mes outils é"), DIST / f"{STEM}.tar.gz"
    run("tar", "-xzf", archive, "-C", folder)
    run("chown", "-R", "--no-dereference", f"--reference={folder}", folder)

    def state() -> set[tuple[Path, int]]:
        return {(path, path.lstat().st_mtime_ns) for path in folder.rglob("*")}

    before, program = state(), folder / "gep-desktop" / "gep-desktop"
    _self_test(program, **desktop.user)
    # A plain start keeps a log and settings, which the self-test sends elsewhere.
    with started(program, **desktop.user | {"cwd": program.parent}) as window:
        desktop.xdotool("windowactivate", "--sync", desktop.wait_for("GEP Desktop"), "key", "ctrl+q")
        wait_until(lambda: window.poll() is not None, "the window to close")
        require(window.returncode == 0, f"the program ended with {window.returncode}")
    require(any(path.name == "gep-desktop.log" for path in files_in(desktop.home)), "no log was kept")
    require(state() == before, f"written in the install folder: {state() ^ before}")
    return f"self-test from {archive.stat().st_size / 1e6:.0f} MB of archive; nothing written in its folder"


def _pip_install(desktop: Desktop, name: str, source: object) -> None:
    """Without the pins, as a user would."""
    environment = desktop.folder / name
    run(sys.executable, "-m", "venv", environment)
    run(environment / "bin/pip", "install", "--no-compile", source, cwd=desktop.folder, env=desktop.own)
    _self_test(environment / "bin/gep-desktop", cwd=desktop.folder, env=desktop.own)
    run(environment / "bin/gep", "check", ROOT / "cases" / "rts24-wind.xlsx", cwd=desktop.folder)


def wheel(desktop: Desktop) -> str:
    run(sys.executable, "-m", "build", "--outdir", desktop.folder / "built", ROOT)
    _pip_install(desktop, "from-wheel", next((desktop.folder / "built").glob("*.whl")))
    return "self-test and examples in a fresh environment"


def git(desktop: Desktop) -> str:
    _pip_install(desktop, "from-git", f"git+{ROOT.as_uri()}")
    return "self-test and examples in a fresh environment, from the last commit"


def nsis(desktop: Desktop) -> str:
    folder, icon, output = desktop.new_folder("stand-in"), desktop.folder / "icon.ico", BUILD / "stand-in.exe"
    (folder / "gep-desktop.exe").write_text("Only Windows can freeze the Windows program.")
    icon.write_bytes(icons.ico())
    compile_installer("makensis", folder, icon, output)
    return "the Windows installer's script compiles without a warning, around a stand-in program"


_OF_THE_PACKAGE = (self_test, closed_streams, command, association, start)
_CHECKS = (install, *_OF_THE_PACKAGE, remove, portable, wheel, git, nsis)


def _installed() -> bool:
    with suppress(Failure):
        status = run("dpkg-query", "--show", "--showformat=${db:Status-Status}", "gep-desktop")
        return status != "not-installed"
    return False


def main(names: list[str]) -> int:
    known = [check.__name__ for check in _CHECKS]
    if unknown := set(names) - set(known):
        sys.exit(f"There is no check called {', '.join(unknown)}. Choose from: {', '.join(known)}.")
    if not shutil.which("apt-get") or system_packages.as_root() is None:
        sys.exit("These checks install a .deb: they need Debian or Ubuntu, and root or password-less sudo.")
    if not any(DIST.glob("*.deb")):
        sys.exit("There is nothing to check yet. Run: python packaging/bootstrap.py build")
    if any(check.__name__ in names for check in (install, *_OF_THE_PACKAGE, remove)):
        names = [*names, "install", "remove"]
    chosen = [check for check in _CHECKS if check.__name__ in (names or known)]
    if install in chosen and _installed():
        sys.exit(
            "gep-desktop is installed, and the checks would remove it. First: apt-get remove gep-desktop"
        )
    system_packages.ensure_tools(_TOOLS)
    with tempfile.TemporaryDirectory(prefix="gep-check-") as folder, open_desktop(Path(folder)) as desktop:
        try:
            results = [passes(check.__name__, partial(check, desktop)) for check in chosen]
        finally:
            if install in chosen and _installed():
                _apt("remove", "gep-desktop")
    print(f"{sum(results)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
