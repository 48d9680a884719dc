import pytest

from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.schema.fields import FIELDS

SPELLINGS = {
    "id": (
        "SKU|SKU ID|SKU_Code|Item_Code|Item ID|Product_ID|Part_Code|Stock"
        " Code|PRODUCT_NUMBER|Código|Artikelnummer|Référence|Item No.|Part #|Código do produto"
    ),
    "description": "Description|Product Name|Désignation|Bezeichnung|Descripción",
    "demand": (
        "Annual Demand (Units)|Annual Consumption\n(in"
        " Units)|Annual_Usage_Qty|Total_Annual_Units|Demande_Annuelle|Daily_Demand|Avg Monthly"
        " Sales|Jahresbedarf|Demanda anual|Consumo mensal|Units sold|Ventes annuelles"
        " (unités)|Jahresverbrauch (Stück)|ANNUAL DEMAND|Weekly usage"
    ),
    "unit_cost": (
        "unit cost|Unit Cost ($)|Cost Price|PurchasePrice|Unit_Price|Price_Per_Unit|Prix_Unitaire|Custo"
        " (R$)|Stückkosten|Einkaufspreis|Costo unitario|Preço unitário|Prix d'achat|Stückpreis (€)"
    ),
    "holding_cost": (
        "Holding Cost per Unit per Year ($)|Holding Cost(H)|Hold. cost|Cout_Stockage_Unitaire|Carrying"
        " cost|Lagerkosten|Lagerhaltungskosten|Costo de almacenamiento|Custo de armazenagem|Coût de"
        " possession"
    ),
    "holding_rate": "Holding rate|Holding cost %|Carrying rate (%)|Taux de possession|Lagerkostensatz",
    "order_cost": (
        "Order Cost ($)|Ordering cost|Setup Cost|Cout_Commande|Bestellkosten|Costo de pedido|Custo do"
        " pedido|Cost per order|Coût de passation|Bestellkosten je Bestellung"
    ),
    "supplier": "Supplier|Supplier_Name|Vendor|VendorName|Fournisseur|Lieferant|Proveedor|Fornecedor",
    "moq": (
        "MOQ|Minimum order quantity|Min Order Qty|Mindestbestellmenge|Quantité minimum de commande|Pedido"
        " mínimo"
    ),
    "shelf_life": "Shelf life (days)|Haltbarkeit|Durée de vie|Vida útil",
    "pack_size": "Pack size|Units per case|Case Qty|Colisage|Verpackungseinheit",
    "lead_time": "Lead Time (Days)|lead-time|Lead_Time_Jours|Lieferzeit|Plazo de entrega",
    "demand_sd": "Demand SD|Std. Deviation|Standard deviation of demand|Écart type",
    "current_cycle": "Current cycle|Current order interval (weeks)|Review period",
    "current_quantity": "Current order quantity|Reorder Qty",
    None: (
        "Annual Usage Value|Demand_Duration_Lead_time|Volume|ActualPrice|retail_price|S."
        " No.|Quantity|Sales Price|Selling price|Annual holding cost total|Total ordering"
        " cost|Sales Value|Annual sales ($)|Umsatz|Reorder point|Demand"
        " ($000)|Prix de vente|Verkaufspreis"
    ),
}


@pytest.mark.parametrize(
    ("field", "header"), [(f, text) for f, texts in SPELLINGS.items() for text in texts.split("|")]
)
def test_headers_as_people_write_them(field, header):
    assert read_header(header).field == field


@pytest.mark.parametrize(
    ("field", "headers"),
    [
        (
            "unit_cost",
            ["Prix d'achat HT", "PU HT", "Einkaufspreis netto", "EK", "Unit cost (ex VAT)", "Our cost"],
        ),
        ("demand", ["EAU", "Sorties annuelles", "Salidas anuales", "Consumos diarios"]),
        ("moq", ["Min Ord Qty", "Mindestabnahme", "Compra mínima"]),
        ("shelf_life", ["Expiry (days)", "DLC (jours)", "MHD (Tage)", "Vida de anaquel"]),
        ("max_cycle", ["Max days between orders", "Max days of supply"]),
        (
            None,
            [
                "Unit price (RRP)",
                "Sales per unit",
                "Handling cost per unit",
                "Preis (VK)",
                "Preiseinheit",
                "Cost (extended)",
                "Item cost center",
                "Weeks of usage",
                "Consommation valorisée",
                "Demand (TEUR)",
                "Storage",
                "Open PO cost",
            ],
        ),
    ],
)
def test_trade_words_and_false_friends(field, headers):
    assert [read_header(header).field for header in headers] == [field] * len(headers)


@pytest.mark.parametrize(
    ("field", "headers"),
    [
        ("reserved", "Committed|Qty allocated|Backorders|Reservierter Bestand|Stock réservé"),
        ("safety_stock", "Safety stock (units)|Sicherheitsbestand|Stock de sécurité|Buffer stock"),
        ("service_level", "Target service level|Service level %|Taux de service|Servicegrad"),
        ("due_date", "PO due date|ETA|Expected delivery date|Liefertermin|Fecha de entrega"),
        ("expiry", "Expiry date|Best before|Batch expiration date|Verfallsdatum|Date de péremption"),
        ("valid_from", "Price valid from|Effective date|Gültig ab"),
        ("valid_to", "Valid until|Effective to|Gültig bis"),
        ("shelf_life", "Expiry|Expiry (days)"),
        ("unit_cost", "Allocated cost per unit"),
        (None, "Last delivery date|Amount due|Safety factor|Reserved value"),
    ],
)
def test_headers_about_free_stock_and_dated_prices(field, headers):
    assert {read_header(header).field for header in headers.split("|")} == {field}


@pytest.mark.parametrize("field", [name for name in FIELDS if name != "expiry"])
def test_a_header_spelt_like_a_field_is_that_field(field):
    assert read_header(field).field == read_header(field.replace("_", " ").upper()).field == field


@pytest.mark.parametrize(
    ("header", "days"),
    [
        ("Daily demand", 1),
        ("Demand/wk", 7),
        ("Monatsbedarf", 30),
        ("Besoins mensuels", 30),
        ("Verbrauch mtl.", 30),
        ("Demand p.m.", 30),
        ("Conso/sem", 7),
        ("Bi-weekly demand", 14),
        ("Demanda semestral", 180),
        ("Usage last six months", 180),
        ("Haltbarkeit (Wo.)", 7),
        ("Demand per quarter", 90),
        ("Usage, last 60 days", 60),
        ("Monthly demand last year", 30),
        ("Usage 12 months", 360),
    ],
)
def test_the_period_in_a_header(header, days):
    assert read_header(header).span.days(360) == days
