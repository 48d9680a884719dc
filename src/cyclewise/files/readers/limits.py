"""How large a file may be. The limits on a workbook's zip file are in `ooxml.archive`."""

import gc
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cyclewise.files.ooxml.archive import open_input, too_large

MOST_CELLS = 50_000_000  # in a file, with the blanks between them: a full sheet of 47 columns
MOST_FILE_BYTES = 512 * 1024**2  # of a file that is read whole
MOST_LINES = 20_000_000  # of a text file that is read a block at a time
MOST_ROW_BYTES = 64 * 1024**2  # of the XML or the records that make up one row
_MANY_NEW_OBJECTS = 50_000


def check_row_size(path: Path, size: int) -> None:
    if size > MOST_ROW_BYTES:
        raise too_large(path, f"one row takes over the limit of {MOST_ROW_BYTES >> 20} MB")


def whole_file(path: Path) -> bytes:
    with open_input(path) as file:
        if file.seek(0, io.SEEK_END) > MOST_FILE_BYTES:
            raise too_large(path, f"it is over the limit of {MOST_FILE_BYTES >> 20} MB")
        file.seek(0)
        return file.read()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause garbage collection, which would double the time to read a million rows and free none."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            if gc.get_count()[0] > _MANY_NEW_OBJECTS:
                # These two move the new rows among the old objects, without the search that would come first.
                gc.freeze()
                gc.unfreeze()
            gc.enable()


class CellBudget:
    """Counts a file's cells before they are stored, so that too many are refused in little memory."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.left = MOST_CELLS

    def spend(self, cells: int) -> None:
        self.check(cells)
        self.left -= cells

    def check(self, cells: int) -> None:
        if cells > self.left:
            raise too_large(
                self.path, f"counting the blanks between them, it has over the limit of {MOST_CELLS:,} cells"
            )
