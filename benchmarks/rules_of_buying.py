"""The buying rules through the command, alone and all at once, on a large catalogue, and beside HiGHS."""

import csv
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import cyclewise
from benchmarks.measure import CYCLEWISE, Figure, as_fast, as_long, process, same_cost, timed

GROUPS, RATE, ORDER_COST, WEEKS = 4, 0.25, 15.0, 26
MOST_TIMES, MOST_GAP = 15, 1e-4
BREAKS = ((120, 0.98), (1200, 0.95))  # quantity, and share of the unit cost
EVERY_RULE = {
    "joint_cost": 40,
    "whole_packs": "yes",
    "min_order_value": 500,
    "free_delivery_from": 2000,
    "delivery_fee": 50,
    "service_level": "95%",
}
CAP_SHARE = 0.85  # of the stock that the plan holds without a cap
MOST_MEGABYTES = 400
MOST_GAP_WITH_EVERY_RULE = 5e-4


def _items(count: int) -> dict[str, Any]:
    rng = np.random.default_rng(0)
    vendor = (126 * rng.random(count) ** 4).astype(int)  # a few large vendors and many small ones
    demand = np.ceil(rng.lognormal(5.5, 2.4, count)).clip(max=350_000)
    cost = rng.lognormal(2.5, 0.95, count).round(2) + 0.25
    breaks = [", ".join(f"{units}:{each * share:.4f}" for units, share in BREAKS) for each in cost]
    return {"demand": demand, "unit_cost": cost, "supplier": vendor, "price_breaks": breaks}


def _rules(plain: cyclewise.Plan, threshold: float) -> dict[str, dict[str, Any]]:
    return {
        "max_stock_value": {"max_stock_value": round(0.8 * plain.stock_value)},
        "max_lines": {"max_lines": round(0.8 * plain.lines_per_year)},
        "price_breaks": {},
        "min_order_value": {"min_order_value": threshold},
        "free_delivery_from": {"free_delivery_from": threshold, "delivery_fee": 150},
    }


def _processor_seconds() -> float:
    """Of the commands that have ended. Windows does not count those, so there it is wall time."""
    return time.perf_counter() if os.name == "nt" else sum(os.times()[2:4])


