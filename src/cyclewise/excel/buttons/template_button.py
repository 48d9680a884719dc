"""New from template: an unsaved workbook, so that the user chooses where it goes and no file is replaced."""

from pathlib import Path
from tempfile import TemporaryDirectory

from cyclewise.excel.live.session import Session, run_macro
from cyclewise.files.ooxml.package import Package
from cyclewise.files.ooxml.parts import CONTENT_TYPES
from cyclewise.files.template_files import write_template


def open_new(session: Session, name: str) -> None:
    session.status("making the workbook")
    scratch = session.native.scratch_folder()
    with TemporaryDirectory(prefix="cyclewise-", dir=scratch, ignore_cleanup_errors=True) as folder:
        workbook = Path(folder) / "workbook.xlsx"
        write_template(name, workbook)
        session.native.new_from(session.app, _as_template(workbook, Path(folder) / f"{name}.xltx"))
    if session.native.HAS_FUNCTIONS:
        # Events are off, so the add-in has not seen this workbook open.
        run_macro(session.app, "CyclewiseRepair", session.app.books.active.name)
    else:
        session.notes.append(
            "The CYCLE_ formulas in this workbook do not calculate in Excel for Mac. Fill in your items and "
            "click Group items. Save the workbook wherever you like."
        )


def _as_template(workbook: Path, template: Path) -> Path:
    """Copy the workbook as a template.

    Excel opens a template as a new workbook with no file behind it. Only its declared type differs.
    """
    package = Package(workbook)
    types = package.read_utf8(CONTENT_TYPES)
    package.write(CONTENT_TYPES, types.replace(b"ml.sheet.main", b"ml.template.main"))
    package.save(template)
    return template
