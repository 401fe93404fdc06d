import math
from dataclasses import replace

import pytest
from samples import TWO, with_south

from sadispatch_gui import Cost, Losses, Ramp, Segment, Valve
from sadispatch_gui.model.evaluation import Evaluator

FUELS = (
    Segment(p_max=50, fuel="gas", cost=Cost(0, 10)),
    Segment(p_max=100, fuel="oil", cost=Cost(100, 7), valve=Valve(-20, 0.1)),
)


def south_at(p, **changes):
    return Evaluator(with_south(**changes)).dispatch([110 - p, p], 110)


@pytest.mark.parametrize(
    ("p", "changes", "cost", "held_by"),
    [
        (30, {}, 500, ""),
        (10, {"fuel_price": 2}, 360, "minimum"),
        (30, {"valve": Valve(5, math.pi / 20)}, 500, "valve point"),
        (20, {"valve": Valve(-5, -math.pi / 20)}, 335, ""),
        (50, {"cost": None, "segments": FUELS}, 450, "fuel change"),
        (60, {"cost": None, "segments": FUELS}, 520 + 20 * math.sin(1), ""),
        (100, {"cost": None, "points": ((20, 100), (40, 300), (60, 400))}, 600, "maximum"),
        (15, {"cost": None, "points": ((20, 100), (40, 300), (60, 400))}, 50, ""),
        (30, {"prohibited_zones": ((30, 40),)}, 500, "zone edge"),
        (30, {"ramp": Ramp(5, 5, 25)}, 500, "ramp up"),
        (30, {"ramp": Ramp(5, 5, 35)}, 500, "ramp down"),
    ],
)
def test_each_cost_model_and_what_holds_it(p, changes, cost, held_by):
    dispatch = south_at(p, **changes)
    assert not dispatch.violations
    assert dispatch.generators[1].cost == pytest.approx(cost)
    assert dispatch.generators[1].held_by == held_by


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"p_min": 40}, "below its minimum of 40 MW"),
        ({"p_max": 20}, "above its maximum of 20 MW"),
        ({"prohibited_zones": ((20, 40),)}, "inside the prohibited zone from 20 to 40 MW"),
        ({"ramp": Ramp(5, 5, 10)}, "above the 15 MW that its ramp limit allows"),
        ({"in_service": False}, "is out of service"),
    ],
)
def test_violations(changes, words):
    (violation,) = south_at(30, **changes).violations
    assert violation.startswith('generator 2 "South" at 30 MW') and words in violation


def test_per_unit_losses_equal_the_same_in_mw():
    in_mw = Losses(((2e-4, 1e-4), (-3e-5, 3e-4)), (0.001, -0.002), 0.1)
    per_unit = Losses(((2e-2, 1e-2), (-3e-3, 3e-2)), (0.001, -0.002), 0.001, base_mva=100)
    for losses in (in_mw, per_unit):
        dispatch = Evaluator(replace(TWO, losses=losses)).dispatch([80, 30], 110)
        assert dispatch.loss_mw == pytest.approx(1.28 + 0.168 + 0.27 + 0.02 + 0.1)
        assert dispatch.generators[0].penalty_factor == pytest.approx(1 / (1 - 0.0351))
    switched_off = replace(TWO, losses=replace(in_mw, enabled=False))
    assert Evaluator(switched_off).dispatch([80, 30], 110).loss_mw == 0
