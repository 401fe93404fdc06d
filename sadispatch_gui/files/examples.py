"""The systems that ship with the product."""

from importlib.resources import files

from sadispatch_gui.files import system_file
from sadispatch_gui.model.system import System

PAPER_EXAMPLE = "liang-glover-3"
_FOLDER = files("sadispatch_gui.resources") / "examples"


def example_names() -> list[str]:
    """The paper's system, then the rest from small to large."""
    names = [entry.name.removesuffix(system_file.SUFFIX) for entry in _FOLDER.iterdir()]
    return sorted(names, key=lambda n: (n != PAPER_EXAMPLE, int(n.rpartition("-")[2]), n))


def load_example(name: str) -> System:
    return system_file.parse((_FOLDER / f"{name}{system_file.SUFFIX}").read_bytes())
