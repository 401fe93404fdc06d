"""The figures printed by Wong and Fung (1993), against our evaluation of their loadings."""

import csv

import pytest
from samples import PAPER, ROOT

from sadispatch_gui.model.evaluation import Evaluator

ROWS = list(csv.DictReader((ROOT / "resources" / "wong-fung-1993.csv").read_text().splitlines()))


@pytest.mark.parametrize(
    ("loadings", "costs", "lambdas"),
    [
        ((360.2, 406.4, 676.8), (1661.956, 1843.420, 3137.083), (4.82517, 4.81883, 4.82366)),
        # The paper prints 4.82237 for the first λ; its own loadings give 4.82337.
        (
            (359.5459, 406.7342, 677.1525),
            (1659.016, 1844.985, 3138.656),
            (4.82337, 4.82583, 4.82377),
        ),
        (
            (376.1226, 100.0521, 986.2728),
            (1733.799, 397.030, 4508.675),
            (4.88146, 8.10834, 4.85014),
        ),
    ],
)
def test_table_1(loadings, costs, lambdas):
    rows = Evaluator(PAPER).dispatch(loadings, 1400).generators
    assert [row.cost for row in rows] == pytest.approx(costs, abs=0.003)
    assert [row.lambda_ for row in rows] == pytest.approx(lambdas, abs=2e-4)


def test_tables_2_and_3():
    assert len(ROWS) == 30
    for row in ROWS:
        loadings = [float(row[f"g{k}_mw"]) for k in (1, 2, 3)]
        dispatch = Evaluator(PAPER).dispatch(loadings, float(row["demand_mw"]), 0.003)
        assert dispatch.cost == pytest.approx(float(row["cost"]), abs=0.005)
        assert dispatch.loss_mw == pytest.approx(float(row["loss_mw"]), abs=0.001)
        assert not dispatch.violations
