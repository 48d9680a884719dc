"""Instances of the buying rules: seven-item ones with known optima, and small seeded mixes."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from cyclewise.solver.model import Items, Policy

KNOWN = json.loads(Path(__file__).with_name("buying_optima.json").read_text())
MENUS = {
    "list": Policy("list", cycles=(7.0, 14.0, 21.0, 28.0, 42.0, 84.0)),
    "multiples": Policy("multiples", base=14.0, max_cycle=84.0),
    "power-of-two": Policy("power-of-two", base=7.0, max_cycle=112.0),
}
CYCLES = {"list": MENUS["list"].cycles, "multiples": range(14, 85, 14), "power-of-two": (7, 14, 28, 56, 112)}


def known(case):
    """Return a known case's items, policy and caps."""
    columns, options = dict(case["items"]), dict(case["options"])
    cells = columns.pop("price_breaks", None)
    blank = {"max_cycle": np.inf}
    given = {
        name: np.array([blank.get(name, 0) if x == "" else x for x in xs], float)
        for name, xs in columns.items()
    }
    given["holding_cost"] = given.pop("holding_rate") * given["unit_cost"]
    if "moq" in given and "whole_packs" not in options:
        given["min_cycle"] = given["moq"] / given["demand"] * 365
    if cells:
        given["price_breaks"] = np.full((len(cells), 4, 2), np.nan)
        for row, cell in zip(given["price_breaks"], cells, strict=True):
            for place, pair in enumerate(filter(None, cell.split(","))):
                row[place] = [float(number) for number in pair.split(":")]
    caps = {name: options.pop(name) for name in ("max_stock_value", "max_lines") if name in options}
    options["cycles"] = tuple(map(float, options["cycles"].split(",")))
    options |= {name: True for name, value in options.items() if value == "yes"}
    return Items(**given), Policy("list", **options), caps


def seeded(menu, rules, seed, count=4):
    """Return items and a policy with these rules, which are named by single words."""
    rng = np.random.default_rng([seed, *f"{menu} {rules}".encode()])
    demand, price = np.ceil(np.exp(rng.uniform(3, 8.5, count))), rng.uniform(2, 40, count).round(2)
    items = Items(demand, price * rng.uniform(0.15, 0.4, count), rng.uniform(3, 60, count), price)
    policy = replace(MENUS[menu], groups=[1, 2, 2, 3, 3, None][rng.integers(6)])
    starts = np.ceil(demand[:, None] * rng.uniform(0.03, 0.12, (count, 2)).cumsum(axis=1)) + np.arange(2)
    breaks = np.stack([starts, price[:, None] * rng.uniform(0.97, 1, (count, 2)).cumprod(axis=1)], axis=2)
    breaks[rng.random(count) < 0.3, 1] = np.nan
    some, daily = rng.random((3, count)) < 0.4, demand @ price / 365
    packs = {"pack_size": rng.choice([0.0, 6, 24, 144], count), "moq": some[0] * np.ceil(demand / 9)}
    limits = {
        "min_cycle": some[1] * rng.choice([14.0, 20, 28], count),
        "max_cycle": np.where(some[2], rng.choice([28.0, 45, 60], count), np.inf),
    }
    spread = {"demand_sd": demand * rng.uniform(0, 0.2, count), "lead_time": rng.choice([0.0, 9], count)}
    changes = {
        "nested": ({}, {"nested": True}),
        "packs": (packs, {"whole_packs": True}),
        "breaks": ({"price_breaks": breaks}, {}),
        "limits": (limits, {}),
        "safety": (spread, {"service_level": 0.95}),
        "group": ({}, {"group_cost": rng.uniform(1, 40)}),
        "joint": ({}, {"joint_cost": rng.uniform(1, 80)}),
        "minimum": ({}, {"min_order_value": daily * rng.uniform(10, 60)}),
        "fee": ({}, {"free_delivery_from": daily * rng.uniform(15, 90), "delivery_fee": rng.uniform(5, 90)}),
    }
    for rule in rules.split():
        items, policy = replace(items, **changes[rule][0]), replace(policy, **changes[rule][1])
    return items, policy
