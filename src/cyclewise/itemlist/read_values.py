"""Read the chosen columns into an `ItemTable`: read the rows, look fields up and check the items."""

from collections.abc import Mapping, Sequence

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Reading, Table
from cyclewise.itemlist.doubt.column_warnings import column_doubts, holding_doubts, id_doubts
from cyclewise.itemlist.draft import Draft, Skipped
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.how_read import how_read
from cyclewise.itemlist.item_rows import read_item_rows
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.remarks import Remarks
from cyclewise.itemlist.rows.outline import filled_down
from cyclewise.itemlist.stock.item_stock import idle_items, planned_stock
from cyclewise.itemlist.stock.unused_stock import unused_columns
from cyclewise.itemlist.useful_fields import with_useful_fields
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.item_checks import CheckedItems
from cyclewise.itemlist.values.packs import convert_packs, warn_of_breaks_in_packs
from cyclewise.itemlist.values.separate_plans import label_faults, one_spelling, spread
from cyclewise.itemlist.wanted import Wanted
from cyclewise.planning.unusable_terms import unasked_terms
from cyclewise.schema.fields import BETWEEN_LABELS, FIELDS, Kind
from cyclewise.schema.options import Options
from cyclewise.sheets.cells import Grid

NO_DEMAND = "No demand, so it is not ordered."


def read_values(reading: Reading) -> ItemTable:
    tables = with_useful_fields([filled_down(reading.main), *reading.lookups])
    main, *lookups = (
        Wanted.of(reading, chosen)._replace(table=table)
        for chosen, table in zip(reading.tables, tables, strict=True)
    )
    reader = ColumnReader(main.table)
    draft = _draft(main, lookups, reader, reading.options)
    table = _checked(reading, tables, draft, reader)
    if not len(table.rows):
        raise _nothing_to_plan(main.table.header.grid, table)
    return table


def _draft(main: Wanted, lookups: Sequence[Wanted], reader: ColumnReader, options: Options) -> Draft:
    """Read the main table's rows or lines, and add the fields of the lookup tables."""
    # Excel waits for every import, and a plain list needs neither of these two.
    if main.table.has_lines:
        from cyclewise.itemlist.history.adding_up import add_up_lines

        needs_periods = options.forecasts or options.service_level is not None
        draft = add_up_lines(main, reader, with_periods=needs_periods)
    else:
        draft = read_item_rows(main, reader)
    for lookup in lookups:
        from cyclewise.itemlist.lookups import look_up

        draft = look_up(draft, lookup, options)
    convert_packs(draft.figures, main.table.remarks)
    for wanted in (main, *lookups):
        warn_of_breaks_in_packs(wanted.table)
    if options.service_level and "demand_sd" not in draft.figures:
        fault = f"{option_name('service_level')} needs a Demand SD column, or three periods of demand."
        raise InputError(fault, option="service_level", field="demand_sd")
    return draft


