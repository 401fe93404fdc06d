"""Run, Pause, Step and Stop, and showing what a run gives."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from sadispatch_gui.model.errors import DispatchError, InfeasibleError, StoppedError
from sadispatch_gui.model.result import Progress, Result
from sadispatch_gui.model.settings import Settings
from sadispatch_gui.model.system import System
from sadispatch_gui.model.wording import sentence
from sadispatch_gui.reports.dispatch import dispatch_report
from sadispatch_gui.solvers.dispatcher import solve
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
    finished = Signal(object)  # a new result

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
        self.animate = True  # read by the worker, so that it can be switched during a run
        actions.on(run=self.run, step=self._step, settings=self.edit_settings)
        actions["pause"].triggered.connect(runner.set_paused)
        actions["stop"].triggered.connect(runner.stop)
        actions["animate"].toggled.connect(self._set_animate)
        runner.state_changed.connect(self._enable_actions)
        document.replaced.connect(self._forget)
        document.changed.connect(self.mark_if_stale)
        self._enable_actions()

    def run(self, paused: bool = False) -> None:
        if self._runner.busy:
            self._runner.set_paused(False)
        elif self._document.is_runnable():
            self.start(self._document.system, self._document.system.solver, paused)

    def rerun(self, result: Result) -> None:
        self.start(result.system, result.settings)

    def start(self, system: System, settings: Settings, paused: bool = False) -> None:
        def work(job: Job) -> Result:
            def report(step: Progress) -> None:
                paced = self.animate and step.phase == "search"
                pace = (
                    min(ANIMATION_SECONDS / step.iterations, SLOWEST_PACE_SECONDS) if paced else 0
                )
                job.report(step, pace)

            return solve(system, settings, on_progress=report, stop=job.stop)

        self._clear("Running…", system)
        self.began.emit()
        self._runner.start(Order(work, self._advance, self._finish, self._fail, True), paused)

    def show(self, result: Result) -> None:
        self.result = result
        self.live.show_run(result.system, result.trace)
        self.panel.show_result(dispatch_report(result), result)
        self._runner.announced.emit(f"Solved in {result.seconds:.3f} s with seed {result.seed}")
        self.mark_if_stale()
        self.shown.emit()

    def edit_settings(self) -> None:
        if settings := SettingsDialog(self._window, self._document.system).answer():
            self._document.set_fields("Edit Settings", solver=settings)

    def _finish(self, result: Result) -> None:
        self.show(result)
        self.finished.emit(result)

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
        self.panel.show_message(status, [sentence(str(error))])
        if not isinstance(error, DispatchError):
            raise error

    def _forget(self) -> None:
        self._runner.abandon()
        self._runner.announced.emit("")
        self._clear("Press F5 to dispatch this system.", self._document.system)

    def _clear(self, status: str, system: System) -> None:
        self.result = None
        self.live.begin(system)
        self.panel.show_message(status)
        self.shown.emit()

    def mark_if_stale(self) -> None:
        stale = self.result is not None and self._document.differs_from(self.result.system)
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
