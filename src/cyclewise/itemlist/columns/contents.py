"""Check candidate columns against their cells, since a header alone can mislead."""

import re
from collections.abc import Iterator, Sequence
from itertools import permutations, product

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.headers.candidates import NAMED, Source
from cyclewise.itemlist.headers.field_headers import EXACT, GOOD, read_header
from cyclewise.itemlist.locate.body import Body
from cyclewise.itemlist.remarks import Remarks
from cyclewise.schema.dates import date_readings
from cyclewise.schema.durations import named_span
from cyclewise.schema.fields import FIELDS, STOCK, Field, Need
from cyclewise.schema.words import key, words
from cyclewise.sheets.cell_text import is_error, label, quoted
from cyclewise.sheets.cells import Cell
from cyclewise.sheets.number_formats import MONEY, PERCENT
from cyclewise.solver.model import Bools, Floats

Offered = dict[str, list[Source]]

_PRICE_UNITS = ("preiseinheit", "pe", "priceunit", "pun", "priceper", "per", "unitedeprix")
CONVERSION = re.compile("conversion|umrechnung|conversao")
_ABOUT_PERIODS = {"period", "per", "demand", "sales", "time", "unit", "filler"}
_DEMAND = {"demand", "demande", "demanda", "bedarf", "nachfrage", "procura"}
_NO_FIGURES, _NO_UNITS = "no figures", "text or money, not units"
_SAMPLE = 200


def offered_columns(body: Body, remarks: Remarks) -> Offered:
    """Return each field's candidate columns, without those that are empty or hold something else."""
    offered = {}
    for field, sources in body.header.candidates.items():
        offered[field] = [source for source in sources if body.is_filled(source)]
        if not offered[field] and field in ("demand", "id") and not body.header.has_lines:
            offered[field] = sources[:1]
    for source in list(offered.get("shelf_life", [])):
        if "on_hand" in offered and source.rank < EXACT and _holds_dates(body, source):
            offered["shelf_life"].remove(source)
            offered.setdefault("expiry", []).append(source)
    for field, source, why in list(_misfits(body, offered)):
        if source.rank < (NAMED if field == "price_breaks" else EXACT) and source in offered[field]:
            offered[field].remove(source)
            remarks.add(
                f"{quoted(source.header)} was not read as {field}: it holds {why}. If that is wrong, name it"
                f" with {option_name('column')}.",
                doubt=field != "current_cycle" and why not in (_NO_FIGURES, _NO_UNITS),
            )
    for source in [each for each in offered.get("holding_cost", []) if _in_percent(body, each)]:
        if source.rank < NAMED and not offered.get("holding_rate"):
            offered["holding_cost"].remove(source)
            offered["holding_rate"] = [source]
    for field, find in (("cost_per", _price_unit), ("demand_per", _period_of_demand)):
        if field not in body.header.options.column and not offered.get(field):
            columns = [column for column in find(body, offered) if column not in body.header.picked]
            offered[field] = [Source((column,), body.header.headers[column], GOOD) for column in columns]
    counts = {source.columns for source in offered.get("cost_per", [])}
    offered["unit_cost"] = [source for source in offered.get("unit_cost", []) if source.columns not in counts]
    for field, sources in offered.items():
        offered[field] = [each for each in sources if _is_wanted(body, FIELDS[field], each, offered)]
    return {field: sources for field, sources in offered.items() if sources}


def _is_wanted(body: Body, field: Field, source: Source, offered: Offered) -> bool:
    """Tell whether a column serves anything. A due date does not, in a table with nothing on order."""
    if source.rank == NAMED:
        return True
    if field.asked_by and not getattr(body.header.options, field.asked_by):
        return False
    if field.beside:
        return any(offered.get(other) for other in field.beside) and _holds_dates(body, source)
    return field.name != "returns" or not _holds_no_figures(body, source)


def _holds_dates(body: Body, source: Source) -> bool:
    return _mostly([_is_date(cell) for cell in body.sample(source.columns[0])])


def _misfits(body: Body, offered: Offered) -> Iterator[tuple[str, Source, str]]:
    for field in [f.name for f in FIELDS.values() if f.need is Need.REQUIRED and not f.only_with]:
        wordy = [source for source in offered.get(field, []) if _holds_no_figures(body, source)]
        # With no other, its rows are named as bad.
        if len(wordy) < len(offered.get(field, [])) or (field == "demand" and body.header.has_lines):
            yield from ((field, source, _NO_FIGURES) for source in wordy)
    for source in offered.get("demand", []):
        if not _says_units(source.header) and body.shown_unit(source.columns[0]) == MONEY:
            yield "demand", source, "figures shown as money, not units"
        if _holds_codes(body, source):
            yield "demand", source, "long numbers that are all alike, as codes are"
    for field in STOCK:
        for source in offered.get(field, []):
            if _holds_no_figures(body, source) or body.shown_unit(source.columns[0]) == MONEY:
                yield field, source, _NO_UNITS
    for field in ("min_order_value", "free_delivery_from", "delivery_fee"):
        for source in [each for each in offered.get(field, []) if _holds_no_figures(body, each)]:
            yield field, source, "text, not amounts"
    for source in offered.get("price_breaks", []):
        alone = len(source.columns) == 1 and "demand" in offered  # a price list may have a row for each break
        if alone and not any(
            ":" in label(cell) or is_error(cell) for cell in set(body.cells(source.columns[0]))
        ):
            yield "price_breaks", source, "no quantities with their prices, such as 100:4.80"
    for source in offered.get("shelf_life", []):
        if _holds_dates(body, source):
            yield "shelf_life", source, "dates, not lengths of time"
    for source in offered.get("moq", []):
        if _units(body, source).isdisjoint(("", PERCENT)) and _units(body, source):
            yield "moq", source, "amounts of money or time, not units"
    for source in offered.get("current_cycle", []):
        bare = "" in _units(body, source)
        if "frequency" in read_header(source.header).meanings and source.span is None and bare:
            yield "current_cycle", source, "figures that may be days, or orders a year"
    for source in dict.fromkeys(_values_of_demand(body, offered)):
        yield "unit_cost", source, "demand times another column's price"
    for field, source in _yearly_totals(body, offered):
        yield field, source, "a year's total for the item"


