"""Point out the columns that mark some rows as other than demand: drafts, cancellations or receipts."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.candidates import Source
from cyclewise.itemlist.headers.topics import topics
from cyclewise.itemlist.wanted import Wanted
from cyclewise.schema.conditions import Condition
from cyclewise.schema.words import key
from cyclewise.sheets.cell_text import one_line, quoted
from cyclewise.sheets.coded_columns import Coded
from cyclewise.solver.model import Floats, Ints
from cyclewise.wording import counted, listed, percent_of

# All these are matched to the `key` of a header or a cell.
_ENDING = "[a-z]{0,8}"
_NOT_REAL = re.compile(
    r"(?:is)?(?:discontinu|obsole|inactiv|delist|endoflife|phase?d?out|cancel|void|anulad|annul|storn"
    r"|descontinu|descatalog|auslauf|refund|return|devol|retour|quot[ea]|angebot|draft|entwurf|brouillon"
    rf"|borrador|rascunho|proforma){_ENDING}|eol|(?:sub|grand)?totals?|budget|rejected|failed|deleted"
)
_CREDIT = re.compile(
    r"credit(?:note|memo)s?|gutschrift|avoir|notadecredito|(?:sales|customer)?returns?|retoure?|devolucion"
    r"|devolucao"
)
_RECEIPT = re.compile(
    rf"(?:receipt|received|goodsreceipt|wareneingang|purchase|compra|entrada|entree|inbound|zugang){_ENDING}"
    r"|stockin|goodsin"
)
_OTHER_MOVEMENT = re.compile(
    "[a-z]*(?:transfer|adjust|ajuste|writeoff|writtenoff|umbuchung)[a-z]*|scrap(?:ped)?"
)
_ISSUE = re.compile(
    r"(?:stock|goods)?out|(?:goods)?issue[a-z]*|sales?|sold|consum[a-z]*|usage|outbound|dispens[a-z]*"
    r"|ship(?:ment|ped)|salidas?|saidas?|sorties?|ventas?|vendas?|ventes?|abgang|verbrauch|verkauf|entnahme"
)
_KIND_OF_MOVEMENT = re.compile(
    r"^(?:tipo|type).*(?:mo[uv]|trans|oper)|(?:mov|mvt|trans|txn).*typ|bewegungsart|direction$|^inout$"
)
_KIND = re.compile("typ|tipo|kind|belegart|movement|movimiento|mouvement|transaction")
_STATUS = re.compile(f"stat|estado|etat|{_KIND.pattern}")
_NO_STATUS = re.compile("payment(?!stat)|pago|paiement|zahlungsart|[ck]ateg|famil|brand")
_YES = re.compile("true|yes|y|1|x|ja|oui|si|sim")

FIRST_ROWS = 4_000  # these are in memory, however long the file is
_MOST_KINDS = 30
_FEWEST_KEPT = 0.25  # of the lines; no filter that keeps fewer is advised
WEIGHTY = 0.05  # of the units; more than this puts the demand itself in doubt


def says_yes(text: str) -> bool:
    return _YES.fullmatch(key(text)) is not None


def _is_no_demand(text: str) -> bool:
    return any(pattern.fullmatch(key(text)) for pattern in (_NOT_REAL, _CREDIT, _RECEIPT, _OTHER_MOVEMENT))


def _names_movements(header: str, kinds: Iterable[str]) -> bool:
    return bool(_KIND_OF_MOVEMENT.search(key(header))) or {"in", "out"} <= set(map(key, kinds))


def _is_issue(text: str) -> bool:
    about = topics(text)
    is_other = _is_no_demand(text) or "returns" in about
    return not is_other and bool(_ISSUE.fullmatch(key(text)) or about & {"sold", "sales"})


def _is_receipt(text: str) -> bool:
    return bool(_RECEIPT.fullmatch(key(text))) or key(text) == "in" or topics(text) == {"purchase"}


def without_receipts(wanted: Wanted) -> Wanted:
    """Add a condition that leaves out receipts, where a column plainly tells them from issues."""
    table = wanted.table
    settled = {source.columns[0] for _, source in wanted.conditions}
    if table.sources["demand"].columns[0] in settled:
        return wanted
    for column, header in table.unread().items():
        if column not in settled and (kinds := _other_movements(table, column)):
            table.remarks.assume(
                "demand",
                f"The lines are stock movements, so those where {quoted(header)} is "
                f"{listed(kinds.others, 10, last='or', name=quoted)} were left out of the demand. To choose "
                f"for yourself, set {option_name('where')}, as in {header}={kinds.issue}.",
            )
            # Any kind that is not listed, however late in the file, is still counted and named.
            condition = Condition(header, "<>", kinds.others)
            return wanted._replace(conditions=[*wanted.conditions, (condition, Source((column,), header, 0))])
    return wanted


class _Kinds(NamedTuple):
    issue: str  # one of the words for demand
    others: tuple[str, ...]


def _other_movements(table: Table, column: int) -> _Kinds | None:
    """Sort a column's kinds of movement, if it has receipts and a good share of issues."""
    header = table.header.headers[column]
    cells = table.body.cells(column)[:FIRST_ROWS]
    if len(set(cells)) > _MOST_KINDS or _NO_STATUS.search(key(header)):
        return None
    texts = np.array(list(map(one_line, cells)), object)
    kinds = sorted(set(texts))
    if not (_names_movements(header, kinds) or _KIND.search(key(header)) or not header.isascii()):
        return None
    is_issue = np.isin(texts, list(filter(_is_issue, kinds)))
    if not any(map(_is_receipt, kinds)) or is_issue.mean() < _FEWEST_KEPT:
        return None
    quantities = table.body.numbers(table.sources["demand"].columns[0]).values[:FIRST_ROWS]
    signs = np.sign(np.nan_to_num(quantities))

    def is_netted(text: str) -> bool:
        """Returns with the same sign as issues may have gone to the supplier, so they are left out."""
        is_opposite = signs[texts == text].sum() * signs[is_issue].sum() < 0
        return bool(_CREDIT.fullmatch(key(text)) and (is_opposite or table.header.options.returns))

    others = [text for text in kinds if _is_receipt(text) or (_is_no_demand(text) and not is_netted(text))]
    return _Kinds(texts[is_issue][0], tuple(others))


