"""Calculates our formulas, those that feed them and those that depend on them, each after its inputs."""

from collections import deque
from collections.abc import Iterable, Mapping
from functools import cache

from cyclewise.files.readers.cell_formats import as_shown
from cyclewise.files.recalc.binding import Binder
from cyclewise.files.recalc.book import Book, Formula, Values
from cyclewise.files.recalc.evaluation import Evaluator
from cyclewise.files.recalc.filling import filled_runs, merged
from cyclewise.files.recalc.links import Readers, Writers
from cyclewise.files.recalc.locating import Locator, hides_its_inputs
from cyclewise.files.recalc.spilling import Placed, place
from cyclewise.files.recalc.syntax import (
    Call,
    CannotCalculateError,
    Moving,
    Range,
    Unknown,
    functions_in,
    ranges_in,
    ranges_read,
    walk,
)
from cyclewise.files.recalc.trust import CHECKED, first_difference, unchecked_words
from cyclewise.functions.declarations import WorksheetFunction
from cyclewise.sheets.cells import VALUE_ERROR, CellError

_FEW = 40  # rows of a run that are tried together again, after the whole of it was refused
_MOST_PASSES = 10


class _WaitError(Exception):
    def __init__(self, formulas: list[Formula]) -> None:
        self.formulas = formulas


