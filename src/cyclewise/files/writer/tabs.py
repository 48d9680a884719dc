"""The workbook's list of sheets, and what refers to them by position: defined names and the open tab."""

import re
from collections.abc import Collection, Mapping
from xml.etree.ElementTree import Element

from cyclewise.files.ooxml.package import Package, SheetEntry
from cyclewise.files.ooxml.xml_text import RELATIONSHIPS, SPREADSHEET_TYPE, encode_characters
from cyclewise.files.ooxml.xml_tree import append, child, children, whole_number
from cyclewise.sheets.ownership import free_name

_LONGEST_NAME = 31


def add_sheet(package: Package, wanted: str) -> SheetEntry:
    """Add an empty last sheet, with the nearest name to `wanted` that Excel allows."""
    name = _allowed_name(wanted, [entry.name for entry in package.sheets])
    part = package.free_name("worksheets/sheet{}.xml")
    content_type = SPREADSHEET_TYPE.format("worksheet")
    link = package.add_related(package.workbook_part, "worksheet", part, content_type, b"")
    number = 1 + max((_number(tab, "sheetId") for tab in package.edit_workbook("sheets")), default=0)
    tab = append(package.edit_workbook("sheets"), "<sheet/>")
    tab.attrib |= {"name": encode_characters(name), "sheetId": str(number), "r:id": link.id}
    if package.workbook.attrib.setdefault("xmlns:r", RELATIONSHIPS) != RELATIONSHIPS:
        tab.set("xmlns:r", RELATIONSHIPS)
    return package.sheets[-1]


def empty_sheet(package: Package, entry: SheetEntry) -> None:
    """Remove what hangs from a sheet's part, such as its charts, before the part is written anew."""
    package.remove_related(entry.part, [link.id for link in package.relationships(entry.part)])
    _forget_formulas(package, entry)


def remove_sheet(package: Package, entry: SheetEntry) -> None:
    position = _position(package, entry)
    tabs = package.edit_workbook("sheets")
    tabs.remove(children(tabs, "sheet")[position])
    package.remove_related(package.workbook_part, [entry.relationship])
    _forget_formulas(package, entry)
    names = [name for name in _names(package) if whole_number(name, "localSheetId") != position]
    for name in names:
        _close_gap(name, "localSheetId", position, len(tabs))
    _keep_names(package, names)
    for view in children(child(package.workbook, "bookViews"), "workbookView"):
        _close_gap(view, "activeTab", position, len(tabs))
        _close_gap(view, "firstSheet", position, len(tabs))
    for view in children(child(package.workbook, "customWorkbookViews"), "customWorkbookView"):
        if view.get("activeSheetId") == entry.sheet_id:
            view.set("activeSheetId", package.sheets[0].sheet_id)


def set_names(
    package: Package, entry: SheetEntry, formulas: Mapping[str, str], ours: Collection[str]
) -> None:
    """Give a sheet hidden or built-in names, in place of any of `ours` that it had. The user's stay."""
    position = _position(package, entry)
    replaced = {name.casefold() for name in ours}
    names = [
        name
        for name in _names(package)
        if whole_number(name, "localSheetId") != position or name.get("name", "").casefold() not in replaced
    ]
    for key, formula in formulas.items():
        hidden = "" if key.startswith("_xlnm.Print") else ' hidden="1"'
        xml = f'<definedName name="{key}" localSheetId="{position}"{hidden}/>'
        names.append(append(package.edit_workbook("definedNames"), xml))
        names[-1].text = encode_characters(formula)
    _keep_names(package, names)


def set_hidden(package: Package, entry: SheetEntry, hidden: bool) -> None:
    tab = children(package.edit_workbook("sheets"), "sheet")[_position(package, entry)]
    tab.attrib.pop("state", None)
    if hidden:
        tab.set("state", "hidden")


def open_on(package: Package, entry: SheetEntry) -> None:
    set_hidden(package, entry, False)
    position = _position(package, entry)
    view = first_view(package)
    view.set("activeTab", str(position))
    if _number(view, "firstSheet") > position:
        view.set("firstSheet", str(position))


def active_sheet(package: Package) -> SheetEntry:
    entries = package.sheets
    return entries[min(_number(first_view(package), "activeTab"), len(entries) - 1)]


def first_view(package: Package) -> Element:
    """Return the workbook's first view, adding one if it is missing, since Excel would repair the file."""
    views = package.edit_workbook("bookViews")
    view = child(views, "workbookView")
    size = 'xWindow="0" yWindow="0" windowWidth="28800" windowHeight="16000" tabRatio="750"'
    return append(views, f"<workbookView {size}/>") if view is None else view


def _position(package: Package, entry: SheetEntry) -> int:
    """Find a sheet among the tabs, even if it has been hidden or shown since the entry was made."""
    return [each.relationship for each in package.sheets].index(entry.relationship)


def _allowed_name(wanted: str, taken: list[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:_LONGEST_NAME]
    while True:
        name = free_name(stem.strip("' ") or "Sheet", [*taken, "History"])  # Excel keeps that for itself
        if len(name.encode("utf-16-le", "replace")) <= 2 * _LONGEST_NAME:
            return name
        stem = stem[:-1]


def _forget_formulas(package: Package, entry: SheetEntry) -> None:
    chain = package.related(package.workbook_part, "calcChain")
    listed = rb"""\si\s*=\s*["']%b["']""" % re.escape(entry.sheet_id.encode())
    if chain and re.search(listed, package.read_utf8(chain)):
        package.drop_calculation_chain()


def _names(package: Package) -> list[Element]:
    return children(child(package.workbook, "definedNames"), "definedName")


def _keep_names(package: Package, names: list[Element]) -> None:
    section = package.edit_workbook("definedNames")
    section[:] = names
    if not names:
        package.workbook.remove(section)


def _number(element: Element, attribute: str) -> int:
    return whole_number(element, attribute) or 0


def _close_gap(element: Element, attribute: str, removed: int, left: int) -> None:
    position = _number(element, attribute)
    if position > removed or position >= left:
        element.set(attribute, str(position - 1))
