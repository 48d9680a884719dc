"""How far one column settles another."""

import random

import pytest

from cyclewise.itemlist.locate.header_row import HeaderRow
from cyclewise.itemlist.profile.table_profile import TableProfile, fixed_by
from cyclewise.schema.options import Options
from cyclewise.sheets.cells import Grid


def test_fixed_by_is_the_agreement_among_pairs_of_rows_beyond_chance():
    draw = random.Random(3)
    rows = [[key := draw.randrange(6), draw.choice([key % 3, key % 3, draw.randrange(3)])] for _ in range(60)]
    pairs = [(one, other) for at, one in enumerate(rows) for other in rows[:at]]
    chance = sum(one[1] == other[1] for one, other in pairs) / len(pairs)
    agreeing = [one[1] == other[1] for one, other in pairs if one[0] == other[0]]
    columns = TableProfile(HeaderRow(Grid([["a", "b"], *rows]), 1, {1: "a", 2: "b"}, {}, Options())).columns
    assert fixed_by(columns[1], columns[2]) == pytest.approx(
        (sum(agreeing) / len(agreeing) - chance) / (1 - chance)
    )
