"""The ready-made workbook: the starter's items in a table, formulas bound to Lite, and the code."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from cyclewise.excel.lite.embedded.lite_formulas import EXACTLY
from cyclewise.excel.lite.embedding import embed
from cyclewise.excel.lite.main_file import main_py
from cyclewise.files.ooxml.package import Package
from cyclewise.files.ooxml.xml_text import MAIN, SPREADSHEET_TYPE
from cyclewise.files.recalc import recalculate
from cyclewise.files.writer.workbook import write_new
from cyclewise.report.formula_sheets import LiveInputs, formulas_sheet
from cyclewise.schema.settings import NEW_SETTINGS, settings_sheet
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area
from cyclewise.sheets.layout import Block, Sheet, Style
from cyclewise.templates import samples
from cyclewise.templates.workbooks import guide_sheet

_TABLE = "ItemList"
_STEPS = (
    "Choose Enable Editing, if Excel offers it. Then choose Home > Add-ins, and add xlwings Lite, which is "
    "free. Open it, and choose Trust and Continue.",
    "On the Items sheet, paste your list with its headers at A1. Delete any invented rows or columns left.",
    "Fill in Settings, and read each item's plan on the Formulas sheet.",
    "For a report, run Group items from Lite's green Run button. When you are content, run Adopt plan.",
    "Each week, paste in fresh stock figures and run Order now. The list needs an On hand column for that.",
)
_IF_UNBOUND = (
    "The formulas show #NAME? until Lite is running. If they still do then, run Repair formulas in Lite. If "
    "Excel will not add Lite, your IT department may have blocked the store."
)


def write_ready_made(folder: Path) -> None:
    """Write lite.xlsx, and main.py to paste into Lite's editor."""
    sample, settings = samples.starter(), settings_sheet({"groups": 3, **NEW_SETTINGS})
    # No number formats: a list pasted over a column of percentages would be read as rates.
    blocks = [
        Block(1, 1, [[header] for header in sample], [styles.HEADER] * len(sample)),
        Block(2, 1, list(sample.values()), [Style()] * len(sample)),
    ]
    items = Sheet("Items", blocks, widths=dict.fromkeys(range(1, 21), 16), header_rows=1, landscape=True)
    options = f"{settings.name}!$A$1:$B${settings.blocks[-1].top + 20}"
    # Through CYCLE_ITEMS, which finds the ids in whichever column they are, and adds up a pasted history.
    inputs = LiveInputs(f"{_TABLE}[#All]", options, reading=("", options), passed_as=EXACTLY)
    guide = guide_sheet("Plan your order cycles", (), _STEPS, _IF_UNBOUND)
    sheets = [guide, items, settings, formulas_sheet(inputs, with_plan=True)]
    for sheet in sheets:
        sheet.formulas = [
            replace(f, text=f.text.replace("=CYCLE_", "=_xldudf_CYCLE_")) for f in sheet.formulas
        ]
    with TemporaryDirectory() as scratch:
        write_new(draft := Path(scratch) / "lite.xlsx", sheets, marked=False)
        _add_table(package := Package(draft), items)
        package.save(draft)
        recalculate(draft, draft)
        embed(draft, folder / draft.name)
    (folder / "main.py").write_text(main_py(), encoding="utf-8", newline="\n")


def _add_table(package: Package, items: Sheet) -> None:
    entry = next(each for each in package.sheets if each.name == items.name)
    headers, area = items.blocks[0].columns, Area.around(block.area for block in items.blocks).address()
    columns = "".join(f'<tableColumn id="{at}" name="{cells[0]}"/>' for at, cells in enumerate(headers, 1))
    table = (
        f'<table xmlns="{MAIN}" id="1" name="{_TABLE}" displayName="{_TABLE}" ref="{area}">'
        f'<tableColumns count="{len(headers)}">{columns}</tableColumns>'
        '<tableStyleInfo name="TableStyleLight1" showRowStripes="1"/></table>'
    )
    part = package.free_name("tables/table{}.xml")
    link = package.add_related(entry.part, "table", part, SPREADSHEET_TYPE.format("table"), table.encode())
    end = f'<tableParts count="1"><tablePart r:id="{link.id}"/></tableParts></worksheet>'
    package.write(entry.part, package.read(entry.part).replace(b"</worksheet>", end.encode()))
