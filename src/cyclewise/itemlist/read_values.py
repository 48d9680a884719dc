"""Read the chosen columns into an `ItemTable`: read the rows, look fields up and check the items."""

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.itemlist.chosen import Reading, Table
from cyclewise.itemlist.columns.doubts import column_doubts, holding_doubts, id_doubts
from cyclewise.itemlist.draft import Draft, Skipped
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.history.adding_up import add_up_lines
from cyclewise.itemlist.how_read import how_read
from cyclewise.itemlist.item_rows import read_item_rows
from cyclewise.itemlist.item_table import ItemTable
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.lookups import look_up
from cyclewise.itemlist.remarks import Remarks
from cyclewise.itemlist.rows.conditions_met import RowFilter
from cyclewise.itemlist.rows.row_marks import warn_of_marks
from cyclewise.itemlist.values.column_reader import ColumnReader
from cyclewise.itemlist.values.item_checks import CheckedItems
from cyclewise.itemlist.values.packs import convert_packs
from cyclewise.itemlist.values.separate_plans import label_faults, one_spelling, spread
from cyclewise.schema.fields import BETWEEN_LABELS, FIELDS, Kind, Need
from cyclewise.sheets.cells import Grid
from cyclewise.sheets.coded_columns import Coded
from cyclewise.wording import rows_named

NO_DEMAND = "No demand, so it is not ordered."


def read_values(reading: Reading) -> ItemTable:
    reader = ColumnReader(reading.main)
    table = _checked(reading, _draft(reading, reader), reader)
    if not len(table.rows):
        raise _nothing_to_plan(reading.main.header.grid, table)
    return table


def _draft(reading: Reading, reader: ColumnReader) -> Draft:
    """Read the main table's rows or lines, and add the fields of the lookup tables."""
    main, options = reading.main, reading.options
    labelled: dict[Table, dict[str, Source]] = {
        table: {name: each for name, each in table.sources.items() if FIELDS[name].kind is Kind.LABEL}
        for table in reading.tables
    }
    filters: dict[Table, dict[RowFilter, Source]] = {table: {} for table in reading.tables}
    for number, text in enumerate(options.by):
        table, source = reading.labelled[text]
        labelled[table][f"by {number}"] = source
    for condition in options.where:
        table, source = reading.labelled[condition.header]
        filters[table][RowFilter(condition)] = source
    if main.has_lines:
        keys = [name for name in labelled[main] if name == "id" or name not in FIELDS]
        draft = add_up_lines(main, reader, labelled[main], filters[main], keys)
    else:
        draft = read_item_rows(main, reader, labelled[main], filters[main])
    for table in reading.lookups:
        wanted = {name: source for name, source in labelled[table].items() if name != "id"}
        wanted |= {str(row_filter.condition): source for row_filter, source in filters[table].items()}
        needed = [
            name
            for name in table.sources
            if FIELDS[name].need is Need.REQUIRED and FIELDS[name].is_used(options)
        ]
        if not wanted and table.sources.keys() <= {"id"}:
            cure = (
                f"To use a column of it, give {option_name('column')} as "
                f"FIELD={table.header.grid.sheet}!HEADER."
            )
            table.remarks.warnings.append(
                f"{on_sheet(table.header.grid)} has no field that the items lack. {cure}"
            )
            continue
        look_up(draft, table, wanted, options.by, needed=bool(needed or wanted.keys() - FIELDS))
        for row_filter in filters[table]:
            # An item that the table lacks stays, to be named as a bad row.
            sound = ~np.isin(np.arange(len(draft.rows)), list(draft.faults))
            kept = row_filter.apply(Coded.of(draft.labels.pop(str(row_filter.condition))), sound)
            row_filter.report("item", table.remarks)
            draft = draft.take(np.flatnonzero(kept | ~sound))
    convert_packs(draft.figures, main.remarks)
    if options.service_level and "demand_sd" not in draft.figures:
        fault = f"{option_name('service_level')} needs a demand_sd column, or three periods of demand."
        raise InputError(fault, option="service_level", field="demand_sd")
    return draft


