"""Warn about columns that may have been misread, or wrongly left out."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.draft import Draft
from cyclewise.itemlist.headers.candidates import NAMED, Source
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.headers.runs import skips_days
from cyclewise.itemlist.headers.scales import PENCE, THOUSANDS, split_scales
from cyclewise.itemlist.locate.body import Body
from cyclewise.itemlist.locate.captions import captions
from cyclewise.itemlist.locate.finding import on_sheet
from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.locate.our_results import OUR_WARNINGS
from cyclewise.itemlist.remarks import Remarks
from cyclewise.schema.column_picks import NOT_READ
from cyclewise.schema.durations import Span
from cyclewise.schema.fields import FIELDS, spoken
from cyclewise.schema.vocabulary import MEANING, MONTH, PACKS, PERIODS
from cyclewise.schema.words import key, words
from cyclewise.sheets.cell_text import quoted
from cyclewise.sheets.cells import Grid, column_letters
from cyclewise.sheets.number_formats import MONEY, PERCENT
from cyclewise.solver.model import Floats
from cyclewise.wording import listed
from cyclewise.year import counts_working_days

_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_WORKING_DAY = re.compile("working|business|arbeitstag|werktag|ouvr|laborable|habil|diautil")
_CURRENCY = ("currency", "curr", "ccy", "crcy", "currencycode", "devise", "wahrung", "moneda", "moeda")
_CUT_SHORT = re.compile(r"^\d[.,]\d+E\+\d\d$", re.MULTILINE)
_VALUE_WORDS = {"money", "value"}
_LIMIT_WORDS = {"min", "max", "filler", "per", "quantity", "unit", "order", "purchase", "cycle", *PERIODS}
# In brackets, these are the symbols of textbook formulas, as in Demand (D), or the initials of periods.
_SYMBOLS = frozenset("abdhijmqsy")
# A field, the unit that its number format should not show, and the words for that unit and for the field's.
_CONTRARY_FORMATS = (
    ("demand", MONEY, "money", "units"),
    ("holding_cost", PERCENT, "a percentage", "money per unit"),
)


def id_doubts(grid: Grid, draft: Draft, remarks: Remarks) -> None:
    """Warn of ids that repeat within a plan, that are missing, or that a spreadsheet has cut short."""
    ids = draft.ids
    may_repeat = len(set(ids)) < len(ids)
    counts = Counter(zip(ids, *draft.by.values(), strict=True) if may_repeat else ())
    if repeated := [names[0] for names, count in counts.items() if names[0] and count > 1]:
        text = (
            f"Rows with the same id are planned separately: {listed(repeated, name=quoted)}. Merge any that "
            f"are duplicates, or set {option_name('rows')} to lines to add them up."
        )
        if len(ids) - len(counts) > len(ids) / 4:
            remarks.assume("id", text)
        else:
            remarks.warnings.append(text)
    if any(ids) and not all(ids):
        remarks.warnings.append(
            "Planned, though with no id: "
            f"{grid.rows_named([row for row, text in zip(draft.rows, ids, strict=True) if not text])}."
        )
    joined = "\n".join(ids)
    if "E+" in joined and (cut := _CUT_SHORT.findall(joined)):
        remarks.assume(
            "id",
            f"Ids such as {quoted(cut[0])} have lost digits, so different items may share one. Export them "
            "as text.",
        )


def column_doubts(table: Table, sources: Mapping[str, Source]) -> Iterator[str]:
    """Yield the warnings about the columns of one table, read or not."""
    header = table.header
    yield from _about_figures(header, sources)
    yield from _about_formats(table.body, sources)
    yield from _about_other_runs(header, sources.get("demand"))
    yield from _about_thousands(table.body, sources)
    used = {column for source in sources.values() for column in source.columns}
    for column in sorted(header.headers.keys() - used):
        if NOT_READ not in header.options.column.values():
            yield from _about_unread(table.body, column, is_main="demand" in sources)
        if header.headers[column] == OUR_WARNINGS:
            yield from filter(None, table.body.labels(column))
    yield from _about_lost_picks(header)


def _about_figures(header: HeaderRow, sources: Mapping[str, Source]) -> Iterator[str]:
    demand = sources.get("demand")
    for field, source in sources.items():
        if not FIELDS[field].is_number:
            continue
        yield from _about_header(header, field, source)
        if demand and source.rank != NAMED and _across_a_gap(header, source, demand):
            yield (
                f"{quoted(source.header)} is apart from the list, beyond an empty column, and was read row "
                f"for row with it. If it is another table, set {option_name('column')} to {field}=none."
            )


def _about_formats(body: Body, sources: Mapping[str, Source]) -> Iterator[str]:
    """Point out a column that the user named, but whose number format tells against it."""
    for field, unit, shown, taken in _CONTRARY_FORMATS:
        source = sources.get(field)
        if source and source.rank == NAMED and body.shown_unit(source.columns[0]) == unit:
            yield f"{quoted(source.header)} is shown as {shown}, but was taken as {taken}. Check it."


def _about_other_runs(header: HeaderRow, demand: Source | None) -> Iterator[str]:
    if demand is None or len(demand.columns) == 1:
        return
    for other in header.candidates.get("demand", []):
        if other != demand and len(other.columns) > 1:
            yield f"Demand is from {quoted(demand.header)} alone. {quoted(other.header)} was not used."


def _about_thousands(body: Body, sources: Mapping[str, Source]) -> Iterator[str]:
    """Point out a caption that says the figures are in thousands, where no header does."""
    if any(read_header(source.header).scales for source in sources.values()):
        return
    if caption := next(filter(THOUSANDS.pattern.search, captions(body)), None):
        yield (
            f"{quoted(caption)} changes nothing: figures are read as they stand. Add (000s) to the header "
            "of any column that is in thousands."
        )


def _about_lost_picks(header: HeaderRow) -> Iterator[str]:
    """Name the columns that the Columns sheet reads, but that this export lacks."""
    settled = {*header.picked.values(), *header.options.column}
    for pick in header.options.picks:
        if pick.field and pick.field not in settled:
            yield (
                f"{on_sheet(header.grid)} has no column {quoted(pick.header)}, which the Columns sheet "
                f"reads as {pick.field}."
            )


def _about_header(header: HeaderRow, field: str, source: Source) -> Iterator[str]:
    name = quoted(source.header)
    rest, scales = split_scales(source.header)
    if PENCE in scales:
        yield f"{name} was divided by 100. Other costs, and the plan's, are in the whole currency."
    for note in _BRACKETS.findall(rest):
        if not all(map(_is_known, words(note))):
            yield f"In {name}, ({note}) was not understood and changes nothing. Check the figures' unit."
    if (
        field == "demand"
        and not counts_working_days(header.options.days_per_year)
        and _is_per_working_day(header, source)
    ):
        yield (
            f"{name} was multiplied by every day of the year. For working days, set"
            f" {option_name('days_per_year')}."
        )


def _is_known(word: str) -> bool:
    return word.isdecimal() or any(word in known for known in (MEANING, MONTH, PACKS, _SYMBOLS))


def _is_per_working_day(header: HeaderRow, demand: Source) -> bool:
    if len(demand.columns) > 1 and demand.span == Span("day"):
        return skips_days([header.headers[column] for column in demand.columns])
    return _WORKING_DAY.search(key(demand.header)) is not None


def _across_a_gap(header: HeaderRow, source: Source, demand: Source) -> bool:
    """Tell whether a column seems to be in a lookup table, to the right of demand beyond an empty column."""
    gaps = [column for column in range(demand.columns[0], source.columns[0]) if column not in header.headers]
    beyond = [text for column, text in header.headers.items() if gaps and column > gaps[-1]]
    # A spacer column is harmless; a supplier or code beside the figure is the mark of a lookup table.
    return any(read_header(text).field in ("supplier", "id") for text in beyond)


def holding_doubts(sources: Mapping[str, Source], numbers: Mapping[str, Floats]) -> Iterator[str]:
    """Warn of a column of holding costs that seem to be a year's totals, or a rate."""
    price = numbers.get("unit_cost")
    holding = numbers["holding_cost"]
    source = sources.get("holding_cost") or sources.get("holding_rate")
    if price is None or source is None or not (both := (price > 0) & (holding > 0)).any():
        return
    price = price[both]
    holding = holding[both]
    name = quoted(source.header)
    if np.median(holding / price) > 1:
        yield (
            f"By {name}, most items cost more to hold for a year than to buy. Check that it is for one unit"
            f" and year. If it is not, set {option_name('column')} to holding_cost=none and give a rate."
        )
    elif "holding_cost" in sources and np.ptp(holding) == 0 and holding[0] < 1 and np.ptp(price) > 0:
        yield (
            f"{name} is {holding[0]:g} for every item, and was taken as money per unit. If it is a rate, head"
            " it Holding rate."
        )


