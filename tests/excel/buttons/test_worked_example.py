"""The manual's worked example, click by click."""

import pytest

from cyclewise.excel.buttons import adopt_plan, check_data, group_items, order_now
from tests.built import template
from tests.excel.buttons.pressing import press

pytestmark = pytest.mark.slow


def test_it_ends_with_twelve_sheets_and_a_replay_that_follows_the_item_picked(excel):
    book = excel.open(template("history"))
    said = []
    for button in (check_data, group_items, adopt_plan, order_now):
        said.append(press(excel, button))
        shown = [sheet.Name for sheet in book.sheets if sheet.Visible]
        assert len(shown) <= 12 and not {"Formulas", "Skipped"} & set(shown)
    assert "Replayed on" in said[1]
    assert {"Replay", "Schedule", "Orders"} <= set(shown)

    replay = book["Replay"]
    (frame,) = replay.charts
    chart = frame.Chart
    assert (len(chart.series), chart.PlotVisibleOnly, len(replay.groups)) == (3, False, 1)
    first = chart.series[0].XValues.area
    assert "INDEX(" in replay.cells[first.top, first.left + 1].text
    (drop_down,) = replay.drop_downs.values()
    assert drop_down["choices"][0].startswith("=$A$")