def _says_units(header: str) -> bool:
    """Tell whether a header clearly means units, even if its cells are formatted as money by mistake.

    "Demand" does. "Usage" and "Sales" do not, since they are often values.
    """
    return bool(read_header(header).meanings & {"unit", "quantity"} or _DEMAND & set(words(header)))


def _holds_no_figures(body: Body, source: Source) -> bool:
    """Tell whether a column holds only text, as "Demand type" or "Last sold" would.

    A column with errors or uncalculated formulas does not count, since they may stand for figures.
    """
    cells = body.sample(source.columns[0])
    return (
        bool(cells)
        and not any(map(is_error, cells))
        and all(np.isnan(body.numbers(column).values).all() for column in source.columns)
    )


def _holds_codes(body: Body, source: Source) -> bool:
    """Tell whether a column's numbers are whole, long and close together, as customer numbers are."""
    values = body.numbers(source.columns[0]).values
    values = values[np.isfinite(values)]
    alike = len(values) > 2 and values.min() >= 1e5 and 0 < np.ptp(values) < values.min() / 100
    return bool(alike and not (values % 1).any())


def _values_of_demand(body: Body, offered: Offered) -> Iterator[Source]:
    """Yield each candidate for unit cost that is really demand times another price column."""
    prices = offered.get("unit_cost", [])
    if len(prices) < 2 or not offered.get("demand"):
        return
    used = _values(body, offered["demand"][0])
    for total, price in permutations(prices, 2):
        each = _values(body, price)
        if _agree(_values(body, total), used * each) and not _agree(used * each, each):
            yield total


def _yearly_totals(body: Body, offered: Offered) -> Iterator[tuple[str, Source]]:
    """Yield the holding and order cost columns that are yearly totals, not costs per unit or order.

    They show by being equal, as yearly holding and ordering costs are at the economic order quantity.
    """
    orderings = [
        c for c, text in body.header.headers.items() if {"order", "cost"} <= read_header(text).meanings
    ]
    for source, column, price in product(
        offered.get("holding_cost", []), orderings, offered.get("unit_cost", [])[:1]
    ):
        holding = _values(body, source)
        dearer = (holding > _values(body, price))[holding > 0]
        if _agree(holding, body.numbers(column).values) and _mostly(dearer):
            yield "holding_cost", source
            yield from (
                ("order_cost", each) for each in offered.get("order_cost", []) if column in each.columns
            )


def _agree(one: Floats, other: Floats) -> bool:
    """Tell whether two columns match to within 1% in most rows, and in too many values for chance."""
    both = (one > 0) & (other > 0)
    close = np.isclose(one[both], other[both], rtol=0.01)
    return bool(close.sum() > 0.8 * both.sum() and len(np.unique(one[both][close][:_SAMPLE])) > 2)


def _price_unit(body: Body, offered: Offered) -> Iterator[int]:
    """Yield each column that says how many units a price buys, as purchasing systems export."""
    for column, text in body.header.headers.items():
        prices = [source for source in offered.get("unit_cost", []) if source.columns != (column,)]
        if not prices or "unit" in read_header(prices[0].header).meanings:
            continue
        if key(text) in _PRICE_UNITS:
            values = body.numbers(column).values
            if _mostly(np.isin(values[np.isfinite(values)], (1, 10, 100, 1_000, 10_000))):
                yield column
        elif (
            CONVERSION.search(key(text))
            and "purchase" in read_header(prices[0].header).meanings
            and np.isfinite(body.numbers(column).values).any()
        ):
            yield column


def _period_of_demand(body: Body, offered: Offered) -> Iterator[int]:
    demand = next(iter(offered.get("demand", [])), None)
    if demand is None or demand.span or body.header.options.demand_per:
        return
    for column, text in body.header.headers.items():
        header = read_header(text)
        fits = (header.familiar and header.meanings <= _ABOUT_PERIODS) or key(text).endswith("basis")
        # Away from the demand, Unit or Per may belong to a lead time.
        near = column == demand.columns[-1] + 1 or header.meanings & {"demand", "sales", "period"}
        if fits and near and _mostly([named_span(cell) is not None for cell in body.sample(column)]):
            yield column


def _values(body: Body, source: Source) -> Floats:
    """Return the sum of the source's columns, clipped so that multiplying it cannot overflow."""
    return np.asarray(sum(body.numbers(column).values.clip(-1e100, 1e100) for column in source.columns))


def _units(body: Body, source: Source) -> set[str]:
    """Return the units written with the column's figures, including "" if any figure has none."""
    numbers = body.numbers(source.columns[0])
    units = set(numbers.units.values())
    if np.isfinite(numbers.values).sum() > len(numbers.units):
        units.add("")
    return units


def _in_percent(body: Body, source: Source) -> bool:
    return _units(body, source) == {PERCENT} or body.shown_unit(source.columns[0]) == PERCENT


def _is_date(cell: Cell) -> bool:
    """Tell whether the cell holds a date. A bare number does not count."""
    return any(date_readings(cell)) and not label(cell).isdecimal()


def _mostly(votes: Sequence[bool] | Bools) -> bool:
    return bool(2 * np.count_nonzero(votes) > len(votes))
