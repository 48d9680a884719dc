"""A sheet's rows as XML, a few thousand at a time."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from cyclewise.files.writer.cell_xml import CellWriter, Run
from cyclewise.sheets.cells import column_letters
from cyclewise.sheets.layout import Block, Sheet

_ROWS_AT_A_TIME = 4096
# A cell that follows its neighbour needs no address, and a long table is written a third quicker without.
# Shorter ones keep them, since some previewers cannot place a cell that has none.
_LONG_TABLE = 20_000

_Piece = str | list[str]  # the same in every row, or one for each


def rows_xml(sheet: Sheet, writer: CellWriter, dynamic_index: int) -> Iterator[str]:
    for band, blocks in _bands(sheet):
        look = _look(sheet, band.start)
        formulas = {
            each.column: writer.formula(each, f"{column_letters(each.column)}{each.row}", dynamic_index)
            for each in sheet.formulas
            if each.row == band.start
        }
        if not blocks and not formulas and not look:
            continue
        for top in band[::_ROWS_AT_A_TIME]:
            rows = range(top, min(top + _ROWS_AT_A_TIME, band.stop))
            runs = _runs(blocks, rows, writer) | formulas
            yield _join(_pieces(rows, runs, look, addresses=len(band) < _LONG_TABLE), len(rows))


def _look(sheet: Sheet, row: int) -> str:
    """Return the attributes for a row's height and folding."""
    height = sheet.heights.get(row)
    look = "" if height is None else f' ht="{min(height, 409):g}" customHeight="1"'
    if row in sheet.folded:
        return f'{look} hidden="1" outlineLevel="1"'
    return f'{look} collapsed="1"' if row - 1 in sheet.folded else look


def _bands(sheet: Sheet) -> Iterator[tuple[range, list[Block]]]:
    """Yield each run of rows that are laid out alike, with the blocks that cross it."""
    single_rows = [*sheet.heights, *(formula.row for formula in sheet.formulas)]
    single_rows += [sheet.folded.start, sheet.folded.stop] if sheet.folded else []
    starting: dict[int, list[Block]] = {}
    edges = {edge for row in single_rows for edge in (row, row + 1)}
    for block in sheet.blocks:
        starting.setdefault(block.top, []).append(block)
        edges |= {block.top, block.area.bottom + 1}
    blocks: list[Block] = []
    for top, end in pairwise(sorted(edges)):
        blocks = [block for block in blocks + starting.get(top, []) if block.area.bottom >= top]
        yield range(top, end), blocks


def _runs(blocks: Sequence[Block], rows: range, writer: CellWriter) -> dict[int, Run]:
    runs = {}
    for block in blocks:
        for place, (values, style) in enumerate(zip(block.columns, block.styles, strict=True)):
            column = block.left + place * block.span
            cells = values[rows.start - block.top : rows.stop - block.top]
            if block.formula:
                runs[column] = writer.calculated(block.formula, cells, style)
            else:
                runs[column] = writer.run(cells, style)
            # The hidden cells of a merge carry its fill and lines.
            runs |= dict.fromkeys(range(column + 1, column + block.span), writer.blank(style))
    return runs


def _pieces(rows: range, runs: dict[int, Run], look: str, *, addresses: bool) -> list[_Piece]:
    numbers = list(map(str, rows))
    pieces: list[_Piece] = ['<row r="', numbers, f'"{look}>']
    for column, run in sorted(runs.items()):
        placed = addresses or column - 1 not in runs
        pieces += [f'<c r="{column_letters(column)}', numbers, '"'] if placed else ["<c"]
        pieces += [run.before, run.texts or "", run.after]
    return [*pieces, "</row>"]


def _join(pieces: list[_Piece], count: int) -> str:
    """Interleave the pieces by assigning to slices, which runs in C."""
    row = [""]
    columns = []
    for piece in pieces:
        if isinstance(piece, str):
            row[-1] += piece
        else:
            columns.append((len(row), piece))
            row += ["", ""]
    texts = row * count
    for place, column in columns:
        texts[place :: len(row)] = column
    return "".join(texts)
