"""Systems and files that several test modules use."""

from dataclasses import replace
from pathlib import Path

from sadispatch_gui import Cost, Generator, System, load
from sadispatch_gui.files.examples import load_example

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
PAPER = load_example("liang-glover-3")
NORTH = Generator("North", 10, 100, Cost(100, 10, 0.05))
SOUTH = Generator("South", 10, 100, Cost(50, 12, 0.1))
TWO = System(name="Two units", demand_mw=110, generators=(NORTH, SOUTH))
AWKWARD_NAMES = ("<b>x</b>", "=1+1", "Süd 東")


def small(name):
    return load(DATA / "small" / f"{name}.edsys")


def with_south(**changes):
    return replace(TWO, generators=(NORTH, replace(SOUTH, **changes)))


def awkwardly_named():
    pairs = zip(PAPER.generators, AWKWARD_NAMES, strict=True)
    generators = tuple(replace(generator, name=name) for generator, name in pairs)
    return replace(PAPER, name="<i>Fleet</i> & co", generators=generators)
