"""Every method that applies, on the same system."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from sadispatch_gui.model.errors import InputError
from sadispatch_gui.model.result import Result, status_of
from sadispatch_gui.model.settings import METHOD_NAMES, Method, Settings
from sadispatch_gui.model.system import System
from sadispatch_gui.model.validation import require_valid
from sadispatch_gui.solvers.dispatcher import Dispatcher, seeded
from sadispatch_gui.studies.batch import Tick


@dataclass(frozen=True)
class Comparison:
    results: Sequence[Result]
    skipped: Mapping[Method, str]  # with the reason

    @property
    def complete(self) -> bool:
        return len(self.results) + len(self.skipped) == len(METHOD_NAMES)


def compare(
    system: System,
    settings: Settings,
    tick: Tick | None = None,
    stop: threading.Event | None = None,
) -> Comparison:
    """One after another, each with every core, since running together would spoil their times."""
    settings = seeded(settings)
    require_valid(system, replace(settings, method="classic"))
    dispatcher = Dispatcher(system, stop)
    # One proof bounds them all; its time is counted in annealing's.
    results = [dispatcher.run(system.demand_mw, replace(settings, method="anneal"))]
    skipped: dict[Method, str] = {}
    for done, method in enumerate(list(METHOD_NAMES)[1:], start=1):
        if tick:
            tick(done, len(METHOD_NAMES), lambda: Comparison(list(results), dict(skipped)))
        if dispatcher.stop.is_set():
            break
        try:
            result = dispatcher.run(system.demand_mw, replace(settings, method=method, proof=False))
        except InputError as reason:
            skipped[method] = str(reason)
        else:
            bound = None if (b := results[0].lower_bound) is None else min(b, result.cost)
            status = status_of(result.cost, bound, result.status == "stopped")
            results.append(replace(result, lower_bound=bound, status=status))
    return Comparison(results, skipped)
