"""The results of Wong and Fung (1993), computed again, with the figures that they printed."""

import csv
import threading
from dataclasses import replace
from importlib.resources import files
from typing import NamedTuple

from sadispatch_gui.model.settings import Settings
from sadispatch_gui.model.system import System
from sadispatch_gui.studies.batch import Tick
from sadispatch_gui.studies.sweep import Sweep, demand_range, sweep


class Printed(NamedTuple):
    loadings_mw: tuple[float, ...]
    cost: float
    loss_mw: float


TABLE_1_DEMAND = 1400.0
# What is run at each demand, in the order of a row of the sweep.
RUNS = {
    "zoom-dp": Settings(method="zoom-dp", proof=False),
    "γ = 0.01": Settings(method="classic", gamma=0.01, proof=False),
    "γ = 0.1": Settings(method="classic", gamma=0.1, proof=False),
    "optimum": Settings(),
}
TABLE_1 = {
    "zoom-dp": Printed((360.2, 406.4, 676.8), 6642.459, 43.4),
    "γ = 0.01": Printed((359.5459, 406.7342, 677.1525), 6642.657, 43.4339),
    "γ = 0.1": Printed((376.1226, 100.0521, 986.2728), 6639.504, 62.448),
}


def printed_tables() -> dict[str, dict[float, Printed]]:
    """Tables 2 and 3, by the name of their run and then by demand."""
    text = (files("sadispatch_gui.resources") / "wong-fung-1993.csv").read_text("utf-8")
    tables: dict[str, dict[float, Printed]] = {}
    for gamma, *cells in list(csv.reader(text.splitlines()))[1:]:
        demand, *loadings, cost, loss = map(float, cells)
        tables.setdefault(f"γ = {gamma}", {})[demand] = Printed(tuple(loadings), cost, loss)
    return tables


def reproduce(
    system: System, seed: int = 1, tick: Tick | None = None, stop: threading.Event | None = None
) -> Sweep:
    """`system` is the paper's."""
    settings = [replace(each, seed=seed) for each in RUNS.values()]
    return sweep(system, demand_range(450, 1900, 50), settings, tick, stop)
