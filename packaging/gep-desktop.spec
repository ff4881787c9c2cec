# PyInstaller's recipe for one folder with two programs. Run by build_installers.py.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_delvewheel_libs_directory, collect_submodules, copy_metadata

sys.path.insert(0, SPECPATH)
import contents
import icons
import notices
from bootstrap import OLDEST_MACOS

from gep_desktop._version import __version__
from gep_desktop.market.kernel import _build as kernel

root = Path(SPECPATH).parent
work = Path(workpath)

examples = [path for path in (root / "cases").iterdir() if not path.name.startswith(("~$", "."))]
datas = [(str(path), "gep_desktop/_bundled/cases") for path in examples]
datas.append((str(root / "resources"), "gep_desktop/_bundled/resources"))
# The kernel's source goes too: its digest names the build, and interface.h is read at start.
datas += [(str(path), "gep_desktop/market/kernel") for path in (*kernel.FOLDER.glob("*.[ch]"), *kernel.build())]
for package in contents.runtime_packages():
    # About, and some libraries, read versions from the metadata.
    datas += [(f"{folder}/METADATA", name) for folder, name in copy_metadata(package.name)]
# On Windows, HiGHS's own C++ runtime. PyInstaller would leave it to borrow NumPy's copy.
datas, binaries = collect_delvewheel_libs_directory("highspy", datas=datas)

analysis = Analysis(
    [str(root / "main.py"), str(root / "packaging" / "gep_main.py")],
    pathex=[str(root)],
    datas=datas,
    binaries=binaries,
    hiddenimports=[
        *collect_submodules("gep_desktop"),
        *contents.pyomo_modules(),
        *(f"PySide6.{module}" for module in contents.QT_MODULES),
    ],
    excludes=contents.excluded_modules(),
    # Each package reads its face from its own source.
    module_collection_mode={"gep_desktop": "pyz+py"},
)
binaries = [entry for entry in analysis.binaries if contents.is_wanted(*entry[:2])]
datas = [entry for entry in analysis.datas if contents.is_wanted(*entry[:2])]

system_libraries = [source for _, source, _ in binaries if contents.is_system_library(source)]
(work / notices.NAME).write_text(notices.notices(system_libraries), encoding="utf-8")
(work / "icon.ico").write_bytes(icons.ico())
(work / "icon.icns").write_bytes(icons.icns())
icon = {"win32": str(work / "icon.ico"), "darwin": str(work / "icon.icns")}.get(sys.platform)
modules = PYZ(analysis.pure)


def windows_version(name):
    """Explorer's "Open with" and Task Manager show this description in place of the file's name."""
    if sys.platform != "win32":
        return None
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")[:3]), 0)
    texts = {"FileDescription": name, "ProductName": "GEP Desktop", "ProductVersion": __version__}
    table = info.StringTable("040904B0", [info.StringStruct(*item) for item in texts.items()])
    return info.VSVersionInfo(
        info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [1033, 1200])])],
    )


def program(name, description, *, console, without):
    scripts = [script for script in analysis.scripts if script[0] not in without]
    version = windows_version(description)
    return EXE(
        modules, scripts, exclude_binaries=True, name=name, console=console, icon=icon, version=version, upx=False
    )


command = program("gep", "gep", console=True, without={"main", "pyi_rth_pyside6", "pyi_rth_pyqtgraph_multiprocess"})
window = program("gep-desktop", "GEP Desktop", console=False, without={"gep_main"})
if sys.platform == "darwin":
    datas.append((notices.NAME, str(work / notices.NAME), "DATA"))
folder = COLLECT(window, command, binaries, datas, name="gep-desktop", upx=False)

if sys.platform == "darwin":
    project = {"CFBundleTypeName": "GEP Desktop project", "CFBundleTypeExtensions": ["gep"]}
    BUNDLE(
        folder,
        name="GEP Desktop.app",
        icon=icon,
        version=__version__,
        bundle_identifier="gep-desktop",
        info_plist={
            "CFBundleExecutable": "gep-desktop",
            # Else taken from gep, whose console would make this a program with no Dock icon.
            "LSBackgroundOnly": False,
            "LSMinimumSystemVersion": f"{OLDEST_MACOS}.0",
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [{**project, "CFBundleTypeRole": "Editor", "LSHandlerRank": "Owner"}],
        },
    )
