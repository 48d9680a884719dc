"""Write our sheets in a new workbook, or into the user's."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from cyclewise.files.ooxml.dynamic_arrays import dynamic_array_index
from cyclewise.files.ooxml.package import Package, SheetEntry
from cyclewise.files.ooxml.xml_tree import append
from cyclewise.files.writer import earlier_report, tabs
from cyclewise.files.writer.cell_xml import CellWriter
from cyclewise.files.writer.frames import add_charts
from cyclewise.files.writer.style_table import Styles
from cyclewise.files.writer.worksheet import BUILT_IN_NAMES, built_in_names, ready_to_draw, worksheet_xml
from cyclewise.sheets.layout import Sheet
from cyclewise.sheets.ownership import MARK_NAME, Mark, kept_sheet

_Layout = dict[SheetEntry, Sheet]
# Excel calculates on opening whatever an older engine stored. Without the add-in, CYCLE_ results would go.
_ENGINE = "191029"  # what Microsoft 365 writes
# The add-in binds the formulas of a workbook that has this name when it opens.
_FORMULAS_MARK = '<definedName name="cyclewise_workbook" hidden="1">1</definedName>'


def write_new(
    path: Path, sheets: Sequence[Sheet], *, marked: bool, followed_by: Sequence[Sheet] = ()
) -> None:
    """Write a new workbook.

    A later report may replace `sheets` if they are `marked`, but never those that follow them.
    """
    package = Package(path, new=True)
    package.check_can_save(path)
    layout = {tabs.add_sheet(package, sheet.name): sheet for sheet in (*sheets, *followed_by)}
    _draw(package, layout, marked=sheets if marked else ())
    if any(sheet.formulas for sheet in layout.values()):
        append(package.edit_workbook("definedNames"), _FORMULAS_MARK)
    package.edit_workbook("calcPr").set("calcId", _ENGINE)
    package.save(path)


def write_into(
    source: Path,
    path: Path,
    sheets: Sequence[Sheet],
    *,
    unmarked: Sequence[Sheet] = (),
    replacing: Mapping[str, str] | None = None,
) -> list[str]:
    """Save the user's workbook with these sheets in place of an earlier run's, and return notes on it.

    The `unmarked` sheets become the user's. Each is added, or drawn on the tab that `replacing` gives for it.
    """
    package = Package(source)
    package.check_can_save(path)
    marks = earlier_report.marked_sheets(package)
    roles = {sheet.name for sheet in sheets}
    ours = {
        entry: mark.role
        for entry, mark in marks.items()
        if mark.is_replaced_by(roles) and earlier_report.may_replace(package, entry, mark)
    }
    in_use = earlier_report.referred_to(package, list(ours))
    layout = _lay_out(package, sheets, ours, in_use)
    notes = [
        _renamed_note(entry, sheet, [each.name for each in marks])
        for entry, sheet in layout.items()
        if entry.name != sheet.name and entry not in ours
    ]
    if in_use:
        package.calculate_on_opening()
        notes.append(
            f"Your own formulas or charts read the sheet{'s' if len(in_use) > 1 else ''} "
            f"{', '.join(repr(entry.name) for entry in in_use)}, now replaced. Excel recalculates them when "
            "it opens the workbook; refresh any pivot tables yourself."
        )
    if package.related("", "origin"):
        notes.append("The workbook was digitally signed. With sheets added, it needs signing again.")
    marked = list(layout.values())
    for sheet in unmarked:
        old = [entry for entry in package.sheets if entry.name == (replacing or {}).get(sheet.name)]
        layout[old[0] if old else tabs.add_sheet(package, sheet.name)] = sheet
    _draw(package, layout, marked=marked)
    package.save(path)
    return notes


def _lay_out(
    package: Package, sheets: Sequence[Sheet], ours: dict[SheetEntry, str], in_use: list[SheetEntry]
) -> _Layout:
    """Give each sheet a tab: the one that it had, so that references to it hold, or else a new one."""
    spare = dict(ours)
    layout = {}
    for sheet in sheets:
        entry = next((entry for entry, role in spare.items() if role == sheet.name), None)
        entry = entry or tabs.add_sheet(package, sheet.name)
        layout[entry] = sheet
        spare.pop(entry, None)
    for entry, role in spare.items():
        if entry in in_use:  # without it, the user's formulas would break for good
            layout[entry] = kept_sheet(role)
        else:
            tabs.remove_sheet(package, entry)
    return layout


def _renamed_note(entry: SheetEntry, sheet: Sheet, marked_names: list[str]) -> str:
    if sheet.name in marked_names:
        return f"You have added to the sheet '{sheet.name}', so it is kept. The new one is '{entry.name}'."
    return f"The workbook has a sheet '{sheet.name}' of its own, so the new one is '{entry.name}'."


def _draw(package: Package, layout: _Layout, *, marked: Sequence[Sheet]) -> None:
    styles = Styles(package)
    writer = CellWriter(styles, date1904=package.date1904)
    opening = _opening_sheet(package, layout)
    tabs.open_on(package, opening)
    for entry, described in layout.items():
        sheet = ready_to_draw(described)
        tabs.empty_sheet(package, entry)
        if sheet.hidden is not None and entry != opening:
            tabs.set_hidden(package, entry, sheet.hidden)
        xml = worksheet_xml(
            sheet,
            writer,
            selected=entry == opening,
            code_name=earlier_report.code_name(package, entry),
            drawing_id=add_charts(package, entry.part, sheet, entry.name),
            dynamic_index=dynamic_array_index(package) if sheet.formulas else 0,
        )
        package.write(entry.part, xml)
        names = built_in_names(sheet, entry.name)
        if described in marked and sheet.blocks:
            names[MARK_NAME] = Mark.of(sheet, entry.name).formula()
        tabs.set_names(package, entry, names, ours=(MARK_NAME, *BUILT_IN_NAMES))
    styles.save_last()


def _opening_sheet(package: Package, layout: _Layout) -> SheetEntry:
    """Our first sheet, unless one of the user's is saved as selected.

    That flag is in the user's sheet, which must not change. Opening on another would leave the two grouped,
    and what is typed on one of a group is typed on both.
    """
    selected = [
        entry
        for entry in package.sheets
        if entry not in layout and not entry.hidden and earlier_report.is_selected(package, entry)
    ]
    active = tabs.active_sheet(package)
    if active in selected:
        return active
    return next(iter([*selected, *(entry for entry in layout if not entry.hidden), *layout]), active)
