"""Recognise total rows, so that they are not planned, while an item called Total Quartz is."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.locate.body import Body
from cyclewise.schema.words import plain
from cyclewise.sheets.cell_text import is_code, one_line
from cyclewise.sheets.cells import Cell
from cyclewise.solver.checks import LARGEST

# Without accents, in the languages of the headers' topics.
_OTHER_LANGUAGES = "totaal|razem|celkem|toplam|jumlah|итого|всего|合计|合計|总计|總計|小计|小計"
_TOTAL = (
    rf"{_OTHER_LANGUAGES}|genel toplam|общии итог|"
    r"(?:(?:grand|gran|sub|sous|overall|running)[ -]?)?total(?:s|es|e)?|totaux|totais|tot|cumul|sum|somme"
    r"|suma|soma|somatorio|(?:gesamt|zwischen|end|teil|jahres)?(?:summe|ergebnis)|gesamt(?:wert)?|insgesamt"
    r"|(?:overall )?result|resultat|average|avg|mean|median|moyenne|promedio|mittelwert|durchschnitt|[σ∑]"
)
_ONLY_TOTAL = re.compile(
    rf"\W*(?:{_TOTAL})(?: (?:general|geral|all|(?:all )?items|row|\(.*\)|\W*\d+ \w+\W*))?\W*"
)
_WITH_TOTAL = re.compile(rf"\W*(?:{_TOTAL})\W.*|.*\W(?:{_TOTAL})\W*")
# Also the names of products, so they count only in a list whose items have codes.
_STATISTIC = re.compile(
    r"\W*(?:count|anzahl|m(?:in|ax)(?:imum|imo)?|st(?:andard |d\W*|\W*)dev\w*|variance)\W*"
)
# Every word of a total holds one of these, and a column can be searched for them at once.
_HINT = re.compile(
    rf"tot|cumul|s[uo]m|gesamt|ergebnis|sult|av[eg]|me[ad]|moyen|mittel|durchs|[σ∑]|итог|{_OTHER_LANGUAGES}"
)
_DIGIT = re.compile(r"\d")
_AS_ZEROS = bytes.maketrans(b"123456789", b"000000000")


def _where(texts: Sequence[str], test: Callable[[str], object]) -> list[int]:
    """Return the positions of the texts that pass a test in lower case. It must treat all digits alike.

    Thousands of codes differ only in their digits, so each pattern is tried before any text is.
    """
    patterns = set("\n".join(texts).lower().encode(errors="replace").translate(_AS_ZEROS).split(b"\n"))
    if not any(map(test, map(bytes.decode, patterns))):
        return []
    return [at for at, text in enumerate(texts) if test(text.lower())]


def says_total(cell: Cell, *, among_words: bool) -> bool:
    """Tell whether a cell labels a total, as Grand total does, or with `among_words` also K10 Total."""
    if not isinstance(cell, str):
        return False
    text = plain(cell).lower()
    if not _HINT.search(text):
        return False
    return bool(_ONLY_TOTAL.fullmatch(text) or (among_words and _WITH_TOTAL.fullmatch(text)))


class Totals:
    """Decides which rows are totals. It must be asked about rows from the top down.

    `name` is the column that tells items apart, if there is one.
    """

    def __init__(
        self,
        body: Body,
        sources: Mapping[str, Source],
        name: int | None,
        lacks_figure: np.ndarray,
        *,
        coded: bool,
    ) -> None:
        self.unlabelled: list[int] = []  # taken for totals by their figures alone
        self.doubtful: list[int] = []  # planned, though like totals
        self._body = body
        self._name = name
        self._lacks_figure = lacks_figure
        self._coded = coded
        first = {field: source.columns[0] for field, source in sources.items()}
        self._supplier = first.get("supplier")
        self._description = first.get("description")
        self._costs = [first[field] for field in ("unit_cost", "holding_cost") if field in first]
        figures = np.array([body.numbers(column).values for column in sources["demand"].columns])
        self._demand = np.where(np.abs(figures) < LARGEST, figures, 0).sum(axis=0)
        self._before = np.concatenate([[0], np.cumsum(self._demand)])
        self._left_out: list[tuple[int, float]] = [(-1, 0.0)]  # positions, with their demand so far
        self._last_total = 0  # its place in _left_out

    def suspects(self) -> set[int]:
        body = self._body
        marked = np.isin(body.row_numbers, list(body.grid.total_rows))
        sums_all = np.isclose(self._demand, self._before[:-1], rtol=0.01)
        found = {*np.flatnonzero(marked | sums_all | self._lacks_figure).tolist(), len(body) - 1} - {-1}
        if self._name and self._coded:
            found.update(_where(body.labels(self._name), lambda text: not _DIGIT.search(text)))
            found.add(0)  # "6 items", over them
        for column in {body.left, self._name or body.left, self._description or body.left}:
            if column == self._name or str in set(map(type, body.cells(column))):
                found.update(_where(body.labels(column), _HINT.search))
        return found

    def leave_out(self, position: int) -> None:
        self._left_out.append((position, self._left_out[-1][1] + self._demand[position]))

    def is_total(self, position: int, cells: Mapping[int, Cell]) -> bool:
        texts = {c: plain(one_line(cell)).lower() for c, cell in cells.items() if isinstance(cell, str)}
        name = texts.get(self._name or 0, "")
        if self._body.row_numbers[position] in self._body.grid.total_rows:
            found = True
        elif is_code(cells.get(self._name or 0)) and not _WITH_TOTAL.fullmatch(name):
            found = any(map(_ONLY_TOTAL.fullmatch, texts.values())) and self._adds_up(position, 2)
        elif any(_ONLY_TOTAL.fullmatch(text) or _WITH_TOTAL.fullmatch(text) for text in texts.values()):
            found = self._by_label(position, name, texts, named=self._name in cells)
        elif self._coded and _STATISTIC.fullmatch(name):
            found = self._description not in texts or self._description == self._name
        elif self._name not in cells and self._description in cells and not self._lacks_figure[position]:
            found = False  # an item with no code, such as a shop order's second line
        else:
            found = self._by_figures(position, named=self._name in cells)
        if found:
            self._last_total = len(self._left_out)
        elif position == len(self._body) - 1 and position not in self.doubtful and self._adds_up(position, 3):
            self.doubtful.append(position)
        return found

    def _by_label(self, position: int, name: str, texts: Mapping[int, str], *, named: bool) -> bool:
        """Decide whether a row with a word such as Total in it is a total.

        The word alone may not be enough, since Total is also a toothpaste, an oil company and a part number.
        """
        if self._adds_up(position, 1) or self._heads_its_items(position):
            return True
        if named and _ONLY_TOTAL.fullmatch(name):
            return self._description in (None, self._name) or self._description not in texts
        if not named and any(_ONLY_TOTAL.fullmatch(text) for c, text in texts.items() if c != self._supplier):
            return True
        labels = [text for text in ([name] if named else texts.values()) if _WITH_TOTAL.fullmatch(text)]
        if not labels or any(re.search(r"\d", text) for text in labels):
            return False
        if self._lacks_figure[position] or (self._name is not None and not named):
            return True
        self.doubtful.append(position)
        return False

    def _by_figures(self, position: int, *, named: bool) -> bool:
        if self._name is None:
            # 100, 200 and 300 are more often three items than two and their total.
            lacks = bool(self._lacks_figure[position])
            found = self._adds_up(position, 2 if lacks else 3) and (lacks or self._costs_add_up(position))
        else:
            nameless = self._coded or not named
            found = nameless and (
                self._adds_up(position, 2 if named else 1) or self._heads_its_items(position)
            )
        if found:
            self.unlabelled.append(position)
        return found

    def _adds_up(self, position: int, least: int) -> bool:
        """Tell whether a row's demand is the sum of all items above, or those since the last total or gap.

        The sum must cover at least `least` items.
        """
        for place in {0, self._last_total, len(self._left_out) - 1}:
            start, earlier = self._left_out[place]
            count = position - start - len(self._left_out) + place
            total = self._before[position] - self._before[start + 1] - (self._left_out[-1][1] - earlier)
            if count >= least and self._is_about(position, total, count):
                return True
        return False

    def _heads_its_items(self, position: int) -> bool:
        """Tell whether a row's demand is the sum of the rows below it, as in a pivot table.

        The sum runs down to the next row without a code.
        """
        codes = self._body.labels(self._name or self._body.left)
        end = position + 1
        while end < len(codes) and (is_code(codes[end]) if self._coded else codes[end]):
            if self._before[end] - self._before[position + 1] > self._demand[position]:
                return False
            end += 1
        below = self._before[end] - self._before[position + 1]
        return end > position + 2 and self._is_about(position, below, 0)

    def _is_about(self, position: int, total: float, count: int) -> bool:
        """Tell whether a row's demand equals `total`, allowing for the rounding of `count` figures."""
        return bool(
            total > 0
            and abs(self._demand[position] - total) <= max(1e-6 * total, min(count / 2, total / 200))
        )

    def _costs_add_up(self, position: int) -> bool:
        columns = (self._body.numbers(column).values for column in self._costs)
        return all(np.isclose(values[position], np.nansum(values[:position])) for values in columns)
