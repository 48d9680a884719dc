import pytest

from cyclewise.sheets.cells import Area, Grid

HEADER = ["Item", "Description", "Annual demand", "Holding cost", "Order cost"]
A, B, C = ["A1", "Bolt", 100, 2, 5], ["B2", "Nut", 250, 3, 6], ["C3", "Pin", 70, 1, 4]


@pytest.mark.parametrize(
    "rows",
    [
        [["Stock list"], ["Printed", "18 Dec"], [], HEADER, A, B, C],
        [[None, None, *row] for row in (HEADER, A, B, C)],
        [HEADER, A, [], [None] * 5, B, HEADER, C],
        [HEADER, A, B, [], ["Page 2 of the list"], HEADER, C],
        [HEADER, ["Fasteners"], A, B, ["Other parts"], C],
        [HEADER, A, B, C, ["Total", None, 420, 6, 15]],
        [HEADER, A, B, C, [], [None, "GRAND TOTAL:", 420, 6, 15]],
        [HEADER, A, B, C, [None, None, 420, 6, 15]],
        [HEADER, A, B, C, [None, None, 421, 6, 15]],
        [HEADER, [None, None, 420, 6, 15], A, B, C],
        [HEADER, ["Fasteners", None, 350, 5, 11], A, B, [], C],
        [HEADER, A, B, C, ["Total fasteners", None, 421, 6, 15]],
        [HEADER, A, B, C, ["All 3 lines", None, 420, 6, 15]],
        [HEADER, ["Total all products", None, 420, 6, 15], A, B, C],
        [HEADER, A, B, ["A", "Subtotal", 350, 5, 11], C],
        [HEADER, A, [None, None, 100, 2, 5], B, C, [None, None, 320, 4, 10], [None, None, 420, 6, 15]],
        [HEADER, A, B, C, [], ["Region", None, 2024, 2025, 2026], ["North", None, 5, 6, 7]],
        [
            HEADER,
            A,
            B,
            ["Fasteners Total", None, 350, 5, 11],
            C,
            ["Pins total", None, 70, 1, 4],
            ["Gesamt", None, 420, 6, 15],
        ],
        [HEADER, A, B, C, ["Total (3 items)", None, 421, 6, 15], ["Average", None, 140, 2, 5]],
        [HEADER, A, B, C, [], ["Prepared by the planning office"]],
        [HEADER, A, B, C, [], ["Class", "Name", "Count", "Share", "Days"], ["A", "High", 6, 0.8, 7]],
        [HEADER, A, B, C, [], ["By site"], ["Site", "Manager", "Budget"], ["North", "x", 900]],
        [[*HEADER, None, "Item", "Order cost"], [*A, None, "Z9", 99], B, C],
        [[*HEADER, None, "Holding rate", 0.2], [*A, None, "Year", 2026], B, C],
        [
            ["Item", None, "Annual", "Holding", "Order"],
            [None, "Description", "demand", "cost", "cost"],
            A,
            B,
            C,
        ],
        [["Product", None, "Inventory", "Costs"], HEADER, A, B, C],
        [HEADER, [None, None, "(units)", "($)", "($)"], A, B, C],
        [
            [*HEADER, "Group", "Cycle (days)", "Order quantity", "Annual cost", "Note"],
            *([*row, 1, 7, 9, 9, ""] for row in (A, B, C)),
            [*[None] * 5, 1, 7, 9, 9],
        ],
    ],
)
def test_only_the_items_are_planned(read, rows):
    table = read(rows)
    assert (table.ids, table.skipped) == (["A1", "B2", "C3"], [])
    assert [table.numbers[field].tolist() for field in ("demand", "holding_cost", "order_cost")] == [
        [100, 250, 70],
        [2, 3, 1],
        [5, 6, 4],
    ]
    assert all(code in rows[row - 1] for row, code in zip(table.rows, table.ids, strict=True))


