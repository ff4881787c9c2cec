"""Installs the Windows installer for this user, tries the program as a planner would, and removes it.

Runs on Windows's Python: by `bootstrap.py check [NAME...]` there, and by check_wine.py under Wine.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import winreg
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path

import platformdirs

import windows_desktop as desktop
from bootstrap import ROOT
from build_installers import BUILD, DIST
from check_command import PROFIT, check_command
from gep_desktop import load_case, solve
from gep_desktop.projects import Project, Run, load_project, save_project
from trial_desktop import Failure, passes, require, run, wait_until
from windows_desktop import go_to, press, press_until, type_text, wait_until_gone

sys.path.append(str(ROOT))
from tests.paths import PUBLIC_DATA
from tests.windows import UNDER_WINE, held_open

_EXAMPLE = ROOT / "cases" / "rts24-failures.xlsx"
_SLOW_EXAMPLE = ROOT / "cases" / "rts24-three-years.xlsx"
"""By the MILP, which needs many minutes for it."""
_MAIN_WINDOW = " – GEP Desktop$"
_ENTRY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\GEPDesktop"
_FILE_TYPE = (r"Software\Classes\.gep", r"Software\Classes\GEPDesktop.Project")
_KEYS = (_ENTRY, *_FILE_TYPE)
_SHORTCUT = Path(os.environ["APPDATA"], r"Microsoft\Windows\Start Menu\Programs\GEP Desktop.lnk")
FOLDER = platformdirs.user_data_path() / "Programs" / "GEP essai é"
_PROGRAM, _COMMAND = FOLDER / "gep-desktop.exe", FOLDER / "gep.exe"


@dataclass(frozen=True)
class Trial:
    installer: Path
    output: Path
    """For screenshots and reports."""
    documents: Path

    def screenshot(self, name: str) -> None:
        desktop.screenshot(self.output / f"{name}.png")

    def run_installer(self) -> int:
        # One string, because NSIS wants /D last and without quotes, even around spaces.
        return subprocess.run(f'"{self.installer}" /S /D={FOLDER}').returncode


def _registered(key: str) -> bool:
    try:
        winreg.OpenKey(winreg.HKEY_CURRENT_USER, key).Close()
    except FileNotFoundError:
        return False
    return True


@contextmanager
def _classes_merged() -> Iterator[None]:
    """Windows reads file types from the user's keys and the machine's. Wine 8 reads only the machine's."""
    for key in _FILE_TYPE:
        run("reg", "copy", rf"HKCU\{key}", rf"HKLM\{key}", "/s", "/f")
    try:
        yield
    finally:
        for key in _FILE_TYPE:
            run("reg", "delete", rf"HKLM\{key}", "/f")


def _all_ended() -> None:
    wait_until(lambda: not desktop.processes_from(FOLDER), "the program's processes to end", pause=0.2)


def _name_file(dialog: str, path: Path) -> None:
    go_to(dialog)
    press("home", "shift+end")
    type_text(path)
    press("enter")


def _export_report(path: Path) -> None:
    press_until("ctrl+p", _MAIN_WINDOW, "^Export PDF report")
    path.unlink(missing_ok=True)
    _name_file("^Export PDF report", path)
    wait_until(path.exists, path.name, 120, pause=0.2)
    wait_until_gone("^Export PDF report")
    require(path.read_bytes().startswith(b"%PDF"), f"{path} is no PDF")


def _save_and_quit(path: Path) -> Project:
    go_to(_MAIN_WINDOW)
    press("ctrl+s")
    _name_file("^Save project", path)
    go_to(f"^{path.stem}{_MAIN_WINDOW}")
    press("ctrl+q")
    _all_ended()
    return load_project(path)


def _use_two_workers() -> None:
    go_to(_MAIN_WINDOW)
    press("alt+r", "o")
    go_to("^Run options")
    press("alt+w", "ctrl+a", "2", "enter")
    settings = Path(os.environ["GEP_DESKTOP_HOME"], "settings", "settings.ini")
    wait_until(lambda: settings.exists() and b"workers=2" in settings.read_bytes(), "two workers", pause=0.5)
    go_to(_MAIN_WINDOW)


def _start_run() -> None:
    go_to(_MAIN_WINDOW)
    press("f5")


