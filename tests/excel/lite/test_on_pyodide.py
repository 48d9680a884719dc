"""The code, read back out of the ready-made workbook, gives native's results on real Pyodide."""

import copy

import pytest

from cyclewise.excel.lite.embedded.pane_buttons import BUTTONS
from cyclewise.functions.declarations import FUNCTIONS
from tests.built import lite_workbook, template
from tests.excel.lite.cases import CALLS, STOCKED, WAYS, alike, changed, native, passed
from tests.excel.lite.clicking import assert_holds_report, book_of, click
from tests.excel.lite.on_pyodide import on_pyodide
from tests.excel.lite.stored import opened, properties

pytestmark = pytest.mark.slow

TEMPLATES = ("example", "history", "suppliers")
REPORTED = ("history", "suppliers")
# Adopt plan clears the start date, so it is not clicked where the report is compared with the command's.
CLICKS = dict.fromkeys(REPORTED, ("Check data", "Group items"))
CLICKS |= dict.fromkeys(("example", "lite", "blank cost"), tuple(BUTTONS))


@pytest.fixture(scope="module")
def books():
    return {name: opened(template(name)) for name in TEMPLATES} | {
        "lite": opened(lite_workbook()),
        "blank cost": book_of(Items=changed(STOCKED, 2, 4, None)),
    }


@pytest.fixture(scope="module")
def results(books):
    jobs = {(*key, way): [key[0], passed(arguments, way)] for key, arguments in CALLS.items() for way in WAYS}
    jobs |= {name: [CLICKS[name], book] for name, book in books.items()}
    answer = on_pyodide(properties(lite_workbook())["main.py"], list(jobs.values()))
    assert (answer["platform"], answer["functions"]) == ("emscripten", list(FUNCTIONS))
    return dict(zip(jobs, answer["results"], strict=True))


def shown(result):
    return (
        [["" if cell is None else cell for cell in row] for row in result]
        if isinstance(result, list)
        else result
    )


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("name", "case"), CALLS)
def test_a_function_gives_natives_result_or_asks_which_its_zeros_are(results, name, case, way):
    result, expected = results[name, case, way], shown(native(name, CALLS[name, case]))
    first, wanted = (each[0][0] if isinstance(each, list) else each for each in (result, expected))
    has_zeros = [any(0 in row for row in rows or ()) for rows in passed(CALLS[name, case], way)]
    if any(has_zeros) and wanted == "#VALUE!":
        assert first == wanted
    elif has_zeros[0] and case != "harmless blanks" and first == "#VALUE!":
        assert result == first or "pass a blank cell as 0" in result[0][1]
    elif any(has_zeros) and name == "CYCLE_CHECK":
        assert result[0] == expected[0]
    else:
        assert result == alike(expected, forecast=case == "months")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_cases_are_not_all_failures(results, name):
    given = [results[*key, "zeros"] for key in CALLS if key[0] == name]
    assert any(isinstance(each, float) or (each != "#VALUE!" and len(each) > 1) for each in given)


@pytest.mark.parametrize("name", CLICKS)
def test_the_buttons_leave_the_workbook_as_they_do_natively(results, books, name):
    book = copy.deepcopy(books[name])
    said = "".join(click(label, book) for label in CLICKS[name])
    assert results[name] == alike([book, said], forecast=name == "history")
    assert {"Summary", "Columns"} <= book["sheets"].keys()


@pytest.mark.parametrize("name", REPORTED)
def test_the_report_is_that_of_the_command(results, name):
    assert_holds_report(results[name][0], template(name), forecast=name == "history")
