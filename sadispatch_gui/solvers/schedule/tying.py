"""From periods solved alone to a schedule that keeps its ramps, touching only those at odds."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sadispatch_gui.model.loss_formula import Floats
from sadispatch_gui.solvers.schedule.descent import descend
from sadispatch_gui.solvers.schedule.feasibility import nearest_feasible
from sadispatch_gui.solvers.schedule.plan import Plan

Mask = NDArray[np.bool_]


class Tied(NamedTuple):
    p: Floats
    links: Mask  # for each period but the first, whether it was solved with the one before
    ramp_prices: Floats


def tie(plan: Plan, alone: Floats, optimise: bool) -> Tied | int:
    """Or else the number of a period by which the profile can no longer be followed.

    Each block of linked periods is solved with its ends free, and blocks grow until they fit
    together. For convex costs that is the optimum of the whole.
    """
    p, links = alone.copy(), np.zeros(len(alone) - 1, bool)
    ramp_prices, solved, margin = np.zeros((len(links), p.shape[1])), set(), 1
    while (broken := plan.broken(p) & ~links).any():
        links |= widened(broken, margin)
        margin *= 2
        for span in blocks(links):
            if span in solved:
                continue
            solved.add(span)
            if (feasible := nearest_feasible(plan, span, p[span])) is None:
                return span.stop
            p[span] = feasible
            if optimise:
                p[span], ramp_prices[span[:-1]] = descend(plan, span, feasible, *plan.bounds(span))
                plan.report_periods(span.stop, p)
    return Tied(p, links, ramp_prices)


def first_fault(plan: Plan, alone: Floats, failing: int) -> int:
    """The index of the first period that cannot follow those before it, by bisection."""
    passing = 1
    while failing - passing > 1:
        middle = (passing + failing) // 2
        outcome = tie(plan.until(middle), alone[:middle], optimise=False)
        passing, failing = (passing, outcome) if isinstance(outcome, int) else (middle, failing)
    return failing - 1


def widened(mask: Mask, margin: int) -> Mask:
    counts = np.r_[0, np.cumsum(mask)]
    at = np.arange(len(mask))
    return np.asarray(
        counts[np.minimum(at + margin + 1, len(mask))] > counts[np.maximum(at - margin, 0)]
    )


def blocks(links: Mask) -> Iterator[range]:
    edges = np.flatnonzero(np.diff(np.r_[False, links, False])).reshape(-1, 2)
    return (range(first, last + 1) for first, last in edges.tolist())
