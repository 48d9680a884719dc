"""The options are told in a planner's words."""

import pytest

from cyclewise.report.options_used import planned_with
from cyclewise.schema.option_parsing import parse_options


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "up to 4 groups, on cycles of any length"),
        ({"groups": 1, "base": "1w"}, "up to 1 group, in whole weeks"),
        ({"base": "1w", "days_per_year": 260}, "up to 4 groups, in whole weeks; days per year: 260"),
        ({"base": 10}, "up to 4 groups, on multiples of 10 days"),
        ({"policy": "multiples"}, "up to 4 groups, on multiples of the best base period"),
        ({"policy": "power-of-two", "base": 7}, "up to 4 groups, on 1, 2, 4, 8 or more times 7 days"),
        ({"cycles": "1w, 1m"}, "any number of groups, on cycles of 7 or 30.42 days"),
        ({"patterns": "7,28;10,30"}, "any number of groups, on the best of the lists 7,28;10,30"),
        ({"groups": 2, "max_lines": 90}, "up to 2 groups, on cycles of any length; cap on order lines: 90"),
    ],
)
def test_each_way_to_allow_cycles(given, words):
    assert planned_with(parse_options(given), None) == f"Planned with {words}."


def test_the_settings_sheet_is_named():
    assert planned_with(parse_options({}), "Settings").endswith(
        "Options were read from the sheet 'Settings'."
    )
