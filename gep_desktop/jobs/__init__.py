"""Runs work in a child process: events out, cancel in."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.jobs._job import Job, Kind, Outcome
    from gep_desktop.jobs._process import Ending, JobProcess
    from gep_desktop.jobs._streams import ensure_streams
else:
    __getattr__ = lazy_face(globals())