class Calculation:
    def __init__(self, book: Book, functions: Mapping[str, WorksheetFunction]) -> None:
        self._book = book
        self._functions = functions
        self._bound = cache(lambda formula: Binder(book, formula).bind(formula.written, formula.shift, {}))
        self._runs = filled_runs(
            sorted(book.formulas(), key=lambda formula: (formula.sheet, formula.area.left))
        )
        ours = {formula for run in self._runs if self._is_ours(run[0]) for formula in run}
        self.ours = dict.fromkeys(formula for formula in book.formulas() if formula in ours)
        self._evaluator = Evaluator(book, functions, self._ready)
        self._locator = Locator(book, self._evaluator.values)
        self._writers = Writers(book.formulas())
        self.results: dict[Formula, Placed] = {}  # only those that are to be stored

    def _is_ours(self, formula: Formula) -> bool:
        """Tell whether a formula calls one of our functions, or is a faulty attempt to."""
        bound = self._bound(formula)
        unread = " ".join(part.text.upper() for part in walk(bound) if isinstance(part, Unknown))
        called = functions_in(bound)
        misspelt = not _has_figure(formula) and any(name.startswith("CYCLE_") for name in called)
        return misspelt or any(name in called or name in unread for name in self._functions)

    def run(self) -> None:
        """Calculate in passes, repeating while a spill grows into cells that had already been read."""
        for _ in range(_MOST_PASSES):
            self._start_pass()
            self._affected.update(self.ours)
            self._calculate(self.ours)
            self._follow_changes()
            if not self._outgrown:
                return
        for formula in self._outgrown:
            self.stale[formula] = "its spill keeps changing the cells that it is worked out from"

    def _start_pass(self) -> None:
        self.failures: dict[Formula, str] = {}
        self.stale: dict[Formula, str] = {}
        self.remarks: dict[Formula, str] = {}
        self.corrected: list[Formula] = []  # feeders whose stored result was out of date
        self._disputed: dict[Formula, tuple[frozenset[str], str]] = {}  # kept, though the engine differs
        self._current: Formula | None = None
        self._done: set[Formula] = set()
        self._open: set[Formula] = set()
        self._affected: set[Formula] = set()  # by our results: what they stored before is no guide
        self._unusable: set[Formula] = set()
        self._tried: set[Formula] = set()  # together with the rest of their run
        self._unchecked: dict[Formula, frozenset[str]] = {}  # the unlisted functions that new figures rest on
        self._checked: dict[Range, tuple[bool, Formula | None, frozenset[str]]] = {}
        self._outgrown: list[Formula] = []
        self._changes: deque[Range] = deque()
        self._all_changes: list[Range] = []
        self._evaluator.forget()

    def _follow_changes(self) -> None:
        left = [formula for formula in self._book.formulas() if formula not in self._done]
        readers = Readers({formula: ranges_in(self._bound(formula)) for formula in left})
        hidden = [formula for formula in left if hides_its_inputs(self._bound(formula))]
        while self._changes:
            while self._changes:
                found = {
                    formula
                    for _ in range(len(self._changes))
                    for formula in readers.take(self._changes.popleft())
                }
                self._affected.update(found)
                self._calculate(
                    sorted(found, key=lambda formula: (formula.sheet, formula.area.left, formula.area.top))
                )
            for formula in hidden:
                if formula not in self._done and self._reads_a_change(formula):
                    self._affected.add(formula)
                    self._calculate([formula])

    def _reads_a_change(self, formula: Formula) -> bool:
        """Tell whether a formula reads a changed cell. Assume so if its inputs cannot be found."""
        while True:
            try:
                located = self._locator.located(self._bound(formula), formula)
            except _WaitError as wait:
                self._calculate(wait.formulas)
                continue
            except CannotCalculateError:
                return True
            if hides_its_inputs(located):
                return True
            return any(cells.overlaps(change) for cells in ranges_in(located) for change in self._all_changes)

    def _calculate(self, formulas: Iterable[Formula]) -> None:
        """Calculate formulas after their inputs.

        This uses an explicit stack, since a running total can be a chain of 100,000 formulas.
        """
        stack = self._stacked(formulas)
        while stack:
            run = stack[-1]
            try:
                if len(run) > 1 and self._done.isdisjoint(run):
                    self._calculate_together(run)
                elif len(run) > 1:  # it reads itself, as a running total does
                    stack[-1:] = self._stacked(run)
                    continue
                elif run[0] not in self._done:
                    self._calculate_one(run[0])
                stack.pop()
            except _WaitError as wait:
                stack += self._stacked(wait.formulas)
            except CannotCalculateError:
                size = _FEW if len(run) > _FEW else 1
                stack[-1:] = reversed([run[start : start + size] for start in range(0, len(run), size)])

    def _stacked(self, formulas: Iterable[Formula]) -> list[list[Formula]]:
        stack: list[list[Formula]] = []
        for run in filled_runs(formula for formula in formulas if formula not in self._done):
            is_fresh = run[0] not in self.ours and self._tried.isdisjoint(run)
            stack += [run] if is_fresh else ([formula] for formula in run)
            self._tried.update(run)
        return stack[::-1]

    def _calculate_one(self, formula: Formula) -> None:
        self._current = formula
        self._open.add(formula)
        try:
            expression = self._locator.resolved(self._bound(formula), formula, ours=formula in self.ours)
            self._evaluator.reason = None
            values = self._evaluator.values(expression)
            if placed := self._accepted(formula, values, self._unlisted(formula)):
                self._put(formula, placed)
        except CannotCalculateError as fault:
            self._give_up(formula, str(fault))
        self._open.remove(formula)
        self._done.add(formula)

    def _calculate_together(self, run: list[Formula]) -> None:
        """Calculate a formula that is filled down, or raise if its rows must be taken one by one."""
        first = run[0]
        last = run[-1]
        self._current = None
        if hides_its_inputs(self._bound(first)):
            raise CannotCalculateError("its rows may read anything")
        top, bottom = (self._locator.resolved(self._bound(end), end) for end in (first, last))
        expression = merged(top, bottom, len(run) - 1)
        results = self._evaluator.filled_down(expression, len(run))
        marked = [cells for cells in ranges_read(expression) if any(self._checked[cells])]
        unlisted = self._unlisted(first)
        new = {}
        for down, (formula, values) in enumerate(zip(run, results, strict=True)):
            self._current = formula
            for cells in marked:
                self._ready(cells.at(down) if isinstance(cells, Moving) else cells)
            try:
                if placed := self._accepted(formula, values, unlisted):
                    new[formula] = placed
            except CannotCalculateError as fault:
                self._give_up(formula, str(fault))
        self._done.update(run)
        self.results.update(new)
        for some in filled_runs(new):
            cells = Range(first.sheet, some[0].area._replace(bottom=some[-1].area.bottom))
            self._book.sheets[first.sheet].put(cells.area, [new[formula].values[0] for formula in some])
            self._evaluator.changed(cells)
        for some in filled_runs(formula for formula in new if formula in self._affected):
            self._note_change(some[0], Range(first.sheet, some[0].area._replace(bottom=some[-1].area.bottom)))

    def _unlisted(self, formula: Formula) -> frozenset[str]:
        return frozenset(functions_in(self._bound(formula)) - CHECKED - self._functions.keys())

    def _ready(self, cells: Range) -> None:
        if cells not in self._checked:
            writers = self._writers.of(cells)
            if waiting := [formula for formula in writers if formula not in self._done]:
                if circle := next((formula for formula in waiting if formula in self._open), None):
                    raise CannotCalculateError(
                        f"it is in a circular reference with {self._book.place(circle)}"
                    )
                raise _WaitError(waiting)
            unusable = next((formula for formula in writers if formula in self._unusable), None)
            marked = filter(None, map(self._unchecked.get, writers))
            self._checked[cells] = (
                not self._affected.isdisjoint(writers),
                unusable,
                frozenset().union(*marked),
            )
        affected, unusable, unchecked = self._checked[cells]
        if (current := self._current) and current not in self._done:
            if affected:
                self._affected.add(current)
            if unchecked:
                self._unchecked[current] = unchecked.union(self._unchecked.get(current, ()))
        # Our functions name a row whose formula has no result, and plan the rest.
        if unusable and (unusable in self._affected or not self._reads_directly(cells)):
            raise CannotCalculateError(f"it depends on {self._book.place(unusable)}, which was not")

    def _reads_directly(self, cells: Range) -> bool:
        if self._current is None or self._current not in self.ours:
            return False
        call, *rest = self._bound(self._current)
        return (
            not rest
            and isinstance(call, Call)
            and call.function.startswith("CYCLE_")
            and (cells,) in call.arguments
        )

    def _accepted(self, formula: Formula, values: Values, unlisted: frozenset[str]) -> Placed | None:
        """Return the result to store for a formula, or None where the result in the file stands."""
        ours = formula in self.ours
        first = values[0][0]
        before = formula.stored_value
        if formula.shows_date and len(values) == len(values[0]) == 1 and type(first) is float:
            # Excel hands our functions a date for such a cell, whichever year its days count from.
            values = [[as_shown(first, "date", date1904=self._book.package.date1904)]]
        trusted = formula.has_result and formula not in self._affected
        if trusted and isinstance(first, CellError) and not isinstance(before, CellError):
            raise CannotCalculateError(f"the formula engine gives {first} for it")
        placed = place(formula, values, self._book.sheets[formula.sheet], ours=ours)
        if unlisted and (_has_figure(formula) if ours else formula.has_result):
            if difference := first_difference(placed, formula, self._book):
                self._disputed[formula] = unlisted, difference
            return None
        if ours and isinstance(first := placed.values[0][0], CellError):
            reason = placed.remark or self._evaluator.reason or "comes from another part of the formula."
            self.failures[formula] = f"{first} {reason}"
        elif placed.remark:
            self.remarks[formula] = placed.remark
        if unlisted:
            self._unchecked[formula] = unlisted.union(self._unchecked.get(formula, ()))
        if trusted and formula not in self.results and not first_difference(placed, formula, self._book):
            self._unchecked.pop(formula, None)  # the stored result bears it out
            return None
        if trusted:
            self.corrected.append(formula)
            self._affected.add(formula)
        return placed

    def _put(self, formula: Formula, placed: Placed) -> None:
        sheet = self._book.sheets[formula.sheet]
        old = Range(formula.sheet, formula.area)
        new = Range(formula.sheet, placed.area)
        if old != new:
            sheet.put(old.area, [[None] * old.area.width] * old.area.height)
            if any(map(new.overlaps, self._checked)):  # it has grown into cells that were already read
                self._outgrown.append(formula)
        sheet.put(new.area, placed.values)
        formula.area = placed.area
        formula.kind = placed.kind
        self.results[formula] = placed
        self._writers.resized(formula)
        for cells in {old, new}:
            self._evaluator.changed(cells)
            self._note_change(formula, cells)

    def _note_change(self, formula: Formula, cells: Range) -> None:
        if formula in self._affected:
            self._changes.append(cells)
            self._all_changes.append(cells)

    def _give_up(self, formula: Formula, reason: str) -> None:
        self._unchecked.pop(formula, None)
        if formula in self.ours and _has_figure(formula):
            self.failures[formula] = f"It was not calculated, as {reason}. It shows its old result."
            self._unusable.add(formula)
            return
        if formula in self.ours:
            self.failures[formula] = f"{VALUE_ERROR} It was not calculated, as {reason}."
            self._put(formula, place(formula, [[VALUE_ERROR]], self._book.sheets[formula.sheet], ours=True))
            return
        if formula.has_result and formula not in self._affected:
            self.stale[formula] = f"{reason}. Its stored result was used"
        else:
            self.stale[formula] = reason
            self._unusable.add(formula)
            self._note_change(formula, Range(formula.sheet, formula.area))

    @property
    def out_of_date(self) -> bool:
        """Tell whether any formula still shows a result from before ours changed."""
        return any(
            formula.has_result and formula in self._affected for formula in (*self.stale, *self._disputed)
        )

    def doubts(self) -> dict[Formula, str]:
        """Say which figures rest on unlisted functions, and which stored results the engine disputes."""
        words = cache(unchecked_words)
        doubts = {
            formula: f"the result rests on {words(self._unchecked[formula])}. Check it in Excel."
            for formula in sorted(self._unchecked, key=lambda formula: formula not in self.ours)
        }
        examples: dict[frozenset[str], str] = {}
        for formula, (unlisted, difference) in self._disputed.items():
            example = examples.setdefault(unlisted, f"{self._book.place(formula)} comes to {difference}")
            doubts[formula] = (
                f"the stored result was kept and used, but may be out of date: here {example}. The formula"
                f" uses {words(unlisted)}. Calculate and save the workbook in Excel."
            )
        return doubts


def _has_figure(formula: Formula) -> bool:
    return not isinstance(formula.stored_value, CellError)
