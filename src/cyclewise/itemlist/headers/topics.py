"""What a header is about, in many languages.

The words in `schema.vocabulary` decide a field only when they are all understood. A topic needs just one
word, so it is weaker: it lets a rule propose a column, and the column's cells then have to bear it out.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise

from cyclewise.itemlist.headers.field_headers import read_header
from cyclewise.schema.durations import Span
from cyclewise.schema.vocabulary import MEANING
from cyclewise.schema.words import key, plain, words

# An entry is a whole word. One that ends in * may stand anywhere in the header, with its spaces removed,
# which serves word endings, phrases and scripts without spaces. Topics that are meanings in the vocabulary
# have the same names here.
_WORDS = {
    "item": (
        "goods drug medicine medicamento* medication menu dish ingredient model modelo modell variant "
        "particulars prd itm insumo* mercaderia* mercadoria* articolo prodott* produk* produs* barang "
        "obat towar* zbozi vare vara tuote* termek* urun* malzeme* товар* номенклатур* продукт* "
        "продукц* материал* sanpham* hanghoa* mathang* tenhang* mahang* 商品* 产品* 產品* 物料* 货品* "
        "货物* 品名* 品目* 品番* 製品* 药品* 상품* 품목* 제품* 품명* สินค้า* منتج* صنف* کالا* προϊόν*"
    ),
    "sku": ("артикул* 货号* 料号* plu upc ndc matnr"),
    "code": (
        "clave index idx center centre codice kode kod kodu cd код 编号* 编码* 代码* 編號* コード* "
        "番号* 코드* 번호* รหัส* كود* key"
    ),
    "name": (
        "nama naam navn namn nazwa nazev adi ten denumire наименован* назван* назва 名称* 名稱* ชื่อ* اسم*"
    ),
    "description": ("descrizione omschrijving deskripsi opis aciklama* описание* 描述* detalle concepto"),
    "quantity": (
        "qnty qnt movimientos movements mouvements quant quantita qta aantal antal maara ilosc mnozstvi "
        "pocet cantitate mennyiseg* miktar* adet adedi jumlah jml kuantitas soluong* sl количеств* "
        "кількість* колво* шт штук 数量* 數量* 销量* 個数* 수량* จำนวน* كمية* تعداد* ποσότητα*"
    ),
    "sold": (
        "out outbound outflow billed invoiced issue issues dispensed despatched dispatched withdrawn "
        "salida saida abgang entnahme* vendut* verkocht terjual keluar sprzedan* satilan продан* расход "
        "отгру* xuat 销量* 出库* 出庫* 领用* 消耗* 出荷* 출고*"
    ),
    "demand": (
        "fabbisogno domanda verbruik forbrug pemakaian* penggunaan* kebutuhan* permintaan* zuzycie "
        "popyt spotreba* consum tuketim* kullanim* talep потребност* потреблен* спрос tieuthu* nhucau* "
        "需求* 需要量* 用量* 수요* 사용량* استهلاك*"
    ),
    "sales": (
        "vendit* verkoop* penjualan* jual sprzedaz* prodej* satis* vanzar* продаж* реализац* banhang* "
        "giaban* 销售* 銷售* 售价* 売上* 販売* 판매* 매출* ขาย* مبيعات* بيع* فروش*"
    ),
    "selling": (
        "selling sell retail msrp mrp original tabela rrp list vk pvp revenue rev umsatz omzet omset "
        "ingresos faturamento pendapatan przychod* doanhthu* выручк* розни* 零售*"
    ),
    "price": (
        "rate prezzo prijs pris hinta cena ceny pret fiyat* harga dongia* giaban* цена цены ціна 单价* "
        "單價* 価格* 単価* 价格* 售价* 단가* 가격* ราคา* سعر* قیمت* τιμή*"
    ),
    "cost": (
        "cogs cmv cmp pmp hpp modal hargabeli* kostprijs* inkoopprijs* koszt* maliyet* alisfiyat* "
        "себестоим* собівартість* giavon* gianhap* 成本* 进价* 進價* 进货价* 原価* 仕入単価* 원가* "
        "ต้นทุน* تكلفة*"
    ),
    "amount": (
        "amount amt total subtotal revenue rev turnover extended value importe importo montant monto "
        "valor valore betrag umsatz totaal bedrag wartosc tutar* toplam* pendapatan przychod* omzet "
        "omset ciro trzby сумма* сума стоимость выручк* thanhtien* doanhthu* 金额* 金額* 销售额* 总价* "
        "合计* 금액* ยอด* مبلغ* إجمالي*"
    ),
    "purchase": (
        "purchases purchased bought po compras achats received receipt receipts receiving inbound "
        "inflow restock* entrada entradas entree entrees eingang zugang acquist* inkoop* pembelian* "
        "beli masuk zakup* alis закуп* приход* поступ* nhap 采购* 入库* 进货* 仕入* 入荷* 입고* 매입*"
    ),
    "stock": (
        "balance opening closing initial inicial remaining restant restante left saldo existencia giacenz* "
        "voorraad* stok sisa stan остат* залишок* tonkho* 库存* 庫存* 在庫* 재고* คงเหลือ*"
    ),
    "returns": ("return refund* cancel* retur devol* iade* возврат* 退货* 返品* 반품*"),
    "forecast": (
        "forecast* fcst predict* prevision* previsao prognose pronostico plan planned target budget"
    ),
    "actual": "actual actuals true observed real reel reelle realise realizado ist факт* 实际* 実績*",
    "customer": (
        "customer* cust client* buyer consumer member user patient kunde* klant* pelanggan* pembeli "
        "klient* musteri* клиент* покупател* khachhang* 客户* 客戶* 顧客* 会员* 用户* 고객* ลูกค้า* "
        "عميل*"
    ),
    "person": (
        "salesperson* salesman rep employee* staff cashier seller manager agent contact vendedor* "
        "vendeur verkaufer empleado funcionario kasir менеджер* продавец* 员工* 担当*"
    ),
    "place": (
        "store stores shop branch warehouse* site location* outlet plant depot region* city country "
        "state territory market zone address postal zip tienda sucursal almacen bodega ciudad pais loja "
        "filial* cidade estado regiao magasin ville pays standort stadt werk negozio citta toko cabang "
        "kota gudang sube magaza sehir магазин* склад* город* регион* 门店* 仓库* 城市* 地区* 店舗* "
        "매장* สาขา*"
    ),
    "document": (
        "invoice* inv transaction* trans txn trx bill billing ticket document* doc voucher basket "
        "factura* facture fatura* fattura rechnung* beleg* auftrag* ordine faktur* transaksi* transac* "
        "nota pesanan siparis* zamowien* заказ* чек* документ* накладн* hoadon* donhang* 订单* 单号* "
        "单据* 注文* 伝票* 주문*"
    ),
    "category": (
        "categor* kategor* cat subcat* type typ tipo tipe jenis class* family familia famille group "
        "grupo gruppe segment* department* dept division brand marca marque marke merk color colour "
        "size line linea linha gamme channel canal kanal shift gender method mode status rubro категор* "
        "групп* тип вид бренд* loai 类别* 分类* 品类* 类型* 品牌* カテゴリ* 分類* 분류* 카테고리* "
        "ประเภท*"
    ),
    "date": (
        "day week month period time timestamp datetime dt data dato tanggal tgl tarih* ngay дата 日期* "
        "时间* 日付* 日時* 날짜* 일자* วันที่* تاريخ*"
    ),
    # A day that follows the sale's own.
    "later": (
        "ship shipped shipping shipment deliver* dispatch* required fulfil* paid payment arrived envio "
        "entrega livraison expedition liefer* versand* kirim* доставк* оплат* 发货*"
    ),
    # A day in the life of an item or a customer, such as when it was last counted.
    "record": (
        "last next count updated modified changed valid validfrom validto launch since expiry "
        "expiration expires letzte gultig derniere ultima birth* dob joined signup regist* nacimiento "
        "nascimento added manufactur* mfg release restock*"
    ),
    # Money that is no price of the item.
    "charge": (
        "discount* disc tax ppn taxes vat gst iva tva mwst duty freight shipping transport handling "
        "profit* margin* commission fee tip descuento* desconto* remise rabat* sconto diskon* lucro "
        "ganancia utilidad gewinn benefice laba impuesto* imposto* frete flete скидк* прибыл* марж* "
        "транспорт* ндс 折扣* 利润* 税* labor labour packaging inspection stockout shortage competitor* "
        "percent pct % ratio exchange fx interest"
    ),
    "percent": ("share cumulative доля накопит* процент* persen* yuzde oran 占比* 比重* 比例*"),
    # A figure that counts no units.
    "measure": (
        "age rating score rank weight length width height hour hours minute peso poids gewicht edad "
        "idade berat gewicht вес 重量* frequency frekuensi frecuencia latitude longitude phone"
    ),
}
# The periods that a rate may be for, in the languages that have no vocabulary.
_PERIOD_WORDS = {
    "day": "hari harian giorno giornaliero dag dzien gunluk день сутки 日均* 每日* 每天*",
    "week": "minggu mingguan settimana settimanale tydzien haftalik недел* 每周* 周均*",
    "month": "bulan bulanan mese mensile maand miesiac miesieczn* aylik месяц* месячн* 每月* 月均*",
    "year": "tahun tahunan anno annuo annua jaar rok roczn* yillik год годов* 年需* 年用* 年销* 年間* 每年*",
}
# A price with or without its tax is still a price.
_ASIDE = re.compile(
    r"(?<![a-z])(?:with|without|w/o|inc|incl\w*|ex|excl\w*|before|after|pre|sin|con|sem|com|hors)[\W_]+"
    r"(?:tax|vat|gst|iva|tva|discount)[a-z]*",
    re.IGNORECASE,
)
_REMARK = re.compile(r"\((?:\S+ ){4}.*?\)")  # five words or more in brackets
# In the plural this is a count, where "number of sale" would be a code.
_NUMBER_OF_SALES = re.compile(r"\b(?:no?|nr|num|number|numero) (?:of|de) (?:sales|ventas|vendas|ventes)\b")
_FROM_MEANINGS = {"hand": "stock", "lager": "stock", "value": "amount", "total": "amount", "due": "later"}


def _entries(listing: str, *, stems: bool) -> list[str]:
    found = [entry for entry in listing.split() if entry.endswith("*") == stems]
    return [key(entry) if stems else plain(entry) for entry in found]


class _Lexicon:
    """Finds which of several lists of entries a header touches."""

    def __init__(self, listings: Mapping[str, str]) -> None:
        self._whole = {name: frozenset(_entries(each, stems=False)) for name, each in listings.items()}
        self._stems = {name: _entries(each, stems=True) for name, each in listings.items()}

    def touched_by(self, text: str) -> set[str]:
        found = {name for name, entries in self._whole.items() if not entries.isdisjoint(words(text))}
        joined = key(text)
        return found | {name for name, stems in self._stems.items() if any(stem in joined for stem in stems)}


_TOPICS = _Lexicon(_WORDS)
_PERIODS = _Lexicon(_PERIOD_WORDS)


@lru_cache(maxsize=4096)
def topics(header: str) -> frozenset[str]:
    """Return the meanings of a header's words, with every topic that one of them touches."""
    meanings = read_header(_REMARK.sub(" ", header)).meanings
    text = _spelt_plainly(header)
    found = _TOPICS.touched_by(text)
    found.update(_FROM_MEANINGS[meaning] for meaning in meanings & _FROM_MEANINGS.keys())
    if words(text)[-1:] == ("in",):  # Qty in, as against Qty in stock
        found.add("purchase")
    if _NUMBER_OF_SALES.search(" ".join(words(text))):
        return (meanings | found) - {"code"}
    return meanings | found


def period_touched(header: str) -> Span | None:
    """Return the one period that a header names in a language with no vocabulary, unless it has a number."""
    found = _PERIODS.touched_by(_spelt_plainly(header))
    return Span(found.pop()) if len(found) == 1 and not any(map(str.isdecimal, header)) else None


def is_understood(header: str) -> bool:
    """Tell whether each word of a header is in the vocabulary or touches a topic."""
    return all(word in MEANING or word.isdecimal() or topics(word) for word in words(_spelt_plainly(header)))


def _spelt_plainly(header: str) -> str:
    """Drop asides, part joined words in any alphabet, and spell some special letters as the entries do."""
    text = _ASIDE.sub(" ", _REMARK.sub(" ", header))
    if text.isascii():
        return text
    text = "".join(f" {b}" if a.islower() and b.isupper() else b for a, b in pairwise(f" {text}"))
    return text.translate(str.maketrans("ıđĐł", "idDl"))
