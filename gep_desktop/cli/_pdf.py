"""Has the window's program draw the PDF report, because `gep` itself never loads Qt."""

import os
import subprocess
import sys
import tempfile
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

import gep_desktop
from gep_desktop.basics import InputError, write_atomically
from gep_desktop.case import Case
from gep_desktop.projects import Project, Run, save_project
from gep_desktop.results import Result, Study, SystemView


def write_pdf(case: Case, outcome: Result | Study | SystemView, path: Path) -> None:
    run = Run("Run", datetime.now().replace(microsecond=0), case, outcome)
    with tempfile.TemporaryDirectory(prefix="gep-") as folder:
        project, report = Path(folder, "run.gep"), Path(folder, "report.pdf")
        save_project(Project(case, (run,)), project)
        try:
            child = subprocess.run(
                [*_window_program(), "--report", str(report), str(project)],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                env=_environment(),
                check=False,
            )
        except OSError as error:
            raise InputError(
                f"{path} was not written: the window's program did not start. {error}"
            ) from error
        if child.returncode or not report.exists():
            said = child.stderr.decode(errors="replace").strip().splitlines()[-1:] or ["It gave no reason."]
            raise InputError(f"{path} was not written: the window's program could not draw it. {said[0]}")

        def copy(file: BinaryIO) -> None:
            file.write(report.read_bytes())

        write_atomically(path, copy)


def _window_program() -> list[str]:
    if getattr(sys, "frozen", False):
        return [str(Path(sys.executable).with_stem("gep-desktop"))]
    # -P keeps the user's current folder off the module path.
    return [sys.executable, "-P", "-c", "from gep_desktop.gui import main; main()"]


def _environment() -> dict[str, str]:
    if getattr(sys, "frozen", False):
        # PyInstaller's sign that the child is a program of its own, and not one of our workers.
        return os.environ | {"PYINSTALLER_RESET_ENVIRONMENT": "1"}
    paths = (str(Path(gep_desktop.__file__).parents[1]), os.environ.get("PYTHONPATH"))
    return os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
