"""`import`."""

import argparse
import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from sadispatch_gui.cli.options import add_command, number
from sadispatch_gui.cli.terminal import note
from sadispatch_gui.files import disk, system_file
from sadispatch_gui.files.imported import Choices, Imported
from sadispatch_gui.model import validation
from sadispatch_gui.model.errors import InputError
from sadispatch_gui.model.formula import formula
from sadispatch_gui.model.system import System
from sadispatch_gui.model.wording import counted, first_few, printable

COLUMNS_EXAMPLE = "c2,c1,c0,p_min,p_max"


def register(commands: Any) -> None:
    summary = "a table or a MATPOWER case as a system file"
    add = add_command(commands, "import", summary, _import).add_argument
    add("file", type=Path, metavar="FILE", help="CSV, TSV, text, XLSX, XLS, ODS or MATPOWER .m")
    add("-o", "--output", type=Path, required=True, metavar="OUT", help="the system file to write")
    add("--demand", type=number, metavar="MW")
    add("--sheet", metavar="NAME", help="a workbook's sheet, or a script's variable")
    add("--columns", metavar=COLUMNS_EXAMPLE, help="what each column is; - ignores one")
    add("--transposed", action=argparse.BooleanOptionalAction, help="a generator to a column")
    add("--decimal", choices=[".", ","], metavar=".|,", help="settles numbers such as 1,500")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1251")
    add("--b-matrix", type=Path, metavar="FILE", help="a table of B, then B0 and B00 if any")
    add("--b-sheet", metavar="NAME", help="the sheet or variable that holds B")
    add("--base-mva", type=number, metavar="MVA", help="B is per unit on this base")


def _import(options: argparse.Namespace) -> int:
    if not options.b_matrix and (options.base_mva is not None or options.b_sheet):
        raise InputError("--base-mva and --b-sheet describe a B matrix. Give it with --b-matrix.")
    for source in filter(None, (options.file, options.b_matrix)):
        if source.exists() and options.output.exists() and source.samefile(options.output):
            raise InputError(f"{options.output}: is the file being imported. Choose another.")
    imported = _converted(options)
    system = _completed(imported.system, options)
    found = validation.problems(system)
    with disk.naming(options.file):
        validation.refuse((problem for problem in found if not problem.missing), system)
    system_file.save(system, options.output)
    remarks = imported.notes + first_few([validation.describe(p, system) for p in found])
    for remark in remarks:
        note(f"note: {remark}")
    count, first = len(system.generators), system.generators[0]
    if options.json:
        demand = None if math.isnan(system.demand_mw) else system.demand_mw
        summary = {"output": str(options.output), "generators": count, "demand_mw": demand}
        print(json.dumps(summary | {"notes": remarks}, indent=2))
    else:
        print(printable(f"Wrote {counted(count, 'generator')} to {options.output}."))
        print(printable(f"{first.name}: F = {formula(first, 3)}"))
    return 0


def _converted(options: argparse.Namespace) -> Imported:
    from sadispatch_gui.files.importing import read_source  # the other commands start without it

    source = read_source(options.file, options.encoding)
    columns = None if options.columns is None else tuple(options.columns.split(","))
    choices = Choices(
        sheet=options.sheet, columns=columns, transposed=options.transposed, mark=options.decimal
    )
    with disk.naming(options.file):
        imported = source.convert(choices)
        if imported.question:
            guess = ",".join(use.key or "-" for use in imported.columns)
            example = guess if "p_max" in guess else COLUMNS_EXAMPLE
            mend = f"Say what each column is, in the form --columns {example}"
            raise InputError(f"{imported.question} {mend}")
        if faults := imported.refusals + imported.faults:
            raise InputError("\n".join(first_few(faults)))
    return imported


def _completed(system: System, options: argparse.Namespace) -> System:
    from sadispatch_gui.files.importing import read_loss_file

    if options.demand is not None:
        system = replace(system, demand_mw=options.demand)
    if options.b_matrix:
        details = (options.base_mva, options.b_sheet, options.decimal)
        system = replace(system, losses=read_loss_file(options.b_matrix, system, *details))
    return system
