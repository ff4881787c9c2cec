"""Finds the bundled `cases` and `resources` folders in a checkout, a wheel or the frozen program."""

from pathlib import Path
from typing import Literal


def bundled(folder: Literal["cases", "resources"]) -> Path:
    package = Path(__file__).resolve().parent.parent
    installed = package / "_bundled" / folder
    return installed if installed.is_dir() else package.parent / folder
