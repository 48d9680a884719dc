"""Decide whether the positive or the negative quantities of a history are its demand."""

from cyclewise.errors import InputError, Question, option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.history.tally import Tally
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.wanted import Wanted
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import column_letters
from cyclewise.wording import counted


def sign_of_demand(wanted: Wanted, tally: Tally) -> int:
    """Return -1 if demand is written as negative, as issues from stock are. Ask if both signs are common."""
    table = wanted.table
    demand = table.sources["demand"]
    turned = tally.negative.units.sum() > tally.positive.units.sum()
    used, other = (tally.negative, tally.positive) if turned else (tally.positive, tally.negative)
    other_lines = int(other.lines.sum())
    many_units = other.units.sum() > used.units.sum() / 3
    many_lines = other_lines > max(2, used.lines.sum() / 2)
    common = other_lines > 1 and (many_units or many_lines)
    # Where no rows were picked, a few positive lines among issues are more likely receipts than returns.
    receipts = turned and other_lines > 0 and not wanted.conditions
    settled = any(source.columns == demand.columns for _, source in wanted.conditions)
    if (common or receipts) and not settled:
        raise InputError.asking([_which_lines(table, tally)])
    if turned:
        table.remarks.notes.append(
            f"{quoted(demand.header)} is negative for what is used, so -5 was read as 5 units used."
        )
    if returns := other_lines + int(tally.returned.lines.sum()):
        table.remarks.notes.append(f"Returns were netted: {counted(returns, 'line')}.")
    return -1 if turned else 1


def _which_lines(table: Table, tally: Tally) -> Question:
    """Ask whether the lines of one sign are demand, or all are to be netted."""
    demand = table.sources["demand"]
    name = demand.header if demand.header.isprintable() else column_letters(demand.columns[0])
    choices = (f"{name}<0", f"{name}<>0", f"{name}>0")
    # Over time, about as much leaves a store as comes in. Customers return far less than they buy.
    if tally.negative.units.sum() < tally.positive.units.sum() / 2 and (
        tally.negative.lines.sum() < tally.positive.lines.sum()
    ):
        choices = (f"{name}<>0", f"{name}<0", f"{name}>0")
    text = (
        f"{on_sheet(table.header.grid)}: {quoted(demand.header)} is negative in "
        f"{counted(int(tally.negative.lines.sum()), 'line')} and positive in "
        f"{int(tally.positive.lines.sum()):,}, as in a list of all stock movements. Say which lines are "
        f"demand with {option_name('where')}, as in {name}<0 or Type=Issue. To net them all, give {name}<>0."
    )
    return Question("demand", text, "where", choices)
