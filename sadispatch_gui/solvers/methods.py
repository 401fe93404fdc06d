"""One run: a feasible start, then the chosen method."""

from sadispatch_gui.model.loss_formula import Floats
from sadispatch_gui.solvers import classic
from sadispatch_gui.solvers.reach import Reach
from sadispatch_gui.solvers.start import feasible_start
from sadispatch_gui.solvers.task import Task


def run(task: Task, reach: Reach) -> tuple[Floats, float | None, bool]:
    p = classic.search(task, feasible_start(task, reach))
    return p, None, task.monitor.cut_short
