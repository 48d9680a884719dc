"""Returns are subtracted, and lines that may be no demand are named with their share."""

from datetime import date

import pytest

from cyclewise.errors import InputError
from tests.itemlist.sheets import LINES_HEADER, NEW_YEAR, by_id, days_from, doubts, read

YEAR = days_from(NEW_YEAR, 365)


def sales(header, usual, *more, sign=1):
    """Ten units a day for a year, at a cost of 2, and some more lines."""
    return [[*LINES_HEADER, header], *([day, "A", sign * 10, 2, usual] for day in YEAR), *more]


@pytest.mark.parametrize(
    ("quantity", "returned", "net"), [(0, 4, -4), (None, 4, -4), (9, 4, 5), (9, -4, 5), (-4, 4, -4)]
)
def test_a_column_of_returns_is_netted_once(quantity, returned, net):
    table = read(sales("ReturnQuantity", None, [YEAR[9], "A", quantity, 2, returned]), service_level=0.9)
    assert (by_id(table), table.skipped) == ({"A": 3650 + net}, [])
    assert table.periods.units.sum() == 3650 + net


@pytest.mark.parametrize(("cell", "why"), [(7.5, "money"), (1, "no and yes")])
def test_returns_that_are_not_units_are_left_alone(cell, why):
    table = read(sales("Returns", 0, [YEAR[9], "A", 5, 2, cell]))
    assert by_id(table) == {"A": 3655}
    assert any(why in note for note in table.notes)


def test_returns_are_taken_off_an_items_row_unless_its_demand_is_net():
    rows = [["SKU", "Units sold", "Units returned", "Unit cost"], ["A", 100, 8, 2], ["B", 50, None, 2]]
    assert by_id(read(rows)) == {"A": 92, "B": 50}
    rows[0][1] = "Net units sold"
    assert by_id(read(rows)) == {"A": 100, "B": 50}
    assert by_id(read(rows, column="returns=Units returned")) == {"A": 92, "B": 50}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("credited", [650, -650])
def test_credit_notes_are_subtracted_whatever_the_signs(sign, credited):
    rows = sales("Document type", "Invoice", [YEAR[9], "A", credited, 3, "Credit Note"], sign=sign)
    table = read(rows, returns="Document type=credit note")
    assert (by_id(table), table.warnings) == ({"A": 3000}, [])
    assert by_id(table, "unit_cost") == {"A": (3650 * 2 - 650 * 3) / 3000}


def test_returns_says_when_it_finds_nothing():
    assert "no line has Type=Credit" in read(sales("Type", "Invoice"), returns="Type=Credit").warnings[0]
    with pytest.raises(InputError, match="no column 'Kind'"):
        read(sales("Type", "Invoice"), returns="Kind=Credit")


def test_drafts_are_named_with_their_share_and_left_out_if_they_swamp_the_demand():
    few = read(sales("Status", "Done", [YEAR[9], "A", 350, 2, "Draft"]))
    assert by_id(few) == {"A": 4000}
    assert "1 row, with 9% of the units" in doubts(few)["demand"] and "Status<>Draft" in doubts(few)["demand"]
    rows = sales("Status", "Done", [YEAR[9], "A", 3650, 2, "Draft"])
    assert by_id(read(rows)) == {"A": 3650}
    assert "'Draft' were left out of the demand. They hold 50% of the units" in doubts(read(rows))["demand"]
    assert by_id(read(rows, where="Status=Done|Draft")) == {"A": 7300}


def test_ways_of_paying_are_no_movements_and_a_premium_is_no_unit():
    assert read(sales("Transaction type", "Cash", [YEAR[9], "A", 9, 2, "Online"])).warnings == []
    assert read(sales("Premium", "gold", [YEAR[9], "A", 9, 2, "silver"])).warnings == []


def test_no_filter_is_advised_that_keeps_few_lines():
    moved = [[YEAR[9], "A", -9, 2, kind] for kind in ("Write-off", "Transfer out")]
    issues = read(sales("Movement type", "Given to patient", *moved, sign=-1))
    assert doubts(issues)["demand"].endswith("Movement type=Given to patient.")
    assert read(sales("Status", "Received", [YEAR[9], "A", 1, 2, "Pending"])).warnings == []
    assert "--where" not in doubts(read(sales("Status", "Draft", [YEAR[9], "A", 1, 2, "Done"])))["demand"]


def test_two_spellings_of_one_unit_are_no_doubt():
    assert read(sales("UOM", "EA", [YEAR[9], "A", 1, 2, "pcs"])).warnings == []


@pytest.mark.parametrize("label", ["Total", "A total", None])
def test_subtotals_are_not_added_again(label):
    rows = [LINES_HEADER]
    for name in "AB":
        rows += [
            *([date(2026, month, 15), name, 100, 4] for month in range(1, 13)),
            [label, name, 1200, None],
        ]
    table = read(rows)
    assert (by_id(table), table.warnings) == ({"A": 1200, "B": 1200}, [])


