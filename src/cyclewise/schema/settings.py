"""The Settings sheet: every option, with a line of help and drop-downs, and the rarer ones folded away.

Names are in column A and values in B, in any order, under a header row that begins "cyclewise option".
"""

from collections.abc import Mapping, Sequence
from types import MappingProxyType

from cyclewise.errors import InputError
from cyclewise.schema.option_cells import SETTINGS_HEADER, WHOLE_WEEKS, is_header
from cyclewise.schema.option_parsing import spelling
from cyclewise.schema.options import OPTIONS, SECTIONS, Option
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area, Cell, Grid, is_blank
from cyclewise.sheets.layout import Block, DropDown, Sheet, Style

SETTINGS_NAME = "Settings"
_FIRST = ("holding_rate", "order_cost", "groups", "base", "service_level", "by", "start")
NEW_SETTINGS: Mapping[str, Cell] = MappingProxyType({"base": WHOLE_WEEKS, "forecast": "auto"})
# Excel would turn 7,140 into a number and 0:6% into a time, so lists and schedules are kept as text.
_KEPT_AS_TEXT = ("LIST", "LISTS", "TIERS", "DATES", "NAME")
_FORMATS = {"RATE": "0.0#%", "DATE": styles.DATE} | dict.fromkeys(_KEPT_AS_TEXT, "@")


def settings_sheet(values: Mapping[str, Cell] = NEW_SETTINGS) -> Sheet:
    sheet = Sheet(
        SETTINGS_NAME,
        widths={1: 20, 2: 28, 3: 104},
        header_rows=1,
        gridlines=False,
        landscape=True,
        one_page=True,
    )
    headers = (SETTINGS_HEADER, "Value", "What it does. Leave the value blank for the default.")
    sheet.blocks.append(Block(1, 1, [[header] for header in headers], [styles.HEADER] * 3))
    sheet.heights[1] = 22
    # An option with a value is never folded away.
    shown = [*_FIRST, *(name for name in OPTIONS if name not in _FIRST and not is_blank(values.get(name)))]
    more = _add_section(sheet, 2, "For a first plan", [OPTIONS[name] for name in shown], values)
    row = _add_section(sheet, more, "More options", [], values)
    hint = "Packs, delivery charges, limits and how the list is read. The + in the left margin unfolds them."
    sheet.blocks.append(Block(more, 3, [[hint]], [Style(colour=styles.GREY)]))
    for section, options in SECTIONS.items():
        row = _add_section(sheet, row, section, [each for each in options if each.name not in shown], values)
    sheet.folded = range(more + 1, row)
    return sheet


def _add_section(
    sheet: Sheet, row: int, heading: str, options: Sequence[Option], values: Mapping[str, Cell]
) -> int:
    """Add a heading and its options from this row on, and return the next free row."""
    sheet.blocks.append(Block(row, 1, [[heading]], [styles.HEADING]))
    sheet.heights[row] = 24
    for below, option in enumerate(options, row + 1):
        add_option(sheet, below, option, values.get(option.name))
    return row + len(options) + 1


def add_option(sheet: Sheet, row: int, option: Option, value: Cell = None) -> None:
    entry = Style(
        _FORMATS.get(option.placeholder, "General"), fill=styles.ENTRY, align="left", line_above=True
    )
    looks = [Style(line_above=True), entry, Style(colour=styles.GREY, line_above=True)]
    sheet.blocks.append(Block(row, 1, [[option.name], [value], [option.help]], looks))
    if option.choices:
        sheet.drop_downs.append(DropDown(Area(row, 2, row, 2), option.choices))


def split_settings(grids: Sequence[Grid]) -> tuple[Grid | None, list[Grid]]:
    """Return the Settings sheet, or None if there is none, and the other sheets."""
    found = [grid for grid in grids if _is_settings(grid)]
    # Among copies, the one that kept our name is in force.
    chosen = found if len(found) < 2 else [grid for grid in found if _has_our_name(grid)]
    if len(found) > 1 and len(chosen) != 1:
        names = " and ".join(f"'{grid.sheet}'" for grid in found)
        raise InputError(
            f"Sheets {names} hold cyclewise options. Name just the one to use '{SETTINGS_NAME}'."
        )
    return (chosen[0] if chosen else None), [grid for grid in grids if grid not in found]


def _has_our_name(grid: Grid) -> bool:
    return (grid.sheet or "").casefold() in ("settings", "settings (cyclewise)")


def _is_settings(grid: Grid) -> bool:
    if any(row and spelling(row[0]) == spelling(SETTINGS_HEADER) for row in grid.rows[:10]):
        return True
    if not _has_our_name(grid):
        return False
    # One that the user made counts when most of its entries are ours: the rest are then typing errors.
    names = [
        row[0] for row in grid.rows[:200] if len(row) > 1 and not is_blank(row[1]) and not is_header(row[0])
    ]
    return 2 * sum(spelling(name) in OPTIONS for name in names) > len(names)
