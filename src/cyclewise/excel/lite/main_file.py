"""Write `main.py` for Lite: our source as a packed zip, and a wrapper for each function and button."""

import base64
import bz2
import hashlib
import io
import re
import zipfile
from pathlib import Path

import cyclewise
from cyclewise.excel.lite.embedded.pane_buttons import BUTTONS
from cyclewise.functions.declarations import FUNCTIONS, WorksheetFunction

_LEFT_OUT = re.compile(
    r"(?:cli|files|templates|macros)/|excel/(?!clicks/|lite/embedded/|(?:lite/)?__init__)|api\.|__main"
)
_FIRST = "# cyclewise begins here. Your own code can go above this line, or below the last."
_LAST = "# cyclewise ends here. Its checksum is "
OUR_CODE = re.compile(f"{_FIRST}(.*?){_LAST}(\\w+)", re.DOTALL)
_START = '''
# Version {version}, written by 'cyclewise addin embed'. requirements.txt must list numpy.
# ruff: noqa
# fmt: off
import base64
import bz2
import pathlib
import sys
import tempfile

import xlwings as xw
from xlwings import arg, func, script

if not hasattr(xw, "BookAsync"):  # an xlwings that is too old for the buttons can still run the formulas
    xw.BookAsync = xw.Book

# The source of cyclewise, as a compressed zip file.
_CYCLEWISE = """
{packed}"""
_archive = pathlib.Path(tempfile.gettempdir(), "cyclewise-{checksum}.zip")
if str(_archive) not in sys.path:
    _archive.write_bytes(bz2.decompress(base64.b64decode(_CYCLEWISE)))
    sys.path.insert(0, str(_archive))
    for _name in [name for name in sys.modules if name.partition(".")[0] == "cyclewise"]:
        del sys.modules[_name]

from cyclewise.excel.lite.embedded.lite_formulas import call as _call
from cyclewise.excel.lite.embedded.pane_buttons import press as _press
'''
# For a plain xw.Book, Lite would first fetch every value in one request, which the web limits to 5 MB.
_BUTTON = "@script(name={0!r})\nasync def {1}(book: xw.BookAsync):\n    await _press({0!r}, book)\n"


def main_py() -> str:
    archive = _archive()
    # Office limits what an add-in may store, and bz2 packs source a quarter smaller than zlib does.
    packed = base64.encodebytes(bz2.compress(archive)).decode()
    start = _START.format(version=cyclewise.__version__, packed=packed, checksum=checksum(archive))
    buttons = [_BUTTON.format(label, label.lower().replace(" ", "_")) for label in BUTTONS]
    code = "\n\n".join([start, *buttons, *map(_wrapper, FUNCTIONS.values()), "# fmt: on\n"])
    return f"{_FIRST}{code}{_LAST}{checksum(code.encode())}\n"


def checksum(content: bytes) -> str:
    """Spaces and line endings do not count, since an editor may change them."""
    return hashlib.sha256(b"".join(content.split())).hexdigest()[:16]


def _archive() -> bytes:
    root = Path(cyclewise.__file__).parent
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py")):
            if not _LEFT_OUT.match(name):
                entry = zipfile.ZipInfo(f"cyclewise/{name}")
                entry.create_system = 0  # the same bytes on every system
                archive.writestr(entry, (root / name).read_text(encoding="utf-8"))
    return stream.getvalue()


def _wrapper(function: WorksheetFunction) -> str:
    names = [each.name for each in function.arguments]
    options = [
        f"@arg({each.name!r}, ndim=2, err_to_str=True, doc={each.help!r})" for each in function.arguments
    ]
    head = f"def {function.name}({', '.join([names[0], *(f'{name}=None' for name in names[1:])])}):"
    body = f"    {function.help!r}\n    return _call({function.name!r}, {', '.join(names)})\n"
    return "\n".join(["@func", *options, head, body])
