"""Every option, declared once. Its flag, help, Settings row and Python keyword all come from here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Any, Literal, get_args

from cyclewise.schema import dates, tiers, values
from cyclewise.schema.column_picks import NOT_READ, Pick
from cyclewise.schema.conditions import Condition, conditions
from cyclewise.schema.durations import Span, parse_span
from cyclewise.schema.values import PerSupplier
from cyclewise.solver.model import Discount, PolicyName, Tiers
from cyclewise.year import YEAR_DAYS

CYCLES = "Cycles"
COSTS = "Costs"
PLANNING = "Planning"
ORDERING = "Ordering"
READING = "Reading"
NO_SAFETY_STOCK = 0.5  # the service level that needs none


@dataclass(frozen=True)
class Option:
    """How an option is written and read. A reader that has a `notation` parameter is given it."""

    section: str
    read: Callable[..., Any]
    placeholder: str
    help: str
    choices: tuple[str, ...] = ()  # offered in the Settings sheet
    repeatable: bool = False
    for_tables: bool = False  # says how to read cells, so `cyclewise.plan` refuses it
    name: str = ""

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


def option(*arguments: Any, default: object = None, **details: Any) -> Any:
    """Declare an attribute of `Options` as an option. The other arguments are those of `Option`."""
    return field(default_factory=lambda: default, metadata={"option": Option(*arguments, **details)})


def one_of(section: str, choices: tuple[str, ...], help: str, **details: Any) -> Any:
    return option(section, values.choice(*choices), "|".join(choices), help, choices, **details)


def per_supplier(placeholder: str, help: str) -> Any:
    help = f"{help} For one supplier: North=40."
    return option(COSTS, values.per_supplier, placeholder, help, repeatable=True, default=PerSupplier())


def yes_or_no(section: str, help: str) -> Any:
    return option(section, values.yes_or_no, "yes|no", help, ("yes", "no"), default=False)


@dataclass(frozen=True)
class Options:
    """The options' checked values. Cycles are in days, and None means not given."""

    groups: float | None = option(
        CYCLES,
        values.groups,
        "N|all",
        "The most order cycles that you can run. Default: 4, or no limit with cycles or patterns.",
        ("1", "2", "3", "4", "5", "6", "8", "10", "all"),
    )
    cycles: tuple[float, ...] = option(
        CYCLES,
        values.cycles,
        "LIST",
        "The cycles to choose from, in days or with a unit: 7, 14, 28 or 1w, 2w, 1m, 1q.",
        default=(),
    )
    policy: PolicyName = one_of(
        CYCLES,
        get_args(PolicyName),
        "Which cycles are allowed. Default: free (any length), or what cycles, base or patterns imply.",
        default="free",
    )
    base: float | None = option(
        CYCLES,
        values.cycle,
        "CYCLE",
        "The period that all cycles are multiples of: 1w means whole weeks. Clear it to allow any length.",
    )
    patterns: tuple[tuple[float, ...], ...] = option(
        CYCLES,
        values.patterns,
        "LISTS",
        "Lists of cycles, of which the best one is used: 7,28,84;10,30.",
        default=(),
    )
    min_cycle: float | None = option(
        CYCLES,
        values.shortest,
        "CYCLE",
        "No cycle is shorter than this. Default: one day, where cycles are found freely.",
    )
    max_cycle: float | None = option(
        CYCLES, values.longest, "CYCLE", "No cycle is longer than this, such as 1y."
    )
    nested: bool = yes_or_no(
        CYCLES, "Each cycle is a multiple of the one before, so that groups share deliveries. Default: no."
    )
    whole_packs: bool = yes_or_no(
        CYCLES,
        "Order whole packs and at least the minimum quantity, so slow items skip some dates. Default: no.",
    )
    pack_size: float | None = option(
        CYCLES, values.amount, "UNITS", "The units in a pack, for items that have none: 1 means whole units."
    )

    holding_rate: float | None = option(
        COSTS,
        values.holding_rate,
        "RATE",
        "Yearly holding cost as a share of unit cost, such as 25%, if no column gives it.",
    )
    order_cost: float | None = option(
        COSTS, values.amount, "COST", "The cost of ordering one item once, if no column gives it."
    )
    group_cost: PerSupplier = per_supplier(
        "COST", "Paid on each order of each group, such as a delivery charge."
    )
    joint_cost: PerSupplier = per_supplier("COST", "Paid once however many groups order together.")
    min_order_value: PerSupplier = per_supplier("VALUE", "The least that a delivery may be worth.")
    free_delivery_from: PerSupplier = per_supplier(
        "VALUE", "A delivery worth this much pays no delivery_fee."
    )
    delivery_fee: PerSupplier = per_supplier("COST", "Paid on each delivery worth under free_delivery_from.")
    holding_discount: Discount | None = option(
        COSTS,
        tiers.discount,
        "TIERS",
        "Off a group's yearly holding cost above each amount: 1000:20%,3000:45%. One cycle: 28=1000:20%.",
        repeatable=True,
    )
    ordering_discount: Discount | None = option(
        COSTS,
        tiers.discount,
        "TIERS",
        "Off a group's yearly ordering cost, written like holding_discount.",
        repeatable=True,
    )
    freight: Tiers | None = option(
        COSTS,
        tiers.freight,
        "TIERS",
        "Charged on each day's purchases: 0:6%,8000:3%. Needs unit costs, and cycles in whole days.",
    )
    service_level: float | None = option(
        COSTS,
        values.service_level,
        "RATE",
        "The chance of not running out in a cycle, such as 95%. Needs a history, or a Demand SD column.",
        ("90%", "95%", "98%", "99%"),
    )

    forecast: Literal["auto", "average"] | None = one_of(
        PLANNING,
        ("auto", "average"),
        "Forecast from a history, or take its average. Default: auto with service_level, or else average.",
    )
    by: tuple[str, ...] = option(
        PLANNING,
        values.texts,
        "FIELD_OR_HEADER",
        "A separate plan for each value in this column, or in several: Warehouse; Supplier.",
        ("supplier",),
        repeatable=True,
        default=(),
    )
    max_stock_value: float | None = option(
        PLANNING, values.amount, "VALUE", "The most that average stock may be worth, over all suppliers."
    )
    max_lines: float | None = option(
        PLANNING, values.amount, "LINES", "The most order lines in a year, over all suppliers."
    )
    start: date | None = option(
        PLANNING,
        dates.day,
        "DATE",
        "The first day of the order calendar, such as 2027-01-04. Default: today.",
    )
    working_days: frozenset[int] = option(
        PLANNING,
        dates.weekdays,
        "DAYS",
        "The days on which orders are placed. Default: Mon-Fri.",
        ("Mon-Fri", "Mon-Sat", "Sun-Thu", "Mon-Sun"),
        default=frozenset(range(5)),
    )
    holidays: frozenset[date] = option(
        PLANNING,
        dates.days,
        "DATES",
        "Dates on which no order is placed: 2027-05-03, 2027-12-24 to 2028-01-02.",
        repeatable=True,
        default=frozenset(),
    )

    on: date | None = option(
        ORDERING, dates.day, "DATE", "For Order now: the day of the stock figures. Default: today."
    )
    ahead: int = option(
        ORDERING,
        values.whole_days,
        "DAYS",
        "For Order now: how many days of orders to list, from that day. Default: 7.",
        ("1", "7", "14", "28"),
        default=7,
    )

    sheet: str | None = option(
        READING,
        values.text,
        "NAME",
        "The sheet or Excel table with the items, if not found. For several sheets: North; South or Sales *.",
        for_tables=True,
    )
    column: Mapping[str, str] = option(
        READING,
        values.columns,
        "FIELD=HEADER",
        "Which column holds a field, where its header does not say: demand=Sales 2026; unit_cost=Prices!Net.",
        repeatable=True,
        for_tables=True,
        default={},
    )
    where: tuple[Condition, ...] = option(
        READING,
        conditions,
        "HEADER=VALUE",
        "The rows to use: Status=Active, Type=261|262, Status<>Obsolete or Quantity<0.",
        repeatable=True,
        for_tables=True,
        default=(),
    )
    returns: tuple[Condition, ...] = option(
        READING,
        conditions,
        "HEADER=VALUE",
        "The lines to take off the demand, whatever their sign: Document type=Credit note.",
        repeatable=True,
        for_tables=True,
        default=(),
    )
    rows: Literal["items", "lines"] | None = one_of(
        READING,
        ("items", "lines"),
        "Whether each row is an item, or a line to add up by id. Default: lines, if dated ids repeat.",
        for_tables=True,
    )
    history_from: date | None = option(
        READING,
        dates.day,
        "DATE",
        "The first day that the lines cover. Default: their first date.",
        for_tables=True,
    )
    history_to: date | None = option(
        READING,
        dates.day,
        "DATE",
        "The last day that the lines cover. Default: their last date.",
        for_tables=True,
    )
    demand_per: Span | None = option(
        READING,
        parse_span,
        "PERIOD",
        "The time that demand is for, such as month or 90d. Default: what its header says, or a year.",
        ("day", "week", "month", "quarter", "year"),
    )
    days_per_year: float = option(
        READING,
        values.days_per_year,
        "DAYS",
        "The days in a year. Under 360, all days are working days and a year has 52 weeks. Default: 365.",
        default=float(YEAR_DAYS),
    )
    bad_rows: Literal["skip", "stop"] | None = one_of(
        READING,
        ("skip", "stop"),
        "Skip and name a row that cannot be read, or stop. Default: skip; formulas of totals stop.",
        for_tables=True,
    )
    decimal: Literal["point", "comma"] | None = one_of(
        READING,
        ("point", "comma"),
        "The decimal mark of numbers stored as text. Needed only where 1,234 could be read both ways.",
        for_tables=True,
    )
    encoding: str | None = option(
        READING,
        values.encoding,
        "NAME",
        "The encoding of a CSV file, such as cp1251. Default: worked out from the file.",
        for_tables=True,
    )

    written: Mapping[str, str] = field(default_factory=dict)  # those given, for results to repeat
    notes: tuple[str, ...] = ()  # about how they were taken
    picks: tuple[Pick, ...] = ()  # from the Columns sheet
    items_only: bool = False  # the items are wanted without a plan, so no rate or order cost is needed
    for_levels: bool = False  # levels are wanted, so lead times are read even without stock

    def __post_init__(self) -> None:
        # Picking a column of service levels asks for safety stock, though none where its cells are blank.
        picked = self.column.get("service_level", NOT_READ).casefold() != NOT_READ
        picked |= any(pick.field == "service_level" for pick in self.picks)
        if picked and self.service_level is None:
            object.__setattr__(self, "service_level", NO_SAFETY_STOCK)

    @property
    def forecasts(self) -> bool:
        """Whether demand is forecast, if it comes with a history."""
        return self.forecast == "auto" or (self.forecast is None and self.service_level is not None)

    @property
    def caps(self) -> dict[str, float]:
        """The caps on the whole plan that are given, by option."""
        caps = {"max_stock_value": self.max_stock_value, "max_lines": self.max_lines}
        return {name: cap for name, cap in caps.items() if cap is not None}

    @property
    def notation(self) -> values.Notation:
        return values.Notation(self.days_per_year, self.decimal)


OPTIONS: Mapping[str, Option] = {
    each.name: replace(each.metadata["option"], name=each.name) for each in fields(Options) if each.metadata
}
SECTIONS: Mapping[str, list[Option]] = {
    section: [each for each in OPTIONS.values() if each.section == section]
    for section in (CYCLES, COSTS, PLANNING, ORDERING, READING)
}