def test_names_above_their_figures_are_filled_down():
    rows = [
        ["Product", "Site", "Annual demand", "Unit cost"],
        ["Gauze", None, None, 4],
        [None, "North", 120, None],
        ["Tape", None, None, None],
        [None, "North", 300, 2],
        [None, "South", 100, 3],
    ]
    table = read(rows, by="Site")
    found = zip(table.ids, table.rows, table.numbers["demand"], table.numbers["unit_cost"], strict=True)
    assert (list(found), table.skipped) == (
        [("Gauze", 3, 120, 4), ("Tape", 5, 300, 2), ("Tape", 6, 100, 3)],
        [],
    )


@pytest.mark.parametrize("header", ["Invoice", "Till"])
def test_lines_pasted_twice_are_named_with_their_share(header):
    lines = [[day, name, 10, 2, f"N{day:%j}"] for day in YEAR for name in "AB"]
    doubt = doubts(read([[*LINES_HEADER, header], *lines[:180], *lines]))["demand"]
    assert doubt.startswith("180 lines repeat an earlier line in every cell, from 2026-01-01 to 2026-03-31")
    assert "20% of the units" in doubt


def test_scattered_repeats_are_named_only_where_lines_have_a_document_number():
    lines = [[day, name, 10, 2, f"N{day:%j}"] for day in YEAR for name in "AB"]
    lines += lines[::73]
    assert read([[*LINES_HEADER, "Invoice"], *lines]).warnings[0].startswith("10 lines repeat")
    assert read([line[:4] for line in (LINES_HEADER, *lines)]).warnings == []


def test_equal_sales_at_two_sites_are_no_repeats():
    lines = [[day, "A", 10, 2, site] for day in YEAR for site in ("North", "South")]
    assert read([[*LINES_HEADER, "Site"], *lines]).warnings == []


@pytest.mark.parametrize(("sign", "net"), [(1, 3650), (-1, 3600)])
def test_receipts_are_left_out_of_a_list_of_movements(sign, net):
    moves = [
        [YEAR[9], "A", units, 2, kind]
        for units, kind in ((4000, "Receipt"), (50, "Return"), (sign, "Transfer"))
    ]
    rows = sales("Transaction type", "Issue", *moves, sign=sign)
    assert by_id(read(rows)) == {"A": net}
    assert "'Receipt'" in doubts(read(rows))["demand"] and len(read(rows).warnings) == 1
    assert by_id(read(rows, where="Transaction type=Receipt")) == {"A": 4000}


@pytest.mark.parametrize(
    ("sign", "others", "likely"), [(-1, 1900, "Units sold<0"), (1, -700, "Units sold<>0")]
)
def test_lines_of_both_signs_are_a_question_with_a_likely_answer(sign, others, likely):
    with pytest.raises(InputError) as raised:
        read(sales("Note", "", *[[YEAR[9], "A", others, 2]] * 2, sign=sign))
    assert raised.value.questions[0].choices[0] == likely


@pytest.mark.parametrize(
    ("header", "issue", "receipt"), [("Операция", "Расход", "Приход"), ("类型", "出库", "入库")]
)
def test_receipts_are_told_in_other_languages(header, issue, receipt):
    assert by_id(read(sales(header, issue, [YEAR[9], "A", 4000, 2, receipt]))) == {"A": 3650}


def test_an_item_of_a_history_is_named_without_a_row():
    rows = sales("Site", "North", [YEAR[9], "A", 4, 2, "South"])
    assert (read(rows).name(0), read(rows, by="Site").name(1)) == ("A", "A (South)")


def test_empty_lines_for_periods_with_no_sale_are_no_bad_rows():
    rows = [
        LINES_HEADER,
        *([day, "A", *([30, 2] if at % 5 == 0 else [None, None])] for at, day in enumerate(YEAR)),
    ]
    table = read(rows)
    assert (by_id(table), table.skipped) == ({"A": 73 * 30}, [])


@pytest.mark.parametrize(("cost", "warnings"), [(2, 1), (None, 0)])
def test_a_row_apart_from_the_list_is_a_doubt_only_if_it_is_planned(cost, warnings):
    rows = [["SKU", "Annual demand", "Unit cost"], ["A1", 90, 2], ["B2", 70, 3], [], ["Budget", 33, cost]]
    assert len(read(rows).warnings) == warnings


def test_letters_for_in_and_out_are_read_or_asked_about():
    assert by_id(read(sales("tipo_mov", "S", [YEAR[9], "A", 4000, 2, "E"]))) == {"A": 3650}
    with pytest.raises(InputError, match="both receipts and issues") as raised:
        read(sales("Movement type", "H", [YEAR[9], "A", 4000, 2, "S"]))
    (question,) = raised.value.questions
    assert "Movement type=H or Movement type=S" in question.text
    assert question.choices == ("Movement type=H", "Movement type=S")
    assert question.likely is None  # nothing tells which of them is the demand
