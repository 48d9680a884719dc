"""Tables of what the replay showed."""

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.pipeline import Result
from cyclewise.planning.compare import THIS_PLAN
from cyclewise.planning.replaying import Replay
from cyclewise.report.formats import money_format
from cyclewise.report.item_tables import item_names
from cyclewise.report.table import Series, Table, figures
from cyclewise.sheets import styles
from cyclewise.solver.model import Ints


def replay_table(result: Result) -> Table:
    """Tabulate what the plan and the other approaches would have given."""
    replay = result.replay
    if replay is None:
        raise InputError(
            f"A replay needs {option_name('service_level')}, and at least a year of dated sales or of weeks "
            "or months in columns, with cycles short enough to end within its last third. Give the history "
            "itself, not the result of CYCLE_ITEMS."
        )
    outcomes = {THIS_PLAN: replay.plan, **replay.others}
    service, fill_rate, stock_value, lines, cost = zip(*outcomes.values(), strict=True)
    money = money_format(result.plan.total_cost)
    return Table(
        [
            Series("Approach", list(outcomes)),
            Series("Service", service, styles.PERCENT),
            Series("Fill rate", fill_rate, styles.PERCENT),
            Series("Average stock value", stock_value, money),
            Series("Item orders a year", lines, styles.WHOLE),
            Series("Annual cost", cost, money),
        ]
    )


def ran_out_most(result: Result, replay: Replay) -> Ints:
    """Return the items that ran out, by the value of what they lacked, or else by its holding cost."""
    numbers = result.numbers
    worth = numbers.get("unit_cost")
    if worth is None or np.isnan(worth).any():
        worth = numbers["holding_cost"]
    short = np.flatnonzero(replay.items.short_units)
    return short[np.argsort(-(replay.items.short_units * worth)[short], kind="stable")]


def shortages_table(result: Result, replay: Replay, items: Ints) -> Table:
    followed = replay.items
    series = [
        Series("Item", item_names(result.table, items)),
        Series("Cycles", followed.cycles[items], styles.WHOLE),
        Series("Ran out in", followed.short_cycles[items], styles.WHOLE),
        figures("Units short", followed.short_units[items]),
        Series("Fill rate", 1 - followed.short_units[items] / followed.demanded[items], styles.PERCENT),
    ]
    if (forecast := result.plan.routine.coming.forecast) is not None:
        kinds = forecast.kinds
        series.append(Series("Kind of demand", [kinds[at] for at in items.tolist()]))
    return Table(series)