def install(trial: Trial) -> str:
    require(not (code := trial.run_installer()), f"the installer gave {code}")
    require(_SHORTCUT.exists(), "there is no Start menu entry")
    require(all(map(_registered, _KEYS)), "the program or its file type is not registered")
    size = sum(path.stat().st_size for path in FOLDER.rglob("*"))
    return f"{size / 1e6:.0f} MB installed from {trial.installer.stat().st_size / 1e6:.0f} MB, in {FOLDER}"


def self_test(trial: Trial) -> str:
    if code := desktop.double_click(_PROGRAM, "--self-test").wait():
        # Again with streams, to hear why.
        run(_PROGRAM, "--self-test")
        raise Failure(f"it gave {code} with no streams, yet passes with them")
    _all_ended()
    return "with no console and no handles"


def command(trial: Trial) -> str:
    return check_command(_COMMAND, trial.documents, cwd=trial.documents)


def ctrl_c(trial: Trial) -> str:
    log, answer = trial.documents / "log.txt", trial.documents / "answer.json"
    words = [_COMMAND, "solve", _SLOW_EXAMPLE, "--method=milp", "--workers=2", "--json"]
    with log.open("wb") as errors, answer.open("wb") as output:
        solving = subprocess.Popen(
            words, stdout=output, stderr=errors, creationflags=subprocess.CREATE_NEW_CONSOLE
        )
    wait_until(lambda: b"HiGHS" in log.read_bytes() or solving.poll() is not None, "the solver", 180, 0.2)
    go_to(r"gep\.exe")
    press("ctrl+c")
    _all_ended()
    said = log.read_text(errors="replace")
    require("Traceback" not in said and answer.stat().st_size, f"gep gave {solving.wait()}:\n{said}")
    status = json.loads(answer.read_bytes())["status"]
    require(status == "cancelled", f"the run ended {status}")
    return "gep stops, prints its best plan so far and leaves no worker"


def association(trial: Trial) -> str:
    case, path = load_case(_EXAMPLE), trial.documents / "Ørsted plan.gep"
    save_project(Project(case, (Run("Run 1", datetime.now(), case, solve(case)),)), path)
    with _classes_merged() if UNDER_WINE else nullcontext():
        os.startfile(path)
    go_to(f"^Ørsted plan.*{_MAIN_WINDOW}")
    _export_report(trial.output / "association.pdf")
    go_to(_MAIN_WINDOW)
    trial.screenshot("association")
    require(trial.run_installer() == 2, "the installer did not refuse while the program ran")
    go_to(_MAIN_WINDOW)
    # The report's stress tests are kept with the run.
    press("ctrl+s")
    go_to(f"^Ørsted plan{_MAIN_WINDOW}")
    press("ctrl+q")
    _all_ended()
    return f"a solved project ({PROFIT:,} $) opens and writes its report; the installer refuses meanwhile"


def planner(trial: Trial) -> str:
    """From somebody else's workbook, which is still open in Excel, to the report."""
    source = next(PUBLIC_DATA.glob("dtu24/*.xlsx"), None)
    workbook = trial.documents / "réseau à l'étude.xlsx"
    if source:
        shutil.copyfile(source, workbook)
    else:
        _write_without_candidates(workbook)
    desktop.double_click(_PROGRAM)
    go_to(_MAIN_WINDOW)
    trial.screenshot("planner-1-start")
    with held_open(workbook):
        press("ctrl+i")
        _name_file("^Import$", workbook)
        go_to("^Import réseau")
        # Import is enabled only once the file has been read.
        for _ in desktop.while_open("^Import réseau"):
            trial.screenshot("planner-2-import")
            press("enter")
    _use_two_workers()
    press("f5")
    go_to("^Horizon|^No candidates")
    if desktop.window("^Horizon"):
        type_text(5)
        press("enter")
    go_to("^No candidates")
    press("enter")
    go_to("^Add a candidate")
    # A marginal cost at which the unit pays, so that there is a profit to compare.
    press(*["tab"] * 4)
    type_text(1)
    trial.screenshot("planner-3-candidate")
    press("enter")
    wait_until_gone("^Add a candidate")
    _start_run()
    _export_report(trial.output / "planner.pdf")
    go_to(_MAIN_WINDOW)
    trial.screenshot("planner-4-results")
    (solved,) = _save_and_quit(trial.documents / "étude 1.gep").runs
    profit, expected = solved.outcome.expected_profit, solve(solved.case).expected_profit
    require(solved.outcome.status == "optimal", f"the run ended {solved.outcome.status}")
    require(solved.outcome.plan, "nothing was built")
    require(abs(profit - expected) <= 1, f"the profit is {profit:,.0f} $, and {expected:,.0f} $ unfrozen")
    name = source.parent.name if source else _EXAMPLE.stem
    return f"{name} imported while held open, solved on two workers ({profit:,.0f} $), reported and saved"


