"""Gathers the licences of the third-party software in the frozen program."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from contents import runtime_packages

NAME = "THIRD-PARTY-NOTICES.txt"
_TEXTS = Path(__file__).resolve().parent / "licences"
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|legal code", re.IGNORECASE)
QT_PACKAGES = ("pyside6_essentials", "shiboken6")
_QT = """\
Qt, PySide6 and Shiboken6 are copyright The Qt Company Ltd. and other contributors. They are used
unchanged under the GNU Lesser General Public License, version 3. That licence follows, with the
GNU General Public License on which it builds. They are separate shared libraries in the program's
PySide6 and shiboken6 folders, and you may replace them with compatible builds of your own.

Source code: https://code.qt.io/cgit/qt/ and https://code.qt.io/cgit/pyside/pyside-setup.git/
Third-party code inside Qt: https://doc.qt.io/qt-6/licenses-used-in-qt.html
"""
_TURBINE = "The power curve of the N80/2500 turbine is from the library of NREL's System Advisor Model."


def _read(path: object) -> str:
    return Path(str(path)).read_text(encoding="utf-8", errors="replace").strip()


def package_licence(package: metadata.Distribution) -> str:
    files = [
        file
        for file in package.files or ()
        if _LICENCE_FILE.search(file.name) and file.suffix not in (".py", ".pyc", ".pyi")
    ]
    if not files:
        raise SystemExit(f"{package.name} ships no licence text. Give it a notice in packaging/notices.py.")
    return "\n\n".join(f"--- {file}\n\n{_read(file.locate())}" for file in files)


def _python_licence() -> str:
    folders = (sysconfig.get_path("stdlib"), sys.base_prefix)
    return _read(next(path for folder in folders if (path := Path(folder, "LICENSE.txt")).exists()))


def _system_licences(libraries: Iterable[str]) -> dict[str, str]:
    found = {}
    for library in libraries:
        if not shutil.which("dpkg-query"):
            print(f"Warning: no licence text was found for {library}.", file=sys.stderr)
            continue
        # By name alone: dpkg may know it under /lib or /usr/lib.
        search = ["dpkg-query", "--search", f"*/{Path(library).resolve().name}"]
        owner = subprocess.run(search, capture_output=True, text=True, check=True).stdout.split(":")[0]
        found[f"{owner} (system library)"] = _read(f"/usr/share/doc/{owner}/copyright")
    return dict(sorted(found.items()))


def notices(system_libraries: Iterable[str] = ()) -> str:
    qt = [_QT, _read(_TEXTS / "LGPL-3.0.txt"), _read(_TEXTS / "GPL-3.0.txt")]
    packages = [package for package in runtime_packages() if package.name.lower() not in QT_PACKAGES]
    sections = {
        f"Python {platform.python_version()}": _python_licence(),
        f"Qt, PySide6 and Shiboken6 {metadata.version('shiboken6')}": "\n\n".join(qt),
        "ICU (used by Qt on Linux)": _read(_TEXTS / "ICU.txt"),
        **{f"{package.name} {package.version}": package_licence(package) for package in packages},
        "PyInstaller's loader": package_licence(metadata.distribution("pyinstaller")),
        **_system_licences(system_libraries),
        "Turbine data": _TURBINE,
    }
    index = "\n".join(f"  {title}" for title in sections)
    body = "".join(f"\n\n{'=' * 78}\n{title}\n{'=' * 78}\n\n{text}" for title, text in sections.items())
    return f"GEP Desktop includes the following, each under its own terms.\n\n{index}{body}\n"
