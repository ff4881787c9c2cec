"""The Studies page."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QMenu, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from gep_desktop.basics import InputError
from gep_desktop.gui.common import Document, Runner, make_action, plain_label, plain_tooltip, show_error
from gep_desktop.gui.results import export_report, export_workbook
from gep_desktop.gui.studies._form import SweepForm
from gep_desktop.gui.studies._offer import StudyOffer
from gep_desktop.gui.studies._study_pane import StudyPane
from gep_desktop.gui.tools import tool_actions
from gep_desktop.jobs import Job
from gep_desktop.projects import Run
from gep_desktop.reports import naive_name, study_conclusion, study_warnings
from gep_desktop.results import Study, SweepPoint
from gep_desktop.studies import KINDS, PARAMETERS, StudyKind, case_at, describe_sweep

_CAPTIONS = ("&Profit sweep", "&Failure study", "&Wind study", "&Hourly study", "Ris&k frontier")


class StudiesView(QWidget):
    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._runner = document, runner
        self._live: tuple[Job, Study] | None = None
        self._runs: list[Run] = []
        self.form, self.pane, self.offer = SweepForm(), StudyPane(), StudyOffer()
        self.run_button, self.run_box = QPushButton("Run study"), QComboBox()
        self.open_button, self.export_button = QPushButton("Open point in Results"), QPushButton("Export")
        self.hint, self.status = plain_label(role="muted", wrap=True), plain_label(role="warning", wrap=True)
        self.conclusion = plain_label(role="strong", wrap=True)
        self._study_actions = [
            make_action(self, caption, partial(self.run_study, kind), tip=kind.help)
            for kind, caption in zip(KINDS, _CAPTIONS, strict=True)
        ]
        self._tool_actions = tool_actions(self, document)
        self._lay_out()
        self._connect()
        self._case_changed()
        self._list_runs()

    def actions_for_menu(self) -> list[QAction]:
        separator = QAction(self)
        separator.setSeparator(True)
        return [*self._study_actions, separator, *self._tool_actions]

    def run_study(self, kind: StudyKind | None = None) -> None:
        """Runs the study in the form, first switching it to `kind` if one is given."""
        self.form.set_kind(kind or self.form.kind)
        try:
            sweep = self.form.sweep()
        except InputError as error:
            show_error(self, self.form.kind.title, str(error))
            return
        job = Job("sweep", self._document.case, self._runner.options, sweep=sweep)
        self._runner.start(job, describe_sweep(sweep))

    def open_point(self, *, naive: bool = False) -> None:
        """Sweeps skip the explanation, so the point is worked out again, in full."""
        study, point = self.pane.study, self.pane.point
        if study is None or point is None:
            return
        spec = PARAMETERS[study.sweep.parameter]
        job = Job("solve", case_at(self.pane.case, study.sweep, point.value), self._runner.options)
        name = f"{spec.label} {spec.spell(point.value).removesuffix(' turbines')}"
        if naive and point.naive:
            job = replace(job, kind="evaluate", plan=point.naive.plan)
            name += f", {naive_name(study.sweep).lower()}"
        self._runner.start(job, name)

    def _lay_out(self) -> None:
        self.run_button.setProperty("role", "primary")
        self.run_box.setAccessibleName("Study shown")
        self.run_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._open_menu = QMenu(self)
        self._open_menu.addAction(make_action(self, "The &best plan", self.open_point))
        self._open_naive = make_action(self, "", partial(self.open_point, naive=True))
        self._open_menu.addAction(self._open_naive)
        self.open_button.setMenu(self._open_menu)
        export = QMenu(self)
        export.addAction(make_action(self, "Results &workbook…", partial(self._export, export_workbook)))
        export.addAction(make_action(self, "PDF &report…", partial(self._export, export_report)))
        self.export_button.setMenu(export)
        top, bar, shown = QHBoxLayout(), QHBoxLayout(), QWidget()
        top.addWidget(self.form)
        top.addWidget(self.run_button)
        top.addWidget(self.hint, 1)
        bar.addWidget(plain_label("Showing"))
        bar.addWidget(self.run_box, 1)
        bar.addWidget(self.open_button)
        bar.addWidget(self.export_button)
        below = QVBoxLayout(shown)
        below.setContentsMargins(0, 0, 0, 0)
        below.addLayout(bar)
        below.addWidget(self.pane, 1)
        below.addWidget(self.conclusion)
        below.addWidget(self.status)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.offer)
        self._pages.addWidget(shown)
        page = QVBoxLayout(self)
        page.addLayout(top)
        page.addWidget(self._pages, 1)

    def _connect(self) -> None:
        self.form.changed.connect(self._update_controls)
        self.form.submitted.connect(self.run_button.click)
        self.run_button.clicked.connect(self._run_or_stop)
        self.offer.chosen.connect(self.run_study)
        self.run_box.activated.connect(self._show_chosen)
        self.pane.point_changed.connect(self._update_controls)
        self._document.case_changed.connect(self._case_changed)
        self._document.runs_changed.connect(self._list_runs)
        self._document.reset.connect(self.form.forget)
        self._runner.started.connect(self._started)
        self._runner.point.connect(self._add_point)
        self._runner.busy_changed.connect(self._busy_changed)

    @property
    def _run(self) -> Run:
        return self._runs[self.run_box.currentIndex()]

    @property
    def _showing_run(self) -> bool:
        return 0 <= self.run_box.currentIndex() < len(self._runs)

    def _export(self, export: Callable[..., object]) -> None:
        export(self, self._run, stale=self._document.is_stale(self._run))

    def _run_or_stop(self) -> None:
        if self._live:
            self._runner.stop()
        else:
            self.run_study()

    def _case_changed(self) -> None:
        self.form.set_case(self._document.case)

    def _started(self, job: Job) -> None:
        if job.kind == "sweep" and job.sweep is not None:
            self._live = (job, Study(job.sweep, ()))
            self._list_runs(newest=True)

    def _add_point(self, point: SweepPoint) -> None:
        if self._live:
            job, study = self._live
            self._live = (job, replace(study, points=(*study.points, point)))
            if not self._showing_run:
                self._show_chosen()

    def _busy_changed(self, busy: bool) -> None:
        if self._live and not busy:
            self._live = None
            self._list_runs()
        self._update_controls()

    def _list_runs(self, *, newest: bool = False) -> None:
        """Keeps to the study on show, if it is still there. Otherwise shows the newest."""
        self._runs = [run for run in self._document.runs if isinstance(run.outcome, Study)]
        self.run_box.clear()
        self.run_box.addItems([run.name for run in self._runs])
        if self._live:
            self.run_box.addItem(f"{describe_sweep(self._live[1].sweep)} (running)")
        kept = [i for i, run in enumerate(self._runs) if run.outcome is self.pane.study and not newest]
        self.run_box.setCurrentIndex(kept[0] if kept else self.run_box.count() - 1)
        self._show_chosen()

    def _show_chosen(self) -> None:
        self._pages.setCurrentIndex(1 if self.run_box.count() else 0)
        if self._showing_run and isinstance(study := self._run.outcome, Study):
            self.pane.show_study(self._run.case, study)
        elif self._live:
            self.pane.show_study(self._live[0].case, self._live[1])
        else:
            self.pane.show_study(self._document.case, None)

    def _update_controls(self) -> None:
        idle = not self._runner.busy
        try:
            count = len(self.form.sweep().values)
            self.hint.setText(f"{count:,} points" if count > 1 else "1 point")
        except InputError as error:
            self.hint.setText(str(error))
        self.run_button.setText("Stop" if self._live else "Run study")
        self.run_button.setToolTip("Finished points are kept." if self._live else self.form.kind.help)
        self.run_button.setEnabled(idle or self._live is not None)
        self.offer.setEnabled(idle)
        for action in self._study_actions:
            action.setEnabled(idle)
        self.open_button.setEnabled(idle and self.pane.point is not None)
        self.export_button.setEnabled(self._showing_run)
        sweep = self.pane.study.sweep if self.pane.study else None
        self._open_naive.setText(f"The &{naive_name(sweep).lower()}" if sweep else "")
        self._open_naive.setVisible(bool(sweep and sweep.ignoring))
        self._update_status()

    def _update_status(self) -> None:
        study, notes = self.pane.study, []
        self.conclusion.setText(
            study_conclusion(study) if study and study.points and self._showing_run else ""
        )
        if study and self._showing_run:
            if self._document.is_stale(self._run):
                notes.append("Out of date: the inputs have changed since this study was run.")
            if len(study.points) < len(study.sweep.values):
                notes.append(f"Stopped after {len(study.points)} of {len(study.sweep.values)} points.")
        if study and study.sweep.ignoring == "failures" and self.pane.case.setting("outages") == "none":
            notes.append("Outages is none in this case, so the study compares with single outages.")
        warnings = study_warnings(study) if study else []
        more = [f"({len(warnings) - 1} more: point here to read them.)"] if len(warnings) > 1 else []
        self.status.setText(" ".join([*notes, *warnings[:1], *more]))
        self.status.setToolTip(plain_tooltip("\n".join(warnings[:20])))
        self.status.setVisible(bool(self.status.text()))
