"""A package's face: the names that other packages may use, loaded when they are first asked for.

A package lists them once, as imports under `if TYPE_CHECKING:` in its `__init__.py`. Loading them lazily
lets the window take one light name from a package without waiting for the solver beside it. The list is read
from the source, so a frozen program ships that too.
"""

import ast
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


def lazy_face(package: dict[str, Any]) -> Callable[[str], object]:
    """The `__getattr__` for the package whose globals are given."""

    def load(name: str) -> object:
        homes = {} if name.startswith("_") else _homes(package["__file__"])
        if name not in homes:
            raise AttributeError(f"module {package['__name__']!r} has no attribute {name!r}")
        module, member = homes[name]
        is_module = module == package["__name__"]
        package[name] = (
            import_module(f"{module}.{member}") if is_module else getattr(import_module(module), member)
        )
        return package[name]

    return load


@cache
def _homes(file: str) -> dict[str, tuple[str, str]]:
    """For each name in the face, its module and its name there."""
    tree = ast.parse(Path(file).with_suffix(".py").read_bytes())
    return {
        alias.asname or alias.name: (statement.module, alias.name)
        for block in tree.body
        if isinstance(block, ast.If)
        for statement in block.body
        if isinstance(statement, ast.ImportFrom) and statement.module
        for alias in statement.names
    }
