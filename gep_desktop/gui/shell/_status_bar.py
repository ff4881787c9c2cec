"""Before a run, how large and long it will be. During it, progress, time left, best plan and gap."""

import math
import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from gep_desktop.basics import gap_text, millions, percent
from gep_desktop.gui.common import Runner, plain_label, plain_tooltip
from gep_desktop.gui.editor import Review
from gep_desktop.jobs import Job
from gep_desktop.reports import describe_plan
from gep_desktop.results import CaseSize, Progress

_DOT = "  ·  "
_TIME_UNITS = {1: "s", 60: "min", 3600: "h"}


def _counted(count: int, noun: str) -> str:
    # A count of portfolios can be too large for a float.
    number = f"{count:,}" if count < 10**12 else f"about 10^{round(math.log10(count))}"
    return f"{number} {noun}{'s' * (count != 1)}"


def describe_wait(seconds: float | None) -> str:
    """To one figure, which is all that the estimate deserves."""
    if seconds is None:
        return "A proof may take very long: set a time limit"
    if seconds < 5:
        return "A run takes a few seconds"
    unit = 1 if seconds < 55 else 60 if seconds < 3300 else 3600
    count = max(1, round(float(f"{seconds / unit:.1g}")))
    return f"A run takes roughly {count:,} {_TIME_UNITS[unit]}"


def describe_size(size: CaseSize, *, simulated: bool = False) -> str:
    scenarios = _counted(size.outage_scenarios * size.wind_scenarios, "scenario")
    if simulated:
        scenarios = f"{_counted(size.outage_scenarios, 'outage draw')} at first"
    elif size.outage_scenarios > 1:
        scenarios += f" covering {percent(size.probability_covered, 0)} of the probability"
    counts = (scenarios, _counted(size.markets, "market") + " a plan", _counted(size.portfolios, "portfolio"))
    return _DOT.join((describe_wait(size.seconds), *counts))


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:,.1f} h"


def describe_progress(progress: Progress, seconds_left: float | None) -> str:
    parts = [progress.stage]
    if seconds_left is not None:
        parts.append(f"about {duration(max(seconds_left, 1))} left")
    if progress.best is not None:
        # The same two figures as the log's, under the same names.
        parts.append(f"best {millions(progress.best)}")
        if progress.bound is not None:
            parts.append(
                f"gap {gap_text(progress.best if progress.gap == 0 else progress.bound, progress.best)}"
            )
    if progress.best_plan is not None:
        parts.append(describe_plan(progress.best_plan))
    return _DOT.join(parts)


class Pace:
    """The time left: the engine's estimate, or else the pace since the fraction done last started over."""

    def __init__(self, now: float, time_limit: float | None, expected: float | None = None) -> None:
        """`expected` is the estimate made before the run, for stages that have none of their own."""
        self.started, self._expected = now, expected
        self._time_limit = time_limit
        self._first: tuple[float, float] | None = None
        self._last = (now, 0.0)
        self._promised: float | None = None

    def note(self, now: float, fraction: float | None, seconds_left: float | None = None) -> None:
        self._promised = None if seconds_left is None else now + seconds_left
        if fraction is None:
            self._first = None
            return
        if self._first is None or fraction < self._last[1]:
            self._first = (now, fraction)
        self._last = (now, fraction)

    def seconds_left(self, now: float) -> float | None:
        end = None if self._expected is None else self.started + self._expected
        if self._promised is not None:
            end = self._promised
        elif self._first is not None:
            took, done = self._last[0] - self._first[0], self._last[1] - self._first[1]
            if took >= 1 and done > 0:
                end = self._last[0] + (1 - self._last[1]) * took / done
        limit = None if self._time_limit is None else self.started + self._time_limit
        return min((at - now for at in (end, limit) if at is not None and at > now), default=None)


class StatusBar(QStatusBar):
    def __init__(self, runner: Runner) -> None:
        super().__init__(sizeGripEnabled=False)
        self._runner = runner
        self._progress = Progress("")
        self._pace = Pace(0, None)
        self._size: CaseSize | None = None
        self.bar = QProgressBar(textVisible=False)
        self.bar.setMaximumSize(160, 12)
        self.bar.hide()
        self.activity = plain_label()
        self.activity.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.scale = plain_label("", "muted")
        self.setContentsMargins(8, 0, 8, 0)
        self.addWidget(self.bar)
        self.addWidget(self.activity, 1)
        self.addPermanentWidget(self.scale)
        self._clock = QTimer(self, interval=500)
        self._clock.timeout.connect(self._show_progress)
        runner.started.connect(self._begin)
        runner.progressed.connect(self._advance)
        runner.finished.connect(self._finish)
        runner.failed.connect(self._fail)

    def tell(self, text: str) -> None:
        if not self._runner.busy:
            self._say(text)

    def _say(self, text: str) -> None:
        self.activity.setText(
            self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width() - 200)
        )
        self.activity.setToolTip(plain_tooltip(text))

    def show_review(self, review: Review) -> None:
        self._size = review.size
        simulated = review.case.setting("outages") == "simulated"
        self.scale.setText(describe_size(review.size, simulated=simulated) if review.size else "")

    def _begin(self, job: Job) -> None:
        self._pace = Pace(time.monotonic(), None)
        if job.kind == "solve":
            self._pace = Pace(
                time.monotonic(), job.options.time_limit, self._size.seconds if self._size else None
            )
        self.bar.show()
        self.scale.hide()
        self._clock.start()
        self._advance(Progress("Starting"))

    def _advance(self, progress: Progress) -> None:
        self._progress = progress
        self._pace.note(time.monotonic(), progress.fraction, progress.seconds_left)
        self.bar.setMaximum(0 if progress.fraction is None else 1000)
        self.bar.setValue(round(1000 * (progress.fraction or 0)))
        self._show_progress()

    def _show_progress(self) -> None:
        now = time.monotonic()
        text = describe_progress(self._progress, self._pace.seconds_left(now))
        self._say(
            f"{duration(now - self._pace.started)}{_DOT}{'Stopping…' if self._runner.stopping else text}"
        )

    def _finish(self, job: Job, outcome: object) -> None:
        self._rest(f"The run ended after {duration(max(time.monotonic() - self._pace.started, 1))}.")

    def _fail(self, job: Job, message: str) -> None:
        self._rest(message.split("\n")[0])

    def _rest(self, text: str) -> None:
        self._clock.stop()
        self.bar.hide()
        self.scale.show()
        self._say(text)
