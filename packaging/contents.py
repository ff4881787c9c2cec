"""What goes into the frozen program, and what stays out."""

import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path, PurePath

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

# pyqtgraph imports the two OpenGL modules by name, even when it draws without them.
QT_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtSvg", "QtOpenGL", "QtOpenGLWidgets")
_QT_SUPPORT = ("QtDBus", "QtXcbQpa")
_QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(xcb|windows|cocoa|offscreen)\.|styles/|iconengines/|imageformats/(lib)?q(svg|ico)\."
    r"|platforminputcontexts/lib(compose|ibus)|platformthemes/libqxdgdesktopportal"
)
_QT_LIBRARY = re.compile(r"(?:^|/)(?:lib)?Qt6?([A-Z]\w+)(?:\.so|\.dll|\.framework|$)")
# Every Linux desktop has the rest, and an old copy of those would clash with its drivers and fonts.
RARER_SYSTEM_LIBRARIES = re.compile(
    r"lib(ssl|crypto|ffi|bz2|lzma|uuid|mpdec|xcb-(cursor|icccm|image|keysyms|render-util|util)\.)"
)
# Windows 10 always uses its own C runtime, so a copy of the builder's would only take room.
_PARTS_OF_WINDOWS = re.compile(r"(ucrtbase|api-ms-win-.*)\.dll", re.IGNORECASE)
_PYOMO_PARTS_IN_USE = ("common", "core", "repn")
# readline is under the GPL.
_UNUSED_STANDARD_MODULES = ("readline", "curses", "_curses", "tkinter", "_tkinter", "sqlite3", "_sqlite3")


def runtime_packages() -> list[metadata.Distribution]:
    """All that gep-desktop needs, with no extras, so no Dask and no test tools."""
    found: dict[str, metadata.Distribution] = {}
    waiting = ["gep-desktop"]
    while waiting:
        if (name := canonicalize_name(waiting.pop())) not in found:
            found[name] = metadata.distribution(name)
            needs = map(Requirement, found[name].requires or ())
            waiting += [need.name for need in needs if not need.marker or need.marker.evaluate({"extra": ""})]
    return [package for name, package in sorted(found.items()) if name != "gep-desktop"]


def excluded_modules() -> list[str]:
    """Libraries import whatever happens to be installed, so everything else is named."""
    wanted = {"gep-desktop", *(canonicalize_name(package.name) for package in runtime_packages())}
    others = [
        module
        for module, owners in metadata.packages_distributions().items()
        if module.isidentifier() and module != "__pycache__"
        if wanted.isdisjoint(map(canonicalize_name, owners))
    ]
    qt = {path.stem for path in Path(_pyside_folder()).glob("Qt*.pyi")} - set(QT_MODULES)
    return [*others, *(f"PySide6.{module}" for module in sorted(qt)), *_UNUSED_STANDARD_MODULES]


def _pyside_folder() -> str:
    return str(metadata.distribution("PySide6-Essentials").locate_file("PySide6"))


def pyomo_modules() -> list[str]:
    """Pyomo imports its plugins by name, and some of its own parts only when a model first needs them."""
    listing = "import sys, gep_desktop.planning.solver._pyomo; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", listing], capture_output=True, text=True, check=True)
    # The names below `dependencies` are placeholders for other packages.
    plugins = re.findall(r"(?<!\S)pyomo\.(?!common\.dependencies\.)\S+", loaded.stdout)
    core = Path(str(metadata.distribution("pyomo").locate_file("pyomo")))
    sources = (path for part in _PYOMO_PARTS_IN_USE for path in (core / part).rglob("*.py"))
    text = "".join(
        path.read_text(encoding="utf-8") for path in sources if "tests" not in path.relative_to(core).parts
    )
    return [*plugins, *re.findall(r"""attempt_import\(\s*["'](pyomo\.[\w.]+)""", text)]


def is_system_library(source: str) -> bool:
    in_a_wheel = "site-packages" in PurePath(source).parts
    return sys.platform == "linux" and source.startswith(("/lib", "/usr/lib")) and not in_a_wheel


def is_wanted(destination: str, source: str) -> bool:
    """For each library, link and data file that PyInstaller has collected."""
    path = destination.replace("\\", "/")
    if path.startswith("PySide6/"):
        if "/plugins/" in path:
            return bool(_QT_PLUGINS.match(path.split("/plugins/")[1]))
        if "/translations/" in path or path.endswith("opengl32sw.dll"):
            return False
    if library := _QT_LIBRARY.search(path):
        return f"Qt{library[1]}" in QT_MODULES + _QT_SUPPORT
    if is_system_library(source) and path.startswith("lib") and "/" not in path:
        return path.startswith("libpython") or bool(RARER_SYSTEM_LIBRARIES.match(path))
    return not _PARTS_OF_WINDOWS.fullmatch(path)
