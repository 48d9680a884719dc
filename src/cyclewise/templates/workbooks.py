"""The sheets of each template."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from cyclewise.report.formula_sheets import LiveInputs, add_plan, formulas_sheet
from cyclewise.report.lists import notes_sheet
from cyclewise.schema.settings import NEW_SETTINGS, SETTINGS_NAME, settings_sheet
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Cell, column_letters
from cyclewise.sheets.layout import Block, Sheet, Style
from cyclewise.templates import samples
from cyclewise.templates.partition_examples import partition_sheets

_OPTIONS = f"{SETTINGS_NAME}!$A:$B"
_START = date(2027, 1, 4)
_FORMATS = {
    "Date": styles.DATE,
    "Annual demand": styles.WHOLE,
    "Unit cost": styles.CENTS,
    "Holding rate": "0%",
    "Order cost": styles.CENTS,
    "Joint cost": styles.CENTS,
}
_TEXTS = {"Item": 12, "Description": 28, "Supplier": 14, "Price breaks": 26}  # and their widths
_FIGURE_WIDTH = 11
_LATER_STEPS = (
    "On the Settings sheet, give your own costs, and the number of groups that you can run. Set start to the "
    "day of your stock figures, or leave it blank for today.",
    "Click Group items on the cyclewise tab for a report. When you are content with it, click Adopt plan.",
    "Each week, paste in fresh figures, with a column of the stock On hand, and click Order now.",
)
_STEPS = (
    "On the Items sheet, replace the invented rows with your own, as many as you have. Keep the header row. "
    "Each item's plan appears beside it, and the totals on the Formulas sheet.",
    *_LATER_STEPS,
)
_ABOUT_FORMULAS = (
    "The formulas need the add-in and Excel for Windows. If they show #NAME? there, click Repair formulas. "
    "On a Mac you can ignore their errors, since the buttons do the whole job."
)
_WITHOUT_EXCEL = "Without Excel, run 'cyclewise plan' on this file."


@dataclass(frozen=True)
class Template:
    purpose: str
    sheets: Callable[[], list[Sheet]]


def _column_style(header: str) -> Style:
    if header == "Price breaks":
        return Style("@", align="center")  # clear of the figure before it
    if header in _TEXTS:
        return Style("@", align="left")
    return Style(_FORMATS.get(header, "General"), align="left" if header == "Date" else "right")


def _items_sheet(sample: samples.Sample, name: str = "Items") -> Sheet:
    looks = [_column_style(header) for header in sample]
    headers = [replace(styles.HEADER, align=look.align) for look in looks]
    return Sheet(
        name,
        [Block(1, 1, [[header] for header in sample], headers), Block(2, 1, list(sample.values()), looks)],
        widths={column: _TEXTS.get(header, _FIGURE_WIDTH) for column, header in enumerate(sample, 1)},
        heights={1: 32},
        column_styles=dict(enumerate(looks, 1)),
        header_rows=1,
        landscape=True,
    )


def _planning(
    title: str, about: Sequence[str], sample: samples.Sample, settings: Mapping[str, Cell]
) -> list[Sheet]:
    """Describe a template for a list with a row for each item."""
    # Whole columns, so that no row that is added can fall outside the formulas.
    columns = f"$A:${column_letters(len(sample))}"
    items = _items_sheet(sample)
    items.widths = {**items.widths, len(sample) + 1: 3}
    inputs = LiveInputs(columns, _OPTIONS, separate="by" in settings, packs="whole_packs" in settings)
    add_plan(items, 1, len(sample) + 2, inputs)
    formulas = formulas_sheet(replace(inputs, items=f"Items!{columns}"), with_plan=False)
    guide = guide_sheet(title, about, _STEPS, _ABOUT_FORMULAS, _WITHOUT_EXCEL)
    return [guide, items, settings_sheet(settings), formulas]


def guide_sheet(title: str, about: Sequence[str], steps: Sequence[str], *caveats: str) -> Sheet:
    """Describe the Start here sheet."""
    numbered = [f"{number}. {step}" for number, step in enumerate(steps, 1)]
    sections = [("What it is", about), ("What to do", numbered), ("Good to know", caveats)]
    return replace(notes_sheet("Start here", title, sections), landscape=True)


def _starter() -> list[Sheet]:
    about = (
        "cyclewise puts your items in a few groups, each ordered on its own cycle, at the least holding plus "
        "ordering cost.",
        "Holding rate is what it costs to keep stock for a year, as a share of its unit cost. Order cost is "
        "what it costs to order that item once.",
        "For more fields, such as On hand, Lead time, MOQ, Pack size or Supplier, insert columns among the "
        "item list's own.",
    )
    return _planning("Plan your order cycles", about, samples.starter(), {"groups": 3, **NEW_SETTINGS})


def _example() -> list[Sheet]:
    about = (
        "An invented maintenance wholesaler orders most items monthly and the rest quarterly. It can run "
        "four cycles, in whole weeks.",
    )
    settings: dict[str, Cell] = {"groups": 4, **NEW_SETTINGS, "holding_rate": 0.25, "start": _START}
    return _planning("Example: a wholesaler", about, samples.example(), settings)


def _suppliers() -> list[Sheet]:
    about = (
        "Each supplier gets a plan of its own, with up to three cycles in whole weeks. They are nested, so "
        "that groups share deliveries, and orders are in whole packs.",
        "Joint cost is what the supplier charges for a delivery. One of the supplier's rows is enough to "
        "fill in. Pack size, Shelf life and Current cycle may be blank.",
        "The supplier Fasteners delivers nothing under its Min order value. Its hex bolts have Price breaks, "
        "each of which is a quantity and the price from there on. The plan shows the price paid and the "
        "discounts taken.",
        "The report's Orders sheet says what to order from whom, given the stock On hand and On order.",
    )
    settings: dict[str, Cell] = {
        "groups": 3,
        **NEW_SETTINGS,
        "nested": "yes",
        "whole_packs": "yes",
        "holding_rate": 0.25,
        "by": "supplier",
        "start": _START,
    }
    return _planning("A plan for each supplier", about, samples.suppliers(), settings)


def _joint() -> list[Sheet]:
    about = (
        "The items share a delivery, whose cost is paid once however many are in it. That is joint_cost on "
        "the Settings sheet.",
        "cyclewise finds how many weeks apart deliveries come, and which items go in every one. For the "
        "classic problem, with any base period and multipliers, clear base and nested, and set policy to "
        "multiples.",
    )
    settings: dict[str, Cell] = {
        "groups": "all",
        **NEW_SETTINGS,
        "nested": "yes",
        "holding_rate": 0.25,
        "joint_cost": 120,
        "start": _START,
    }
    return _planning("Joint replenishment", about, samples.joint(), settings)


def _history() -> list[Sheet]:
    about = (
        "Sales has three years of an invented wholesaler's sales, and Prices has each item's cost and stock. "
        "cyclewise adds the sales up, forecasts each item, and tries its plan on the last year.",
    )
    steps = (
        "Paste your own lines over those on the Sales sheet, with a line for each sale or return. Paste your "
        "costs and stock over Prices. Keep a header row on each.",
        *_LATER_STEPS,
    )
    settings: dict[str, Cell] = {
        "holding_rate": 0.25,
        "order_cost": 14,
        "groups": 3,
        **NEW_SETTINGS,
        "service_level": 0.95,
        "whole_packs": "yes",
        "start": _START,
    }
    sales, prices = samples.history()
    inputs = LiveInputs("Sales!$A:$Z", _OPTIONS, reading=("Prices!$A:$Z", _OPTIONS), packs=True)
    # The report says all that the formulas do, and on a Mac they would show only errors.
    formulas = replace(formulas_sheet(inputs, with_plan=True), hidden=True)
    unhide = (
        "In Excel for Windows, the plan is also kept up to date by live formulas. To see them, right-click a "
        "sheet's tab and unhide Formulas."
    )
    guide = guide_sheet("Plan from a sales history", about, steps, unhide, _WITHOUT_EXCEL)
    data = [_items_sheet(sales, "Sales"), _items_sheet(prices, "Prices")]
    return [guide, *data, settings_sheet(settings), formulas]


TEMPLATES: Mapping[str, Template] = {
    "starter": Template("An item list to fill in, with settings and live formulas", _starter),
    "example": Template("An invented wholesaler's items, beside today's cycles", _example),
    "history": Template("A sales history and a price list, added up into items", _history),
    "suppliers": Template(
        "A plan for each supplier, with shared deliveries, whole packs and minimum orders", _suppliers
    ),
    "joint": Template("Joint replenishment: items that share the cost of a delivery", _joint),
    "partitions": Template(
        "The general problem: a statistical test, group testing and prescribed sizes", partition_sheets
    ),
}
