"""Which tests count as slow, though they have no mark."""

from collections import defaultdict

# In these files nearly every case makes a whole plan, report or workbook, or starts a program.
COSTLY = (
    "tests/cli/test_check.py",
    "tests/cli/test_templates.py",
    "tests/demand/test_calibration.py",
    "tests/excel/addin/",
    "tests/excel/buttons/",
    "tests/excel/clicks/",
    "tests/excel/doctor/",
    "tests/excel/lite/",
    "tests/excel/live/test_publishing.py",
    "tests/excel/live/test_session.py",
    "tests/excel/live/test_source.py",
    "tests/excel/macros/",
    "tests/files/readers/test_formats.py",
    "tests/files/recalc/test_filled_down.py",
    "tests/files/recalc/test_recalculate.py",
    "tests/files/writer/test_earlier_report.py",
    "tests/ordering/test_following.py",
    "tests/planning/test_coming_demand.py",
    "tests/planning/test_replaying.py",
    "tests/planning/test_rules_followed.py",
    "tests/released/test_stored",
    "tests/report/",
    "tests/schema/test_declarations_take_effect.py",
    "tests/solver/buying/test_hard_lists.py",
    "tests/solver/searches/test_discounts_with_limits.py",
    "tests/solver/searches/test_every_search.py",
    "tests/solver/test_properties.py",
    "tests/solver/test_whole_plan.py",
    "tests/weekly/",
)
QUICK_IN_A_COSTLY_FILE = 3


def later_cases(items):
    """Yield each case with a later seed than its test's first, and most cases of a costly file.

    What stays quick in a costly file is the first case of each of its first few tests.
    """
    first_cases = defaultdict(dict)  # by file, and then by test
    for item in items:
        in_file = first_cases[item.path]
        first = in_file.setdefault(item.originalname, item)
        if item.nodeid.startswith(COSTLY):
            is_quick = item is first and len(in_file) <= QUICK_IN_A_COSTLY_FILE
        else:
            is_quick = _seed(item) == _seed(first)
        if not is_quick:
            yield item


def _seed(item):
    return item.callspec.params.get("seed") if hasattr(item, "callspec") else None
