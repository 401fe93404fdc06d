"""Exporting a report, and copying or saving a plot."""

from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from sadispatch_gui.charts.figures import figure_of, image_of, png_of
from sadispatch_gui.charts.spec import Chart
from sadispatch_gui.files import disk
from sadispatch_gui.model.errors import InputError
from sadispatch_gui.reports.export import FORMATS, exporter
from sadispatch_gui.reports.model import Report
from sadispatch_gui.ui import file_dialogs, messages
from sadispatch_gui.ui.dialogs.waiting import wait_for
from sadispatch_gui.ui.job import Job


def export_report(window: QWidget, report: Report) -> Path | None:
    """The file written, if one was."""
    kinds = {suffix: known.name for suffix, known in FORMATS.items()}
    stem = file_dialogs.file_stem(f"{report.title} - {report.system.name}".rstrip(" -"))
    if not (path := file_dialogs.ask_save(window, f"Export: {report.title}", stem, kinds)):
        return None

    def write(job: Job) -> Path:
        finish(job.stop)
        return path

    try:
        finish = exporter(report, path)
        return wait_for(window, f"Writing {path.name}", write)
    except InputError as error:
        messages.tell(window, "The report was not written.", str(error))
        return None


def copy_plot(chart: Chart) -> None:
    QApplication.clipboard().setImage(image_of(chart))


def save_plot(parent: QWidget, chart: Chart) -> None:
    kinds = {".png": "PNG image", ".svg": "SVG drawing"}
    if path := file_dialogs.ask_save(
        parent, "Save Plot", file_dialogs.file_stem(chart.title), kinds
    ):
        try:
            disk.write_bytes(
                path, figure_of(chart).svg if path.suffix.lower() == ".svg" else png_of(chart)
            )
        except InputError as error:
            messages.tell(parent, "The plot was not saved.", str(error))
