"""Decides which cells a formula's values fill."""

from typing import NamedTuple

from cyclewise.files.recalc.book import Formula, Values, Worksheet
from cyclewise.files.recalc.operands import stretched
from cyclewise.files.recalc.syntax import CannotCalculateError, functions_in
from cyclewise.sheets.cells import SHEET_COLUMNS, SHEET_ROWS, Area
from cyclewise.sheets.error_values import SPILL_ERROR


class Placed(NamedTuple):
    area: Area
    values: Values
    kind: str
    remark: str | None = None


def place(formula: Formula, values: Values, sheet: Worksheet, *, ours: bool) -> Placed:
    if (
        formula.kind in ("normal", "shared")
        and len(values) == len(values[0]) == 1
        and values[0][0] is not None
    ):
        return Placed(formula.area, values, formula.kind)
    # A formula that comes to an empty cell shows 0.
    values = [[0.0 if cell is None else cell for cell in row] if None in row else row for row in values]
    top = formula.area.top
    left = formula.area.left
    wanted = Area(top, left, top + len(values) - 1, left + len(values[0]) - 1)
    if not _spills(formula, wanted, ours):
        if not ours:
            _check_fit(formula, wanted)
        return _fixed(formula, values, wanted)
    if obstacle := _obstacle(formula, wanted, sheet):
        return Placed(formula.cell, [[SPILL_ERROR]], "spill", f"It needs {wanted.address()}, but {obstacle}")
    return Placed(wanted, values, "spill")


def _spills(formula: Formula, wanted: Area, ours: bool) -> bool:
    if formula.kind == "array" and not formula.has_result:
        # openpyxl turns a spill into a fixed array, and drops its result.
        return ours or wanted not in (formula.area, formula.cell)
    return formula.kind == "spill" or (formula.kind == "normal" and ours and wanted != formula.cell)


def _check_fit(formula: Formula, wanted: Area) -> None:
    """Refuse the cases in which Excel does not simply cut a result off, or pad it."""
    area = formula.area
    if formula.kind != "array":
        unsure = wanted != area and "INDEX" in functions_in(formula.written)
    else:
        padded = 1 < wanted.height < area.height or 1 < wanted.width < area.width
        unsure = padded and any(name.startswith(("IS", "IF")) for name in functions_in(formula.written))
    if unsure:
        raise CannotCalculateError("its result is not of the size of its cells")


def _fixed(formula: Formula, values: Values, wanted: Area) -> Placed:
    """Fill a fixed array as Excel does: repeat a single row or column, and otherwise pad with #N/A."""
    area = formula.area
    rows = stretched(values, area.height, area.width)
    cut = formula.kind == "array" and (wanted.bottom > area.bottom or wanted.right > area.right)
    remark = (
        f"It is an array fixed to {area.address()}, so only part of its result shows. It needs"
        f" {wanted.address()}."
    )
    return Placed(area, rows, formula.kind, remark if cut else None)


def _obstacle(formula: Formula, wanted: Area, sheet: Worksheet) -> str | None:
    if wanted.bottom > SHEET_ROWS or wanted.right > SHEET_COLUMNS:
        return "the sheet ends before that. Move the formula up, or to the left."
    if wanted == formula.cell:
        return None
    for area in sheet.no_spill:
        if area.overlaps(wanted):
            return f"{area.address()} is merged, or is a table. Move the formula."
    own = formula.area
    for row, cells in enumerate(sheet.values(wanted), wanted.top):
        for column, cell in enumerate(cells, wanted.left):
            outside = cell is not None and (row > own.bottom or column > own.right)
            if outside or sheet.formulas.get((row, column), formula) is not formula:
                return f"{Area.at(row, column).address()} is not empty. Clear it, or move the formula."
    return None
