"""File > Export."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from sadispatch_gui.model.errors import InputError
from sadispatch_gui.reports.export import FORMATS, export
from sadispatch_gui.reports.model import Report
from sadispatch_gui.ui import file_dialogs, messages


def export_report(window: QWidget, report: Report) -> Path | None:
    kinds = {suffix: known.name for suffix, known in FORMATS.items()}
    stem = file_dialogs.file_stem(f"{report.title} - {report.system.name}".rstrip(" -"))
    if path := file_dialogs.ask_save(window, f"Export {report.title}", stem, kinds):
        try:
            export(report, path)
        except InputError as error:
            messages.tell(window, "The report was not written.", str(error))
            return None
    return path
