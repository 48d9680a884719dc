"""Work out what is still to come on each line of a sheet of purchase orders."""

import re

import numpy as np

from cyclewise.errors import option_name
from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.field_headers import WEAK, read_header
from cyclewise.itemlist.rows.mark_words import is_status_header, says_yes
from cyclewise.itemlist.values.figures import Figures
from cyclewise.itemlist.values.row_dates import first_day, read_days
from cyclewise.schema.dates import date_readings
from cyclewise.schema.words import key
from cyclewise.sheets.cell_text import quoted
from cyclewise.solver.model import Bools, Ints
from cyclewise.wording import counted, listed

# These are matched to the `key` of a header, a sheet's name or a cell.
_OUTSTANDING = re.compile(
    "open(?!ing)|outstanding|remain|balance|pending|(?:qty|quantity)due|due(?:qty|quantity)|unreceived"
    "|undelivered|notreceived|toreceive|tobe|transit|incoming|offen|restmenge|reste|reliquat|encours"
    "|pendiente|pendente|aberto|saldo"
)
_ORDERED = re.compile("ordered|order(?:qty|quant)|bestellmenge|bestellt|commandee?s?$|pedida|solicitad")
_RECEIVED = re.compile(
    r"received|rcvd|recvd|delivered|geliefert|erhalten|recue?s?$|livree|recibid|recebid|entreg[au][de]"
)
_CANCELLED = re.compile("cancel|storn|annul|anulad")
_NOT_COMING = re.compile(
    r"(?:is|po|order|line|fully|goods|delivery)?"
    r"(?:closed?|cancel+ed|cancel|void(?:ed)?|deleted|rejected|declined|received|delivered|complete[d]?|done"
    r"|finished|fulfil+ed|draft|rfq(?:sent)?|storniert|geschlossen|erledigt|abgeschlossen|geliefert|entwurf"
    r"|annulee?|cloturee?|soldee?|recue?|livree?|brouillon|cancelad[oa]|anulad[oa]|cerrad[oa]|recibid[oa]"
    r"|fechad[oa]|recebid[oa]|entregad[oa]|entregue|concluid[oa]|borrador|rascunho)(?:infull|full)?"
    r"|fullybilled|pendingbill"
)
_ENDED_FOR_A_REASON = re.compile(r"(?:closed|cancel+ed)\W", re.IGNORECASE)  # as in Closed short
_OF_PAYMENT = re.compile("pay|paid|invoic|bill|approv|zahlung|paiement|pago|factur")
_NOT_UNITS = {"date", "value", "money", "percent", "cost", "other"}
_MOST_STATUSES = 30


def says_outstanding(text: str) -> bool:
    return _OUTSTANDING.search(key(text)) is not None


def says_ordered(header: str) -> bool:
    return _ORDERED.search(key(header)) is not None


def says_received(header: str) -> bool:
    return _RECEIVED.search(key(header)) is not None and not says_outstanding(header)


def says_cancelled(header: str) -> bool:
    return _CANCELLED.search(key(header)) is not None


def still_to_come(table: Table, ordered: Figures, positions: Ints) -> None:
    """Take what was received or cancelled off these lines, and leave nothing on those that are closed."""
    unread = {column: text for column, text in table.unread().items() if column not in table.header.picked}
    counts = {column: text for column, text in unread.items() if _holds_units(table, column)}
    is_net = says_outstanding(ordered.header)
    for says in () if is_net else (says_received, says_cancelled):
        for column in [column for column, text in counts.items() if says(text)][:1]:
            ordered.values -= np.nan_to_num(table.body.numbers(column).values[positions])
            table.remarks.notes.append(f"{quoted(counts[column])} was taken off {quoted(ordered.header)}.")
            is_net = True
    ordered.values[ordered.values < 0] = 0  # more may arrive than was ordered
    closed = np.zeros(len(table.body), bool)
    for column in unread.keys() - counts.keys():
        closed |= closed_lines(table, column)
        if says_received(unread[column]) and not is_net:
            closed |= _dated_lines(table, column)
    tells_progress = is_net or closed.any() or any(is_status_header(text) for text in unread.values())
    if not tells_progress and not table.header.options.where:
        closed = _past_purchases(table)
    leave_nothing(ordered, closed[positions])


def leave_nothing(ordered: Figures, closed: Bools) -> None:
    ordered.values[closed] = 0
    ordered.faults = {at: fault for at, fault in ordered.faults.items() if not closed[at]}


def _holds_units(table: Table, column: int) -> bool:
    header = read_header(table.header.headers[column])
    values = table.body.numbers(column).values
    is_flag = "quantity" not in header.meanings and np.isin(values[np.isfinite(values)], (0, 1)).all()
    return bool(np.isfinite(values).any()) and not is_flag and not header.meanings & _NOT_UNITS


def closed_lines(table: Table, column: int) -> Bools:
    """Mark the lines that a column calls closed, cancelled, received or not yet placed, and say so."""
    header = table.header.headers[column]
    texts = table.body.labels(column)
    statuses = sorted(set(texts) - {""})
    if len(statuses) > _MOST_STATUSES or _OF_PAYMENT.search(key(header)):
        return np.zeros(len(texts), bool)
    if _NOT_COMING.fullmatch(key(header)):
        ended = [text for text in statuses if says_yes(text)]
    else:
        ended = [
            text for text in statuses if _NOT_COMING.fullmatch(key(text)) or _ENDED_FOR_A_REASON.match(text)
        ]
    closed = np.array([text in ended for text in texts], bool)
    others = [text for text in statuses if text not in ended]
    if ended:
        counting = f" Those that are {listed(others, 10, last='or', name=quoted)} count." if others else ""
        table.remarks.notes.append(
            f"Not counted as on order: {counted(int(closed.sum()), 'line')} where {quoted(header)} is "
            f"{listed(ended, 10, last='or', name=quoted)}.{counting}"
        )
    elif len(others) > 1 and is_status_header(header) and all(len(text) <= 3 for text in others):
        table.remarks.unused_stock.append(
            f"Every line on sheet {quoted(table.header.grid.sheet)} counts as on order, since the codes in "
            f"{quoted(header)} are not known: {listed(others, 10, name=quoted)}. Pick the open lines with "
            f"{option_name('where')}."
        )
    return closed


def _dated_lines(table: Table, column: int) -> Bools:
    """Mark the lines that have a date in a column such as Date received."""
    cells = table.body.cells(column)
    dates = {cell for cell in set(cells) if any(date_readings(cell))}
    if dates:
        header = quoted(table.header.headers[column])
        table.remarks.notes.append(f"Lines with a date in {header} have arrived, and are not on order.")
    return np.array([cell in dates for cell in cells], bool)


def _past_purchases(table: Table) -> Bools:
    """Mark the lines that were due before the start, on a sheet that may list every purchase ever made."""
    body = table.body
    sheet = table.header.grid.sheet or ""
    dates = table.sources.get("due_date")
    if not dates or table.sources["on_order"].rank > WEAK or says_outstanding(sheet):
        return np.zeros(len(body), bool)
    past = read_days(table, "due_date", body.cells(dates.columns[0]), body.row_numbers) < first_day(table)
    if past.any():
        table.remarks.unused_stock.append(
            f"Sheet {quoted(sheet)} does not say what has arrived, so {counted(int(past.sum()), 'line')} "
            f"whose {quoted(dates.header)} has passed did not count as on order. If all its lines are open, "
            f"set {option_name('column')} to on_order={sheet}!{table.sources['on_order'].header}."
        )
    return past
