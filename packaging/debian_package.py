"""Packs the frozen folder as a .deb."""

import hashlib
import os
import shutil
import subprocess
from pathlib import Path

import icons
import notices
from contents import RARER_SYSTEM_LIBRARIES
from gep_desktop._version import __version__

HOME = Path("/opt/gep-desktop")
_FILES = Path(__file__).resolve().parent / "linux"
# Their triggers register the menu entry, the icon and the file type, so the package needs no scripts.
_DESKTOP = "desktop-file-utils, fonts-dejavu-core | fonts-liberation, hicolor-icon-theme, shared-mime-info"


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())


def size_of(folder: Path) -> int:
    return sum(path.stat().st_size for path in files_in(folder))


def _lay_out(folder: Path, tree: Path) -> None:
    home = shutil.copytree(folder, tree / HOME.relative_to("/"), symlinks=True)
    # The package depends on the system's copies, which get security updates.
    for library in home.glob("_internal/lib*"):
        if RARER_SYSTEM_LIBRARIES.match(library.name) and not library.is_symlink():
            library.unlink()
    shared = {
        "applications/gep-desktop.desktop": (_FILES / "gep-desktop.desktop").read_bytes(),
        "mime/packages/gep-desktop.xml": (_FILES / "gep-desktop.xml").read_bytes(),
        "doc/gep-desktop/copyright": (folder / notices.NAME).read_bytes(),
        "icons/hicolor/scalable/apps/gep-desktop.svg": icons.SVG.read_bytes(),
        **{f"icons/hicolor/{size}x{size}/apps/gep-desktop.png": icons.png(size) for size in icons.SIZES},
    }
    for name, content in shared.items():
        path = tree / "usr/share" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    (tree / "usr/bin").mkdir()
    for program in ("gep-desktop", "gep"):
        (tree / "usr/bin" / program).symlink_to(HOME / program)
    (tree / "DEBIAN").mkdir()
    for path in (tree, *tree.rglob("*")):
        if not path.is_symlink():
            path.chmod(0o755 if path.is_dir() or path.stat().st_mode & 0o100 else 0o644)


def _is_binary(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def _libraries_needed(tree: Path, work: Path) -> str:
    """Debian's own tool reads them, with their least versions, from the symbols that the binaries use."""
    (work / "debian").mkdir()
    (work / "debian/control").write_text("Source: gep-desktop\n\nPackage: gep-desktop\nArchitecture: any\n")
    binaries = [path for path in files_in(tree) if _is_binary(path)]
    private = sorted({f"-l{path.parent}" for path in binaries if path.name.startswith("lib")})
    command = ["dpkg-shlibdeps", "-O", "--warnings=0", "--ignore-missing-info", *private, *binaries]
    done = subprocess.run(command, cwd=work, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"The package's dependencies could not be worked out:\n{done.stderr}")
    return done.stdout.strip().removeprefix("shlibs:Depends=")


def build(folder: Path, work: Path, output: Path) -> None:
    tree = work / "tree"
    _lay_out(folder, tree)
    sums = (f"{hashlib.md5(p.read_bytes()).hexdigest()}  {p.relative_to(tree)}\n" for p in files_in(tree))
    (tree / "DEBIAN/md5sums").write_text("".join(sums), encoding="utf-8")
    control = (_FILES / "control").read_text(encoding="utf-8")
    fields = {
        "version": __version__,
        "architecture": subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip(),
        "maintainer": os.environ.get("GEP_MAINTAINER", "GEP Desktop maintainers"),
        "kilobytes": size_of(tree) // 1024,
        "depends": f"{_libraries_needed(tree, work)}, {_DESKTOP}",
    }
    (tree / "DEBIAN/control").write_text(control.format(**fields), encoding="utf-8")
    subprocess.run(["dpkg-deb", "--root-owner-group", "-Zxz", "-z1", "--build", tree, output], check=True)
