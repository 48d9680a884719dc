"""A refusal asks everything at once, and its command or its JSON is enough to get a plan."""

import json
import os
import subprocess
import sys

import pytest

from cyclewise.cli import refusals
from tests.helpers import save_csv

LIST = [["Code", "Qty (it's $HOME)", "Value"], ["A", 40, 120], ["B", 10, 5]]


def test_the_command_that_is_printed_plans_the_file_in_this_systems_shell(cli, tmp_path):
    # No quoting keeps a $ from both shells of Windows, so no command is offered for it there.
    quantity = "Qty (it's A&B)" if os.name == "nt" else LIST[0][1]
    save_csv(tmp_path / "my list.csv", [["Code", quantity, "Value"], *LIST[1:]])
    refused = cli("plan", "my list.csv", "--order-cost", "20", "--json")
    assert refused.status == 2 and "4 things have to be settled first" in refused.err
    command = refused.err.splitlines()[-2].strip()
    assert command.startswith("cyclewise ")
    run = subprocess.run(f'"{sys.executable}" -m {command}', shell=True, capture_output=True, check=True)
    items = json.loads(run.stdout)["items"]
    assert [(each["demand"], each["unit_cost"]) for each in items] == [(40, 3), (10, 0.5)]


def test_what_has_no_likely_answer_is_left_to_the_user(cli, tmp_path):
    save_csv(tmp_path / "list.csv", [["SKU", "Annual demand", "Unit cost"], ["A", 5, 2]])
    *_, command, rest = cli("plan", "list.csv").err.splitlines()
    assert command.strip() == "cyclewise plan list.csv --holding-rate 25%"
    assert rest == "It still needs your own answer for --order-cost."


def test_answers_that_nothing_favours_are_in_the_json_but_not_in_the_command(cli, tmp_path):
    lines = [["2026-01-05", "A", 40, 2, "H"], ["2026-06-05", "A", 50, 2, "S"], ["2026-12-05", "B", 9, 2, "H"]]
    save_csv(tmp_path / "moves.csv", [["Date", "SKU", "Quantity", "Unit cost", "Movement type"], *lines])
    refused = cli("plan", "moves.csv", "--order-cost", "20", "--json")
    choices = {each["option"]: each["choices"] for each in json.loads(refused.out)["questions"]}
    assert sorted(choices["where"]) == ["Movement type=H", "Movement type=S"]
    *_, command, rest = refused.err.splitlines()
    assert command.strip() == "cyclewise plan moves.csv --order-cost 20 --json --holding-rate 25%"
    assert rest == "It still needs your own answer for --where."


@pytest.mark.slow
@pytest.mark.parametrize("others", [[], ["items.csv"]])
def test_json_has_the_questions_as_data(cli, tmp_path, others):
    save_csv(tmp_path / "list.csv", LIST)
    refused = cli("plan", "list.csv", *others, "--holding-rate", "25%", "--order-cost", "20", "--json")
    document = json.loads(refused.out)
    document = next(each for each in document if each["file"] == "list.csv") if others else document
    assert refused.status == 2 and "has no demand" in document["error"]
    assert [(each["field"], each["option"], *each["choices"][:1]) for each in document["questions"]] == [
        ("demand", "column", "demand=Qty (it's $HOME)"),
        ("unit_cost", "column", "line_cost=Value"),
        ("demand_per", "demand_per"),
    ]


@pytest.mark.parametrize(
    ("word", "written"),
    [("25%", "25%"), ("demand=Qty", "demand=Qty"), ("a & b", '"a & b"'), ("%PATH% x", ""), ('say "x"', "")],
)
def test_a_word_that_a_windows_shell_would_act_on_is_not_offered(word, written):
    assert refusals.quoted_for_windows(word) == written
