"""Work out what is still to come on each line of a sheet of purchase orders."""

import re

import numpy as np

from cyclewise.itemlist.chosen import Table
from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.itemlist.rows.row_marks import says_yes
from cyclewise.itemlist.values.figures import Figures
from cyclewise.schema.words import key
from cyclewise.sheets.cell_text import quoted
from cyclewise.solver.model import Bools, Ints
from cyclewise.wording import counted, listed

# These are matched to the `key` of a header or a cell.
_OUTSTANDING = re.compile(
    "open|outstanding|remain|balance|pending|due|unreceived|notreceived|toreceive|tobe|transit|incoming|offen"
    "|rest|reliquat|pendiente|pendente|saldo"
)
_RECEIVED = re.compile(
    r"received|rcvd|recvd|delivered|geliefert|erhalten|recue?s?$|livree|recibid|recebid|entreg[au][de]"
)
_NOT_COMING = re.compile(
    r"(?:is|po|order|line|fully|goods|delivery)?"
    r"(?:closed?|cancel+ed|cancel|void(?:ed)?|deleted|rejected|declined|received|delivered|complete[d]?|done"
    r"|finished|fulfil+ed|draft|rfq(?:sent)?|storniert|geschlossen|erledigt|abgeschlossen|geliefert|entwurf"
    r"|annulee?|cloturee?|soldee?|recue?|livree?|brouillon|cancelad[oa]|anulad[oa]|cerrad[oa]|recibid[oa]"
    r"|fechad[oa]|recebid[oa]|entregad[oa]|entregue|concluid[oa]|borrador|rascunho)(?:infull|full)?"
    r"|fullybilled|pendingbill"
)
_OF_PAYMENT = re.compile("pay|paid|invoic|bill|approv|zahlung|paiement|pago|factur")
_MOST_STATUSES = 30


def is_received(table: Table, column: int) -> bool:
    """Tell whether a column holds the units that have arrived of each line."""
    header = table.header.headers[column]
    if not _RECEIVED.search(key(header)) or _OUTSTANDING.search(key(header)):
        return False
    if read_header(header).meanings & {"date", "value", "money", "percent", "cost", "other"}:
        return False
    return bool(np.isfinite(table.body.numbers(column).values).any())


def still_to_come(table: Table, ordered: Figures, positions: Ints) -> None:
    """Take what has been received off these lines, and leave nothing on those that are closed."""
    unread = [column for column in table.unread() if column not in table.header.picked]
    received = [column for column in unread if is_received(table, column)]
    if received and not _OUTSTANDING.search(key(ordered.header)):
        ordered.values -= np.nan_to_num(table.body.numbers(received[0]).values[positions])
        table.remarks.notes.append(
            f"on_order is {quoted(ordered.header)} less {quoted(table.header.headers[received[0]])}."
        )
    ordered.values[ordered.values < 0] = 0  # more may arrive than was ordered
    for column in unread:
        if column not in received:
            closed = _closed_lines(table, column)[positions]
            ordered.values[closed] = 0
            ordered.faults = {at: fault for at, fault in ordered.faults.items() if not closed[at]}


def _closed_lines(table: Table, column: int) -> Bools:
    """Mark the lines that a column calls closed, cancelled, received or not yet placed, and say so."""
    header = table.header.headers[column]
    texts = table.body.labels(column)
    statuses = sorted(set(texts) - {""})
    if len(statuses) > _MOST_STATUSES or _OF_PAYMENT.search(key(header)):
        return np.zeros(len(texts), bool)
    if _NOT_COMING.fullmatch(key(header)):
        ended = [text for text in statuses if says_yes(text)]
    else:
        ended = [text for text in statuses if _NOT_COMING.fullmatch(key(text))]
    closed = np.array([text in ended for text in texts], bool)
    if ended:
        others = [text for text in statuses if text not in ended]
        counting = f" Those that are {listed(others, 10, last='or', name=quoted)} count." if others else ""
        table.remarks.notes.append(
            f"Not counted as on order: {counted(int(closed.sum()), 'line')} where {quoted(header)} is "
            f"{listed(ended, 10, last='or', name=quoted)}.{counting}"
        )
    return closed
