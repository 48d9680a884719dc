"""The ribbon and Lite say the same, and leave the same sheets."""

import pytest

from cyclewise.excel import buttons
from cyclewise.excel.clicks.jobs import JOBS
from tests.excel.buttons.pressing import items
from tests.excel.lite.clicking import book_of, click
from tests.planning.every_plan import USUAL, as_rows, invented

pytestmark = pytest.mark.slow


def with_options(rows, **options):
    return {"Items": rows, "Settings": [["cyclewise option", "Value"], *options.items()]}


CASES = {
    "a cap": (with_options(as_rows(invented(0)), **USUAL, max_lines=50), "a year"),
    "a minimum out of reach": (with_options(as_rows(invented(0)), **USUAL, min_order_value=1e7), "at most"),
    "a missing cost": ({"Items": [row[:3] for row in items()]}, "order_cost"),
    "several questions": ({"Items": [["SKU", "Foo", "Bar"], ["A", 400, 2.5], ["B", 90, 1.25]]}, "\n2. "),
    "a bad option": (with_options(items(), groups="lots"), "lots"),
    "a bad row": (with_options([*items(), ["Q", "lots", 1, 1]], groups=2), "could not be read"),
    "a guess": (
        with_options([["SKU", "Demand", "Price"], ["A", 40, 8]], holding_rate=0.2, order_cost=9),
        "Price",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_each_shared_button(on_windows, case):
    sheets, words = CASES[case]
    on_the_ribbon = on_windows.add_book(sheets)
    in_lite = book_of(**sheets)
    for label in JOBS:
        getattr(buttons, buttons.BUTTONS[label])()
        said = on_windows.messages[-1][0]
        assert click(label, in_lite) == f"{said}\n"
        assert sorted(in_lite["sheets"]) == sorted(on_the_ribbon.tabs())
        assert in_lite["active"] == on_the_ribbon.ActiveSheet.Name
    assert words in on_windows.messages[0][0]
