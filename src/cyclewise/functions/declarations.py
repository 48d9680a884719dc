"""The worksheet functions, declared once. VBA wrappers, help and headless evaluation come from here."""

import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from operator import length_hint
from typing import Literal

from cyclewise.errors import InputError, options_in_cells
from cyclewise.functions import formula_results as results
from cyclewise.functions.formula_inputs import Argument, as_grid, formula_options, places_of, solved
from cyclewise.functions.formula_results import Spill
from cyclewise.functions.partition_formula import COST_NAMES, partition_rows
from cyclewise.itemlist import read_items
from cyclewise.pipeline import Result
from cyclewise.report.clean_items import clean_rows
from cyclewise.sheets.cells import VALUE_ERROR, Cell, Grid, is_blank

# Longer text in an array makes Excel show #VALUE! for all of it.
_LONGEST_TEXT = 255
Log = Callable[[str, Exception], None]  # is told the function and any fault of our own


@dataclass(frozen=True)
class Parameter:
    name: str
    help: str
    optional: bool = True


@dataclass(frozen=True)
class WorksheetFunction:
    name: str
    help: str
    arguments: tuple[Parameter, ...]
    evaluate: Callable[..., Spill | float]
    spills: bool = True

    def __call__(self, *arguments: Argument, log: Log | None = None) -> Spill | Cell:
        """Evaluate the function without raising. A failure gives #VALUE!, with the reason if it spills."""
        outcome = self._attempt(arguments, log)
        if isinstance(outcome, str):
            # As few cells as it needs, evenly filled, so that the last does not hold a lone word.
            parts = textwrap.wrap(outcome, _LONGEST_TEXT)
            widths = range(len(outcome) // len(parts), _LONGEST_TEXT) if len(parts) > 1 else ()
            narrower = (textwrap.wrap(outcome, width) for width in widths)
            parts = next((each for each in narrower if len(each) == len(parts)), parts)
            return [[VALUE_ERROR, *parts]] if self.spills else VALUE_ERROR
        return _fit_text(outcome) if isinstance(outcome, list) else outcome

    def explain(self, *arguments: Argument) -> str | None:
        """Return why the function fails on these arguments, or None if it does not."""
        outcome = self._attempt(arguments)
        return outcome if isinstance(outcome, str) else None

    def _attempt(self, arguments: tuple[Argument, ...], log: Log | None = None) -> Spill | float | str:
        if (omitted := len(self.arguments) - len(arguments)) < 0:
            names = ", ".join(argument.name for argument in self.arguments)
            return f"{self.name} takes at most {len(self.arguments)} arguments: {names}. Remove the others."
        try:
            given = {each.name: value for each, value in zip(self.arguments, arguments, strict=False)}
            with options_in_cells(places_of(given)):
                return self.evaluate(*arguments, *[None] * omitted)
        except InputError as fault:
            return str(fault)
        except Exception as fault:  # a traceback in a cell helps no planner
            if log:
                log(self.name, fault)
            return (
                f"cyclewise failed ({type(fault).__name__}: {fault}). Please report this, with the workbook."
            )


def _fit_text(rows: Spill) -> Spill:
    # Text is seldom too long, and this finds that out far sooner. A number's hint is 0.
    if max(map(length_hint, chain.from_iterable(rows)), default=0) <= _LONGEST_TEXT:
        return rows
    for row in rows:
        for position, cell in enumerate(row):
            if isinstance(cell, str) and len(cell) > _LONGEST_TEXT:
                row[position] = cell[: _LONGEST_TEXT - 1] + "…"
    return rows


_PLAN_ARGUMENTS = (
    Parameter(
        "items",
        "The item list with its header row, or three bare columns: demand, holding cost, order cost.",
        optional=False,
    ),
    Parameter("groups", 'The most order cycles to use, or "all". Default: 4, or no limit with cycles.'),
    Parameter(
        "cycles",
        'The cycles to choose from, in days: a row, a column, or text such as "1w, 2w, 1m". Default: any.',
    ),
    Parameter(
        "options", 'Two columns of names and values, or text such as "holding_rate=25%; order_cost=15".'
    ),
)


def _planning(
    name: str,
    show: Callable[[Result, Grid], Spill | float],
    help: str,
    bad_rows: Literal["stop", "skip", "list"] = "stop",
    *,
    spills: bool = True,
) -> WorksheetFunction:
    """Declare a worksheet function that plans the items and returns what `show` makes of the result.

    `bad_rows` is "stop" for a function that shows only totals, since nothing in it would reveal a bad row.
    """

    def evaluate(items: Argument, groups: Argument, cycles: Argument, options: Argument) -> Spill | float:
        grid = as_grid(items)
        parsed = formula_options(groups, cycles, options)
        result = solved(grid, parsed)
        if bad_rows != "list" and (parsed.bad_rows or bad_rows) == "stop":
            result.table.refuse_bad_rows()
        return show(result, grid)

    return WorksheetFunction(name, help, _PLAN_ARGUMENTS, evaluate, spills)


def _items(rows: Argument, lookup: Argument, options: Argument) -> Spill:
    grids = [as_grid(rows)]
    table = as_grid(lookup)
    if not all(is_blank(cell) for row in table.rows for cell in row):
        name = table.sheet if table.sheet and table.sheet != grids[0].sheet else "lookup"
        grids.append(replace(table, sheet=name, lookup="given"))
    parsed = replace(formula_options(None, None, options), items_only=True)
    return clean_rows(read_items(grids, parsed), parsed)


def _partition(*arguments: Argument) -> Spill:
    a, *others = (None if argument is None else as_grid(argument).rows for argument in arguments)
    return partition_rows(a or [[None]], *others)


FUNCTIONS: Mapping[str, WorksheetFunction] = {
    function.name: function
    for function in (
        _planning(
            "CYCLE_PLAN",
            results.plan_rows,
            "The cheapest grouping, row for row beside the items: group, cycle, order quantity and annual"
            " cost.",
            "skip",
        ),
        _planning(
            "CYCLE_GROUP",
            results.group_rows,
            "Each item's group in the cheapest grouping, row for row. Group 1 has the shortest cycle.",
            "skip",
        ),
        _planning(
            "CYCLE_COST",
            results.total_cost,
            "The annual cost of the cheapest grouping: holding, ordering and any discounts forgone. If it "
            "fails, CYCLE_CHECK says why.",
            spills=False,
        ),
        _planning(
            "CYCLE_SUMMARY",
            results.summary_rows,
            "A row for each group of the cheapest grouping, and the total.",
        ),
        _planning(
            "CYCLE_CURVE",
            results.curve_rows,
            "The least cost with 1, 2, ... groups, and how far each is above every item on its own best"
            " cycle.",
        ),
        _planning(
            "CYCLE_COMPARE",
            results.comparison_rows,
            "The cheapest grouping beside today's cycles, ABC classes, one cycle for all, and each item"
            " alone.",
        ),
        _planning(
            "CYCLE_CALENDAR",
            results.calendar_rows,
            "A year of order dates, with the groups due, their lines and value, and the days to cover.",
        ),
        _planning(
            "CYCLE_CHECK",
            results.check_rows,
            "How the inputs were read, and each problem with its row. OK if there is none.",
            "list",
        ),
        WorksheetFunction(
            "CYCLE_PARTITION",
            "Splits any items into sets at the least cost, and gives each row's set number.",
            (
                Parameter("a", "Each item's first number: a column or a row.", optional=False),
                Parameter("b", "Each item's second number. Blank means 1 for all."),
                Parameter("groups", "The most sets to use. May be blank where sizes are given."),
                Parameter("cost", f"What a set costs: {', '.join(COST_NAMES)}."[:_LONGEST_TEXT]),
                Parameter("sizes", "The number of items in each set, where it is prescribed."),
            ),
            _partition,
        ),
        WorksheetFunction(
            "CYCLE_ITEMS",
            "A clean item list for the other functions: lines added up by id and made annual, with fields "
            "looked up.",
            (
                Parameter("rows", "A history or an item list, with its header row.", optional=False),
                Parameter("lookup", "A price list or other table with the same ids, with its header row."),
                Parameter(
                    "options", "Options as for the other functions, or the Columns sheet's columns A to E."
                ),
            ),
            _items,
        ),
        _planning(
            "CYCLE_ORDERS",
            results.order_rows,
            "What to order from whom on each group's first date, and what is urgent. Needs stock on hand.",
        ),
        _planning(
            "CYCLE_TRADEOFF",
            results.tradeoff_rows,
            "The least annual cost against the average value of stock, then this plan and today.",
        ),
        _planning(
            "CYCLE_REPLAY",
            results.replay_rows,
            "The service, stock and cost that the plan would have given on the last part of your history, "
            "beside other approaches. Needs service_level.",
        ),
    )
}