def _arguments(folder: Path, columns: Mapping[str, Any], options: Mapping[str, Any]) -> list[str]:
    """Write the items, and return the command that plans them and writes the report."""
    with (folder / "items.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([list(columns), *zip(*columns.values(), strict=True)])
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    return [*CYCLEWISE, "plan", str(folder / "items.csv"), *flags, "--json", "-o", str(folder / "plan.xlsx")]


def _command(folder: Path, columns: Mapping[str, Any], options: Mapping[str, Any]) -> tuple[float, float]:
    """Return the time that the command takes to write its report, and the plan's gap to its bound."""
    command = _arguments(folder, columns, options)
    start = _processor_seconds()
    plan = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return _processor_seconds() - start, 1 - plan["lower_bound"] / plan["total_cost"]


def _gap_text(gap: float) -> str:
    return "proven optimal" if gap <= 1e-9 else f"gap {100 * gap:.1g}%"


def _every_rule(folder: Path, items: Mapping[str, Any], base: Mapping[str, int]) -> Figure:
    """Time the command with every rule and a cap on stock, which adds the Trade-off sheet to the report."""
    rng = np.random.default_rng(1)
    count = len(items["demand"])
    figures = {name: values for name, values in items.items() if name != "supplier"} | {
        "pack_size": rng.choice([1, 6, 12, 24], count),
        "moq": rng.choice([0, 12, 24, 48], count),
        "demand_sd": (items["demand"] * rng.uniform(0.02, 0.2, count)).round(2),
        "lead_time": rng.choice([3, 7, 14], count),
    }
    usual = {"holding_rate": RATE, "order_cost": ORDER_COST, "groups": GROUPS, **base}
    plan_with = partial(cyclewise.plan, **figures, by=items["supplier"], **usual, **EVERY_RULE)
    cap = {"max_stock_value": round(CAP_SHARE * plan_with().stock_value)}
    plan = plan_with(**cap)
    gap = 1 - plan.lower_bound / plan.total_cost

    usual["by"] = "supplier"
    plain_columns = {name: items[name] for name in ("demand", "unit_cost", "supplier")}
    plain = min(_command(folder, plain_columns, usual)[0] for _ in range(2))
    command = _arguments(folder, plain_columns | figures, usual | EVERY_RULE | cap)
    start = _processor_seconds()
    megabytes = process(*command).peak_bytes / 1e6
    seconds = _processor_seconds() - start

    cycles = "whole weeks" if base else "no base"
    what = f"Every rule and a cap, {count:,} items by 126 vendors, {cycles}, against the plain command"
    figure = as_long(what, seconds, plain, MOST_TIMES)
    return Figure(
        figure.what,
        f"{figure.target}, {MOST_MEGABYTES} MB, gap under {MOST_GAP_WITH_EVERY_RULE:.2%}",
        f"{figure.measured}, {megabytes:.0f} MB, {_gap_text(gap)}",
        figure.holds and megabytes <= MOST_MEGABYTES and gap <= MOST_GAP_WITH_EVERY_RULE,
    )


def _highs(items: Mapping[str, Any], rule: str, options: Mapping[str, float]) -> float:
    """The least cost as a MILP, whose variables put an item on a cycle, and then open a cycle."""
    from scipy import sparse
    from scipy.optimize import LinearConstraint, milp

    weeks = np.arange(1, WEEKS + 1)
    years, count = weeks * 7 / 365, len(items["demand"])
    units = items["demand"][:, None] * years
    prices = [(start, (items["unit_cost"] * share).round(4)[:, None]) for start, share in BREAKS]
    price = lowest = items["unit_cost"][:, None]
    for start, lowest in prices if rule == "price_breaks" else ():
        price = np.where(units >= start, lowest, price)
    value = units * price
    cost = RATE * value / 2 + ORDER_COST / years + items["demand"][:, None] * (price - lowest)
    same, each = sparse.eye(WEEKS), sparse.kron(np.ones((count, 1)), sparse.eye(WEEKS))
    rows: list[tuple[list[Any], float, float]] = [
        ([sparse.kron(sparse.eye(count), np.ones((1, WEEKS))), None], 1, 1),
        ([sparse.eye(count * WEEKS), -each], -np.inf, 0),
        ([None, np.ones((1, WEEKS))], 0, GROUPS),
    ]
    if rule in ("max_stock_value", "max_lines"):
        use = value / 2 if rule == "max_stock_value" else np.tile(1 / years, count)
        rows.append(([use.reshape(1, -1), None], 0, options[rule]))
    costs = [cost.ravel(), np.zeros(WEEKS)]
    if threshold := options.get("min_order_value") or options.get("free_delivery_from"):
        pairs = [(a, b) for a in range(WEEKS) for b in range(a) if weeks[a] % weeks[b]]
        rows.append(([None, np.array([np.eye(WEEKS)[list(pair)].sum(axis=0) for pair in pairs])], 0, 1))
        # When a cycle is due, so is every shorter one in use.
        up_to = np.tri(WEEKS)
        worth = up_to @ each.T.multiply(value.ravel())
        if rule == "min_order_value":
            rows.append(([worth, -threshold * same], 0, np.inf))
        else:
            # Two more sets: the shortest cycle, whose days pay the fee, and the first whose days do not.
            rows = [([*blocks, None, None], low, high) for blocks, low, high in rows]
            rows += [
                ([None, same, -up_to, None], -np.inf, 0),
                ([None, None, np.ones((1, WEEKS)), None], 1, 1),
                ([worth, None, None, -threshold * same], 0, np.inf),
                ([None, -same, None, same], -np.inf, 0),
                ([None, None, None, np.ones((1, WEEKS))], 0, 1),
            ]
            costs += [options["delivery_fee"] / years, -options["delivery_fee"] / years]
    blocks = [[None if block is None else sparse.csr_array(block) for block in row[0]] for row in rows]
    heights = [next(block.shape[0] for block in row if block is not None) for row in blocks]
    low, high = (np.repeat([row[side] for row in rows], heights) for side in (1, 2))
    limits = LinearConstraint(sparse.bmat(blocks), low, high)
    found = milp(
        np.concatenate(costs), constraints=limits, integrality=1, bounds=(0, 1), options={"mip_rel_gap": 0}
    )
    return float(found.fun)


def _plan(items: Mapping[str, Any], rule: str = "", **options: Any) -> cyclewise.Plan:
    fields = {name: items[name] for name in ("demand", "unit_cost", rule) if name in items}
    return cyclewise.plan(**fields, holding_rate=RATE, order_cost=ORDER_COST, groups=GROUPS, **options)


def run(quick: bool) -> Iterator[Figure]:
    items = _items(300 if quick else 10_500)
    usual = {"holding_rate": RATE, "order_cost": ORDER_COST, "groups": GROUPS, "base": 7}
    with tempfile.TemporaryDirectory() as folder:
        for by in ({}, {"by": "supplier"}):
            plain = _plan(items, base=7, by=items["supplier"] if by else None)
            columns = {name: items[name] for name in ("demand", "unit_cost", "supplier")}
            seconds = min(_command(Path(folder), columns, usual | by)[0] for _ in range(2))
            threshold = 10_000 if by else round(1.2 * (plain.groups[0].order_value or 0))
            for rule, options in _rules(plain, threshold).items():
                own = columns | ({rule: items[rule]} if rule in items else {})
                ours, gap = _command(Path(folder), own, usual | by | options)
                what = f"`{rule}`, {len(items['demand']):,} items{' by 126 vendors' if by else ''}"
                figure = as_long(f"{what}, against the plain command", ours, seconds, MOST_TIMES)
                yield Figure(
                    figure.what,
                    f"{figure.target}, gap under 0.01%",
                    f"{figure.measured}, {_gap_text(gap)}",
                    figure.holds and gap <= MOST_GAP,
                )
        yield _every_rule(Path(folder), items, {"base": 7})
        yield _every_rule(Path(folder), items, {})
    items, cycles = _items(12 if quick else 60), [7 * week for week in range(1, WEEKS + 1)]
    plain = _plan(items, cycles=cycles)
    for rule, options in _rules(plain, round(1.2 * (plain.groups[0].order_value or 0))).items():
        plan = timed(partial(_plan, items, rule, cycles=cycles, **options), patience=1)
        theirs = timed(partial(_highs, items, rule, options), patience=1)
        what = f"`{rule}`, {len(items['demand'])} items, {GROUPS} of {WEEKS} weekly cycles, against HiGHS"
        yield as_fast(what, plan.seconds, theirs.seconds).provided(
            same_cost(plan.result.total_cost, theirs.result), "same cost"
        )
