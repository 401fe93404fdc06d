"""The work of `import`."""

import argparse
import json
import math
from dataclasses import replace

from sadispatch_gui.cli.derive import derived
from sadispatch_gui.cli.terminal import note
from sadispatch_gui.files import disk, system_file
from sadispatch_gui.files.imported import Choices, Imported
from sadispatch_gui.files.importing import Source, read_loss_file, read_source
from sadispatch_gui.model import validation
from sadispatch_gui.model.errors import DispatchError, InputError
from sadispatch_gui.model.formula import formula
from sadispatch_gui.model.network import NOT_ENFORCED
from sadispatch_gui.model.system import System
from sadispatch_gui.model.wording import counted, first_few, printable


def run_import(options: argparse.Namespace) -> int:
    if not options.b_matrix and (options.base_mva is not None or options.b_sheet):
        raise InputError("--base-mva and --b-sheet describe a B matrix. Give it with --b-matrix.")
    for given in filter(None, (options.file, options.b_matrix)):
        if given.exists() and options.output.exists() and given.samefile(options.output):
            raise InputError(f"{options.output}: is the file being imported. Choose another.")
    source = read_source(options.file, options.encoding)
    imported = _converted(source, options)
    system = _completed(imported.system, options)
    found = validation.problems(system)
    with disk.naming(options.file):
        validation.refuse((problem for problem in found if not problem.missing), system)
        if options.network_losses:
            system = _with_network_losses(source, system)
    system_file.save(system, options.output)
    remarks = imported.notes + [NOT_ENFORCED] * options.network_losses
    remarks += first_few([validation.describe(p, system) for p in found])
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


def _converted(source: Source, options: argparse.Namespace) -> Imported:
    columns = None if options.columns is None else tuple(options.columns.split(","))
    choices = Choices(
        sheet=options.sheet, columns=columns, transposed=options.transposed, mark=options.decimal
    )
    with disk.naming(options.file):
        imported = source.convert(choices)
        if imported.question:
            guess = ",".join(use.key or "-" for use in imported.columns)
            example = guess if "p_max" in guess else "c2,c1,c0,p_min,p_max"
            mend = f"Say what each column is, in the form --columns {example}"
            raise InputError(f"{imported.question} {mend}")
        if faults := imported.refusals + imported.faults:
            raise InputError("\n".join(first_few(faults)))
    return imported


def _completed(system: System, options: argparse.Namespace) -> System:
    if options.demand is not None:
        system = replace(system, demand_mw=options.demand)
    if options.b_matrix:
        details = (options.base_mva, options.b_sheet, options.decimal)
        system = replace(system, losses=read_loss_file(options.b_matrix, system, *details))
    return system


def _with_network_losses(source: Source, system: System) -> System:
    try:
        return derived(source.with_network(system))
    except DispatchError as error:
        error.args = (f"{error} To import without losses, leave out --network-losses.",)
        raise
