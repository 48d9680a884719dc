"""The words of headers in English, French, German, Spanish and Portuguese, by what they mean.

Words are in lower case without accents. Compounds such as Jahresbedarf are split before they are looked up.
"""

CURRENCIES = (
    "usd eur gbp chf cad aud nzd brl mxn ars clp cop inr jpy cny rmb sek nok dkk pln czk huf zar mad aed sar "
    "sgd hkd idr myr php thb ngn kes pkr xof xaf fcfa cfa rs rp kr dh zl dollar dollars euro euros reais "
    "pesos rupees egp bdt lkr npr vnd krw twd rub uah kzt azn ron bgn ils qar kwd omr bhd jod tnd dzd ghs "
    "tzs ugx etb"
)

_AVERAGES = (
    "avg average mean moyen moyenne moy durchschnitt durchschnittlich durchschnittliche durchschnittlicher "
    "promedio medio media"
)
AVERAGES = frozenset(_AVERAGES.split())

_WORDS = {
    "filler": (
        "of the in for to a at and de du des la le l d en em el do da del dos das der im un une uma "
        "est estimated expected estime estimee estimada estimado net std standard padrao estandar type our "
        f"ht netto neto between entre zwischen {_AVERAGES}"
    ),
    "per": "per par pro por je",
    "item": (
        "item items product products prod part parts article articles art artikel produit produits produto "
        "producto articulo artigo material teil teile produkt component"
    ),
    "sku": "sku",
    "code": (
        "id code codigo cod no nr n num number numero nummer ref reference referencia referenz identifier "
        "identifiant"
    ),
    "barcode": "ean upc gtin barcode asin isbn",
    "name": "name nom nombre nome title",
    "description": (
        "description desc descr designation libelle bezeichnung beschreibung descripcion descricao "
        "denominacion kurztext"
    ),
    "supplier": (
        "supplier suppliers vendor vendors fournisseur lieferant lieferanten kreditor proveedor fornecedor"
    ),
    "demand": (
        "demand demands demande demanda bedarf nachfrage usage use used consumption consumed consommation "
        "consommee conso consumo verbrauch absatz requirement requirements besoin besoins procura uso "
        "offtake forecast forecasted fcst prevision previsions previsao prevista prognose pronostico "
        "consumos consommations sorties sortie salidas saidas demandas"
    ),
    "sales": "sales sale vente ventes venta ventas venda vendas verkauf verkaufe verkaeufe",
    "sold": (
        "sold vendu vendue vendus vendues vendida vendidas vendido vendidos verkauft verkaufte shipped issued"
    ),
    "quantity": (
        "qty quantity quantities quantite quantites qte menge cantidad cant quantidade qtd qtde anzahl"
    ),
    "volume": "volume volumen",
    "unit": (
        "unit units unitaire unitario unitaria unit stuck stueck stk einheit einheiten einzel each ea "
        "unidad unidades unidade unite unites uds und piece pieces pc pcs kg"
    ),
    "cost": "cost costs cout couts kosten costo costos coste costes custo custos charge fee frais",
    "price": "price prix preis preise precio preco",
    "purchase": (
        "purchase purchasing buy buying achat einkauf einstand compra ek landed acquisition revient "
        "aquisicao adquisicion"
    ),
    "holding": (
        "holding hold carrying carry storage warehousing stockage possession detention lagerhaltung "
        "lagerung almacenamiento almacenaje almacenar mantenimiento mantener posesion armazenagem "
        "armazenamento manutencao manter estocagem posse"
    ),
    "hand": "hand onhand soh qoh available disponible disponivel",
    "onorder": "onorder",
    "reserved": (
        "reserved committed allocated reserviert reservierte reservierter reservee reservees reservado "
        "reservada reservados reservadas comprometido comprometida empenhado"
    ),
    "backorder": "backorder backorders backordered",
    "safety": "safety sicherheit securite seguridad seguranca",
    "servicelevel": "servicelevel servicegrad lieferbereitschaft lieferbereitschaftsgrad",
    "returns": "returns returned retoure retouren retours retournee devoluciones devuelta devolucoes",
    "date": "date datum fecha",
    "due": "due eta arrival promised liefertermin lieferdatum",
    "validfrom": "validfrom",
    "validto": "validto",
    "lager": "lager",  # stock, but Lagerkosten is the holding cost
    "stock": "stock stocks inventory inventaire bestand inventario estoque existencias",
    "order": (
        "order ordering commande commandes passation bestell bestellung pedido pedidos pedir orden ordenar "
        "encomenda setup lancement rust ruest preparacion emision po ord orders abnahme"
    ),
    "reorder": "reorder replenishment reapprovisionnement reposicion reposicao review revision",
    "fixed": "fixed fix fixe fixes fijo fixo minor line placing placement",
    "joint": "joint major",
    "group": "group groupe gruppe gruppen grupo",
    "rate": "rate taux satz tasa taxa zins",
    "percent": "% percent pct percentage pourcentage prozent porcentaje percentual",
    "money": f"$ {CURRENCIES} pence cents centimes centavos centimos",
    "value": "value valeur wert valor",
    "total": "total totale totales gesamt sum",
    "last": "last past trailing rolling next dernier derniers letzte letzten ultimo ultimos",
    "min": "min minimum minimal minimale mini mindest minimo minima shortest minimaler minimales",
    "max": "max maximum maximal maximale maximaler maxi hochst maximo maxima longest",
    "cycle": "cycle interval intervalle intervall zyklus rhythmus ciclo intervalo periodicite",
    "period": "period periode periodo",
    "frequency": "frequency frequence frecuencia frequencia",
    "moq": "moq",
    "shelf": "shelflife haltbarkeit conservation validade caducidad expiry dlc dluo mhd",
    "pack": (
        "pack packs packing case carton colis colisage conditionnement verpackung gebinde packung vpe "
        "embalagem embalaje empaque paquete caja caixa box"
    ),
    "break": "break breaks tier tiers staffel staffeln palier",
    "multiple": "multiple multiplo",
    "size": "size taille grosse groesse tamano tamanho",
    "lot": "lot lote los batch",
    "deviation": "sd stdev stddev stdv sigma deviation dev ecart abweichung desviacion desvio tipica",
    "lead": (
        "lead leadtime lt delai lieferzeit lieferfrist beschaffungszeit wiederbeschaffungszeit plazo prazo"
    ),
    "delivery": "delivery livraison entrega approvisionnement appro",
    "franco": "franco freigrenze frachtfreigrenze",
    "time": "time zeit tiempo tempo duree dauer length",
    "current": (
        "current today todays existing present actuel actuelle aktuell aktuelle aktueller actual atual"
    ),
    "day": (
        "day days daily jour jours journalier journaliere quotidien quotidienne tag tage tagen tages "
        "taglich tagliche taglicher dia dias diario diaria tgl arbeitstag werktag diarios diarias "
        "journalieres"
    ),
    "week": (
        "week weeks weekly w wk wks semaine semaines hebdo hebdomadaire woche wochen wochentlich "
        "wochentliche wochentlicher kw semana semanas semanal semanales semanais wkly sem wo hebdomadaires "
        "woechentlich woechentliche woechentlicher"
    ),
    "month": (
        "month months monthly mo mos mth mths mois mensuel mensuelle mensuelles monat monate monaten monats "
        "monatlich monatliche monatlicher mes meses mensual mensuales mensal mensais mthly pcm mon mtl "
        "mensuels"
    ),
    "quarter": "quarter quarters quarterly qtr trimestre trimestriel trimestrielle quartal trimestral",
    "year": (
        "year years yearly yr yrs annual annually annualised annualized annum pa fy ltm ttm an ans annee "
        "annuel annuelle annuels annuelles jahr jahre jahres jahrlich jahrliche jahrlicher jaehrlich ano "
        "anos anual anuales anuais"
    ),
    # These make a column something else, however like one of ours the rest of its header is.
    "other": (
        "balance opening closing backlog revenue turnover "
        "umsatz chiffre spend amount montant importe betrag profit margin retail selling sell list msrp "
        "discount discounted freight shipping transport tax vat duty class category rank status "
        "pattern variability variance variation cv growth trend change error accuracy share index score "
        "factor ratio cumulative cum peak lost unmet shortage stockout during duration point level eoq "
        "optimal economic ytd mtd thousand thousands million millions hour hours hourly weight count note "
        "notes comment source previous prior old uom measure currency saving savings cover coverage rrp vk "
        "pvp pvc extended center centre open valorisee valorizado valorizada teur keur keuros facturacion "
        "faturamento ca prices preiseinheit handling inspection labor labour packaging"
    ),
}
MEANING = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}


# In a header, these say that its figures count packs.
_PACKS = (
    "case cases pack packs carton cartons box boxes colis caja cajas caixa caixas karton kartons vpe gebinde "
    "packung"
)
PACKS = frozenset(_PACKS.split())

PERIODS = ("day", "week", "month", "quarter", "year")
# A letter is a period only after "per" or a number: "Demand (D)" is not daily.
PERIOD_LETTERS = {"d": "day", "j": "day", "m": "month", "q": "quarter", "y": "year", "a": "year"}

_MONTHS = (
    "jan january janv janvier januar janner ene enero janeiro",
    "feb february fev fevr fevrier februar febrero fevereiro",
    "mar march mars marz maerz mrz marzo marco",
    "apr april avr avril abr abril",
    "may mai mayo maio",
    "jun june juin juni junio junho",
    "jul july juil juill juillet juli julio julho",
    "aug august aou aout ago agosto",
    "sep sept september septembre septiembre setiembre set setembro",
    "oct october octobre okt oktober octubre out outubro",
    "nov november novembre noviembre novembro",
    "dec december decembre dez dezember dic diciembre dezembro",
)
MONTH = {word: number for number, words in enumerate(_MONTHS, 1) for word in words.split()}
