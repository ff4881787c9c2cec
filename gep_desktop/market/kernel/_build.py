"""Compiles the kernel with the C compiler in the `ziglang` wheel, so that no other need be installed.

    python gep_desktop/market/kernel/_build.py [TARGET]

TARGET is another system's, such as x86_64-windows-gnu. This file runs by itself, before anything is
installed.
"""

import hashlib
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
_FLAGS = (
    *("-O3", "-std=gnu11", "-shared", "-fPIC", "-s", "-g0", "-fvisibility=hidden", "-Wall", "-Wno-psabi"),
    # No C library and no runtime: see common.h. No frame is large enough to need a stack probe.
    *(
        "-nostdlib",
        "-rtlib=none",
        "-ffreestanding",
        "-fbuiltin",
        "-fno-stack-protector",
        "-mno-stack-arg-probe",
    ),
    # These let a search for the largest entry use vector instructions. The order of sums is left alone.
    *("-ffinite-math-only", "-fno-signed-zeros", "-fno-trapping-math"),
)
_PROCESSORS = {"plain": "baseline", "avx2": "x86_64+avx2+fma"}


def this_target() -> str:
    if sys.platform == "win32":
        # Not platform.machine(): an x64 Python also runs on ARM Windows.
        return f"{'aarch64' if '(ARM64)' in sys.version else 'x86_64'}-windows-gnu"
    machine = {"arm64": "aarch64"}.get(platform.machine(), platform.machine())
    return f"{machine}-macos.12.0" if sys.platform == "darwin" else f"{machine}-linux-gnu.2.17"


def libraries(target: str) -> dict[str, Path]:
    """By instruction set. A name holds a digest of the source, so a stale build is never loaded."""
    sources = sorted(FOLDER.glob("*.[ch]"))
    text = b"".join(source.read_bytes().replace(b"\r\n", b"\n") for source in sources)
    digest = hashlib.sha256(text + " ".join(_FLAGS).encode()).hexdigest()[:12]
    machine = target.partition("-")[0]
    suffix = "dll" if "windows" in target else "dylib" if "macos" in target else "so"
    kinds = _PROCESSORS if machine == "x86_64" else ["plain"]
    return {kind: FOLDER / f"kernel-{digest}-{machine}-{kind}.{suffix}" for kind in kinds}


def build(target: str | None = None) -> list[Path]:
    """Builds what is missing, and removes that target's builds of other source."""
    target = target or this_target()
    wanted = libraries(target)
    for kind, library in wanted.items():
        if library.exists():
            continue
        with tempfile.TemporaryDirectory(dir=FOLDER, prefix="kernel-") as scratch:
            made = Path(scratch) / f"kernel{library.suffix}"
            compiler = [
                sys.executable,
                "-m",
                "ziglang",
                "cc",
                "-target",
                target,
                f"-mcpu={_PROCESSORS[kind]}",
            ]
            subprocess.run([*compiler, *_FLAGS, str(FOLDER / "kernel.c"), "-o", str(made)], check=True)
            # In one step, since several processes may be building at once.
            os.replace(made, library)  # noqa: PTH105
        for stale in set(FOLDER.glob(f"kernel-*-{library.name.split('-', 2)[2]}")) - {library}:
            stale.unlink(missing_ok=True)
    return list(wanted.values())


if __name__ == "__main__":
    build(*sys.argv[1:2])
