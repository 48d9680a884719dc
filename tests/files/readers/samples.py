"""Small workbooks of every format, built for the tests of reading."""

import struct
from zipfile import ZIP_DEFLATED, ZipFile

import xlsxwriter

from cyclewise.files.ooxml.xml_text import MAIN, RELATIONSHIPS
from cyclewise.files.readers import read_grids
from cyclewise.schema.options import Options

_ODF = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def read(path, **options):
    return read_grids(path, Options(**options))


def filled(grid):
    """The cells that are not blank, by the row and column that the user sees."""
    return {
        (row, column): cell
        for row, cells in enumerate(grid.rows, grid.top)
        for column, cell in enumerate(cells, grid.left)
        if cell not in ("", None)
    }


def parts_of(path):
    with ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(path, parts):
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def xlsx_with_rows(path, rows, *, prefix="", before=""):
    """A workbook with these rows of XML. Style 1 is 00000; shared string 0 is "Bolt"."""
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Items").write(0, 0, "Bolt", book.add_format({"num_format": "00000"}))
    parts = parts_of(path)
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b' fullCalcOnLoad="1"', b"")
    sheet = f'<worksheet xmlns="{MAIN}">{before}<sheetData>{rows}</sheetData></worksheet>'
    if prefix:
        sheet = sheet.replace("<", f"<{prefix}:").replace(f"<{prefix}:/", f"</{prefix}:")
        sheet = sheet.replace("xmlns=", f"xmlns:{prefix}=")
    return zipped(path, parts | {"xl/worksheets/sheet1.xml": sheet})


def ods_with_rows(path, rows):
    content = (
        f'<office:document-content {_ODF}><office:body><office:spreadsheet><table:table table:name="Items">'
        f"{rows}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(path, {"content.xml": content})


def record(kind, content=b""):
    def packed(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + packed(number >> 7)

    return packed(kind) + packed(len(content)) + content


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb_row(number):
    return record(0, struct.pack("<IIH3xI", number - 1, 0, 300, 0))


def xlsb_cell(kind, column, content, style=0):
    return record(kind, struct.pack("<II", column - 1, style) + content)


def _links(*links):
    listed = (
        f'<Relationship Id="rId{number}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(links, 1)
    )
    namespace = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{namespace}">{"".join(listed)}</Relationships>'


def xlsb_with_cells(path, cells):
    """Sheets Items (with a table), Old (hidden) and Plan (marked). Styles 1 and 2 are 00000 and a date."""

    def sheet(content):
        size = record(148, struct.pack("<4I", 0, 9, 0, 9))
        return record(129) + size + record(145) + content + record(146) + record(130)

    def style(number_format):
        return record(47, struct.pack("<HH12x", 0, number_format))

    def counted(kind, *members):
        return record(kind, struct.pack("<I", len(members))) + b"".join(members) + record(kind + 1)

    tabs = b"".join(
        record(156, struct.pack("<II", name == "Old", number) + wide(f"rId{number}") + wide(name))
        for number, name in enumerate(("Items", "Old", "Plan"), 1)
    )
    formula = b"\x17" + struct.pack("<H", 15) + "1|Plan|1|1|Plan".encode("utf-16-le")
    mark = struct.pack("<IBI", 1, 0, 2) + wide("cyclewise_report") + struct.pack("<I", len(formula)) + formula
    formats = counted(615, record(44, struct.pack("<H", 164) + wide("00000")))
    styles = formats + counted(626, style(0)) + counted(617, style(0), style(164), style(14))
    table = struct.pack("<8I32x", 1, 4, 0, 1, 0, 1, 1, 1) + b"\xff" * 4 + wide("Stock")
    main = "application/vnd.ms-excel.sheet.binary.macroEnabled.main"
    parts = {
        "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        f'<Default Extension="bin" ContentType="{main}"/></Types>',
        "_rels/.rels": _links(("officeDocument", "xl/workbook.bin")),
        "xl/workbook.bin": b"".join(
            [
                record(131),
                record(143),
                tabs,
                record(144),
                record(39, mark + bytes(4) + b"\xff" * 4),
                record(132),
            ]
        ),
        "xl/_rels/workbook.bin.rels": _links(
            *(("worksheet", f"worksheets/sheet{number}.bin") for number in (1, 2, 3)),
            ("styles", "styles.bin"),
            ("sharedStrings", "sharedStrings.bin"),
        ),
        "xl/styles.bin": record(278) + styles + record(279),
        "xl/sharedStrings.bin": record(159, struct.pack("<II", 1, 1))
        + record(19, b"\0" + wide("Écrou"))
        + record(160),
        "xl/worksheets/sheet1.bin": sheet(cells),
        "xl/worksheets/sheet2.bin": sheet(b""),
        "xl/worksheets/sheet3.bin": sheet(b""),
        "xl/worksheets/_rels/sheet1.bin.rels": _links(("table", "../tables/table1.bin")),
        "xl/tables/table1.bin": record(343, table) + record(344),
    }
    return zipped(path, parts)


def xls_record(kind, content):
    return struct.pack("<HH", kind, len(content)) + content
