"""Keep control characters in users' cells and file names from the terminal, which would obey them."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

# Tabs and line ends stay. So does a carriage return that starts a write, by which a progress bar redraws.
# The last two ranges reverse the direction of text.
_CONTROL = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]|(?<=.)\r(?!\n)", re.DOTALL
)


class _PlainStream:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        if not text.isprintable():  # far quicker than a search of a long line of JSON
            text = _CONTROL.sub("\N{REPLACEMENT CHARACTER}", text)
        return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def plain_output() -> Iterator[None]:
    """Replace each control character in all that is printed. A program with no console has no streams."""
    out, err = (stream and cast(TextIO, _PlainStream(stream)) for stream in (sys.stdout, sys.stderr))
    with redirect_stdout(out), redirect_stderr(err):
        yield
