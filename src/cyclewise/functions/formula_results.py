"""Build the cells that each planning function returns."""

from cyclewise.pipeline import Result
from cyclewise.report import item_tables, order_tables, plan_tables, sentences
from cyclewise.report.baselines import biggest_savers
from cyclewise.report.check import findings
from cyclewise.report.replay_tables import replay_table
from cyclewise.report.table import Series, Table
from cyclewise.report.tradeoff_sheet import tradeoff_table
from cyclewise.sheets.cells import Cell, Grid, is_blank
from cyclewise.wording import counted

Spill = list[list[Cell]]
_NOTE = 4  # its position in CYCLE_PLAN


def plan_rows(result: Result, items: Grid) -> Spill:
    unmet = result.plan.cautions.out_of_reach
    by = result.table.by
    note = Series("Note", [unmet.get(by[at] if by else None, "") for at in range(len(result.table.rows))])
    table = Table(
        [
            *item_tables.decisions(result),
            note,
            *item_tables.refinements(result),
            *item_tables.additions(result),
        ]
    )
    rows = _row_for_row(result, items, table)
    for skipped in result.table.skipped:
        rows[skipped.row - items.top][_NOTE] = f"Skipped: {skipped.reason}" if skipped.bad else skipped.reason
    for left_out in result.table.draft.left_out.tolist():
        rows[left_out - items.top][_NOTE] = "Left out by where"
    # Titles, totals and other tables within the range.
    start = 0 if result.table.header_row is None else result.table.header_row - items.top
    for row, cells in zip(rows[start:], items.rows[start:], strict=True):
        if row[0] == "" and row[_NOTE] == "" and not all(map(is_blank, cells)):
            row[_NOTE] = "See the item's first line" if result.table.history else "Not an item"
    return rows


def group_rows(result: Result, items: Grid) -> Spill:
    rows = _row_for_row(result, items, Table(item_tables.decisions(result)[:1]))
    for skipped in result.table.skipped:
        if skipped.bad:
            rows[skipped.row - items.top][0] = f"Skipped: {skipped.reason}"
    return rows


def _row_for_row(result: Result, items: Grid, table: Table) -> Spill:
    header, *planned = table.rows()
    known = dict(zip(result.table.rows.tolist(), planned, strict=True))
    known[result.table.header_row] = header
    return [known.get(row) or [""] * len(header) for row in range(items.top, items.top + len(items.rows))]


def total_cost(result: Result, _items: Grid) -> float:
    return result.plan.total_cost


def summary_rows(result: Result, _items: Grid) -> Spill:
    groups = plan_tables.groups_table(result)
    verdict = "Proven optimal" if result.plan.optimal else sentences.proof(result)
    if result.doubts:  # no other formula would show them
        verdict = f"{verdict.rstrip('.')}. See CYCLE_CHECK for {counted(len(result.doubts), 'warning')}."
    unmet = result.plan.cautions.out_of_reach
    notes = [unmet.get(group.by, "") if group.group == 1 else "" for group in result.plan.groups]
    return Table([*groups.series, Series("Note", notes, total=verdict)]).rows()


def curve_rows(result: Result, _items: Grid) -> Spill:
    return plan_tables.curve_table(result).rows()


def comparison_rows(result: Result, _items: Grid) -> Spill:
    rows = plan_tables.comparison_table(result).rows()
    if savers := biggest_savers(result, 10):
        header, *body = savers.rows()
        header[0] = "Items that save most"
        rows += [[*row, *[""] * (len(rows[0]) - len(row))] for row in ([], header, *body)]
    return rows


def calendar_rows(result: Result, _items: Grid) -> Spill:
    return plan_tables.calendar_table(result, result.plan.calendar()).rows()


def order_rows(result: Result, _items: Grid) -> Spill:
    return order_tables.orders_table(result.table, result.plan.first_orders).rows()


def tradeoff_rows(result: Result, _items: Grid) -> Spill:
    return tradeoff_table(result).rows()


def replay_rows(result: Result, _items: Grid) -> Spill:
    return replay_table(result).rows()


def check_rows(result: Result, _items: Grid) -> Spill:
    return [list(finding) for finding in findings(result)]
