"""Rebuilds the workbooks in this folder, once for each version: python -m workbooks.rebuild"""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from cyclewise.files.template_files import TEMPLATES, write_template
from workbooks.ready_made import write_ready_made


def rebuild(folder: Path) -> None:
    """Replace all the workbooks or none, so that the version in main.py is that of every one."""
    with TemporaryDirectory() as scratch:
        for name in TEMPLATES:
            write_template(name, Path(scratch, f"{name}.xlsx"))
        write_ready_made(Path(scratch))
        for built in Path(scratch).iterdir():
            shutil.copyfile(built, folder / built.name)


if __name__ == "__main__":
    rebuild(Path(__file__).parent)
