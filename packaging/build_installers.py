"""Builds the frozen program and this system's installers into dist/. Run by `bootstrap.py build`."""

import os
import platform
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import debian_package
import notices
import system_packages
from bootstrap import ROOT
from gep_desktop._version import __version__

BUILD, DIST = ROOT / "build", ROOT / "dist"
FOLDER = DIST / "gep-desktop"
_SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
STEM = f"gep-desktop-{__version__}-{_SYSTEM}-{platform.machine().lower()}"


def freeze(build: Path = BUILD, dist: Path = DIST) -> None:
    spec = ROOT / "packaging" / "gep-desktop.spec"
    options = ["--noconfirm", "--clean", "--log-level=WARN", f"--workpath={build}", f"--distpath={dist}"]
    subprocess.run([sys.executable, "-m", "PyInstaller", *options, spec], check=True)
    shutil.copy(build / FOLDER.name / notices.NAME, dist / FOLDER.name)


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def for_linux() -> None:
    # A Python built from source carries its debugging symbols. Wheels' libraries do not survive strip.
    inside = FOLDER / "_internal"
    interpreter = [*inside.glob("libpython*"), *inside.glob("**/lib-dynload/*.so")]
    subprocess.run(["strip", "--strip-debug", *interpreter], check=True)
    with tarfile.open(DIST / f"{STEM}.tar.gz", "w:gz", compresslevel=6) as archive:
        archive.add(FOLDER, FOLDER.name, filter=_without_owner)
    if shutil.which("dpkg-shlibdeps"):
        debian_package.build(FOLDER, BUILD / "deb", DIST)
    else:
        print("No .deb was built: that takes Debian or Ubuntu.")


def compile_installer(makensis: str, folder: Path, icon: Path, output: Path, *options: str) -> None:
    values = {"VERSION": __version__, "FOLDER": folder, "ICON": icon, "OUTPUT": output}
    defines = [f"-D{name}={value}" for name, value in values.items()]
    script = ROOT / "packaging" / "windows" / "installer.nsi"
    subprocess.run([makensis, "-V2", "-WX", *defines, *options, script], check=True)


def for_windows() -> None:
    shutil.make_archive(str(DIST / STEM), "zip", DIST, FOLDER.name)
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if not makensis:
        sys.exit("The portable archive is built. The installer needs NSIS: winget install NSIS.NSIS")
    compile_installer(makensis, FOLDER, BUILD / "gep-desktop" / "icon.ico", DIST / f"{STEM}-setup.exe")


def for_macos() -> None:
    # ditto keeps the links and signatures inside an application.
    command = ["ditto", "-c", "-k", "--keepParent", DIST / "GEP Desktop.app", DIST / f"{STEM}.zip"]
    subprocess.run(command, check=True)


def main() -> None:
    if sys.platform == "linux":
        system_packages.ensure_tools({"objdump": "binutils", "dpkg-shlibdeps": "dpkg-dev"})
    for old in (BUILD, DIST):
        if old.exists():
            shutil.rmtree(old)
    print("Freezing the program. This takes a few minutes.", flush=True)
    freeze()
    print("Packing it.", flush=True)
    {"win32": for_windows, "darwin": for_macos}.get(sys.platform, for_linux)()
    for path in sorted(filter(Path.is_file, DIST.iterdir())):
        print(f"{path.relative_to(ROOT)}  {path.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--freeze-in"]:
        freeze(Path(sys.argv[2], "work"), Path(sys.argv[2], "dist"))
    else:
        main()