@dataclass
class _Amount:
    rows: float = 0
    units: float = 0


class Marks:
    """Counts the rows and units under each word of the unread `columns` that could hold a status."""

    def __init__(self, wanted: Wanted) -> None:
        table = wanted.table
        self._table = table
        given = [source for each, source in wanted.conditions if each in table.header.options.where]
        self._has_conditions = bool(given)
        settled = {source.columns[0] for source in given}
        self.columns = [
            column for column in table.unread() if column not in settled and self._may_mark(column)
        ]
        # By column, by the sign of the quantity, and by text
        self._amounts = {
            (column, sign): defaultdict[str, _Amount](_Amount) for column in self.columns for sign in (1, -1)
        }

    def _may_mark(self, column: int) -> bool:
        header = self._table.header.headers[column]
        cells = set(self._table.body.cells(column)[:FIRST_ROWS])
        if len(cells) > _MOST_KINDS or _NO_STATUS.search(key(header)):
            return False
        texts = list(map(one_line, cells))
        is_headed = _STATUS.search(key(header)) or _names_movements(header, texts)
        return bool(is_headed) or any(map(_is_no_demand, (header, *texts)))

    def add(self, cells_of: Callable[[int], Coded], quantities: Floats) -> None:
        """Count some rows, whose cells in a column `cells_of` gives."""
        for (number, sign), amounts in self._amounts.items():
            column = cells_of(number)
            own = sign * quantities > 0
            rows = np.bincount(column.codes[own], minlength=len(column.cells))
            units = np.bincount(column.codes[own], sign * quantities[own], len(column.cells))
            for code in np.flatnonzero(rows)[: 10 * _MOST_KINDS].tolist():
                amount = amounts[one_line(column.cells[code])]
                amount.rows += rows[code]
                amount.units += units[code]

    def report(self, sign: int) -> None:
        """Remark on the rows that add to the demand, whose quantities have this sign."""
        for column in self.columns:
            header = self._table.header.headers[column]
            amounts = self._amounts[column, sign]
            kinds = sorted(amounts.keys() - {""}, key=lambda text: (-amounts[text].rows, text))
            moves = self._table.has_lines and _names_movements(header, kinds) and not self._has_conditions
            if moves and len(kinds) > 1 and not all(map(_is_issue, kinds)):
                self._about_movements(header, kinds, amounts)
            elif len(amounts) > 1:
                self._about_statuses(header, kinds, amounts)

    def _about_movements(self, header: str, kinds: list[str], amounts: dict[str, _Amount]) -> None:
        whole = _total(amounts, amounts)
        shares = listed(
            kinds, name=lambda text: f"{quoted(text)} ({percent_of(amounts[text].units, whole.units)})"
        )
        issues = [text for text in kinds if _is_issue(text)]
        likely = issues or [text for text in kinds if not _is_no_demand(text)][:1]
        example = ""
        if _total(amounts, likely).rows >= _FEWEST_KEPT * whole.rows:
            example = f", as in {header}={'|'.join(likely)}"
        self._table.remarks.assume(
            "demand",
            f"The demand adds up several kinds of movement: by {quoted(header)}, its units are {shares}. "
            f"Pick the issues or sales with {option_name('where')}{example}.",
        )

    def _about_statuses(self, header: str, kinds: list[str], amounts: dict[str, _Amount]) -> None:
        is_flag = _is_no_demand(header) and len(kinds) <= 2
        marked = sorted(filter(says_yes if is_flag else _is_no_demand, kinds))
        whole = _total(amounts, amounts)
        if _total(amounts, marked).rows > (1 - _FEWEST_KEPT) * whole.rows:
            # In a list of purchases, nearly every line has been received.
            marked = [text for text in marked if not _RECEIPT.fullmatch(key(header if is_flag else text))]
        credits = [text for text in marked if self._table.has_lines and _CREDIT.fullmatch(key(text))]
        others = [text for text in marked if text not in credits]
        if credits:
            cure = f"To subtract them, set {option_name('returns')} to {header}={'|'.join(credits)}."
            self._tell(header, credits, amounts, cure)
        if others:
            cure = f"To leave them out, set {option_name('where')} to {header}<>{'|'.join(others)}."
            if _total(amounts, others).rows > (1 - _FEWEST_KEPT) * whole.rows:
                cure = "Check that this is the export that you meant."
            self._tell(header, others, amounts, cure)

    def _tell(self, header: str, marked: list[str], amounts: dict[str, _Amount], cure: str) -> None:
        table = self._table
        part = _total(amounts, marked)
        whole = _total(amounts, amounts)
        text = (
            f"Rows where {quoted(header)} is {listed(marked, last='or', name=quoted)} were counted too: "
            f"{counted(int(part.rows), 'row')}, with {percent_of(part.units, whole.units)} of the units. "
            f"{cure}"
        )
        if table.has_lines and part.units >= WEIGHTY * whole.units:
            table.remarks.assume("demand", text)
        else:
            table.remarks.warnings.append(text)


def warn_of_marks(wanted: Wanted, positions: Ints, demand: Floats) -> None:
    """Remark on the marks in the rows of items at these positions, such as Discontinued."""
    marks = Marks(wanted)
    columns = {number: Coded.of(wanted.table.body.cells(number)) for number in marks.columns}
    marks.add(lambda number: Coded(columns[number].cells, columns[number].codes[positions]), demand)
    marks.report(1)


def _total(amounts: dict[str, _Amount], kinds: Iterable[str]) -> _Amount:
    some = [amounts[text] for text in kinds]
    return _Amount(sum(each.rows for each in some), sum(each.units for each in some))
