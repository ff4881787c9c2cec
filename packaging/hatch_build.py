"""Compiles the market kernel into the wheel, with a compiler that pip fetches."""

import runpy
import sysconfig
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).resolve().parent.parent
_kernel = runpy.run_path(str(ROOT / "gep_desktop" / "market" / "kernel" / "_build.py"))


class KernelHook(BuildHookInterface):
    def dependencies(self) -> list[str]:
        if all(library.exists() for library in _kernel["libraries"](_kernel["this_target"]()).values()):
            return []
        pins = (ROOT / "packaging" / "constraints.txt").read_text(encoding="utf-8").splitlines()
        return [pin for pin in pins if pin.startswith("ziglang")]

    def initialize(self, version: str, build_data: dict) -> None:
        libraries = _kernel["build"]()
        if version == "standard":
            build_data["artifacts"] += [library.relative_to(ROOT).as_posix() for library in libraries]
            build_data["pure_python"] = False
            build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
