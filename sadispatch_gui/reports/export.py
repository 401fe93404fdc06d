"""Writing a report in the format that its file's extension names."""

import importlib
from pathlib import Path
from typing import NamedTuple

from sadispatch_gui.files import disk
from sadispatch_gui.model.errors import InputError
from sadispatch_gui.model.wording import listed
from sadispatch_gui.reports.model import Report


class Format(NamedTuple):
    name: str
    module: str  # imported on use, since some writers load Qt or a large library
    writer: str


FORMATS = {
    ".csv": Format("CSV table", "data_writers", "write_csv"),
    ".json": Format("JSON", "data_writers", "write_json"),
}


def format_of(path: Path) -> Format:
    if (known := FORMATS.get(path.suffix.lower())) is None:
        raise InputError(f"{path}: a report's name must end in one of {listed(list(FORMATS))}.")
    return known


def export(report: Report, path: Path) -> None:
    """On failure, raises `InputError` and leaves any old file whole."""
    _, module, writer = format_of(path)
    write = getattr(importlib.import_module(f"sadispatch_gui.reports.{module}"), writer)
    with disk.replacing(path) as draft:
        write(report, draft)
