"""The commands harm neither the user's other files nor their terminal."""

import re

import pytest

from cyclewise.cli import main
from tests.helpers import save_csv

COSTS = ["--holding-rate", "25%", "--order-cost", "20"]
PRICES = [["SKU", "Unit cost", "On hand"], ["A", 4, 0]]


@pytest.mark.parametrize(
    ("command", "name"),
    [("plan", "prices.csv"), *((each, "prices.xlsx") for each in ("plan", "adopt", "order", "check"))],
)
def test_a_lookup_file_is_never_the_output(tmp_path, capsys, command, name):
    items = save_csv(tmp_path / "items.csv", [["SKU", "Annual demand"], ["A", 900]])
    prices = save_csv(tmp_path / name, PRICES)
    before = prices.read_bytes()
    assert main([command, str(items), *COSTS, "--lookup", str(prices), "-o", f"{tmp_path}/./{name}"]) == 2
    assert "would replace a file given with --lookup" in capsys.readouterr().err
    assert prices.read_bytes() == before


def test_the_usual_name_gives_way_to_a_lookup_file(tmp_path):
    items = save_csv(tmp_path / "items.csv", [["SKU", "Annual demand"], ["A", 900]])
    prices = save_csv(tmp_path / "items-plan.xlsx", PRICES)
    before = prices.read_bytes()
    assert main(["plan", str(items), *COSTS, "--lookup", str(prices)]) == 0
    assert prices.read_bytes() == before and (tmp_path / "items-csv-plan.xlsx").exists()


@pytest.mark.parametrize("command", ["plan", "check"])
@pytest.mark.parametrize("flags", [[], ["--bad-rows", "stop"]])
def test_no_control_character_is_printed(tmp_path, capsys, command, flags):
    rows = [["SKU", "Annual demand", "Unit cost"], ["A", 900, 4], ["B\x1b[2J\x07\x9b\u202e\rZ", "many", 4]]
    rows += [[f"C{number}", 50, 2] for number in range(9)]
    main([command, str(save_csv(tmp_path / "items.csv", rows)), *COSTS, *flags])
    printed = "".join(capsys.readouterr())
    assert "B\N{REPLACEMENT CHARACTER}[2J" in printed
    assert not re.search("[\x1b\x07\x9b\u202e\r]", printed)


@pytest.mark.parametrize("command", ["plan", "check"])
def test_the_workbook_that_keeps_the_schedule_is_never_the_output(cli, tmp_path, command):
    assert cli("adopt", "items.csv", "-o", "kept.xlsx").status == 0
    before = (tmp_path / "kept.xlsx").read_bytes()
    refused = cli(command, "items.csv", "--settings", "kept.xlsx", "-o", "kept.xlsx")
    assert refused.status == 2 and "holds your Schedule" in refused.err
    assert (tmp_path / "kept.xlsx").read_bytes() == before
