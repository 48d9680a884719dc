"""The options are told in a planner's words."""

import pytest

from cyclewise.report import options_used
from cyclewise.report.options_used import planned_with
from cyclewise.schema.option_parsing import parse_options
from cyclewise.schema.options import OPTIONS


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "up to 4 groups, on cycles of any length"),
        ({"groups": 1, "base": "1w"}, "up to 1 group, in whole weeks"),
        (
            {"base": "1w", "days_per_year": 260},
            "up to 4 groups, in whole weeks. The plan uses a year of 260 days",
        ),
        ({"base": 10}, "up to 4 groups, on multiples of 10 days"),
        ({"policy": "multiples"}, "up to 4 groups, on multiples of the best base period"),
        ({"policy": "power-of-two", "base": 7}, "up to 4 groups, on 1, 2, 4, 8 or more times 7 days"),
        ({"cycles": "1w, 1m"}, "any number of groups, on cycles of 7 or 30.42 days"),
        ({"patterns": "7,28;10,30"}, "any number of groups, on the best of the lists 7,28;10,30"),
    ],
)
def test_each_way_to_allow_cycles(given, words):
    assert planned_with(parse_options(given), None) == f"Planned with {words}."


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (
            {"max_lines": 1200, "whole_packs": "yes"},
            "whole packs and a cap of 1,200 order lines a year",
        ),
        ({"max_cycle": "2w", "nested": "no", "forecast": "auto"}, "a longest cycle of 14 days"),
        (
            {"holding_rate": 0.125, "order_cost": "0.004"},
            "a holding rate of 12.5% and an order cost of 0.004",
        ),
        (
            {"min_order_value": "South=1500", "by": "Vendor"},
            "a minimum order of 1,500 for South and a separate",
        ),
        (
            {"joint_cost": "40; South=0", "by": "Site; Vendor"},
            "a joint cost of 40 (but 0 for South) and a sep",
        ),
        ({"where": "Status<>Void"}, "only the rows that meet 'Status<>Void'"),
    ],
)
def test_the_other_options(given, words):
    assert f" The plan uses {words}" in planned_with(parse_options(given), None)


def test_every_option_has_its_words():
    told = [*options_used._ABOUT_CYCLES, *options_used._TOLD_ELSEWHERE, *options_used._PHRASES]
    assert sorted(told) == sorted(OPTIONS)


def test_the_settings_sheet_is_named():
    assert planned_with(parse_options({}), "Settings").endswith(
        "Options were read from the sheet 'Settings'."
    )
