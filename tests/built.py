"""Templates and the Lite workbook, built once from today's source.

The committed ones are rebuilt only once for each version, so no test of the source may read them.
Copy one before changing it.
"""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from cyclewise.files.template_files import write_template
from workbooks.ready_made import write_ready_made


@cache
def _scratch():
    return TemporaryDirectory(prefix="cyclewise-tests-")  # removed when Python exits


@cache
def template(name):
    path = Path(_scratch().name, f"{name}.xlsx")
    write_template(name, path)
    return path


@cache
def lite_workbook():
    """Return the path of lite.xlsx, which has main.py beside it."""
    folder = Path(_scratch().name)
    write_ready_made(folder)
    return folder / "lite.xlsx"
