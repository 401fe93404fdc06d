"""Days, weeks and years."""

import math
from dataclasses import replace

from large_systems import convex, copies
from measure import in_fresh_process, peak_mb, table
from window_speed import drive, finished, pause_table, private_window, settle

from sadispatch_gui import Ramp, Settings, schedule
from sadispatch_gui.files.examples import load_example


def hours_of_convex_units(count, ramp_share=None):
    system = convex(copies("sinha-40", 1, 0.02))
    waves = (1500 * math.sin(t * math.pi / 12) + 900 * math.sin(t / 300) for t in range(count))
    generators = system.generators
    if ramp_share:
        generators = tuple(replace(g, ramp=Ramp(*[ramp_share * g.p_max] * 2)) for g in generators)
    return replace(system, generators=generators, profile_mw=tuple(9000 + wave for wave in waves))


def days(count):
    system = load_example("day-5")
    return replace(system, profile_mw=system.profile_mw * (count // 24))


LONG = {
    "40 convex units, no ramp limits": hours_of_convex_units,
    "40 convex units, ramps binding": lambda count: hours_of_convex_units(count, 0.15),
    "day-5, repeated": days,
}


def day_row(name, lossy):
    system = load_example(name)
    system = system if lossy else replace(system, losses=None)
    results = sorted(
        (schedule(system, Settings(seed=seed)) for seed in (1, 2, 3)), key=lambda r: r.cost
    )
    best, worst = results[0], results[-1]
    gap, taken = 100 * (1 - best.lower_bound / best.cost), max(r.seconds for r in results)
    return (
        name,
        "yes" if lossy else "no",
        f"{best.cost:,.2f}",
        f"{worst.cost:,.2f}",
        f"{gap:.2f} %",
        f"{taken:.1f}",
    )


def long_row(name, count):
    result = schedule(LONG[name](count))
    return (
        name,
        f"{count:,}",
        result.verdict.partition(" $")[0],
        f"{result.seconds:.1f}",
        f"{peak_mb():.0f}",
    )


def in_the_window():
    def script(window):
        for label, system in (("day-5", days(24)), ("A year", hours_of_convex_units(8784))):
            window.document.open(system)
            yield "", settle(2)
            window.commands["run"].trigger()
            yield from finished(window, label)

    return drive(script)


def main():
    rows = (day_row(name, lossy) for name in ("day-5", "day-10") for lossy in (False, True))
    table("Days", ("System", "Losses", "Best of 3, $", "Worst, $", "Gap", "Slowest, s"), rows)
    sizes = zip([*LONG] * 2, (878, 168, 24, 8784, 1680, 168), strict=True)
    rows = (in_fresh_process("schedule_speed", "long_row", *size) for size in sorted(sizes))
    table("Long profiles", ("System", "Periods", "Result", "s", "MB"), rows)
    private_window()
    pause_table("Schedules in the window", "schedule_speed", "in_the_window")


if __name__ == "__main__":
    main()