def _checked(reading: Reading, draft: Draft, reader: ColumnReader) -> ItemTable:
    """Set aside the items that cannot be planned, and gather all that the user is told."""
    main, options, remarks = reading.main, reading.options, reading.remarks
    grid, count, found = main.header.grid, len(draft.rows), Remarks()
    figures = {name: each.take(np.arange(count)) for name, each in draft.figures.items()}
    checked = CheckedItems(figures, options, found, lambda some: rows_named(draft.rows[some]))
    used = {t: {f: s for f, s in t.sources.items() if f not in checked.unused} for t in reading.tables}
    sources = {field: source for table in reversed(reading.tables) for field, source in used[table].items()}
    ids = draft.labels.get("id") or [""] * count
    by_headers = [reading.labelled[text][1].header for text in options.by]
    by_columns = [draft.labels[f"by {number}"] for number in range(len(by_headers))]
    by = [BETWEEN_LABELS.join(names) if any(names) else "" for names in zip(*by_columns, strict=True)]
    for cost in [name for name in checked.numbers if FIELDS[name].per_plan]:
        checked.numbers[cost] = spread(checked.numbers[cost], by or None)
    # Of two reasons for one row, the later is given.
    reasons = {at: str(fault) for at, fault in checked.faults.items()}
    for header, column in zip(by_headers, by_columns, strict=True):
        reasons |= label_faults(header, column)
    reasons |= (
        dict.fromkeys(np.flatnonzero(checked.numbers["demand"] == 0).tolist(), NO_DEMAND) | draft.faults
    )
    field_of = {each.header: name for name, each in draft.figures.items()}
    at_fault = {at: field_of.get(fault.header) for at, fault in checked.faults.items()}
    skipped = [
        Skipped(int(draft.rows[at]), ids[at], why, why != NO_DEMAND, at_fault.get(at))
        for at, why in reasons.items()
    ]
    kept = np.delete(np.arange(count), list(reasons))
    planned = Draft(draft.rows, {**draft.labels, "id": ids} | ({"by": by} if by else {}), {}, draft.period)
    planned = planned.take(kept) if reasons else planned
    labels = planned.labels
    id_doubts(planned, list(zip(labels["id"], labels.get("by", labels["id"]), strict=True)), found)
    plans = one_spelling(labels["by"], found) if by else None
    found.warnings += holding_doubts(sources, checked.numbers)
    notes = []
    for table in reading.tables:
        notes += [*table.header.grid.notes, *how_read(table, used[table], draft if table is main else None)]
        remarks.warnings += table.header.grid.warnings
        warn_of_marks(table)
        remarks.extend(table.remarks)
        remarks.warnings += column_doubts(table, used[table])
    remarks.extend(found)
    remarks.assumed = [each for each in remarks.assumed if each[0] not in checked.unused]
    return ItemTable(
        rows=planned.rows,
        ids=labels["id"],
        numbers={field: values[kept] for field, values in checked.numbers.items()},
        descriptions=labels.get("description"),
        suppliers=labels.get("supplier"),
        by=plans,
        by_header=BETWEEN_LABELS.join(by_headers) or None,
        skipped=sorted([*skipped, *draft.bad_lines], key=lambda each: each.row),
        sheet=grid.sheet,
        header_row=main.header.row if main.header.row >= grid.top else None,
        placed=grid.placed,
        columns={field: sources[field].header for field in FIELDS if field in sources},
        label_columns={s.columns[0] for name, s in used[main].items() if FIELDS[name].kind is Kind.LABEL}
        | {s.columns[0] for text in options.by for s in main.named(text)},
        decimal_marks=reader.marks,
        demand_per=draft.period,
        notes=[*notes, *dict.fromkeys(remarks.notes)],
        warnings=list(dict.fromkeys([*(text for _, text in remarks.assumed), *remarks.warnings])),
        assumed=list(dict.fromkeys(remarks.assumed)),
        draft=draft,
        text_grid=grid if grid.separator else None,
        lookups=[table.header.grid.sheet for table in reading.lookups],
        by_headers=by_headers,
    )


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
