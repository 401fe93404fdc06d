"""The load profile's table: a demand to a row."""

from collections.abc import Sequence
from typing import Any

from sadispatch_gui.files.numbers import Mark, number_or_blank
from sadispatch_gui.model.blank import BLANK
from sadispatch_gui.model.edits import Edit, SetFields
from sadispatch_gui.model.errors import InputError
from sadispatch_gui.model.limits import MAX_PERIODS
from sadispatch_gui.model.problem import Path
from sadispatch_gui.model.wording import exact
from sadispatch_gui.ui.tables import sheet_model as sheet
from sadispatch_gui.ui.tables.sheet_model import Block, Place, SheetModel


class ProfileModel(SheetModel):
    row_noun = "Periods"

    def shape(self) -> Place:
        return len(self.system.profile_mw) + 1, 1

    def text(self, row: int, column: int) -> str:
        return exact(self.system.profile_mw[row]) if row < len(self.system.profile_mw) else ""

    def heading(self, section: int, across: bool, role: int) -> Any:
        if role != sheet.DISPLAY:
            return None
        return "Demand, MW" if across else str(section + 1) if section < self.filled_rows() else "+"

    def places_of(self, path: Path) -> Sequence[Place]:
        return [(int(path[1]), 0)] if path[0] == "profile_mw" and len(path) > 1 else []

    def edit_for(self, blocks: Sequence[Block], mark: Mark) -> Edit:
        demands = list(self.system.profile_mw)
        for top, _, texts in blocks:
            if max(map(len, texts)) > 1:
                raise InputError("The profile has one column.")
            demands += [BLANK] * (top + len(texts) - len(demands))
            demands[top : top + len(texts)] = (number_or_blank("".join(row), mark) for row in texts)
        while demands and demands[-1] == BLANK:  # clearing the end shortens the profile
            demands.pop()
        return _edit(demands)

    def arranged(self, sources: Sequence[int | None]) -> Edit:
        return _edit([BLANK if row is None else self.system.profile_mw[row] for row in sources])


def _edit(demands: list[float]) -> Edit:
    if len(demands) > MAX_PERIODS:
        raise InputError(f"That makes {len(demands):,} periods; the limit is {MAX_PERIODS:,}.")
    return SetFields({"profile_mw": tuple(demands)})
