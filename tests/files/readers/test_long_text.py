"""A text file read in blocks gives the cells that the csv module gives for the whole of it."""

import csv
import io
import random
import sys
from unittest import mock

import numpy as np
import pytest

from cyclewise.errors import InputError
from cyclewise.files.readers import byte_columns, long_text
from cyclewise.files.readers.delimited import read_delimited
from cyclewise.files.readers.long_text import LongFile
from cyclewise.sheets.cells import SHEET_ROWS, overruns
from tests.files.readers.samples import read

LINES = b"Item,Name,Quantity\n" + b"K1,Bolt,5\n" * 900


@pytest.fixture
def opened(tmp_path, monkeypatch):
    for name, size in {"FIRST_ROWS": 3, "BLOCK_BYTES": 100, "_CHUNK_BYTES": 128}.items():
        monkeypatch.setattr(long_text, name, size)

    def opened(data, encoding=None):
        (tmp_path / "sales.csv").write_bytes(data)
        return LongFile(tmp_path / "sales.csv", encoding)

    return opened


def streamed(file, first_row=2, columns=(1, 2, 3), width=3):
    return [
        (row, [block.columns[at].cells[block.columns[at].codes[place]] for at in columns], overlong)
        for block in file.blocks(first_row, columns, width)
        for place, (row, overlong) in enumerate(zip(block.rows, block.overlong, strict=True))
    ]


def random_text(rng):
    separator, end = rng.choice(",;\t|"), rng.choice(["\n", "\n", "\r\n", "\r\n", "\r"])
    pieces = ["a", "é", "12345678", " ", "1", "=", separator, "x" * rng.choice([3, 70])]
    pieces += rng.sample(['"', "\n", "\r\n", '="007"'], rng.randrange(4))
    text = io.StringIO()
    text.write(f"sep={separator}{end}")
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer, raw = csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting), rng.random()
    for _ in range(rng.randrange(4, 30)):
        row = [
            "".join(rng.choices(pieces, k=rng.randrange(4))) for _ in range(rng.choice([0, 2, 3, 3, 3, 5]))
        ]
        if raw < 0.3 and rng.random() < 0.5:
            text.write(separator.join(row) + end)
        else:
            writer.writerow(row)
    return text.getvalue().removesuffix(rng.choice(["", end]))


def test_a_file_longer_than_a_sheet_can_be_read_only_in_blocks(tmp_path):
    (tmp_path / "sales.csv").write_bytes(b"Item,Quantity\n" + b"A,2\n" * SHEET_ROWS)
    (grid,) = read(tmp_path / "sales.csv")
    assert len(grid.rows) == long_text.FIRST_ROWS
    assert sum(len(block.rows) for block in grid.rest.blocks(2, [1], 2)) == SHEET_ROWS
    with pytest.raises(InputError, match="1,048,576 rows"):
        grid.rest.whole()


@pytest.mark.slow
def test_blocks_agree_with_the_whole_file(opened, tmp_path):
    rng = random.Random(3)
    for _ in range(600):
        data = random_text(rng).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
        first = rng.randrange(1, 5)
        try:
            whole = read_delimited(data, tmp_path / "sales.csv", None)
        except InputError as error:
            with pytest.raises(InputError) as refusal:
                streamed(opened(data))
            assert str(refusal.value) == str(error)
            continue
        file = opened(data)
        expected = [(n, [*row, *[""] * 4][:4], overruns(row, 3)) for n, row in enumerate(whole.rows, 1)]
        assert streamed(file, first, (1, 2, 3, 4)) == expected[first - 1 :], data
        assert file.grid.rows == whole.rows[: len(file.grid.rows)] and file.whole().rows == whole.rows
        assert ("runs over" in str(file.grid.warnings)) == ("runs over" in str(whole.warnings))


@pytest.mark.parametrize("line", [b'a,"b, ""c""\r\nd",1\r\n', b'a,Pipe 3",1\n', b'="007", b,1,,\n'])
def test_usual_lines_do_not_need_the_csv_module(line):
    assert byte_columns.split_block(line * 3, ",", [1, 2], 3)


def test_cells_with_the_same_hash_stay_apart(monkeypatch):
    monkeypatch.setattr(byte_columns, "_MIXER", 0)
    cells = [f"A long item name {number % 7}" for number in range(30)]
    columns, _, _ = byte_columns.split_block("\n".join([*cells, ""]).encode(), ",", [1], 1)
    assert np.array(columns[1].cells)[columns[1].codes].tolist() == cells


def test_a_code_page_that_shows_only_late_is_read_and_warned_of(opened):
    file = opened(LINES + "K2,Café crème,1\n".encode("cp1252"))
    assert "it has 'Café crème'" in file.grid.warnings[0]
    assert streamed(file)[-1] == (902, ["K2", "Café crème", "1"], False)


@pytest.mark.parametrize(
    ("last", "message"),
    [
        (b"K2,\xff,1", "utf-8, from line 902"),
        (b"K2,\0,1", "line 902 holds"),
        (b'K2,"a\nb', "row 902: a quot"),
    ],
)
def test_a_late_fault_is_named(opened, last, message):
    with pytest.raises(InputError, match=message):
        streamed(opened(LINES + last, "utf-8"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_too_many_lines_are_refused_on_opening(opened, monkeypatch, encoding):
    monkeypatch.setattr(long_text, "MOST_LINES", 900)
    text = LINES.decode().replace("Bolt", "上上")  # in UTF-16, half of each is the byte of a line end
    opened(text.encode(encoding))
    with pytest.raises(InputError, match="limit of 900 lines"):
        opened((text * 2).encode(encoding))


@pytest.mark.parametrize(("terminal", "worker", "bars"), [(True, None, 1), (False, None, 0), (True, 1, 0)])
def test_progress_is_shown_only_on_a_terminal_and_outside_a_batch(opened, terminal, worker, bars):
    with (
        mock.patch("tqdm.tqdm") as bar,
        mock.patch.object(sys, "stderr", mock.Mock(isatty=lambda: terminal)),
        mock.patch.object(long_text, "parent_process", lambda: worker),
    ):
        streamed(opened(LINES))
    assert bar.call_count == bars