def _checked(reading: Reading, tables: Sequence[Table], draft: Draft, reader: ColumnReader) -> ItemTable:
    """Set aside the items that cannot be planned, and gather all that the user is told."""
    main = tables[0]
    grid = main.header.grid
    options = reading.options
    found = Remarks()
    figures = {name: each.take(np.arange(len(draft))) for name, each in draft.figures.items()}
    checked = CheckedItems(
        figures,
        options,
        found,
        lambda some: grid.rows_named(draft.rows[some]),
        unasked=unasked_terms({name: each.header for name, each in figures.items()}, options),
    )
    by_headers = [reading.labelled[text][1].header for text in options.by]
    by_columns = [draft.by[place] for place in range(len(by_headers))]
    by = [BETWEEN_LABELS.join(names) if any(names) else "" for names in zip(*by_columns, strict=True)]
    for cost in [name for name in checked.numbers if FIELDS[name].per_plan]:
        checked.numbers[cost] = spread(checked.numbers[cost], by or None)

    skipped = _skipped(draft, checked, by_headers)
    kept = np.delete(np.arange(len(draft)), list(skipped))
    planned = Draft(draft.rows, {**draft.labels, "id": draft.ids}, {}, draft.period, by={0: by} if by else {})
    if skipped:
        planned = planned.take(kept)
    id_doubts(grid, planned, found)
    plans = one_spelling(planned.by[0], found) if by else None
    numbers = {field: values[kept] for field, values in checked.numbers.items()}

    used = [
        {name: each for name, each in table.sources.items() if name not in checked.unused} for table in tables
    ]
    sources = {field: source for own in reversed(used) for field, source in own.items()}
    found.warnings += holding_doubts(sources, checked.numbers)
    remarks = _gathered(reading.remarks, tables, used, draft)
    remarks.extend(found)
    assumed = [each for each in dict.fromkeys(remarks.assumed) if each[0] not in checked.unused]
    as_text = [source for name, source in used[0].items() if FIELDS[name].kind is Kind.LABEL]
    as_text += [source for text in options.by for source in main.named(text)]
    return ItemTable(
        rows=planned.rows,
        ids=planned.ids,
        numbers=numbers,
        descriptions=planned.labels.get("description"),
        suppliers=planned.labels.get("supplier"),
        by=plans,
        by_header=BETWEEN_LABELS.join(by_headers) or None,
        periods=draft.periods.take(kept) if draft.periods and skipped else draft.periods,
        stock=planned_stock(draft, numbers, kept),
        idle=idle_items(draft, checked.numbers, by),
        unused_stock=list(dict.fromkeys([*reading.unused_stock, *remarks.unused_stock])),
        skipped=sorted([*skipped.values(), *draft.bad_lines], key=lambda each: each.row),
        sheet=grid.sheet,
        header_row=main.header.row if main.header.row >= grid.top else None,
        placed=grid.placed,
        parts=grid.parts,
        columns={field: sources[field].header for field in FIELDS if field in sources},
        label_columns={source.columns[0] for source in as_text},
        decimal_marks=reader.marks,
        demand_per=draft.period,
        notes=list(dict.fromkeys(remarks.notes)),
        warnings=list(dict.fromkeys([*(text for _, text in assumed), *remarks.warnings])),
        assumed=assumed,
        draft=draft,
        text_grid=reading.main.header.grid if grid.separator else None,
        lookups=[table.header.grid.sheet for table in reading.lookups],
        by_headers=by_headers,
    )


def _skipped(draft: Draft, checked: CheckedItems, by_headers: Sequence[str]) -> dict[int, Skipped]:
    """Return each item that is not planned, by position. Of two reasons for one, the later is given."""
    reasons = {at: str(fault) for at, fault in checked.faults.items()}
    for place, header in enumerate(by_headers):
        reasons |= label_faults(header, draft.by[place])
    reasons |= dict.fromkeys(np.flatnonzero(checked.numbers["demand"] == 0).tolist(), NO_DEMAND)
    reasons |= draft.faults
    field_of = {each.header: name for name, each in draft.figures.items()}
    at_fault = {at: field_of.get(fault.header) for at, fault in checked.faults.items()}
    ids = draft.ids
    return {
        at: Skipped(int(draft.rows[at]), ids[at], why, why != NO_DEMAND, at_fault.get(at))
        for at, why in reasons.items()
    }


def _gathered(
    remarks: Remarks, tables: Sequence[Table], used: Sequence[Mapping[str, Source]], draft: Draft
) -> Remarks:
    """Add what is said about each table to the remarks about the workbook. How it was read comes first."""
    described = []
    for table, sources in zip(tables, used, strict=True):
        is_main = table is tables[0]
        grid = table.header.grid
        place = "" if is_main else f"{on_sheet(grid)}: "
        described += [place + note for note in grid.notes]
        described += how_read(table, sources, draft if is_main else None)
        remarks.warnings += grid.warnings
        remarks.extend(table.remarks)
        remarks.warnings += column_doubts(table, sources)
        remarks.unused_stock += unused_columns(table, is_main=is_main)
    remarks.notes[:0] = described
    return remarks


def _nothing_to_plan(grid: Grid, table: ItemTable) -> InputError:
    if bad := next((row for row in table.skipped if row.bad), None):
        fault = (
            f"{on_sheet(grid)} has no item that can be planned. In {table.place(bad.row, bad.id)}: "
            f"{bad.reason}"
        )
        return InputError(fault, row=bad.row)
    return InputError(
        f"{on_sheet(grid)} has no item with any demand in '{table.columns['demand']}', so there is nothing to"
        " order. Check that column."
    )
