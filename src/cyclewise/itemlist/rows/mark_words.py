"""The words by which a column marks a row as a draft, a return, a receipt or an issue."""

import re
from collections.abc import Iterable

from cyclewise.itemlist.headers.topics import topics
from cyclewise.schema.words import key

# All these are matched to the `key` of a header or a cell.
_ENDING = "[a-z]{0,8}"
_NEVER_HAPPENED = re.compile(
    r"(?:is)?(?:cancel|void|anulad|annul|storn|quot[ea]|angebot|draft|entwurf|brouillon|borrador|rascunho"
    rf"|proforma){_ENDING}|rejected|failed|deleted"
)
_NOT_WANTED = re.compile(
    r"(?:is)?(?:discontinu|obsole|inactiv|delist|endoflife|phase?d?out|descontinu|descatalog|auslauf|refund"
    rf"|return|devol|retour){_ENDING}|eol|(?:sub|grand)?totals?|budget"
)
_CREDIT = re.compile(
    r"credit(?:note|memo)s?|gutschrift|avoir|notadecredito|(?:sales|customer)?returns?|retoure?|devolucion"
    r"|devolucao"
)
_RECEIPT = re.compile(
    r"(?:receipt|received|goodsreceipt|wareneingang|purchase|compra|entrada|entree|inbound|zugang|restock"
    rf"|replenish){_ENDING}|stockin|goodsin"
)
_OTHER_MOVEMENT = re.compile(
    "[a-z]*(?:transfer|adjust|ajuste|writeoff|writtenoff|umbuchung)[a-z]*|scrap(?:ped)?"
    "|(?:opening|initial|closing)(?:stock|balance|inventory)?|stock(?:take|count)|saldoinicial|anfangsbestand"
)
_ISSUE = re.compile(
    r"(?:stock|goods)?out|(?:goods)?issue[a-z]*|sales?|sold|consum[a-z]*|usage|outbound|dispens[a-z]*"
    r"|ship(?:ment|ped)|salidas?|saidas?|sorties?|ventas?|vendas?|ventes?|abgang|verbrauch|verkauf|entnahme"
)
_YES = re.compile("true|yes|y|1|x|ja|oui|si|sim")
_MOVEMENT_HEADER = re.compile(
    r"^(?:tipo|type).*(?:mo[uv]|trans|oper)|(?:mov|mvt|trans|txn).*typ|bewegungsart|direction$|^inout$"
)
_KIND_HEADER = re.compile("typ|tipo|kind|belegart|movement|movimiento|mouvement|transaction")
_STATUS_HEADER = re.compile("stat(?:us|e$|ut)|estado|^etat|situa")
_HARMLESS_HEADER = re.compile("payment(?!stat)|pago|paiement|zahlungsart|[ck]ateg|famil|brand")
# The letters for a receipt and an issue: entrada and salida, entrée and sortie, in and out.
_LETTER_PAIRS = ({"e": "in", "s": "out"}, {"i": "in", "o": "out"})
LONGEST_CODE = 3  # characters


def says_yes(text: str) -> bool:
    return _YES.fullmatch(key(text)) is not None


def never_happened(text: str) -> bool:
    return _NEVER_HAPPENED.fullmatch(key(text)) is not None


def is_credit(text: str) -> bool:
    return _CREDIT.fullmatch(key(text)) is not None


def is_receipt(text: str) -> bool:
    return bool(_RECEIPT.fullmatch(key(text))) or key(text) == "in" or topics(text) == {"purchase"}


def is_no_demand(text: str) -> bool:
    patterns = (_NEVER_HAPPENED, _NOT_WANTED, _CREDIT, _RECEIPT, _OTHER_MOVEMENT)
    return any(pattern.fullmatch(key(text)) for pattern in patterns)


def is_issue(text: str) -> bool:
    about = topics(text)
    is_other = is_no_demand(text) or "returns" in about
    return not is_other and bool(_ISSUE.fullmatch(key(text)) or about & {"sold", "sales"})


def is_status_header(header: str) -> bool:
    return _STATUS_HEADER.search(key(header)) is not None


def is_kind_header(header: str) -> bool:
    return _KIND_HEADER.search(key(header)) is not None


def is_harmless_header(header: str) -> bool:
    """Tell whether a column's words mark nothing, as Bank transfer under Payment method does not."""
    return _HARMLESS_HEADER.search(key(header)) is not None


def is_about_an_order(header: str) -> bool:
    """Tell whether a column in a list of items gives the status of the item's open order, not its own."""
    return is_status_header(header) and not topics(header).isdisjoint(("order", "purchase"))


def spelt_out(header: str, kinds: Iterable[str]) -> dict[str, str]:
    """Return the word that each kind stands for. That is itself, unless a pair of letters names the moves."""
    found = {text: text for text in kinds}
    for letters in _LETTER_PAIRS if _MOVEMENT_HEADER.search(key(header)) else ():
        if set(map(key, found)) - {""} == letters.keys():
            return {text: letters.get(key(text), text) for text in found}
    return found


def names_movements(header: str, kinds: Iterable[str]) -> bool:
    """Tell whether a column gives kinds of stock movement."""
    kinds = [text for text in kinds if text]
    if {"in", "out"} <= set(map(key, kinds)):
        return True
    if is_kind_header(header) and any(map(is_issue, kinds)) and any(map(is_receipt, kinds)):
        return True
    # Cash and Online are kinds of transaction too.
    could_move = any(len(text) <= LONGEST_CODE or is_issue(text) or is_no_demand(text) for text in kinds)
    return bool(_MOVEMENT_HEADER.search(key(header))) and (could_move or "trans" not in key(header))
