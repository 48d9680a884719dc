"""The table of month names is CLDR's, as Babel gives it. Run this file to write the table afresh."""

import textwrap
from collections import defaultdict
from datetime import date
from pathlib import Path

import pytest

from cyclewise.schema import month_names
from cyclewise.schema.dates import date_readings
from cyclewise.schema.vocabulary import MONTH
from cyclewise.schema.words import plain

# Croatian is left out, since its lipanj and listopad are a month off from Polish and Czech.
LANGUAGES = (
    "bg ca cs da de de_AT el en es et fi fr hu id it lt lv ms nb nl pl pt ro ru sk sl sr sr_Latn sv tr uk"
)
HEAD = '''"""The names of the months in many languages, in lower case and without accents.

They come from the Unicode Common Locale Data Repository (CLDR), © Unicode, Inc., under the Unicode License,
by way of Babel. tests/schema/test_month_names.py writes this file.
"""
'''


def from_cldr():
    """Return each month's names. A name that is short, or that two languages disagree on, is left out."""
    babel = pytest.importorskip("babel")
    months = defaultdict(set, {name: {number} for name, number in MONTH.items()})
    for language in LANGUAGES.split():
        for context in babel.Locale.parse(language).months.values():
            for width in ("abbreviated", "wide"):
                for number, name in context[width].items():
                    months[plain(name).lower().rstrip(".").split()[-1]].add(number)
    usable = {name: found for name, found in months.items() if name.isalpha() and len(name) > 2}
    return [sorted(name for name, found in usable.items() if found == {number}) for number in range(1, 13)]


def test_the_table_is_that_of_cldr():
    assert [names.split() for names in month_names.MONTH_NAMES] == from_cldr()


@pytest.mark.parametrize(
    ("text", "month"),
    [
        ("15-gen-2026", 1),
        ("15 maart 2026", 3),
        ("15 października 2026 r.", 10),
        ("15 Ağu 2026", 8),
        ("15 мая 2026 г.", 5),
        ("15. joulukuuta 2026", 12),
        ("2026. szept. 15.", 9),
        ("15 Ιουλίου 2026", 7),
        ("15 Agustus 2026", 8),
    ],
)
def test_dates_are_read_in_many_languages(text, month):
    assert date_readings(text) == (date(2026, month, 15).toordinal(),) * 2


if __name__ == "__main__":
    entries = [
        "\n".join(f'        "{line} "' for line in textwrap.wrap(" ".join(names), 96))
        for names in from_cldr()
    ]
    table = "".join(f"    (\n{entry}\n    ),\n" for entry in entries)
    Path(month_names.__file__).write_text(f"{HEAD}\nMONTH_NAMES = (\n{table})\n", encoding="utf-8")
