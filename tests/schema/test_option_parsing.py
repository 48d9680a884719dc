import contextlib
import math
import random
from dataclasses import fields
from datetime import date, datetime

import numpy as np
import pytest

from cyclewise import InputError
from cyclewise.schema.option_parsing import parse_options
from cyclewise.schema.options import OPTIONS, Options
from cyclewise.schema.values import PerSupplier
from cyclewise.solver.model import Discount, Tiers


def test_every_declared_option_has_a_field():
    internal = {"written", "notes", "picks", "items_only", "for_levels"}
    assert {field.name for field in fields(Options)} == {*OPTIONS, *internal}


@pytest.mark.parametrize(
    ("name", "written", "expected"),
    [
        ("groups", "ALL", math.inf),
        ("groups", 3.0, 3),
        ("groups", np.int64(3), 3),
        ("cycles", "28, 7,14,7", (7, 14, 28)),
        ("cycles", "1w 2 weeks 1q", (7, 14, 91.25)),
        ("cycles", "7;14", (7, 14)),
        ("cycles", "weekly monthly", (7, 365 / 12)),
        ("cycles", [[7.0], [None], ["2w"]], (7, 14)),
        ("cycles", np.array([7, 14]), (7, 14)),
        ("cycles", 7, (7,)),
        ("patterns", "7,28,84;10,30", ((7, 28, 84), (10, 30))),
        ("patterns", [[7, 28], ["1w"]], ((7, 28), (7,))),
        ("patterns", [7, 28], ((7, 28),)),
        ("holding_rate", "25%", 0.25),
        ("holding_rate", "12,5 %", 0.125),
        ("holding_rate", "150%", 1.5),
        ("holding_rate", 0.25, 0.25),
        ("order_cost", "$1,250.50", 1250.5),
        ("order_cost", "15,5", 15.5),
        ("order_cost", 0, 0),
        ("group_cost", "50; North Ltd=90", PerSupplier(50, {"North Ltd": 90})),
        ("joint_cost", {"North": 5, 105: 7}, PerSupplier(0, {"North": 5, "105": 7})),
        ("holding_discount", "1000:20%, 3000:50%", Discount(Tiers((0, 1000, 3000), (1, 0.8, 0.5)))),
        ("freight", "0:6%,8000:0.03", Tiers((0, 8000), (0.06, 0.03))),
        ("column", "id=Brand; Demand=Sold; net", {"id": "Brand", "demand": "Sold; net"}),
        ("column", ["unit cost=a=b"], {"unit_cost": "a=b"}),
        ("sheet", 2026.0, "2026"),
        ("policy", "Power of two", "power-of-two"),
        ("start", "2027-01-04", date(2027, 1, 4)),
        ("start", "25/01/2027", date(2027, 1, 25)),
        ("start", "4 Jan 2027", date(2027, 1, 4)),
        ("start", datetime(2027, 1, 4), date(2027, 1, 4)),
        ("start", 46391.0, date(2027, 1, 4)),
        ("working_days", "Sun - Thu", {6, 0, 1, 2, 3}),
        ("working_days", "mon, Wednesday", {0, 2}),
        ("holidays", ["2027-12-24, 2027-12-31"], {date(2027, 12, 24), date(2027, 12, 31)}),
    ],
)
def test_values_as_people_write_them(name, written, expected):
    assert getattr(parse_options({name: written}), name) == expected


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"groups": 0}, r"groups \(--groups\).*whole number from 1"),
        ({"groups": 2.5}, "whole number"),
        ({"groups": True}, "whole number"),
        ({"cycles": "7,0"}, "'0' cannot be a cycle"),
        ({"cycles": "7,often"}, "'often' is not a length of time"),
        ({"cycles": "7,5;14"}, "mixes commas and semicolons"),
        ({"cycles": []}, "no cycle is given"),
        ({"holding_rate": 25}, "would be 2500%. Write 25%"),
        ({"order_cost": "1,000"}, "could be 1000 or 1.000"),
        ({"order_cost": -1}, "negative"),
        ({"order_cost": "nan"}, "not a number"),
        ({"service_level": "100%"}, "less than 100%"),
        (
            {"holding_discount": "1000:40%,3000:20%"},
            "tier 3000:20% gives less off than tier 1000:40%.*not concave",
        ),
        ({"ordering_discount": "3000:20%,1000:40%"}, "tier 1000:40% does not start above"),
        ({"holding_discount": "1000:120%"}, "tier 1000:120%"),
        ({"holding_discount": "1000"}, "not a schedule"),
        ({"holding_discount": "28=1000:20%", "cycles": "7,14"}, "cycle of 28 days, which is not in cycles"),
        ({"freight": "0:3%,8000:6%"}, "tier 8000:6% charges more.*not concave"),
        ({"freight": "500:6%"}, "tier 500:6%.*Start at 0"),
        ({"start": "01/02/2027"}, "could be 2027-01-02 or 2027-02-01"),
        ({"column": "cost=Price"}, "'cost' is not a field"),
        ({"column": ["demand=A", "demand=B"]}, "two headers"),
        ({"encoding": "base64"}, "not a text encoding"),
        ({"holdingrate": 0.2}, r"Did you mean holding_rate \(--holding-rate\)"),
        ({"cycles": "7", "base": 7}, "Keep one"),
        ({"cycles": "7", "policy": "free"}, "does not go with"),
        ({"policy": "list"}, r"needs cycles \(--cycles\)"),
        ({"min_cycle": "1y", "max_cycle": 30}, "365 days, is longer than"),
    ],
)
def test_faults_name_the_option_and_the_cure(given, message):
    with pytest.raises(InputError, match=message):
        parse_options(given)


@pytest.mark.parametrize(
    ("given", "policy"),
    [
        ({}, "free"),
        ({"cycles": 7}, "list"),
        ({"patterns": "7;10"}, "patterns"),
        ({"base": 7}, "multiples"),
        ({"base": 7, "policy": "power-of-two"}, "power-of-two"),
    ],
)
def test_the_policy_follows_from_the_cycles_given(given, policy):
    assert parse_options(given).policy == policy


def test_months_follow_the_days_in_a_year_whichever_comes_first():
    assert parse_options({"--cycles": "1m", "Days per year": 360}).cycles == (30,)


def test_blanks_mean_the_default():
    assert parse_options({"groups": None, "cycles": " ", "column": []}) == Options()


def test_no_text_gets_past_the_parser_as_another_exception():
    rng = random.Random(1)
    pieces = [*"0123456789,.;:%=- \nwmqe/é²\0", "all", "1000", "mon", "inf", "2027", "demand"]
    parsed = 0
    for _ in range(6000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 8)))
        with contextlib.suppress(InputError):
            parsed += isinstance(parse_options({rng.choice(list(OPTIONS)): text}), Options)
    assert parsed > 300
