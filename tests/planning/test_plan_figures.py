"""Every figure of a `Plan`, against first principles."""

import math
from dataclasses import asdict

import cyclewise
from tests.planning.cases import close_to, each_case


def plan_of(case):
    columns = {name: list(cells) for name, *cells in zip(*case.rows, strict=True)}
    labels = columns.get("supplier")
    numbers = {
        name: cells for name, cells in columns.items() if name not in ("id", "description", "supplier")
    }
    return cyclewise.plan(**numbers, **case.options | {"by": labels})


@each_case
def test_totals(case):
    plan = plan_of(case)
    expected = {
        "total_cost": case.total_cost,
        "holding_cost": case.holding_cost,
        "ordering_cost": case.total_cost - case.holding_cost,
        "safety_stock_cost": sum(line.safety_stock * line.item.holding for line in case.lines),
        "freight_cost": 0,
        "lower_bound": case.total_cost,
        "optimal": True,
        "ideal_cost": case.ideal_cost,
        "base_days": case.options.get("base"),
        "price_cost": 0,
        "lines_per_year": case.comparison["This plan"]["orders_per_year"],
        "stock_value": case.comparison["This plan"]["stock_value"] or math.nan,
    }
    assert {name: getattr(plan, name) for name in expected} == close_to(expected)


@each_case
def test_items(case):
    plan = plan_of(case)
    assert plan.item_cost.tolist() == close_to([line.cost for line in case.lines])
    for name in ("group", "cycle_days", "order_quantity", *case.refinements):
        assert getattr(plan, name).tolist() == close_to([getattr(line, name) for line in case.lines]), name
    for name in ("pack_quantity", "pack_extra_cost", "safety_stock", "order_up_to"):
        assert name in case.refinements or getattr(plan, name) is None


@each_case
def test_groups(case):
    assert [asdict(group) for group in plan_of(case).groups] == close_to(case.groups)


@each_case
def test_cost_curve(case):
    plan = plan_of(case)
    assert [[point.groups, point.cost] for point in plan.cost_curve()] == close_to(
        [[groups, cost] for groups, cost in enumerate(case.curve, 1)]
    )
    assert all(point.optimal for point in plan.cost_curve() if point.cost < math.inf)
    assert [point.cost for point in plan.cost_curve(2)] == close_to(case.curve[:2])


@each_case
def test_comparison(case):
    ways = plan_of(case).compare()
    assert [way.name for way in ways] == list(case.comparison)
    for way, expected in zip(ways, case.comparison.values(), strict=True):
        for name in ("cost", "saving", "orders_per_year", "stock_value"):
            figure = expected and expected[name]
            assert getattr(way, name) == close_to(math.nan if figure is None else figure), (way.name, name)
        for name in ("cycle_days", "item_cost"):
            figures = expected[name] if expected else [math.nan] * len(case.items)
            assert getattr(way, name).tolist() == close_to(figures), (way.name, name)


@each_case
def test_calendar(case):
    orders = plan_of(case).calendar()
    expected = case.calendar([(order.date, order.by, order.groups) for order in orders])
    assert [asdict(order) for order in orders] == close_to([each | {"note": ""} for each in expected])