@pytest.mark.parametrize(
    "row",
    [
        ["T4", "Total", 9, 1, 1],
        ["AVG", "Antivirus licence", 9, 1, 1],
        [None, "Total Quartz 5W40", 9, 1, 1],
        ["Total Quartz 5W", "Oil", 9, 1, 1],
        ["Colgate Total", "Paste", 9, 1, 1],
        ["D4", "Sum of the rest", 420, 6, 15],
        [None, "No code yet", 9, 1, 1],
        ["SUMP-1", "Sump", 420, 1, 1],
    ],
)
def test_an_item_that_only_resembles_a_total_is_planned(read, row):
    assert read([HEADER, A, B, C, row]).rows.tolist() == [2, 3, 4, 5]


@pytest.mark.parametrize(
    "row",
    [
        ["D4"],
        ["D4", "Cap"],
        ["D4", "Cap", "n/a", "n/a", "n/a"],
        ["D4", "Cap", "lots", "ask", "soon"],
        ["Cap", "Cap", "lots", 2, 5],
    ],
)
def test_an_item_without_figures_is_a_bad_row_and_ends_nothing(read, row):
    table = read([HEADER, A, B, [], row, C])
    assert table.ids == ["A1", "B2", "C3"]
    assert [(skipped.row, skipped.bad) for skipped in table.skipped] == [(5, True)]


def test_an_uncoded_item_that_equals_the_next_two_by_chance_is_planned(read):
    assert len(read([HEADER, ["MISC", "Sundries", 350, 1, 1], A, B, C]).rows) == 4


def test_what_is_passed_over_is_named(read):
    table = read(
        [
            HEADER,
            A,
            B,
            ["Subtotal", None, 350],
            HEADER,
            C,
            [],
            ["Item", "Site", "Stock", "Days", "Count"],
            ["A1", "N", 5, 5, 5],
        ]
    )
    said = " ".join([*table.notes, *table.warnings])
    assert all(
        words in said for words in ("a total: row 4", "header: row 5", "Rows 8 to 9 hold another table")
    )


def test_an_excel_tables_totals_row_whatever_its_label(read):
    grid = Grid(
        [HEADER, A, B, ["All parts", None, 7, 5, 11]], "Items", tables={"T": Area(1, 1, 3, 5)}, total_rows={4}
    )
    assert read([grid]).ids == ["A1", "B2"]


def test_a_list_without_codes_keeps_a_last_item_that_happens_to_be_a_sum(read):
    rows = [HEADER[2:], [100, 1, 10], [200, 2, 20], [300, 3, 30]]
    assert len(read(rows).rows) == 3
    assert len(read([*rows, [600, 6, 60]]).rows) == 3


def test_a_stray_cell_far_below_keeps_its_row_number(read):
    table = read([HEADER, A, *[[]] * 900_000, B])
    assert table.rows.tolist() == [2, 900_003]


CODED = [["SKU", "Demand", "Unit cost"], ["A1", 10, 2], ["A2", 30, 4], ["A3", 70, 5]]


@pytest.mark.parametrize("label", ["Count", "Max", "Minimum:", "Std dev", "St. Deviation"])
def test_a_statistic_under_coded_items_is_not_planned(read, label):
    assert read([*CODED, [label, 3, 3]], holding_rate=0.25, order_cost=5).ids == ["A1", "A2", "A3"]


def test_an_item_may_be_called_max(read):
    rows = [["Name", "Demand", "Unit cost"], ["Rex", 10, 2], ["Max", 30, 4]]
    assert read(rows, holding_rate=0.25, order_cost=5).ids == ["Rex", "Max"]


@pytest.mark.parametrize("first", [[1, 2, 3], ["(1)", "(2)", "(3)"], ["3 items", 110, 11]])
def test_column_numbers_or_a_total_over_the_items_are_not_planned(read, first):
    assert read([CODED[0], first, *CODED[1:]], holding_rate=0.25, order_cost=5).ids == ["A1", "A2", "A3"]


def test_item_one_may_have_a_demand_of_two_at_three(read):
    assert read([CODED[0], [1, 2, 3], [2, 50, 3]], holding_rate=0.25, order_cost=5).ids == ["1", "2"]


def test_figures_without_codes_beyond_a_gap_are_warned_of(read):
    table = read([*CODED, [], ["A", 2, 0.8], ["B", 1, 0.15]], holding_rate=0.25, order_cost=5)
    assert "without codes: rows 6 and 7" in table.warnings[0]
