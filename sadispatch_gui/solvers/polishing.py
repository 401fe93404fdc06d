"""The last step of a search: from near a local optimum to exactly on it."""

from typing import NamedTuple

import numpy as np

from sadispatch_gui.model.loss_formula import Floats
from sadispatch_gui.solvers.kernels.polish import DOWN, MARGIN, UP, polish
from sadispatch_gui.solvers.kernels.repair import total_cost
from sadispatch_gui.solvers.task import Task


class Polished(NamedTuple):
    p: Floats
    cost: float
    price: float  # λ, or 0 where no unit can move


def polished(task: Task, loadings: Floats) -> Polished:
    p, count = loadings.copy(), len(loadings)
    bp, margins = np.empty(count), np.zeros((2, count), MARGIN)
    per_call = max(100, 5_000_000 // count)
    for _ in range(1 + (2000 + 200 * count) // per_call):
        if polish(task.fleet, p, bp, margins, min(per_call, 2000 + 200 * count)):
            break
        if task.monitor.stop_requested:
            break
    ends = (margins[UP]["price"].min(), -margins[DOWN]["price"].min())
    prices = [float(price) for price in ends if np.isfinite(price)]
    return Polished(p, total_cost(task.fleet, p), sum(prices) / max(1, len(prices)))
