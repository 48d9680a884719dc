"""Draws the manual's pictures from the history template: python docs/make_pictures.py

It needs LibreOffice, Poppler, and the `docs` extra.
"""

import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.worksheet.worksheet import Worksheet
from PIL import Image, ImageOps

from cyclewise.cli import main

PICTURES = Path(__file__).with_name("pictures")
# Each picture's workbook and sheet, the inches across and down the first page, and the dots to an inch.
SHEETS = {
    "sales": ("history-check", "Sales", 11, 2.25, 80),
    "prices": ("history-check", "Prices", 11, 2.25, 80),
    "settings": ("history-check", "Settings", 9.5, 5, 105),
    "columns": ("history-check", "Columns", 7.24, 3, 130),
    "summary": ("history-plan", "Summary", 9, 10.3, 110),
    "replay": ("history-plan", "Replay", 9, 6.6, 110),
    "plan": ("history-plan", "Plan", 11, 6, 100),
    "orders": ("history-plan", "Orders", 11, 6, 80),
    "calendar": ("history-plan", "Calendar", 11, 2.3, 80),
    "schedule": ("history-adopted", "Schedule", 11.7, 3, 100),
    "order-now": ("week2-orders", "Orders", 11, 6, 150),
}
SECOND_MONDAY = "2027-01-11"


def run(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, capture_output=True, text=True, timeout=300).stdout


def first_page(pdf: Path, sheet: str) -> int:
    """Find a sheet's first page by the name in its footer."""
    pages = run("pdftotext", "-layout", pdf, "-").split("\f")
    footers = [page.rstrip().rpartition("\n")[2].partition("Page ")[0].strip() for page in pages]
    return footers.index(sheet) + 1


def cyclewise(*words: object) -> None:
    if main([str(word) for word in words]):
        raise SystemExit(f"cyclewise {words[0]} failed.")


def order_in_second_week(folder: Path) -> None:
    """Adopt the plan, let a week's demand go with its orders still on their way, and order again."""
    kept = folder / "history-adopted.xlsx"
    cyclewise("adopt", folder / "history.xlsx")
    report = openpyxl.load_workbook(kept)
    weekly = {row["Item"]: row["Annual demand"] / 52 for row in rows_of(report["Plan"])}
    ordered = Counter[str]()
    for row in rows_of(report["Orders"]):
        if row["Quantity"] and str(row["Date"]) < SECOND_MONDAY:
            ordered[row["Item"]] += row["Quantity"]

    export = openpyxl.load_workbook(folder / "history.xlsx")
    prices = export["Prices"]
    rows = rows_of(prices)
    prices.delete_rows(1, prices.max_row)
    prices.append([*rows[0], "On order"])
    for row in rows:
        row["On hand"] = round(row["On hand"] - weekly[row["Item"]])
        prices.append([*row.values(), ordered[row["Item"]]])
    export.save(folder / "week2.xlsx")
    cyclewise("order", folder / "week2.xlsx", "--settings", kept, "--on", SECOND_MONDAY)

    # The picture is of the screen, which has the columns that are not printed.
    orders = openpyxl.load_workbook(folder / "week2-orders.xlsx")
    sheet = orders["Orders"]
    why = next(cell.column_letter for cell in sheet[1] if cell.value == "Why")
    sheet.print_area = f"A1:{why}{sheet.max_row}"
    sheet.page_setup.orientation = "landscape"
    orders.save(folder / "week2-orders.xlsx")


def rows_of(sheet: Worksheet) -> list[dict[Any, Any]]:
    headers, *rows = sheet.values
    return [dict(zip(headers, row, strict=True)) for row in rows]


def draw(folder: Path) -> None:
    book = folder / "history.xlsx"
    cyclewise("template", "history", "-o", book)
    cyclewise("check", book)
    cyclewise("plan", book)
    order_in_second_week(folder)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    run("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, *folder.glob("*-*.xlsx"))
    PICTURES.mkdir(exist_ok=True)
    for picture, (name, sheet, across, down, dots) in SHEETS.items():
        pdf, size = folder / f"{name}.pdf", ("-W", round(across * dots), "-H", round(down * dots))
        page = ("-f", first_page(pdf, sheet), "-singlefile", "-r", dots, *size)
        run("pdftoppm", "-png", *page, pdf, folder / picture)
        whole = Image.open(folder / f"{picture}.png")
        trimmed = ImageOps.expand(whole.crop(ImageOps.invert(whole).getbbox()), 6, "white")
        trimmed.quantize(128).save(PICTURES / f"{picture}.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        draw(Path(temporary))
