"""What version 0.2.0 added to the public surface. Its commands and flags are in test_surface.py.

Additions pass. A failure here means that somebody's work would break: mend the product, never these lists.
"""

import inspect
import json

from cyclewise.excel import functions
from cyclewise.schema.fields import FIELDS
from cyclewise.schema.options import OPTIONS
from tests.helpers import save_csv
from tests.histories import OPTIONS as WITH_SERVICE
from tests.histories import noisy, sales, steady
from tests.released.test_surface import flags, missing


def test_the_names_that_settings_and_columns_sheets_hold():
    fields = "returns valid_from valid_to reserved due_date expiry safety_stock service_level"
    assert not missing(fields, FIELDS)
    assert not missing("returns on ahead forecast", OPTIONS)


def test_the_parameters_of_the_replay():
    parameters = list(inspect.signature(functions.CYCLE_REPLAY).parameters)
    assert parameters[:4] == ["items", "groups", "cycles", "options"]


def test_the_keys_of_a_forecast_a_replay_and_the_orders(command, tmp_path):
    save_csv(tmp_path / "sales.csv", sales(noisy(steady([90, 8], 60)), {"On hand": [0, 0]}))
    given = flags({name: str(value) for name, value in WITH_SERVICE.items()})
    plan = json.loads(command("adopt", "sales.csv", *given, "--json", "-o", "kept.xlsx"))
    figures = "service fill_rate stock_value lines_per_year cost"
    assert not missing("average_demand demand_kind", plan["items"][0])
    assert not missing(f"from to {figures}", plan["replay"])
    assert not missing(f"name {figures}", plan["replay"]["comparison"][0])
    ordered = json.loads(
        command("order", "sales.csv", "--settings", "kept.xlsx", "--on", "2027-01-04", "--json")
    )
    assert not missing("orders warnings notes", ordered)
    assert not missing("date by id row quantity value urgent", ordered["orders"][0])


def test_the_keys_of_a_question(command, tmp_path):
    save_csv(tmp_path / "items.csv", [["SKU", "Annual demand", "Unit cost"], ["A", 900, 4]])
    refusal = json.loads(command("plan", "items.csv", "--json", status=2))
    assert refusal["error"]
    assert not missing("field choices option text", refusal["questions"][0])