def _about_unread(body: Body, column: int, *, is_main: bool) -> Iterator[str]:
    text = body.header.headers[column]
    header = read_header(text)
    place = f"{quoted(text)} (column {column_letters(column)})"
    if key(text) in _CURRENCY:
        found = sorted({label.upper() for label in set(body.labels(column)) - {"", text}})
        if len(found) > 1:
            yield f"{place} has {listed(found)}, but costs were taken as one currency. Convert them first."
    if header.field or not _is_a_limit(header.meanings):
        return
    if field := _limit_meant(header.meanings):
        name = text if is_main else f"{body.grid.sheet}!{text}"
        cure = f"set {option_name('column')} to {field}={name}"
        yield f"{place} was not used. If it is {spoken(field)}, {cure}."
    else:
        yield f"{place} was not used. To limit the size of orders, give each item a Max cycle instead."


def _is_a_limit(meanings: frozenset[str]) -> bool:
    """Tell whether a header's words are about the least or the most that may be ordered."""
    bounds = meanings & {"min", "max"}
    is_minimum = "moq" in meanings or {"min", "order"} <= meanings
    if is_minimum and meanings & _VALUE_WORDS:
        return True
    return bool(bounds) and bounds < meanings <= _LIMIT_WORDS


def _limit_meant(meanings: frozenset[str]) -> str | None:
    """Return the field for such a header. There is none for a largest quantity."""
    if meanings & _VALUE_WORDS:
        return "min_order_value"
    is_a_time = not meanings.isdisjoint(("cycle", *PERIODS))
    if "min" in meanings:
        return "min_cycle" if is_a_time else "moq"
    return "max_cycle" if is_a_time else None
