"""Importing cases, deriving their losses, and working with a 1,000 by 1,000 B matrix.

python tests/benchmarks/data_speed.py [FOLDER]   where FOLDER holds MATPOWER's cases
"""

import resource
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

from large_systems import copies, with_dense_b
from measure import command, in_fresh_process, seconds, table
from window_speed import drive, pause_table, private_window, settle

from sadispatch_gui import save


def editing(path):
    def script(window):

        losses, generators = window.inputs.losses.table, window.inputs.generators
        yield "", settle(2)
        window.files.open(Path(path))
        window.inputs.show_tab(1)
        yield "", settle(1)
        for k in range(1, 30):
            losses.verticalScrollBar().setValue(30 * k)
            losses.horizontalScrollBar().setValue(3000 * k)
            yield "Scrolling", settle(0.02)
        for k in range(10):
            losses.model().setData(losses.model().index(870 + k, 500), "1.5e-7")
            yield "Editing a cell", settle()
        for _ in range(10):
            window.commands["undo"].trigger()
            yield "Undoing it", settle()
        window.inputs.show_tab(0)
        yield "", settle()
        for action in (generators.remove_rows, window.commands["undo"].trigger) * 3:
            action()
            yield "Removing a generator, and undoing that", settle(0.3)

    return drive(script)


def opening(path):
    from PySide6.QtWidgets import QApplication

    from sadispatch_gui.ui.main_window import MainWindow

    application, window = QApplication([]), MainWindow()
    window.show()
    start = time.perf_counter()
    window.files.open(Path(path))
    window.inputs.show_tab(1)
    application.processEvents()
    taken = time.perf_counter() - start
    model = window.inputs.losses.model
    tracemalloc.start()
    held = []
    for k in range(41):
        model.setData(model.index(k, 2 * k), "1.5e-7")
        held.append(tracemalloc.get_traced_memory()[0])
    return taken, (held[-1] - held[0]) / 40 / 1024


def network_row(case, folder):
    """Whole processes: the import, then the dispatch."""
    out = f"{folder}/network.edsys"
    taken = seconds(
        lambda: (command("import", case, "-o", out, "--network-losses"), command("solve", out)), 3
    )
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    return Path(case).name, f"{taken:.1f}", f"{peak:.0f}"


def main(cases=None):
    private_window()
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "large.edsys")
        save(with_dense_b(copies("sinha-40", 25, 0.02)), path)
        taken, kilobytes = in_fresh_process("data_speed", "opening", path)
        rows = [
            ("Opening B", f"{taken:.2f} s"),
            ("An undo step of a cell of B", f"{kilobytes:.0f} kB"),
        ]
        if cases:
            arguments = ("import", Path(cases) / "case_ACTIVSg2000.m", "-o", f"{folder}/case.edsys")
            rows.append(
                (
                    "`sadispatch import case_ACTIVSg2000.m`",
                    f"{seconds(lambda: command(*arguments)):.2f} s",
                )
            )
        table("Data", ("What", "Takes"), rows)
        if cases:
            names = (
                str(Path(cases).resolve() / name) for name in ("case118.m", "case_ACTIVSg2000.m")
            )
            rows = (in_fresh_process("data_speed", "network_row", name, folder) for name in names)
            table("From a case to a dispatch with network losses", ("Case", "s", "MB"), rows)
        pause_table("A 1,000 by 1,000 B", "data_speed", "editing", path)


if __name__ == "__main__":
    main(*sys.argv[1:])
