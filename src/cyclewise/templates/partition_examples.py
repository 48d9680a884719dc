"""A worked sheet for each application that the paper names, with invented data and live formulas."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from cyclewise.report.page import Page
from cyclewise.sheets import styles
from cyclewise.sheets.cells import Area, Cell
from cyclewise.sheets.layout import Block, Formula, Sheet, Style

_PANEL = 6  # the first column of the settings and results, to the right of the items


def partition_sheets() -> list[Sheet]:
    return [_neyman_pearson(), _group_testing(), _barnes_hoffman()]


class _Example:
    """An example sheet: a few lines of explanation, then items on the left and figures on the right."""

    def __init__(self, name: str, title: str, paragraphs: Sequence[str]) -> None:
        page = Page(name)
        page.text(title, styles.TITLE)
        for paragraph in paragraphs:
            page.text(paragraph)
        page.text("Change the yellow cells, and the sets and results follow.", styles.FOOTNOTE)
        page.gap()
        self.sheet = page.sheet
        self.sheet.heights[page.row] = 32
        self._top = page.row
        self._panel_row = page.row  # the next free one
        self._column = 1  # the next free one
        self._count = 0  # of the items

    def names(self, header: str, cells: Sequence[Cell]) -> str:
        """Add the column of item names, and return its address."""
        self._count = len(cells)
        return self._add_column(header, styles.HEADER, cells, Style(align="left"))

    def entries(self, header: str, cells: Sequence[Cell], number_format: str) -> str:
        return self._add_column(header, styles.NUMBER_HEADER, cells, Style(number_format, fill=styles.ENTRY))

    def sets(self, header: str, formula: str) -> str:
        style = Style(bold=True, colour=styles.NAVY, fill=styles.PALE, align="right")
        self.sheet.formulas.append(Formula(self._top + 1, self._column, formula, style))
        return self._add_column(header, styles.NUMBER_HEADER, [None] * self._count, style)

    def worked_out(self, header: str, formula: Callable[[str, str], str]) -> str:
        """Add a column of formulas, and return its address.

        `formula` is given the addresses of all the set numbers and of its own row's. The column of sets must
        be added next, and last: if its formula fails, the reason needs the cell to its right.
        """
        style = Style(styles.CENTS)
        sets = Area(self._top + 1, self._column + 1, self._top + self._count, self._column + 1)
        for row in range(sets.top, sets.bottom + 1):
            text = formula(sets.address(fixed=True), sets._replace(top=row, bottom=row).address())
            self.sheet.formulas.append(Formula(row, self._column, text, style))
        return self._add_column(header, styles.NUMBER_HEADER, [None] * self._count, style)

    def heading(self, text: str) -> None:
        if self._panel_row > self._top:  # leave a blank row after the section above
            self._panel_row += 1
        self.sheet.blocks.append(Block(self._panel_row, _PANEL, [[text]], [styles.HEADER], span=3))
        self._panel_row += 1

    def setting(self, label: str, value: Cell) -> str:
        row = self._label(label)
        self.sheet.blocks.append(Block(row, _PANEL + 2, [[value]], [Style(fill=styles.ENTRY, align="right")]))
        return Area.at(row, _PANEL + 2).address(fixed=True)

    def result(self, label: str, formula: str, number_format: str) -> str:
        row = self._label(label)
        self.sheet.formulas.append(Formula(row, _PANEL + 2, formula, Style(number_format, bold=True)))
        return Area.at(row, _PANEL + 2).address(fixed=True)

    def _label(self, text: str) -> int:
        self.sheet.blocks.append(Block(self._panel_row, _PANEL, [[text]], [Style(align="left")], span=2))
        self._panel_row += 1
        return self._panel_row - 1

    def _add_column(self, header: str, header_style: Style, cells: Sequence[Cell], style: Style) -> str:
        body = Block(self._top + 1, self._column, [cells], [style])
        self.sheet.blocks += [replace(body, top=self._top, columns=[[header]], styles=[header_style]), body]
        self._column += 1
        return body.area.address(fixed=True)


def _faults_in_ten(rate: float) -> list[float]:
    return [math.comb(10, faults) * rate**faults * (1 - rate) ** (10 - faults) for faults in range(11)]


def _neyman_pearson() -> Sheet:
    example = _Example(
        "Neyman-Pearson",
        "Accept or reject: the Neyman-Pearson test",
        [
            "Ten parts from a delivery are inspected. In a good delivery 10% of parts are faulty, and in a"
            " bad one 40%. Which counts of faulty parts should send it back?",
            'The cost "neyman-pearson" adds a over the outcomes that reject (set 2) to b over those that'
            " accept (set 1). Here a and b are the chances, each times the cost of that mistake.",
            "The cost is linear, so by Theorem 1 the best test is a single cut in the order of a / b, the"
            " likelihood ratio. That is the Neyman-Pearson lemma.",
        ],
    )
    example.names("Faulty parts", range(11))
    good = example.entries("Chance if good", _faults_in_ten(0.1), "0.00%")
    bad = example.entries("Chance if bad", _faults_in_ten(0.4), "0.00%")
    example.heading("Cost of a mistake")
    alarm = example.setting("Rejecting a good delivery", 400)
    miss = example.setting("Accepting a bad one", 500)
    sets = example.sets(
        "1 = accept\n2 = reject", f'=CYCLE_PARTITION({good}*{alarm},{bad}*{miss},2,"neyman-pearson")'
    )
    example.heading("The best test")
    example.result("Good deliveries rejected", f"=SUMIF({sets},2,{good})", styles.PERCENT)
    example.result("Bad deliveries accepted", f"=SUMIF({sets},1,{bad})", styles.PERCENT)
    return example.sheet


def _group_testing() -> Sheet:
    example = _Example(
        "Group testing",
        "Which samples to pool: group testing",
        [
            "Samples are mixed in pools, and each pool is tested once. If a pool is positive, each of its"
            " samples is then tested alone. Which pools need the fewest tests, on average?",
            'The cost "group-testing" takes a as each sample\'s chance of being positive. A pool of n costs'
            " 1 + n × (its chance of being positive), and a sample on its own costs 1.",
            "By Theorem 3 the best pools hold samples of similar risk: large pools for the safe ones, and"
            " none for the riskiest.",
        ],
    )
    percents = (2, 14, 1, 45, 3, 0.5, 8, 1, 22, 2.5, 0.5, 6, 1.5, 11, 1, 4)
    example.names("Sample", [f"S{number:02}" for number in range(1, len(percents) + 1)])
    chances = example.entries("Chance of a positive", [share / 100 for share in percents], styles.PERCENT)
    shares = example.worked_out("Its share of the tests", partial(_share_of_tests, chances))
    example.heading("Limits")
    groups = example.setting("Most pools", "all")
    largest = example.setting("Most samples in a pool", 8)
    pools = example.sets("Pool", f'=CYCLE_PARTITION({chances},,{groups},"group-testing","0 to "&{largest})')
    example.heading("The best pools")
    example.result("Pools", f"=MAX({pools})", styles.WHOLE)
    example.result("Tests expected", f"=SUM({shares})", styles.CENTS)
    example.result("Tests without pooling", f"=COUNT({chances})", styles.WHOLE)
    return example.sheet


def _share_of_tests(chances: str, pools: str, pool: str) -> str:
    """Write the formula for a sample's expected tests: its share of the pool's, plus any retest."""
    size = f"COUNTIF({pools},{pool})"
    return f"=IF({size}=1,1,1/{size}+1-PRODUCT(1-({pools}={pool})*{chances}))"


def _barnes_hoffman() -> Sheet:
    example = _Example(
        "Barnes-Hoffman",
        "Sets of given sizes: Barnes and Hoffman",
        [
            "Twelve rods go into three boxes that hold 3, 4 and 5. The rods in a box should be as alike in"
            " length as possible. Which go together?",
            'The cost "barnes-hoffman" maximises the sum over the sets of (sum of a)² / size, the paper\'s'
            " equation (9). That is the same as the least squared spread around each set's mean.",
            "By Theorem 3 each set is a run of the sorted values, so the only question is which size comes"
            " first. The sizes must add up to the number of items.",
        ],
    )
    lengths = (52.4, 47.1, 60.3, 51.8, 46.5, 53.0, 59.6, 48.2, 52.1, 61.0, 47.7, 53.9)
    example.names("Rod", [f"R{number:02}" for number in range(1, len(lengths) + 1)])
    values = example.entries("Length", lengths, styles.TENTHS)
    example.heading("Sizes")
    sizes = [example.setting(f"Box {box} holds", size) for box, size in enumerate((3, 4, 5), 1)]
    boxes = example.sets("Box", f'=CYCLE_PARTITION({values},,,"barnes-hoffman",{sizes[0]}:{sizes[-1]})')
    example.heading("The best boxes")
    means = [
        example.result(f"Mean length in box {box}", f"=AVERAGEIF({boxes},{box},{values})", styles.CENTS)
        for box in (1, 2, 3)
    ]
    between = f"SUMPRODUCT({sizes[0]}:{sizes[-1]},{means[0]}:{means[-1]}^2)"
    example.result("Squared spread in boxes", f"=SUMSQ({values})-{between}", styles.CENTS)
    return example.sheet
