import random
import re
import tracemalloc
from datetime import date
from unittest.mock import Mock

import openpyxl
import pytest
import xlsxwriter
from openpyxl.worksheet.formula import ArrayFormula

from cyclewise.errors import InputError
from cyclewise.files.ooxml import archive
from cyclewise.files.readers import calamine, limits
from cyclewise.sheets.cells import UNCALCULATED, CellError, column_letters
from tests.files.readers.samples import filled, parts_of, read, xlsx_with_rows, zipped

ROWS = (
    '<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="e"><f>1/0</f><v>#DIV/0!</v></c>'
    '<c r="C1" t="e"><v>#N/A</v></c><c r="D1" t="inlineStr"><is><t>"e" s="1" r="Z9"</t></is></c></row>'
    '<row r="2"><c r="A2"><f>B9</f></c><c r="B2"><f>B9</f><v></v></c><c r="C2"><f t="shared" si="0"/><v/></c>'
    '<c r="D2" t="str"><f>B9</f></c></row>'
    '<row r="3"><c r="A3" t="str"><f>""</f><v></v></c><c r="B3" s="1"/><c r="C3"><f>1-1</f><v>0</v></c>'
    '<c r="D3"><f t="shared" si="0"/><v>2.5</v></c></row>'
    '<row r="4"><c r="A4" s="1"><v>42</v></c><c r="B4" s="1"><v>12345</v></c>'
    '<c r="C4" s="1"><v>1.5</v></c></row>'
)
CELLS = {
    **{(1, 1): "Bolt", (1, 2): "#DIV/0!", (1, 3): "#N/A", (1, 4): '"e" s="1" r="Z9"'},
    **{(2, column): UNCALCULATED for column in (1, 2, 3, 4)},
    **{(3, 3): 0, (3, 4): 2.5, (4, 1): "00042", (4, 2): 12345, (4, 3): 1.5},
}
KINDS = [
    (' s="1"/>', None),
    ("></c>", None),
    (' t="s"><v>0</v></c>', "Bolt"),
    (' s="1"><v>7</v></c>', "00007"),
    (' t="e"><v>#REF!</v></c>', "#REF!"),
    ("><f>A1</f></c>", UNCALCULATED),
]
SPELLINGS = {
    "as Excel does": lambda xml: xml,
    "no addresses": lambda xml: re.sub(r'(<c|<row) r="\w+"', r"\1", xml),
    "address last": lambda xml: re.sub(r'<c( r="\w+")( [st]="\w+")', r"<c\2\1", xml),
    "single quotes": lambda xml: re.sub(r"<[^>]*>", lambda tag: tag[0].replace('"', "'"), xml),
    "indented": lambda xml: re.sub(r"(<c |<row |<f|<v|</c>)", r"\n  \1", xml),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "items.xlsx"


@pytest.mark.parametrize("chunk", [7, 1 << 20])
@pytest.mark.parametrize("prefix", ["", "x"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_errors_missing_results_and_zeros_are_found_however_spelt(path, monkeypatch, spelling, prefix, chunk):
    monkeypatch.setattr(archive, "_CHUNK", chunk)
    cells = filled(read(xlsx_with_rows(path, SPELLINGS[spelling](ROWS), prefix=prefix))[0])
    assert cells == CELLS
    errors = {place for place, cell in cells.items() if isinstance(cell, CellError)}
    assert errors == {(1, 2), (1, 3), (2, 1), (2, 2), (2, 3), (2, 4)}


def test_newer_errors_do_not_spoil_the_sheet(path):
    rows = ROWS + '<row r="7"><c r="B7" t="e"><v>#SPILL!</v></c></row>'
    assert filled(read(xlsx_with_rows(path, rows))[0]) == CELLS | {(7, 2): "#SPILL!"}


def test_formulas_written_by_openpyxl_have_no_results(path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["B1"] = "=1+1", ArrayFormula("B1:B2", "=A1:A2")
    book.save(path)
    assert filled(read(path)[0]) == dict.fromkeys([(1, 1), (1, 2), (2, 2)], UNCALCULATED)


def test_a_column_of_xlsxwriters_placeholders_is_not_a_column_of_zeros(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["=1+1", "=2+2", 0])
        sheet.write_formula("B1", "=1+1", None, 2)
        sheet.write_formula("B2", "=1-1", None, 0)
    assert filled(read(path)[0]) == {
        (1, 1): UNCALCULATED,
        (2, 1): UNCALCULATED,
        (3, 1): 0,
        (1, 2): 2,
        (2, 2): 0,
    }


def test_dates_follow_the_workbooks_calendar(path):
    with xlsxwriter.Workbook(path, {"date_1904": True, "default_date_format": "mmm yy"}) as book:
        book.add_worksheet().write("A1", date(2024, 3, 1))
    assert read(path)[0].rows == [[date(2024, 3, 1)]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("address", "place"), [("XFD1048576", (1_048_576, 16_384)), ("Z900000", (900_000, 26))]
)
@pytest.mark.parametrize("first", [False, True])
def test_a_stray_cell_costs_little(path, address, place, first):
    stray = f'<row r="{place[0]}"><c r="{address}"><v>1</v></c></row>'
    xlsx_with_rows(path, stray + ROWS if first else ROWS + stray)
    tracemalloc.start()
    (grid,) = read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6
    assert filled(grid) == CELLS | {place: 1}


def test_declared_sizes_and_formats_alone_cost_nothing(path):
    formatted = '<row r="1048576"><c r="XFD1048576" s="1"/></row>'
    parts = parts_of(xlsx_with_rows(path, ROWS + formatted, before='<dimension ref="$A$1:$XFD$1048576"/>'))
    parts["xl/sharedStrings.xml"] = parts["xl/sharedStrings.xml"].replace(b'Count="1"', b'Count="4000000000"')
    (grid,) = read(zipped(path, parts))
    assert (len(grid.rows), filled(grid)) == (4, CELLS)


@pytest.mark.parametrize(
    "cell", ['<c r="A2000000"><v>1</v></c>', '<c r="ZZZ1"><v>1</v></c>', '<c r="A1" t="s"><v>9</v></c>']
)
def test_impossible_cells_are_refused(path, cell):
    with pytest.raises(InputError, match=r"damaged.*sheet 'Items'"):
        read(xlsx_with_rows(path, f"<row>{cell}</row>"))


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_too_many_cells_are_refused(path, monkeypatch, spelling):
    monkeypatch.setattr(limits, "MOST_CELLS", 10)
    with pytest.raises(InputError, match="limit of 10 cells"):
        read(xlsx_with_rows(path, SPELLINGS[spelling](ROWS)))


@pytest.mark.parametrize(
    ("failure", "seen"),
    [(type("PanicException", (BaseException,), {}), InputError), (KeyboardInterrupt,) * 2],
)
def test_a_panic_in_calamine_is_a_plain_message_and_ctrl_c_is_not(path, monkeypatch, failure, seen):
    monkeypatch.setattr(calamine.Decoder, "_open", Mock(side_effect=failure))
    with pytest.raises(seen):
        read(xlsx_with_rows(path, ROWS))


@pytest.mark.slow
def test_random_sheets_come_back_cell_for_cell(path, monkeypatch):
    """Blocks of rows are cut small, so that usual and unusual ones are mixed in one sheet."""
    monkeypatch.setattr(archive, "_CHUNK", 300)
    rng = random.Random(3)
    for _ in range(40):
        xml, expected, row = "", {}, 0
        for _ in range(rng.randrange(60)):
            step = rng.choices([1, 3, 9_000], [30, 5, 1])[0]
            row, column = row + step, 0
            xml += "<row>" if step == 1 and rng.random() < 0.3 else f'<row r="{row}">'
            for _ in range(rng.randrange(20)):
                step = rng.choices([1, 2, 700], [200, 20, 1])[0]
                column += step
                address = "" if step == 1 and rng.random() < 0.02 else f' r="{column_letters(column)}{row}"'
                rest, value = rng.choice([*KINDS, (f"><v>{row}.5</v></c>", row + 0.5)])
                xml += f"<c{address}{rest}"
                expected |= {(row, column): value} if value else {}
            xml += "</row>"
        assert filled(read(xlsx_with_rows(path, xml))[0]) == expected


@pytest.mark.parametrize("missing", [1, 256])
def test_a_formula_with_no_result_does_not_move_the_cells_after_it(path, missing):
    """Cells without addresses are packed 256 to a row, and calamine leaves out an edge that is blank."""
    contents = ["<f>A1</f>" if row == missing else f"<v>{row}</v>" for row in range(1, 301)]
    rows = "".join(f"<row><c>{content}</c></row>" for content in contents)
    expected = {(row, 1): row for row in range(1, 301)} | {(missing, 1): UNCALCULATED}
    assert filled(read(xlsx_with_rows(path, rows))[0]) == expected


def test_rows_that_are_stored_out_of_order_are_put_in_their_places(path, monkeypatch):
    monkeypatch.setattr(archive, "_CHUNK", 7)
    places = [(5, 3), (2, 2), (9, 2), (5, 1)]
    rows = "".join(
        f'<row r="{row}"><c r="{column_letters(column)}{row}"><v>{row}</v></c></row>'
        for row, column in places
    )
    assert filled(read(xlsx_with_rows(path, rows))[0]) == {place: place[0] for place in places}


def test_a_repeated_text_is_held_once(path):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet().write_column("B2", ["Acme", 1, "Acme", True])
    cells = [row[1] for row in read(path)[0].rows[1:]]
    assert cells == ["Acme", 1, "Acme", True]
    assert cells[0] is cells[2]
    assert cells[3] is True
