"""Many dispatches of one system, one to a core."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import NamedTuple

from sadispatch_gui.model.errors import InfeasibleError, InputError, StoppedError
from sadispatch_gui.model.limits import MAX_LOADINGS
from sadispatch_gui.model.result import Infeasible, Result
from sadispatch_gui.model.settings import Settings
from sadispatch_gui.solvers.dispatcher import Dispatcher

MOST_RUNS = 100_000
TICK_SECONDS = 0.1

Row = Result | Infeasible
# How many are done, of how many, and a function that gives the study as it stands.
Tick = Callable[[int, int, Callable[[], object]], None]


class Case(NamedTuple):
    demand_mw: float
    settings: Settings


class Batch:
    """`rows` has a place for each case, which stays None until that case has run to its end."""

    def __init__(self, dispatcher: Dispatcher, cases: Sequence[Case]) -> None:
        self.rows: list[Row | None] = [None] * len(cases)
        self.seconds = 0.0
        self._dispatcher, self._cases = dispatcher, cases
        self._waiting = iter(range(len(cases)))
        self._failed = threading.Event()

    def run(self, threads: int, tick: Tick | None, so_far: Callable[[], object]) -> None:
        self._dispatcher.load()
        started, workers = time.perf_counter(), min(threads, len(self._cases))
        with ThreadPoolExecutor(workers, "sadispatch") as pool:
            running = [pool.submit(self._work, threads // workers) for _ in range(workers)]
            try:
                while wait(running, TICK_SECONDS).not_done:
                    self.seconds = time.perf_counter() - started
                    if tick:
                        tick(sum(row is not None for row in self.rows), len(self.rows), so_far)
            finally:
                self._failed.set()
        self.seconds = time.perf_counter() - started
        for worker in running:
            worker.result()

    def _work(self, threads: int) -> None:
        stop = self._dispatcher.stop
        try:
            for i in self._waiting:
                if stop.is_set() or self._failed.is_set():
                    return
                row = self._row(*self._cases[i], threads)
                if not stop.is_set():
                    self.rows[i] = row
        except StoppedError:
            return
        except BaseException:
            self._failed.set()
            raise

    def _row(self, demand: float, settings: Settings, threads: int) -> Row:
        try:
            return self._dispatcher.run(demand, replace(settings, threads=threads), traced=False)
        except InfeasibleError as refusal:
            return Infeasible(demand, str(refusal))


def require_size(runs: float, generators: int, mend: str) -> None:
    if runs > (most := min(MOST_RUNS, MAX_LOADINGS // max(1, generators))):
        raise InputError(f"that makes {runs:,.0f} runs; this system's limit is {most:,}. {mend}")
