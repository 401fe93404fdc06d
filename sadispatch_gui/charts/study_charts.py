"""Charts across many dispatches."""

from collections.abc import Mapping, Sequence

import numpy as np

from sadispatch_gui.charts.spec import Chart, Kind, Series, colour_of, floats
from sadispatch_gui.model.loss_formula import Floats
from sadispatch_gui.model.result import Progress
from sadispatch_gui.model.system import System

MOST_STACKED = 15


def stacked_loadings(system: System, x: Floats, loadings: Floats) -> list[Series]:
    """`loadings` has a row for each x. Of a large fleet, those that vary least are lumped."""
    shown = [i for i, generator in enumerate(system.generators) if generator.in_service]
    layers = [Series(system.generators[i].name, x, loadings[:, i], "area", i) for i in shown]
    if len(layers) > MOST_STACKED:
        known = loadings[np.isfinite(loadings[:, 0])][:, shown]
        swings = np.ptp(known, axis=0) if len(known) else np.zeros(len(shown))
        # The busiest of each colour, so that no two in the legend look alike.
        by_colour = {colour_of(shown[k]): k for k in np.argsort(swings, kind="stable").tolist()}
        busiest = sorted(by_colour.values())
        rest = np.delete(loadings[:, shown], busiest, axis=1).sum(axis=1)
        others = Series(f"The other {len(shown) - len(busiest):,}", x, rest, "area", "faint")
        layers = [others, *(layers[k] for k in busiest)]
    above, below, stacked = np.zeros(len(x)), np.zeros(len(x)), []
    for layer in layers:
        base = np.where(layer.y < 0, below, above)  # a consuming unit hangs below the axis
        stacked.append(Series(layer.name, x, base + layer.y, "area", layer.colour, base))
        above, below = above + np.maximum(layer.y, 0), below + np.minimum(layer.y, 0)
    return stacked


def curves(title: str, x_label: str, y_label: str, x: Floats, named: Mapping[str, Floats]) -> Chart:
    kind: Kind = "line" if len(x) > 1 else "points"
    series = (Series(name, x, y, kind, k) for k, (name, y) in enumerate(named.items()))
    return Chart(title, x_label, y_label, tuple(series))


def histogram(costs: Sequence[float], optimum: float, tolerance: float, unit: str) -> Chart:
    """Of the cost above the optimum, in bins no finer than what counts as a hit."""
    excess = floats(list(costs)) - optimum
    width = max(float(excess.max(initial=0.0)) / 24, tolerance) or 1.0
    counts = np.bincount((excess / width).astype(int), minlength=1)
    middles = width * (np.arange(len(counts)) + 0.5)
    bars = Series("Runs", middles, floats(counts), "bars", width=0.9 * width)
    return Chart(
        "Spread of the runs",
        f"Cost above the optimum, {unit}",
        "Runs",
        (bars,),
        x_range=(-0.3 * width, 25.3 * width),
        y_range=(0, 1.08 * max(1, counts.max())),
    )


def convergence(
    traces: Mapping[str, Sequence[Progress]], floors: Sequence[float], unit: str
) -> Chart:
    """Each run's best cost less its floor, on a scale that shows both its start and its end."""
    series = []
    for k, ((name, trace), floor) in enumerate(zip(traces.items(), floors, strict=True)):
        search = [step for step in trace if step.phase == "search"]
        excess = floats([step.best_cost for step in search]) - floor
        least = max(1e-8 * abs(floor), 1e-300)
        series.append(
            Series(name, floats([s.iteration for s in search]), np.maximum(excess, least), colour=k)
        )
    y_label = f"Above the best known, {unit}"
    return Chart("Convergence", "Iteration", y_label, tuple(series), log_y=True, whole_x=True)
