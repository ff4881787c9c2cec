"""Our own files: the `.gep` project and the clean workbook."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.projects._load import load_case
    from gep_desktop.projects._project import SUFFIX, Project, Run
    from gep_desktop.projects._project_file import fingerprint, load_project, save_project
    from gep_desktop.projects._sheets import font, put, write_sheet
    from gep_desktop.projects._workbook import write_template, write_workbook
else:
    __getattr__ = lazy_face(globals())
