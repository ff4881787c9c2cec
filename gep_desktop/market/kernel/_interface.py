"""Loads the compiled kernel, and mirrors the structures of interface.h, so that they are written once."""

import ctypes
import re
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from gep_desktop.market.kernel._build import FOLDER, build, libraries, this_target

_TYPES: dict[str, Any] = {"int": ctypes.c_int, "double": ctypes.c_double, "void": None}
_HEADER = re.sub(r"/\*.*?\*/", "", (FOLDER / "interface.h").read_text(encoding="utf-8"), flags=re.DOTALL)


class Structure(ctypes.Structure):
    """Takes arrays for its pointers, and keeps them alive. An array of the right type is not copied."""

    pointers: dict[str, Any]

    def __init__(self, **members: Any) -> None:
        self.arrays = {
            name: np.ascontiguousarray(value, self.pointers[name])
            for name, value in members.items()
            if self.pointers.get(name) is not None and value is not None
        }
        super().__init__(**members | {name: array.ctypes.data for name, array in self.arrays.items()})

    def view(self, name: str, *shape: int) -> np.ndarray:
        """The kernel's own memory behind a pointer."""
        element = np.ctypeslib.as_ctypes_type(self.pointers[name])
        return np.ctypeslib.as_array(ctypes.cast(getattr(self, name), ctypes.POINTER(element)), shape)


def _structure(name: str) -> type[Structure]:
    (body,) = re.findall(r"typedef struct \{([^}]*)\} " + name + ";", _HEADER)
    members = [
        (member, _TYPES[kind], star)
        for kind, names in re.findall(r"(int|double|void) ([^;]+);", body)
        for star, member in re.findall(r"(\*?)(\w+)", names)
    ]
    fields = [(member, ctypes.c_void_p if star else kind) for member, kind, star in members]
    pointers = {member: kind and np.dtype(kind) for member, kind, star in members if star}
    return type(name, (Structure,), {"_fields_": fields, "pointers": pointers})


Inputs, Request, Outputs, Unsettled = map(_structure, ("Inputs", "Request", "Outputs", "Unsettled"))
Fallback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.POINTER(Unsettled))
UNIT, STORE, LINK, LOAD, EMBEDDED = range(5)
OUTPUT, INTAKE, LEVEL = range(3)
OPTIMAL, INFEASIBLE, UNSETTLED, NO_MEMORY = range(4)


@cache
def library() -> ctypes.CDLL:
    """The build that suits this processor. Its calls release the interpreter's lock."""
    builds = libraries(this_target())
    if not all(path.exists() for path in builds.values()):
        if not find_spec("ziglang"):
            raise RuntimeError(
                f"The market kernel is missing from {FOLDER}. Install the program again, "
                "or in a clone run: python packaging/bootstrap.py setup"
            )
        build()
    kernel = ctypes.CDLL(str(builds["plain"]))
    if kernel.gep_has_avx2():
        kernel = ctypes.CDLL(str(builds["avx2"]))
    whole, pointer = ctypes.c_int, ctypes.c_void_p
    kernel.gep_use_allocator(ctypes.pythonapi.PyMem_RawCalloc, ctypes.pythonapi.PyMem_RawFree)
    kernel.gep_pattern.argtypes, kernel.gep_pattern.restype = (whole, whole, pointer, pointer), pointer
    kernel.gep_free_pattern.argtypes, kernel.gep_free_pattern.restype = (pointer,), None
    kernel.gep_highest_plane.argtypes = (whole, whole, pointer, whole, pointer, pointer, pointer)
    kernel.gep_highest_plane.restype = None
    return kernel
