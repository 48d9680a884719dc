import math
import random

import pytest

from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.headers.runs import find_runs
from cyclewise.schema.numbers import read_number


@pytest.mark.parametrize(
    ("mark", "thousands", "decimal"),
    [("point", ",", "."), ("comma", ".", ","), ("comma", "\xa0", ","), ("point", "'", ".")],
)
def test_any_number_reads_back_as_it_was_written(mark, thousands, decimal):
    rng = random.Random(mark)
    for _ in range(1000):
        value = round(10 ** rng.uniform(-2, 9), places := rng.randint(0, 4))
        text = f"{value:,.{places}f}".translate({ord(","): thousands, ord("."): decimal})
        written = read_number(rng.choice(["{}", "€{}", "{} EUR", " {} "]).format(text))
        assert getattr(written, mark) == value
        assert written.mark in (mark, None)


@pytest.mark.slow
def test_no_text_breaks_the_number_or_header_parsers():
    rng = random.Random(3)
    pieces = [*"0123456789.,-+()%$€/_ '\n²٣", "e", "2026", "Jan", "week", "per", "demand", "cost", "Q", "ß"]
    for _ in range(8000):
        texts = ["".join(rng.choices(pieces, k=rng.randint(1, 7))) for _ in range(3)]
        written = read_number(texts[0])
        assert written is None or not (math.isnan(written.point) and math.isnan(written.comma))
        span = read_header(texts[0]).span
        assert span is None or span.days(365) > 0
        assert all(len(run.columns) > 1 for run in find_runs(dict(enumerate(texts, 1)), {}))
