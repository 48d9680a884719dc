"""The profiles of a table's columns, and the facts that take two or three columns to see."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.runs import is_period
from cyclewise.itemlist.headers.topics import topics
from cyclewise.itemlist.locate.body import Body
from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.profile.column_profile import ColumnProfile
from cyclewise.sheets.cell_text import is_figure, labels, one_line
from cyclewise.sheets.cells import is_blank
from cyclewise.solver.model import Floats

# The sample is some stretches of rows from all through the table, so that neighbouring rows stay together.
_STRETCHES = 8
_STRETCH_ROWS = 400
_SHORT_LIST = 60  # rows
# Only this many columns are compared with each other, so that time grows in step with a table's width.
MOST_COMPARED = 12
_OUTGOING = ("sales", "sold", "demand")
_FEW_REPEATS = 0.1  # the share of rows that may be duplicates in a list of items


class Product(NamedTuple):
    """Three columns of which one is the product of the others, as quantity times price is amount."""

    factors: tuple[ColumnProfile, ColumnProfile]
    total: ColumnProfile


class TableProfile:
    def __init__(self, header: HeaderRow) -> None:
        self.header = header
        self.options = header.options
        self.body = Body(header)
        stretches = _stretches(_first_table_rows(self.body))
        self.columns = {column: ColumnProfile(self.body, column, stretches) for column in header.headers}
        self.sheet_topics = topics(header.grid.sheet or "")
        self._about: dict[tuple[str, ...], list[ColumnProfile]] = {}
        self._repeats: dict[tuple[int, ...], bool] = {}

    def of(self, source: Source) -> ColumnProfile:
        """Return the profile of a source's column, or of the first of its run."""
        return self.columns[source.columns[0]]

    def about(self, *wanted: str) -> list[ColumnProfile]:
        """Return the first filled columns whose headers touch any of these topics."""
        if wanted not in self._about:
            found = [each for each in self.columns.values() if each.is_about(*wanted)]
            self._about[wanted] = [each for each in found[: 2 * MOST_COMPARED] if each.first_cells]
        return self._about[wanted]

    def values(self, source: Source) -> Floats:
        """Return the sampled figures of a source, with those of a run added up."""
        return np.asarray(sum(self.columns[column].values for column in source.columns))

    @cached_property
    def products(self) -> list[Product]:
        columns = [each for each in self.columns.values() if not each.is_about("code", "measure", "date")]
        numeric = [each for each in columns if not is_period(each.header) and each.holds_figures]
        numeric.sort(key=lambda each: not each.is_about("quantity", "sold", "price", "cost", "amount"))
        compared = numeric[:MOST_COMPARED]
        if len(compared) < 3:
            return []
        found = []
        for one, other in combinations(compared, 2):
            # Rows in which a factor is 1 would only show that two columns are equal.
            product = np.where((one.values == 1) | (other.values == 1), np.nan, one.values * other.values)
            totals = [each for each in compared if each not in (one, other) and agree(each.values, product)]
            found += [Product((one, other), total) for total in totals]
        return found

    @cached_property
    def shows_purchases(self) -> bool:
        """Whether its rows seem to be purchases or receipts."""
        if not self.sheet_topics.isdisjoint(_OUTGOING) or self.about("customer"):
            return False
        bought = [each for each in self.about("purchase") if not each.is_about("price", "cost", "amount")]
        return "purchase" in self.sheet_topics or bool(bought and self.about("supplier"))

    @cached_property
    def shows_sales(self) -> bool:
        """Whether its rows seem to be sales or issues, rather than purchases, stock or all movements."""
        if not self.sheet_topics.isdisjoint(_OUTGOING):
            return True
        if self.shows_purchases or "stock" in self.sheet_topics:
            return False
        if self.about("customer", "sales", "selling") or self.documents:
            return True
        return bool(self.about("price")) and not self.about("supplier", "stock")

    @cached_property
    def documents(self) -> list[ColumnProfile]:
        """The columns that name or date a row's order, invoice or customer. A list of items has none."""
        marks = [
            each for each in self.about("document", "order", "customer", "sales") if not each.words.field
        ]
        marks = [
            each for each in marks if not each.is_about("record", "reorder", "category", "person", "min")
        ]
        named = [each for each in marks if each.holds_names and not each.is_about("sales")]
        return named + [each for each in marks if each.is_about("code") or each.moments]

    def repeats(self, keys: Sequence[Source]) -> bool:
        """Tell whether rows share these keys too often to be duplicates. Any row of the table may show it."""
        columns = tuple(source.columns[0] for source in keys)
        if columns not in self._repeats:
            self._repeats[columns] = self._find_repeats(columns)
        return self._repeats[columns]

    def _find_repeats(self, columns: Sequence[int]) -> bool:
        if len(columns) == 1 and not self.body.grid.rest:  # the same, but much quicker
            given = list(filter(None, self.body.labels(columns[0])))
            return len(given) - len(set(map(str.casefold, given))) > _FEW_REPEATS * len(given)
        seen: set[tuple[str, ...]] = set()
        count = 0
        for block in self.body.blocks(columns):
            texts = [
                np.array([text.casefold() for text in labels(coded.cells)], object)[coded.codes]
                for coded in block.columns.values()
            ]
            filled = texts[0] != ""
            seen.update(zip(*(column[filled].tolist() for column in texts), strict=True))
            count += int(filled.sum())
            if count - len(seen) > _FEW_REPEATS * count:
                return True
        return False


