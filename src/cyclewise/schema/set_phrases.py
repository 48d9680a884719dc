"""Phrases in headers that mean one thing, with the words of the vocabulary that stand for each."""

PHRASES = {
    "set up": "setup",
    "re order": "reorder",
    "shelf life": "shelflife",
    "duree de vie": "shelflife",
    "vida util": "shelflife",
    "vida de anaquel": "shelflife",
    "p a": "year",
    "p m": "month",
    **dict.fromkeys(("w per c", "w per e", "w per b"), "week"),
    **{
        f"{period} {edge}": period
        for period in ("week", "wk", "month")
        for edge in ("ending", "ended", "commencing", "beginning", "starting")
    },
    **dict.fromkeys(("fortnight", "fortnightly", "biweekly", "bi weekly"), "2 week"),
    **dict.fromkeys(("semi annual", "half yearly", "semestral", "semestre", "semestriel"), "6 month"),
    **dict.fromkeys(("semiannual", "half year", "halbjahr", "halbjahres"), "6 month"),
    "bimestral": "2 month",
    "quincenal": "15 day",
    **{
        word: str(count)
        for word, count in (("two", 2), ("three", 3), ("four", 4), ("six", 6), ("twelve", 12))
    },
    **dict.fromkeys(("ex vat", "excl vat", "sin iva", "sem iva"), "net"),
    **{
        f"{free} {edge}": "franco"
        for free in ("free delivery", "free shipping", "free freight", "carriage paid")
        for edge in ("from", "over", "above", "threshold", "minimum", "value")
    },
    **dict.fromkeys(("frei haus ab", "frachtfrei ab", "versandkostenfrei ab", "franco de port"), "franco"),
    **dict.fromkeys(("envio gratis desde", "frete gratis acima de", "livraison gratuite des"), "franco"),
    **dict.fromkeys(("shipping fee", "shipping charge", "versandkosten", "frais de port"), "delivery fee"),
    **dict.fromkeys(("lieferkosten", "liefergebuhr", "gastos de envio", "taxa de entrega"), "delivery fee"),
    **dict.fromkeys(("minimum order amount", "min order amount", "minimum spend"), "min order value"),
    **dict.fromkeys(("montant minimum", "importe minimo"), "min value"),
    **dict.fromkeys(
        ("service level", "taux de service", "niveau de service", "nivel de servicio", "nivel de servico"),
        "servicelevel",
    ),
    **dict.fromkeys(("buffer stock", "stock tampon"), "safety stock"),
    **dict.fromkeys(("back order", "back orders", "back ordered"), "backorder"),
    "stock reserve": "stock reserved",
    **dict.fromkeys(("return quantity", "return qty", "return units"), "returned quantity"),
    **dict.fromkeys(
        ("expected date", "expected receipt", "next delivery", "date prevue", "fecha prevista"), "due"
    ),
    **dict.fromkeys(("data prevista", "data de entrega"), "due"),
    **dict.fromkeys(
        (
            "expiration date",
            "exp date",
            "expires on",
            "expires",
            "best before",
            "use by",
            "verfallsdatum",
            "ablaufdatum",
            "date de peremption",
            "fecha de vencimiento",
            "data de validade",
        ),
        "expiry date",
    ),
    **dict.fromkeys(
        (
            "valid from",
            "effective from",
            "effective date",
            "gultig ab",
            "gultig von",
            "gueltig ab",
            "valable du",
            "debut de validite",
            "valido desde",
            "valido de",
        ),
        "validfrom",
    ),
    **dict.fromkeys(
        (
            "valid to",
            "valid until",
            "valid till",
            "valid through",
            "effective to",
            "effective until",
            "gultig bis",
            "gueltig bis",
            "valable au",
            "fin de validite",
            "valido hasta",
            "valido ate",
        ),
        "validto",
    ),
    "row labels": "item",
    "line item": "item",
    **dict.fromkeys(("sold to", "sold by", "shipped to", "issued to", "issued by"), "source"),
    **dict.fromkeys(("number of products", "number of items", "number of units"), "units"),
    **dict.fromkeys(
        (
            "closing stock",
            "closing inventory",
            "stock level",
            "stock levels",
            "inventory level",
            "stock balance",
            "on hand",
        ),
        "onhand",
    ),
    **dict.fromkeys(
        (
            "on order",
            "open po",
            "on po",
            "on purchase order",
            "on purch order",
            "open purchase orders",
            "in transit",
            "en commande",
            "bestell bestand",
        ),
        "onorder",
    ),
    **dict.fromkeys(
        ("average stock", "avg stock", "average inventory", "avg inventory", "stock moyen"), "level"
    ),
    "moving price": "cost price",
    "eau": "annual usage",
    "sales per unit": "selling price",
    "cogs per unit": "unit cost",
    "pu": "unit price",
    "ek": "purchase price",
    "moving average price": "cost price",
    "max days of supply": "max cycle days",
    "days between orders": "cycle days",
    **dict.fromkeys(("days of", "weeks of"), "cover"),
    "r $": "$",
    "us $": "$",
    "year to date": "ytd",
    "demand std": "demand sd",
    "std demand": "demand sd",
}
