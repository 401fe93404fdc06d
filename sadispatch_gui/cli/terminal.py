"""Reports as text on standard output; notes on standard error."""

import argparse
import sys
from collections.abc import Iterator

from sadispatch_gui.reports.data_writers import json_lines
from sadispatch_gui.reports.export import export
from sadispatch_gui.reports.model import Report, Table

WIDEST_COLUMN = 60


def note(message: str) -> None:
    print("\n".join(map(printable, message.splitlines())), file=sys.stderr)


def deliver(report: Report, options: argparse.Namespace) -> None:
    """Print a report, then write the files asked for, so that a failed write loses no result."""
    for line in report.notes:
        note(f"note: {line}")
    sys.stdout.writelines(json_lines(report) if options.json else _text_lines(report))
    sys.stdout.flush()
    for path in options.report:
        export(report, path)


def table_lines(table: Table) -> Iterator[str]:
    from rich.cells import cell_len  # East Asian characters take two columns

    headings = [[c.label for c in table.columns], [c.unit for c in table.columns]]
    headings = [row for row in headings if any(row)]
    rows = [[printable(cell) for cell in row] for row in (*headings, *table.shown())]
    widths = [min(WIDEST_COLUMN, max(map(cell_len, cells))) for cells in zip(*rows, strict=True)]
    rows.insert(len(headings), ["-" * width for width in widths])
    for row in rows:
        pads = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        aligned = zip(table.columns, row, pads, strict=True)
        line = "  ".join(cell + pad if c.text else pad + cell for c, cell, pad in aligned)
        yield line.rstrip() + "\n"


def _text_lines(report: Report) -> Iterator[str]:
    yield f"{printable(report.heading)}\n{printable(report.status)}\n\n"
    width = max((len(fact.column.label) for fact in report.totals), default=0)
    for fact in report.totals:
        yield printable(f"{fact.column.label:<{width}}  {fact.shown()}") + "\n"
    for table in report.tables:
        yield f"\n{printable(table.title)}\n"
        yield from table_lines(table)


def printable(text: str) -> str:
    """A name must not be able to send control codes to the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
