"""What an earlier run left in a workbook, and what the user has done with it since."""

import re
from collections.abc import Iterator, Sequence
from html import unescape

from cyclewise.files.ooxml.package import Package, SheetEntry
from cyclewise.files.ooxml.xml_tree import local
from cyclewise.sheets.cells import Area, column_number, quote_sheet
from cyclewise.sheets.ownership import CHART_NAME, MARK_NAME, Mark, sheets_read

_SHEET_DATA = re.compile(rb"<([\w.-]+:|)sheetData[\s/>]")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,3})(\d{1,9})["']""")
_CONTENT = re.compile(rb"<(?:[\w.-]+:)?(?:f[\s/>]|[vt](?:\s[^>]*)?(?<!/)>[^<])")
_SELECTED = re.compile(rb"""\stabSelected\s*=\s*["'](?:1|true)["']""")
_CODE_NAME = re.compile(rb"""sheetPr\s[^>]*?codeName\s*=\s*(["'])(.*?)\1""")
_OVERLAP = 512  # bytes kept between chunks, so that a tag cut in two is still found
_NO_FORMULAS = ("sharedStrings", "styles", "theme", "calcChain", "pivotCacheRecords", "externalLink")
_FORMULA = re.compile(r"<(?:[\w.-]+:)?(?:f|\w*[Ff]ormula\d?)(?:\s[^>]*)?>([^<!]*![^<]*)")
_LINK = re.compile(r"""\s(sheet|location|fmla\w+|linkedCell|textlink|val)=(["'])(.*?)\2(?=[^<>]*>)""")
_OTHER_WORKBOOK = re.compile(r"<(?:[\w.-]+:)?(?:hyperlink|worksheetSource)\s[^>]*:id=[^>]*>")


def marked_sheets(package: Package) -> dict[SheetEntry, Mark]:
    """The sheets that carry our mark, in the order of the tabs, whether or not they are still ours."""
    names = (name for name in package.defined_names if name.name.casefold() == MARK_NAME)
    marks = {name.sheet: Mark.parse(name.formula) for name in names}
    worksheets = ((place, entry) for place, entry in enumerate(package.sheets) if entry.kind == "worksheet")
    return {entry: mark for place, entry in worksheets if (mark := marks.get(place))}


def may_replace(package: Package, entry: SheetEntry, mark: Mark) -> bool:
    """Tell whether a marked sheet is still ours and has none of the user's objects, which would be lost."""
    filled = _cells_near_edge(package, entry, mark)
    return mark.still_ours(entry.name, filled) and not _has_users_objects(package, entry)


def is_selected(package: Package, entry: SheetEntry) -> bool:
    return bool(_SELECTED.search(_head(package, entry)))


def code_name(package: Package, entry: SheetEntry) -> str:
    found = _CODE_NAME.search(_head(package, entry))
    return unescape(found[2].decode(errors="replace")) if found else ""


def referred_to(package: Package, ours: Sequence[SheetEntry]) -> list[SheetEntry]:
    """Find those of our sheets that the user's formulas, names, links, charts or pivot tables read."""
    if not ours:
        return []
    tabs = [entry.name for entry in package.sheets]
    scopes: dict[int | None, str] = dict(enumerate(tabs))
    read: set[str] = set()
    for name in package.defined_names:
        read |= sheets_read(name.formula, tabs, scopes.get(name.sheet))
    skipped = [r.target for r in package.relationships(package.workbook_part) if r.kind in _NO_FORMULAS]
    for part in package.reachable(package.workbook_part, avoiding=skipped + [entry.part for entry in ours]):
        if part.endswith(".xml") and part in package:
            read.update(*(sheets_read(unescape(formula), tabs) for formula in _formulas(package, part)))
    return [entry for entry in ours if entry.name in read]


def _formulas(package: Package, part: str) -> Iterator[str]:
    """Yield a part's formulas that may name a sheet, and the references in its attributes, still escaped."""
    waiting = b""
    for chunk in package.utf8_chunks(part):
        # The last tag, and the text after it, may go on in the next chunk.
        whole, bracket, rest = (waiting + chunk).rpartition(b"<")
        waiting = bracket + rest
        if b"!" in whole or b"sheet=" in whole:
            xml = _OTHER_WORKBOOK.sub("", whole.decode(errors="replace"))
            yield from _FORMULA.findall(xml)
            for attribute, _, value in _LINK.findall(xml):
                yield f"{quote_sheet(value)}!" if attribute == "sheet" else value


def _has_users_objects(package: Package, entry: SheetEntry) -> bool:
    """Tell whether a sheet has the user's comments, tables, pivot tables, pictures, shapes or charts."""
    for link in package.relationships(entry.part):
        if link.kind not in ("drawing", "printerSettings"):
            return True
        if link.kind == "drawing" and link.target in package:
            drawing = package.xml(link.target)
            names = [each.get("name", "") for each in drawing.iter() if local(each.tag) == "cNvPr"]
            charts = sum(local(each.tag) == "chart" for each in drawing.iter())
            # Some programs rename every chart, so another name tells only beside one of ours.
            if charts < len(names) or 0 < sum(name.startswith(CHART_NAME) for name in names) < len(names):
                return True
    return False


def _cells_near_edge(package: Package, entry: SheetEntry, mark: Mark) -> Iterator[Area]:
    """Yield each filled cell in those rows that might reach past the marked area."""
    number = 0
    for prefix, row in _rows(package, entry):
        own = _ADDRESS.search(row, 0, row.find(b">"))
        number = int(own[2]) if own else number + 1
        opening = b"<%bc" % prefix
        last = _ADDRESS.match(row, max(0, row.rfind(b' r="')))
        if last and last[1] and number <= mark.rows:
            furthest = column_number(last[1].decode()) + row.count(opening, last.end())
            if furthest <= mark.columns and row.find(b"r=", last.end()) < 0:
                continue
        column = 0
        for cell in re.split(re.escape(opening) + rb"(?=[\s/>])", row)[1:]:
            address = _ADDRESS.search(cell, 0, cell.find(b">"))
            column = column_number(address[1].decode()) if address else column + 1
            if _CONTENT.search(cell):
                yield Area.at(number, column)


def _rows(package: Package, entry: SheetEntry) -> Iterator[tuple[bytes, bytes]]:
    """Each row's XML from just after its tag's name, with the sheet's namespace prefix."""
    prefix = None
    waiting = b""
    for chunk in package.utf8_chunks(entry.part):
        waiting += chunk
        if prefix is None:
            start = _SHEET_DATA.search(waiting)
            if start is None:
                waiting = waiting[-_OVERLAP:]
                continue
            prefix = start[1]
            waiting = waiting[start.start() :]
        data, ended, _ = waiting.partition(b"</%bsheetData" % prefix)
        rows = data.split(b"<%brow" % prefix)[1:]
        if rows and not ended:
            waiting = b"<%brow" % prefix + rows.pop()
        yield from ((prefix, row) for row in rows)
        if ended:
            return


def _head(package: Package, entry: SheetEntry) -> bytes:
    """Return the XML that comes before a sheet's cells."""
    first = next(package.utf8_chunks(entry.part), b"") if entry.part else b""
    return _SHEET_DATA.split(first, maxsplit=1)[0]
