"""Calculates a workbook's CYCLE_ formulas without Excel, and stores their results beside them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from cyclewise.errors import InputError
from cyclewise.files.ooxml.package import Package
from cyclewise.files.readers.limits import collector_paused
from cyclewise.files.recalc.book import Book, Formula
from cyclewise.files.recalc.calculation import Calculation
from cyclewise.files.recalc.storing import Storer
from cyclewise.functions.declarations import FUNCTIONS
from cyclewise.wording import listed


@dataclass(frozen=True)
class Recalculated:
    """The outcome of a recalculation. Each message starts with the cells that it is about."""

    calculated: int  # CYCLE_ formulas
    failed: int  # those of them that ended in an error
    failures: list[str]  # one message for all that failed in the same way
    stale: list[str]  # other formulas that could not be calculated
    warnings: list[str]


@collector_paused()
def recalculate(source: Path, target: Path) -> Recalculated:
    package = Package(source)
    package.check_can_save(target)
    book = Book(package)
    calculation = Calculation(book, FUNCTIONS)
    if not calculation.ours:
        raise InputError(
            f"{source} has no CYCLE_ formula to calculate. To group its items, use: cyclewise plan"
        )
    calculation.run()
    _store(book, calculation)
    package.save(target)
    warnings = _lines(book, calculation.remarks)
    if corrected := calculation.corrected:
        warnings.append(
            f"{_places(book, corrected)}: the stored result was not what the formula gives now, and was"
            " replaced."
        )
    warnings += _lines(book, calculation.doubts())
    stale = _lines(book, {formula: f"{reason}." for formula, reason in calculation.stale.items()})
    failures = _lines(book, calculation.failures)
    return Recalculated(len(calculation.ours), len(calculation.failures), failures, stale, warnings)


def _store(book: Book, calculation: Calculation) -> None:
    storer = Storer(book)
    for number, sheet in enumerate(book.sheets):
        if results := {f: placed for f, placed in calculation.results.items() if f.sheet == number}:
            storer.store(sheet.entry.part, results)
    if any(formula.kind != formula.stored_kind for formula in calculation.results):
        book.package.drop_calculation_chain()
    if calculation.out_of_date:
        book.package.calculate_on_opening()


def _lines(book: Book, reasons: Mapping[Formula, str]) -> list[str]:
    alike = defaultdict(list)
    for formula, reason in reasons.items():
        alike[reason].append(formula)
    return [f"{_places(book, formulas)}: {reason}" for reason, formulas in alike.items()]


def _places(book: Book, formulas: Iterable[Formula]) -> str:
    return listed(list(formulas), 20, name=book.place)