def _write_without_candidates(path: Path) -> None:
    import openpyxl

    book = openpyxl.load_workbook(_EXAMPLE)
    for name in book.sheetnames:
        if name.lower().startswith("candidate"):
            del book[name]
    book.save(path)


def stop(trial: Trial) -> str:
    path = trial.documents / "arrêt.gep"
    save_project(Project(load_case(_SLOW_EXAMPLE)), path)
    program = desktop.double_click(_PROGRAM, path)
    go_to(f"^arrêt.*{_MAIN_WINDOW}")
    _use_two_workers()
    press("alt+m", "s")
    _start_run()
    time.sleep(15)
    trial.screenshot("stop-1-running")
    press("shift+f5")
    go_to(rf"^arrêt.*\*{_MAIN_WINDOW}")
    time.sleep(2)
    trial.screenshot("stop-2-stopped")
    _start_run()
    time.sleep(5)
    press("ctrl+q")
    for question in ("^Run under way", "^Unsaved changes"):
        go_to(question)
        press("enter")
    _all_ended()
    require(not program.wait(), f"the program ended with {program.returncode}")
    statuses = {run.outcome.status for run in load_project(path).runs}
    require(statuses == {"cancelled"}, f"the saved runs ended {statuses}")
    return "Stop keeps the best plan so far, and closing during a run saves it and leaves no process"


def _remove() -> list[str]:
    """Returns what is left. The uninstaller hands over to a copy of itself and returns at once."""

    def left() -> list[str]:
        return [str(path) for path in (FOLDER, _SHORTCUT) if path.exists()] + [*filter(_registered, _KEYS)]

    run(FOLDER / "uninstall.exe", "/S")
    deadline = time.monotonic() + 60
    while left() and time.monotonic() < deadline:
        time.sleep(0.5)
    return left()


def uninstall(trial: Trial) -> str:
    require(not (left := _remove()), f"left behind: {left}")
    return "no file, Start menu entry, file type or uninstall entry is left"


_OF_THE_PROGRAM = (self_test, command, ctrl_c, association, planner, stop)


def _in_a_new_home(check: Callable[[Trial], str], trial: Trial) -> str:
    """Keeps the user's own settings and recovery files out of it, and one check's out of the next."""
    home = trial.documents / f"home of {check.__name__}"
    os.environ["GEP_DESKTOP_HOME"] = str(home)

    def log() -> str:
        return "".join(path.read_text("utf-8", "replace") for path in home.glob("logs/*"))

    with desktop.ending_all_from(FOLDER):
        try:
            said = check(trial)
        except Failure as failure:
            trial.screenshot(f"{check.__name__}-failed")
            raise Failure(f"{failure}; on the screen: {[*desktop.titles().values()]}\n{log()}") from None
    require("Traceback" not in log(), f"the log says:\n{log()}")
    return said


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="of the checks to run. Default: all")
    parser.add_argument("--installer", type=Path, default=next(DIST.glob("*-setup.exe"), None))
    parser.add_argument("--output", type=Path, default=BUILD / "check", help="for screenshots and reports")
    arguments = parser.parse_args()
    known = {check.__name__: check for check in _OF_THE_PROGRAM}
    if unknown := set(arguments.names) - set(known):
        sys.exit(f"There is no check called {', '.join(unknown)}. Choose from: {', '.join(known)}.")
    if arguments.installer is None:
        sys.exit("There is nothing to check yet. Run: python packaging/bootstrap.py build")
    if _registered(_ENTRY):
        sys.exit("GEP Desktop is installed, and the checks would remove it. Uninstall it first.")
    arguments.output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="Søren's données ", ignore_cleanup_errors=True) as documents:
        trial = Trial(arguments.installer.resolve(), arguments.output.resolve(), Path(documents))

        def attempt(check: Callable[[Trial], str]) -> bool:
            return passes(check.__name__, partial(_in_a_new_home, check, trial))

        results = [attempt(install)]
        try:
            if results[0]:
                results += [attempt(known[name]) for name in arguments.names or known]
        finally:
            results.append(attempt(uninstall))
    print(f"{sum(results)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
