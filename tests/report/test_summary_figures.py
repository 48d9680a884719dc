"""Every figure and sentence on the Summary sheet and in the terminal, against the worked cases."""

import re

import pytest

from tests.report import expected
from tests.report.reports import WHOLE, as_shown, assert_table, close, table_at


def test_the_headline(case, report):
    assert report.summary["A2"].value == f"{expected.answer(case)} {expected.saving(case)} {expected.PROVEN}"


def test_the_four_tiles(case, report):
    same = case.ways["Each item alone"].cost == pytest.approx(case.ideal)
    ideal = "a cycle for each item" if same else "the ideal (see Notes)"
    sheet, money = report.summary, expected.money_format(case)
    tiles = [[sheet[f"{at}5"].value, sheet[f"{at}4"].value, sheet[f"{at}4"].number_format] for at in "ACEG"]
    assert tiles == close(
        [
            ["Annual cost", case.plan.cost, money],
            [f"Saving against {case.baseline_words}", case.saving, money],
            [f"Dearer than {ideal}", case.plan.cost / case.ideal - 1, "0.0%"],
            ["Group orders a year", sum(group.orders for group in case.groups), WHOLE],
        ]
    )


def test_the_parts_of_the_cost_and_one_more_group(case, report):
    assert report.summary["A7"].value == "\n".join(
        [each(case) for each in (expected.cost_parts, expected.one_more_group, expected.implied)]
        + expected.whole_weeks(case)
    )
    assert report.summary["A8"].value == expected.long_cycles(case)


def test_the_groups_or_suppliers(case, report):
    if case.by:
        first_five = dict(list(expected.suppliers(case).items())[:5])
        assert_table(report.under("By supplier, costliest first"), first_five)
    else:
        assert_table(report.under("The groups"), expected.groups(case))


def test_the_comparison(case, report):
    assert_table(report.under("Beside other ways to order"), expected.comparison(case))


def test_the_changes_that_save_most(case, report):
    heading = f"Changes that save most against {case.baseline_words}"
    if savers := expected.savers(case):
        assert_table(report.under(heading), savers)
    else:
        assert heading not in report.lines("Summary")


def test_the_cost_curve(case, report):
    assert_table(table_at(report.summary, report.row_of("Groups")), expected.curve(case))


def test_the_printed_page_ends_with_the_options(case, report):
    row = report.row_of("Planned with")
    footnote = report.summary.cell(row, 1).value
    assert footnote == f"{expected.options(case)} The Notes sheet says how the list was read."
    assert report.summary.print_area == f"'Summary'!$A$1:$H${row}"


def test_what_the_command_prints(case, report):
    read, answer, table, figures, wrote = report.printed.strip().split("\n\n")
    assert " ".join(read.split()).endswith(expected.options(case))
    assert answer.replace("\n  ", " ").splitlines() == [
        expected.answer(case),
        expected.PROVEN,
        expected.implied(case),
    ]
    columns = expected.suppliers(case) if case.by else expected.groups(case)
    texts = [[as_shown(value, each.number_format) for value in each.values] for each in columns.values()]
    rows = [[text for text in row if text] for row in zip(*texts, strict=True)]
    assert [re.split(" {2,}", line.strip()) for line in table.splitlines()] == [list(columns), *rows]
    sentences = [expected.cost_parts(case), expected.saving(case), expected.one_more_group(case)]
    assert figures.replace("\n  ", " ").splitlines() == [
        *sentences,
        *filter(None, [expected.long_cycles(case)]),
        *expected.whole_weeks(case),
    ]
    assert wrote == f"Wrote {report.path}"
