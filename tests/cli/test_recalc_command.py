import openpyxl


def test_formulas_that_fail_in_the_same_way_are_each_counted(cli, tmp_path):
    book = openpyxl.Workbook()
    for row in range(3):
        book.active.append([None, "=CYCLE_COST({1,2,3},-1)" if row else "=CYCLE_COST({100,2,3})"])
    book.save(tmp_path / "book.xlsx")
    ran = cli("recalc", "book.xlsx")
    assert "Calculated 3 CYCLE_ formulas, 2 with an error." in ran.out
    assert ran.err.count("Error: ") == 1
