"""Point out the columns that mark some rows as other than demand: cancelled, received or returned."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import compress

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.schema.words import key
from cyclewise.sheets.cell_text import one_line, quoted
from cyclewise.wording import listed

_NOT_DEMAND = re.compile(
    r"(?:is)?(?:discontinu|obsole|inactiv|delist|endoflife|phase?d?out|cancel|void|anulad|annul|storn|descontinu"
    r"|descatalog|auslauf|refund|return|devol|retour|receipt|received|goodsreceipt|wareneingang|purchase|compra"
    r"|entrada|entree|transfer|adjust|ajuste|stockin|inbound|credit(?:note|memo)|gutschrift|avoir|quot[ea]"
    r"|notadecredito|angebot)[a-z]{0,8}|eol|(?:sub|grand)?totals?|budget"
)
_NO_STATUS = re.compile("paymentm|paymentt|pago|paiement|zahlungsart|[ck]ateg|famil|brand")
_YES = re.compile("true|yes|y|1|x|ja|oui|si|sim")
_RETURNS = re.compile(r"^(?:units?|qty|quantity)?return(?:s|ed)?(?:units|qty|quantity)?$")
_KIND_OF_MOVEMENT = re.compile(
    r"^(?:tipo|type).*(?:mo[uv]|trans|oper)|(?:mov|mvt|trans|txn).*typ|bewegungsart|direction$|^inout$"
)
UNIT_OF_MEASURE = re.compile(
    r"uo?m$|unitofmeasure|(?:base|order|purchase|stock|sales|demand|cost|price)unit$|^unit$|mengeneinheit$"
)
_SAMPLE = 20_000  # rows


def warn_of_marks(table: Table) -> None:
    """Add a remark for each unread column that says that some rows may not be demand."""
    conditions = table.header.options.where
    picked = {source.columns[0] for condition in conditions for source in table.named(condition.header)}
    for column in sorted(table.unread().keys() - picked):
        table.remarks.warnings += _about_status(table, column)
    if table.has_lines:
        for text in _about_lines(table):
            table.remarks.assume("demand", text)


def _about_status(table: Table, column: int) -> Iterator[str]:
    """Warn of rows that a column marks as discontinued, cancelled or received, since they are planned too."""
    header = table.header.headers[column]
    cells = set(table.body.cells(column)[:20_000])
    if len(cells) > 30 or _NO_STATUS.search(key(header)):
        return
    flag = _NOT_DEMAND.fullmatch(key(header)) and len(cells - {None, ""}) <= 2
    marks = {text for text in map(one_line, cells) if (_YES if flag else _NOT_DEMAND).fullmatch(key(text))}
    if marks and len(cells) > 1 and (found := sorted(marks & _among_demand(table, column))):
        yield (
            f"Rows where {quoted(header)} is {listed(found, last='or', name=quoted)} were counted too. To "
            f"leave them out, set {option_name('where')} to {header}<>{'|'.join(found)}."
        )


def _among_demand(table: Table, column: int) -> set[str]:
    """Return a column's texts in the rows that add to demand. Returns that are netted are not among them."""
    rows = table.picked_rows()
    if table.has_lines and (demand := table.sources.get("demand")):
        quantities = np.nan_to_num(table.body.numbers(demand.columns[0]).values).clip(-1e100, 1e100)
        rows &= quantities * np.sign(quantities[rows].sum()) > 0
    return set(map(one_line, set(compress(table.body.cells(column), rows))))


def _about_lines(table: Table) -> Iterator[str]:
    """Point out an unread column of the kinds of movement, of an item's mixed units, or of returns."""
    body, ids = table.body, table.sources.get("id")
    for column, header in table.unread().items():
        cells = set(body.cells(column)[:_SAMPLE])
        kinds = sorted({one_line(cell) for cell in cells} - {""}) if len(cells) < 30 else []
        moves = _KIND_OF_MOVEMENT.search(key(header)) or {"in", "out"} <= set(map(key, kinds))
        if moves and len(kinds) > 1 and not table.header.options.where:
            yield (
                f"Every line was taken as demand, though {quoted(header)} has {listed(kinds, name=quoted)}. "
                f"Pick the issues or sales with {option_name('where')}, as in {header}={kinds[-1]}."
            )
        elif ids and len(kinds) > 1 and UNIT_OF_MEASURE.search(key(header)):
            pairs = {
                (code, unit.casefold())
                for code, unit in zip(body.labels(ids.columns[0]), body.labels(column), strict=True)
                if unit
            }
            if mixed := sorted(
                code for code, count in Counter(code for code, _ in pairs).items() if count > 1
            ):
                yield (
                    f"Quantities were added as they stand, though {quoted(header)} differs among the lines "
                    f"of {listed(mixed)}. Convert them to one unit first."
                )
        elif _RETURNS.search(key(header)) and (body.numbers(column).values > 0).any():
            yield f"{quoted(header)} was not taken off the demand. To net it, subtract it in a new column."
