"""Systems larger than the examples, made from them."""

from dataclasses import replace

import numpy as np

from sadispatch_gui import Cost, Losses
from sadispatch_gui.files.examples import load_example


def copies(name, count, spread=0.0):
    """`count` copies of an example, with each coefficient moved by up to `spread` of itself."""
    system, rng = load_example(name), np.random.default_rng(1)
    generators = []
    for k in range(count):
        for g in system.generators:
            factors = (1 + rng.uniform(-spread, spread, 6)).tolist()
            cost = g.cost and Cost(
                *(c * f for c, f in zip(g.cost.coefficients, factors, strict=True))
            )
            generators.append(replace(g, name=f"{g.name}.{k + 1}", cost=cost))
    demand = system.demand_mw * count
    return replace(system, generators=tuple(generators), demand_mw=demand, losses=None)


def convex(system):
    return replace(system, generators=tuple(replace(g, valve=None) for g in system.generators))


def with_dense_b(system, loss_share=0.02):
    count = len(system.generators)
    root = np.random.default_rng(2).normal(0.3, 1, (count, count))
    b, p = root @ root.T, np.array([g.p_max for g in system.generators])
    b = (b + b.T) * (loss_share * p.sum() / (2 * p @ b @ p))
    return replace(system, losses=Losses(tuple(map(tuple, b.tolist()))))
