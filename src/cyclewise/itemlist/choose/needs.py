"""What a plan needs, and which of that some tables lack."""

from collections.abc import Sequence

from cyclewise.itemlist.choose.field_choice import TableChoice
from cyclewise.schema.options import Options

COSTS = ("unit_cost", "line_cost")
STAND_INS = {"unit_cost": ("line_cost", "holding_cost"), "holding_rate": ("holding_cost",)}


def missing_fields(tables: Sequence[TableChoice], options: Options) -> list[str]:
    """Return the fields that neither the tables nor the options give. The first table is the main one."""
    main, *lookups = tables
    has = {field for table in tables for field in table.chosen}
    demand = main.source("demand")
    varies = "date" in has or (demand is not None and len(demand.columns) > 2)
    planning = not options.items_only
    needed = {
        "demand": True,
        "id": (main.has_lines or bool(lookups)) and "id" not in main.chosen,
        "unit_cost": "line_cost" not in has and ("holding_cost" not in has or options.freight is not None),
        "holding_rate": planning and "holding_cost" not in has and options.holding_rate is None,
        "order_cost": planning and options.order_cost is None,
        "demand_sd": planning and bool(options.service_level) and not varies,
    }
    return [field for field in needed if needed[field] and (field == "id" or field not in has)]
