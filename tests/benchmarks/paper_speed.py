"""The paper's 95 iterations of 1000 trials, compiled and in plain Python."""

import math
import random

from measure import seconds, table

from sadispatch_gui import Settings, solve
from sadispatch_gui.files.examples import load_example

SYSTEM = load_example("liang-glover-3")
FIRST_SIGMA = 0.95**-94


def plain_python():
    """The same loop as the kernel's, for cubic costs, on lists."""
    rng, units, b = random.Random(1), SYSTEM.generators, SYSTEM.losses.b
    curves = [unit.cost.coefficients[:4] for unit in units]
    everyone = range(len(units))

    def cost_of(p):
        return sum(
            c0 + x * (c1 + x * (c2 + x * c3)) for (c0, c1, c2, c3), x in zip(curves, p, strict=True)
        )

    p = [361.6, 361.6, 723.3]
    cost = best = math.inf
    for k in range(95):
        sigma, trials = FIRST_SIGMA * 0.95**k, 0
        while trials < 1000:
            r = rng.randrange(len(p))
            trial = [0.0 if i == r else x + rng.gauss(0, 0.01 * sigma) for i, x in enumerate(p)]
            bp = [sum(b[i][j] * trial[j] for j in everyone) for i in everyone]
            short = SYSTEM.demand_mw - sum(trial[i] * (1 - bp[i]) for i in everyone)
            share = 1 - 2 * bp[r]
            trial[r] = 2 * short / (share + math.sqrt(share**2 - 4 * b[r][r] * short))
            if all(units[i].p_min <= trial[i] <= units[i].p_max for i in everyone):
                trials += 1
                rise = (new_cost := cost_of(trial)) - cost
                if rise <= 0 or rng.random() < 1 / (1 + math.exp(min(700, rise / sigma))):
                    p, cost, best = trial, new_cost, min(best, new_cost)
    return best


def main():
    settings = Settings(method="classic", first_sigma=FIRST_SIGMA, proof=False)
    result = solve(SYSTEM, settings)
    assert len(result.trace) == 95 and abs(result.cost - plain_python()) < 0.01
    ours, plain = seconds(lambda: solve(SYSTEM, settings), 21), seconds(plain_python)
    row = (f"{1000 * ours:.0f} ms", f"{1000 * plain:.0f} ms", f"{plain / ours:.0f}")
    table("The paper's run", ("Compiled", "Plain Python", "Ratio"), [row])


if __name__ == "__main__":
    main()
