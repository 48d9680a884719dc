"""An item whose own limits conflict is a bad row, and the rest are planned."""

import pytest

from cyclewise import InputError
from tests.helpers import planned

COSTS = {"holding_rate": "25%", "order_cost": 15}
HEADER = ["SKU", "Annual demand", "Unit cost", "MOQ", "Shelf life", "Min cycle", "Max cycle"]
SOUND = [HEADER, ["A", 3650, 4, None, None, None, None], ["C", 900, 6, 10, 400, None, None]]


def with_item(*limits):
    """Add an item that uses one unit a day."""
    return [*SOUND, ["B", 365, 9, *limits]]


@pytest.mark.parametrize(
    ("limits", "options", "said"),
    [
        ((100, 30, None, None), {}, "'MOQ' needs at least 100 days between orders, but 'Shelf life' allows"),
        ((5, 90, 40, 20), {}, "'Min cycle' needs at least 40 days between orders, but 'Max cycle' allows"),
        ((100, 30, 40, None), {"whole_packs": "yes"}, "'Min cycle' needs at least 40 days"),
        ((10, 12, None, None), {"base": "1w"}, "no allowed cycle lies between"),
        ((15, 27, None, None), {"patterns": "7,28;10,30"}, "change patterns"),
    ],
)
def test_the_rest_are_planned(limits, options, said):
    result = planned(with_item(*limits), **COSTS, **options)
    (skipped,) = result.table.skipped
    assert (skipped.row, skipped.id, skipped.bad) == (4, "B", True) and said in skipped.reason
    assert result.plan.total_cost == planned(SOUND, **COSTS, **options).plan.total_cost
    with pytest.raises(InputError, match=r"row 4 \(B\)"):
        planned(with_item(*limits), **COSTS, **options, bad_rows="stop")


@pytest.mark.parametrize(
    ("limits", "options"),
    [
        ((14, 14, None, None), {"base": "1w"}),
        ((10, 12, None, None), {"patterns": "7,28;10,30"}),
        ((100, 30, None, None), {"whole_packs": "yes"}),
    ],
)
def test_limits_that_can_be_kept_are_no_fault(limits, options):
    assert not planned(with_item(*limits), **COSTS, **options).table.skipped


@pytest.mark.parametrize("limits", [(100, 200, None, None), (1, 3, None, None)])
def test_a_limit_beyond_every_allowed_cycle_asks_for_other_cycles(limits):
    with pytest.raises(InputError, match="allow such a cycle with cycles"):
        planned(with_item(*limits), **COSTS, cycles="7,28")
