"""Jobs that act as a troubled solver would, in a real child process."""

import os
import time
from dataclasses import dataclass, field

from gep_desktop.case._case import Case
from gep_desktop.jobs._job import Job
from gep_desktop.results._result import Build, Result
from gep_desktop.results._study import SweepPoint

INCUMBENT = Result((Build("gas", "b", 1),), 5.0, 0.0, (), status="cancelled", gap=0.5)
FLOOD_LINES = 300_000


@dataclass(frozen=True)
class Scripted(Job):
    kind: str = "solve"
    case: Case = field(default_factory=Case)
    script: str = ""

    def perform(self, monitor, on_point):
        for word in self.script.split():
            if word == "incumbent":
                monitor.incumbent(INCUMBENT)
            elif word == "point":
                on_point(SweepPoint(1.0, INCUMBENT))
            elif word == "pid":
                monitor.log(str(os.getpid()))
            elif word == "flood":
                for number in range(FLOOD_LINES):
                    monitor.log(f"line {number}")
            elif word == "hang":
                time.sleep(120)
            elif word == "listen":
                while not monitor.cancelled():
                    time.sleep(0.01)
            elif word == "die":
                os._exit(9)
            elif word == "raise":
                raise ZeroDivisionError("a bug")
        return Result((), 1.0, 0.0, (), status="optimal")
