"""The `gep` command."""

import io
import multiprocessing
import os
import sys
import threading
from typing import Any

import click

from gep_desktop import __version__
from gep_desktop.basics import InputError
from gep_desktop.cli._check import check_command
from gep_desktop.cli._import import command as import_command
from gep_desktop.cli._scenarios import command as scenarios_command
from gep_desktop.cli._solve import evaluate_command, solve_command
from gep_desktop.cli._study import command as study_command
from gep_desktop.results import Cancelled


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            for problem in error.problems:
                click.echo(f"Error: {problem}", err=True)
            ctx.exit(2)
        except Cancelled:
            click.echo("Stopped before there was a result.", err=True)
            ctx.exit(130)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="GEP Desktop")
def gep() -> None:
    """Generation expansion planning. CASE is a workbook, a .gep project or anything else that imports."""


for _command in (
    solve_command,
    evaluate_command,
    check_command,
    import_command,
    study_command,
    scenarios_command,
):
    gep.add_command(_command)


def main() -> None:
    multiprocessing.freeze_support()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A name that the console's code page lacks must not end the run.
            stream.reconfigure(errors="backslashreplace")
    try:
        gep(prog_name="gep", windows_expand_args=False)
    except SystemExit as leaving:
        if any(thread.name == "HiGHS" for thread in threading.enumerate()):
            # A solve that ignored its time limit would keep Python from exiting.
            sys.stdout.flush()
            os._exit(int(leaving.code or 0))
        raise
