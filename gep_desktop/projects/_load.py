"""Loads a case from a project, or from anything that can be imported."""

from pathlib import Path

from gep_desktop.basics import Problem
from gep_desktop.case import Case
from gep_desktop.importing import Importer
from gep_desktop.importing.tables import load_mapping


def load_case(path: str | Path, mapping: str | Path | None = None) -> tuple[Case, list[Problem]]:
    """The case, not yet checked, and the reader's warnings and notices. `path` may be a folder."""
    if Path(path).suffix.lower() == ".gep":
        # Building the project's format takes a noticeable part of a short run.
        from gep_desktop.projects._project_file import load_project

        return load_project(path).case, []
    outcome = Importer([path]).run(load_mapping(mapping) if mapping else None)
    outcome.require_read()
    return outcome.case, outcome.problems
