"""Run, Pause, Step and Stop, and showing what a run gives."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from sadispatch_gui.model.errors import DispatchError, InfeasibleError, InputError, StoppedError
from sadispatch_gui.model.result import Progress, Result
from sadispatch_gui.model.system import System
from sadispatch_gui.model.validation import blocking_problems, refuse
from sadispatch_gui.reports.dispatch import dispatch_report
from sadispatch_gui.reports.model import Report
from sadispatch_gui.solvers.dispatcher import solve
from sadispatch_gui.ui import messages
from sadispatch_gui.ui.actions import Actions
from sadispatch_gui.ui.dialogs.settings import SettingsDialog
from sadispatch_gui.ui.document import Document
from sadispatch_gui.ui.job import Job
from sadispatch_gui.ui.panels.live_panel import LivePanel
from sadispatch_gui.ui.panels.result_panel import ResultPanel
from sadispatch_gui.ui.runner import Order, Runner

ANIMATION_SECONDS = 2.0
SLOWEST_PACE_SECONDS = 0.1


class RunCommands(QObject):
    began = Signal()
    shown = Signal()  # another result, or none, is on show
    blocked = Signal(object)  # the path of the problem that stops a run

    def __init__(self, window: QWidget, document: Document, actions: Actions, runner: Runner):
        super().__init__(window)
        self._window, self._document, self._actions, self._runner = (
            window,
            document,
            actions,
            runner,
        )
        self.live, self.panel = LivePanel(), ResultPanel()
        self.result: Result | None = None
        self.report: Report | None = None
        self.animate = True  # read by the worker, so that it can be switched during a run
        actions.on(run=self.run, step=self._step, settings=self.edit_settings)
        actions["pause"].triggered.connect(runner.set_paused)
        actions["stop"].triggered.connect(runner.stop)
        actions["animate"].toggled.connect(self._set_animate)
        runner.state_changed.connect(self._enable_actions)
        document.replaced.connect(self._forget)
        document.changed.connect(self._mark_if_stale)
        self._enable_actions()

    def run(self, paused: bool = False) -> None:
        if self._runner.busy:
            self._runner.set_paused(False)
        elif self.is_runnable():
            self.start(self._document.system, paused)

    def is_runnable(self) -> bool:
        """If not, says why and goes to the first problem."""
        found = blocking_problems(self._document.problems)
        try:
            refuse(found, self._document.system)
        except InputError as error:
            messages.tell(self._window, "The system cannot run yet.", str(error))
            self.blocked.emit(found[0].path)
        return not found

    def start(self, system: System, paused: bool = False) -> None:
        def work(job: Job) -> Result:
            def report(step: Progress) -> None:
                paced = self.animate and step.phase == "search"
                pace = (
                    min(ANIMATION_SECONDS / step.iterations, SLOWEST_PACE_SECONDS) if paced else 0
                )
                job.report(step, pace)

            return solve(system, on_progress=report, stop=job.stop)

        self._clear("Running…", system)
        self.began.emit()
        self._runner.start(Order(work, self._advance, self.show, self._fail, True), paused)

    def show(self, result: Result) -> None:
        self.result, self.report = result, dispatch_report(result)
        self.live.show_run(result.system, result.trace)
        report = self.report
        headline = f"{report.totals[0].shown()}   {report.status}"
        self.panel.headline.show_text(headline, report.tone, report.totals[1:4], report.notes)
        self.panel.show_dispatch(result)
        self._runner.announced.emit(f"Solved in {result.seconds:.3f} s with seed {result.seed}")
        self._mark_if_stale()
        self.shown.emit()

    def edit_settings(self) -> None:
        if settings := SettingsDialog(self._window, self._document.system).answer():
            self._document.set_fields("Edit Settings", solver=settings)

    def _step(self) -> None:
        if self._runner.busy:
            self._runner.step()
        else:
            self.run(paused=True)

    def _advance(self, step: Progress) -> None:
        self.live.append(step)
        if step.phase == "proof":
            self._runner.advanced.emit(0, 0, "Proving")
        else:
            words = f"Iteration {step.iteration:,} of {step.iterations:,}"
            self._runner.advanced.emit(step.iteration, step.iterations, words)

    def _fail(self, error: Exception) -> None:
        status = "No feasible dispatch" if isinstance(error, InfeasibleError) else "The run failed"
        status = "Stopped" if isinstance(error, StoppedError) else status
        self.panel.headline.show_text(status, "bad", notes=[messages.sentence(str(error))])
        if not isinstance(error, DispatchError):
            messages.report_failure(self._window, status, error)

    def _forget(self) -> None:
        self._runner.abandon()
        self._runner.announced.emit("")
        self._clear("Press F5 to dispatch this system.", self._document.system)

    def _clear(self, status: str, system: System) -> None:
        self.result = self.report = None
        self.live.begin(system)
        self.panel.headline.show_text(status)
        self.panel.show_dispatch(None)
        self.shown.emit()

    def _mark_if_stale(self) -> None:
        unused = ("profile_mw", "period_hours")
        stale = self.result is not None and self._document.differs_from(self.result.system, unused)
        self.panel.headline.stale.setVisible(stale)

    def _set_animate(self, on: bool) -> None:
        self.animate = on

    def _enable_actions(self) -> None:
        runner, actions = self._runner, self._actions
        actions["run"].setEnabled(not runner.busy or runner.paused)
        actions["step"].setEnabled(not runner.busy or runner.pausable)
        actions["pause"].setEnabled(runner.pausable)
        actions["pause"].setChecked(runner.paused)
        actions["stop"].setEnabled(runner.busy)