def _first_table_rows(body: Body) -> int:
    """Count the rows down to a blank one that other headers follow, lest small tables swamp a short list."""
    for position in range(3, min(len(body), _SHORT_LIST) - 1):
        if not all(map(is_blank, body.rows[position])):
            continue
        below = {column: one_line(cell) for column, cell in body.filled(position + 1).items()}
        if (
            len(below) < 2
            or any(map(is_figure, below.values()))
            or below.items() <= body.header.headers.items()
        ):
            continue
        first = max(map(body.filled, range(3)), key=len)
        if any(not isinstance(first[c], str) or is_figure(first[c]) for c in below.keys() & first.keys()):
            return position
    return len(body)


def _stretches(rows: int) -> list[slice]:
    if rows <= _STRETCHES * _STRETCH_ROWS:
        return [slice(rows)]
    starts = np.linspace(0, rows - _STRETCH_ROWS, _STRETCHES).astype(int).tolist()
    return [slice(start, start + _STRETCH_ROWS) for start in starts]


def agree(one: Floats, other: Floats) -> bool:
    """Tell whether two columns match to within 1% in most rows, and in too many values for chance."""
    both = (one > 0) & (other > 0)
    close = np.abs(one[both] - other[both]) <= 0.01 * other[both]
    return bool(close.sum() > 0.8 * both.sum() and len(np.unique(one[both][close])) > 2)


def divides_evenly(money: Floats, units: Floats) -> bool:
    """Tell whether money nearly always comes to whole cents for each unit, as a row's total does.

    Round prices divide by round quantities too, so it must fail when they are paired from different rows.
    """
    usable = (units > 2) & (units % 1 == 0) & (money > 0) & (money < 1e12)
    cents = np.round(100 * money[usable])
    counts = units[usable]
    if len(np.unique(counts)) < 4:
        return False
    by_chance = np.mean([cents % np.roll(counts, len(counts) * k // 4) == 0 for k in (1, 2, 3)])
    return bool(np.mean(cents % counts == 0) > 0.9 and by_chance < 0.6 and by_chance ** len(counts) < 1e-3)


def fixed_by(key: ColumnProfile, other: ColumnProfile) -> float:
    """Measure how far one column settles another, as an item's code settles its name and its price.

    Of the pairs of rows with the same key, let p be the share that agree in the other column, and let c be
    that share among all pairs of rows. The measure is (p - c) / (1 - c): 1 if the key settles the other
    column, and about 0 if it says nothing of it. It is 0 too if no key repeats, or the other never varies.
    """
    if not key.repeated:  # which saves coding the other column
        return 0.0
    both = (key.codes >= 0) & (other.codes >= 0)
    keys = key.codes[both]
    others = other.codes[both]
    same_key = _equal_pairs(keys)
    if same_key < 2 or len(np.unique(others)) < 2:
        return 0.0
    agreeing = _equal_pairs(keys * other.distinct + others) / same_key
    by_chance = _equal_pairs(others) / (len(others) * (len(others) - 1) / 2)
    return max(0.0, (agreeing - by_chance) / (1 - by_chance))


def _equal_pairs(codes: np.ndarray) -> int:
    counts = np.unique(codes, return_counts=True)[1]
    return int((counts * (counts - 1) // 2).sum())


def growth(cost: ColumnProfile, quantity: ColumnProfile, item: ColumnProfile) -> float:
    """Measure how a cost grows with the quantity among one item's lines: 0 for a unit's, 1 for a line's.

    This is the least-squares slope b of log(cost) = a[item] + b log(quantity), less three of its standard
    errors, so that chance seldom gives more than 0.
    """
    costs = np.abs(cost.values)
    counts = np.abs(quantity.values)
    both = (costs > 0) & (counts > 0)
    distinct, items = np.unique(item.codes[both], return_inverse=True)
    freedom = len(items) - len(distinct) - 1
    if freedom < 1:
        return 0.0

    def within_items(values: Floats) -> Floats:
        logs = np.log(values)
        return np.asarray(logs - (np.bincount(items, logs) / np.bincount(items))[items])

    x = within_items(counts[both])
    y = within_items(costs[both])
    if x @ x < 1e-9:
        return 0.0
    slope = (x @ y) / (x @ x)
    error = np.sqrt(((y - slope * x) ** 2).sum() / freedom / (x @ x))
    return float(slope - 3 * error)
