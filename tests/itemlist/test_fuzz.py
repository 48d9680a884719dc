import random
from datetime import date

import numpy as np
import pytest

from cyclewise import InputError
from cyclewise.sheets.cells import CellError

HEADERS = (
    "SKU|Name|Supplier|Demand (000s)|Usage (cases)|3 month average demand|Cost|Price|Price unit|Per|Period"
    "|Cost per 100|MOQ (cases)|Pack size|Expiry|Shelf life (hrs)|Order frequency (per year)|Holding cost"
    "|Ordering cost|Currency|SD|Lead time|Month|Jan|Jan 26|31 Feb|Jan 0|2025-13|99/99|9 Jan 99999999999|Jan ²"
)
RUNS = ["{} Jan", "Jan {}", "2025-{}", "{}/25", "P{}", "{}"]
FIGURES = [10.0, 100.0, 1200.0, 2.5, 360.0]
CELLS = [
    *(None, "", 0.0, 1.0, -3.0, 1e300, True, date(2026, 1, 1), CellError("#N/A")),
    *("month", "25%", "$5", "2w", "-", "n/a", "Total", "Max", "A1", "1,200", "2,5", *FIGURES),
]
TITLES = ["Monthly demand", "Jan-Jun", "1/1/2026 to 31/3/2026", "in thousands", "0 Jan - 99 Feb"]
OPTIONS = [{}, {}, {"service_level": 0.9}, {"demand_per": "4w"}, {"column": "cost_per=A"}, {"by": "A"}]


def jumble(rng):
    headers = [*rng.sample(HEADERS.split("|"), rng.randint(0, 5)), "Demand", "Unit cost"]
    rng.shuffle(headers)
    spelling, step = rng.choice(RUNS), rng.choice([1, 7])
    headers += [spelling.format(step * k) for k in range(1, rng.choice([0, 0, 3, 7]))]
    columns = [rng.choice([FIGURES, FIGURES, CELLS, [rng.choice(CELLS)]]) for _ in headers]
    rows = [[rng.choice(cells) for cells in columns][: rng.choice([99, 99, 99, 2, 0])] for _ in range(5)]
    return [*[[rng.choice(TITLES)]] * rng.randint(0, 1), headers, *rows]


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(4))
def test_any_jumble_gives_sound_figures_or_a_message(read, seed):
    rng, tables = random.Random(seed), []
    for _ in range(400):
        try:
            tables.append(read(jumble(rng), holding_rate=0.25, order_cost=5, **rng.choice(OPTIONS)))
        except InputError as fault:
            assert str(fault).endswith(".")
    assert len(tables) > 50
    for table in tables:
        needed = np.array([table.numbers[field] for field in ("demand", "holding_cost", "order_cost")])
        assert np.isfinite(needed).all()
        assert (needed[:2] > 0).all()
        assert not {row.row for row in table.skipped} & set(table.rows.tolist())
