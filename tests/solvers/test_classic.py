import statistics
import threading
from dataclasses import replace

import numpy as np
import pytest
from samples import PAPER, TWO, small

from sadispatch_gui import InfeasibleError, InputError, Settings, solve
from sadispatch_gui.files.examples import load_example


def classic(system=PAPER, demand_mw=None, **settings):
    settings = {"method": "classic", "proof": False} | settings
    return solve(system, Settings(**settings), demand_mw=demand_mw)


@pytest.mark.parametrize("method", ["classic", "local-search"])
def test_small_steps_end_in_the_basin_of_table_1b(method):
    result = classic(method=method, gamma=0.01)
    assert result.cost == pytest.approx(6642.661, abs=0.01)
    assert result.loadings_mw == pytest.approx((359.7, 406.6, 677.1), abs=0.5)


def test_larger_steps_often_reach_the_basin_of_table_1c():
    costs = [classic(gamma=0.1, seed=seed).cost for seed in range(8)]
    assert 6639.18 < min(costs) < 6640.5


def test_the_median_run_takes_about_the_papers_95_iterations():
    assert 80 <= statistics.median(len(classic(seed=s).trace) for s in range(15)) <= 110


def test_cooling_follows_equations_7_and_8():
    trace = classic(first_sigma=100, final_sigma=2, cooling=0.5).trace
    assert [step.temperature for step in trace] == [100, 50, 25, 12.5, 6.25, 3.125, 1.5625]


def test_equation_13_accepts_half_of_the_uphill_trials_when_very_hot():
    (step,) = classic(first_sigma=1e9, final_sigma=1e9, gamma=1e-11, trials=40_000).trace
    assert step.acceptance == pytest.approx(0.75, abs=0.02)


def test_local_search_never_climbs_and_annealing_does():
    rises = {
        method: np.diff([step.cost for step in classic(method=method).trace]).max()
        for method in ("classic", "local-search")
    }
    assert rises["local-search"] <= 0 < rises["classic"]


def test_the_start_is_in_proportion_to_the_ratings():
    result = classic(first_sigma=1, gamma=1e-12, trials=1)
    first, second, third = result.loadings_mw
    assert (second, third) == pytest.approx((first, 2 * first))


def test_given_starting_loadings():
    result = classic(method="local-search", first_sigma=50, start_mw=(370, 100, 990))
    assert result.cost == pytest.approx(6639.1835, abs=0.05)
    assert "off balance" in result.notes[0]
    with pytest.raises(InputError, match='generator 2 "G2": 50 MW is outside'):
        classic(start_mw=(370, 50, 990))


def test_patience_ends_the_run():
    result = classic(method="local-search", first_sigma=500, patience=3)
    assert len(result.trace) < result.trace[0].iterations
    assert len({step.best_cost for step in result.trace[-4:]}) == 1
    assert result.status == "feasible"


@pytest.mark.parametrize(("demand", "cost"), [(20, 385), (200, 3850), (200 + 1e-7, 3850)])
def test_demand_at_the_edge_of_the_range(demand, cost):
    result = classic(TWO, demand)
    assert result.cost == pytest.approx(cost)
    assert "discarded" in result.notes[0]


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("one-unit", 1243.8956),
        ("fixed-loss", 1720),
        ("unit-off", 1748.6662),
        ("asymmetric-b", 1754.1553),
        ("heat-rate", 4865.1747),
        ("zone-gap", 1735),
    ],
)
def test_small_systems(name, cost):
    result = classic(small(name), gamma=0.1)
    assert result.cost == pytest.approx(cost, abs=0.05)
    assert abs(result.mismatch_mw) < 1e-8


def test_infeasible_demand_gives_the_range_after_losses():
    with pytest.raises(InfeasibleError, match=r"230 MW is above.* to 228\.\d+ MW after losses"):
        classic(load_example("saadat-3"), 230)


def test_a_seed_repeats_a_run_and_an_open_seed_is_recorded():
    drawn = classic(seed=None, gamma=0.1)
    assert classic(seed=drawn.seed, gamma=0.1).loadings_mw == drawn.loadings_mw
    assert classic(seed=drawn.seed + 1, gamma=0.1).loadings_mw != drawn.loadings_mw


def test_stop_keeps_the_best_so_far():
    stop = threading.Event()
    system = replace(PAPER, solver=Settings(method="classic"))
    result = solve(system, on_progress=lambda step: step.iteration == 5 and stop.set(), stop=stop)
    assert (result.status, len(result.trace)) == ("stopped", 5)
    assert result.cost == pytest.approx(result.trace[-1].best_cost)
