"""Items with service levels of their own."""

import numpy as np
import pytest

import cyclewise
from tests.helpers import planned
from tests.histories import OPTIONS, noisy, sales, steady

Z_90, Z_95, Z_99 = 1.2815515655, 1.6448536270, 2.3263478740
ROWS = [
    ["SKU", "Annual demand", "Unit cost", "demand_sd", "Lead time", "Service level"],
    ["A", 3650, 4, 365, 17, "99%"],
    ["B", 3650, 4, 365, 17, None],
    ["C", 3650, 4, 365, 17, "90%"],
]
COSTS = {"holding_rate": "25%", "order_cost": 15, "cycles": 56}
DEVIATION = 365 * (73 / 365) ** 0.5  # over a cycle and its lead time


@pytest.mark.parametrize(
    ("options", "factors"),
    [
        ({"service_level": "95%"}, [Z_99, Z_95, Z_90]),
        ({"service_level": "50%"}, [Z_99, 0, Z_90]),
        ({"column": "service_level=Service level"}, [Z_99, 0, Z_90]),
        ({"service_level": "95%", "column": "service_level=none"}, [Z_95] * 3),
    ],
)
def test_each_item_has_the_safety_stock_of_its_own_level(options, factors):
    plan = planned(ROWS, **COSTS, **options).plan
    safety = np.array(factors) * DEVIATION
    assert plan.safety_stock == pytest.approx(safety)
    assert plan.order_up_to == pytest.approx(730 + safety)
    assert plan.total_cost == pytest.approx(3 * (280 + 15 * 365 / 56) + safety.sum())


def test_the_column_alone_changes_nothing():
    assert planned(ROWS, **COSTS).plan.safety_stock is None


def test_python_takes_a_level_for_each_item():
    plan = cyclewise.plan(
        [3650] * 3, 1, 15, cycles=56, demand_sd=365, lead_time=17, service_level=[0.99, None, 0.9]
    )
    assert plan.safety_stock == pytest.approx(np.array([Z_99, 0, Z_90]) * DEVIATION)


@pytest.mark.parametrize("cell", ["30%", "100%"])
def test_a_level_out_of_range_is_named_and_the_option_serves(cell):
    rows = [*ROWS, ["D", 3650, 4, 365, 17, cell]]
    result = planned(rows, **COSTS, service_level="95%")
    assert result.plan.safety_stock[3] == pytest.approx(Z_95 * DEVIATION)
    assert any("'Service level'" in each and "row 5" in each for each in result.warnings)


def test_the_replay_bears_out_each_items_own_level():
    asked = ["80%", "99%"] * 20
    rows = sales(noisy(steady([200] * 40)), {"Service level": asked})
    replay = planned(rows, **OPTIONS | {"base": None, "cycles": 14}).replay
    service = replay.items.item_service
    assert replay.promised == pytest.approx(0.895)
    assert service[::2].mean() == pytest.approx(0.8, abs=0.06)
    assert service[1::2].mean() == pytest.approx(0.99, abs=0.012)
