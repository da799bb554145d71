"""The words of headers in other languages and in an ERP's field names, as the English ones that the reader knows."""

import re

from warranty.files.cells.words import vocabulary, words_of

# A word that ends in + is also found within a longer one, as in Reklamationsdatum or 销售日期, and so must be
# part of no English word.
_GLOSSARY = {
    # The unit.
    "serial": "serien+ serie serienummer serienr matricola seriale seryjny seri серийн+ 序列号+ 製造番号+ "
    "シリアル+ sernr fabriknummer fabrikationsnummer serialno serialnumber",
    "device": "gerate+ gerat geraet apparaat appareil equipo equipement equipamento equnr",
    "vehicle": "fahrzeug+ vehicule vehiculo veicolo veiculo",
    "product": "produkt+ artikel+ produit producto produto prodotto articolo articulo ürün товар "
    "产品+ 製品+ 品番+ matnr",
    "family": "familie+ famille familia famiglia",
    "model": "modell modele modelo modello модель 型号+ 機種+ 型式+",
    "customer": "kunde+ cliente klant+ klient kund клиент 客户+ 顧客+ kunnr",
    "supplier": "lieferant+",
    "dealer": "händler+ verkäufer+",
    "power": "nennleistung leistung puissance potencia potenza vermogen",
    "number": "nummer+ numero numer номер 番号+",
    "code": "codice codigo cd",
    "name": "bezeichnung+ nom nome naam",
    "type": "typ tipo",
    # Its sale.
    "sold": "verkauf+ verkoop+ verkocht försäljning+ vente ventes vendu vendue vendus vendues venta ventas vendidas "
    "vendidos venda vendas vendita vendite venduti vendute sprzeda+ satış продаж+ продано 销售+ 販売+ absatz+",
    "purchase": "kauf aankoop+ inköp+ achat compra acquisto zakupu покупк+ 购买+ 購入+ dop",
    "purchase date": "kaufdatum",
    "sold quantity": "销量+ fkimg",
    "invoice": "rechnung+ faktur+ factuur+ facture facturation factura fattura",
    "invoice date": "fkdat",
    "delivered": "ausliefer+ ausgeliefert geliefert liefer+ levering+ leverans+ livraison livres livrees entrega "
    "consegna dostawy",
    "ship": "versand+ expedition envio spedizione 发货+ 出货+ 出荷+",
    "ship date": "wadat",
    "registration": "zulassung+ erstzulassung immatriculation",
    "commissioning": "inbetriebnahme+ mise puesta messa",
    "commissioning date": "inbdt",
    "installation": "einbau+ installatie+ instalacion instalacao installazione 安装+ 設置+",
    "production": "produktion+ fertigung+ herstell+ productie+ fabrication fabricacion fabricacao fabbricazione "
    "produccion producao produzione produkcji 生产+ 製造+",
    "build year": "baujahr bouwjaar",
    "warranty": "garantie+ gewährleistung+ garanti garantia garanzia gwarancji гаранти+ 保修+ 保証+",
    "price": "preis+ prix precio preco prezzo prijs pris cena цена 价格+ 単価+",
    "revenue": "umsatz+ omzet fatturato faturamento ingresos netwr",
    # Its claim.
    "claim": "reklamation+ reklamiert garantiefall schaden+ reclamation reclamacion reclamo reclamacao reklamacji "
    "sinistre sav incidencia klacht+ ärende рекламаци+ 索赔+ clm",
    "claims": "reklamationen garantiefälle reclamations reclamaciones reclami reclamacoes klachten reklamacje",
    "claim number": "qmnum 工单号+ 受付番号+",
    "reported": "gemeldet melde+ meldung+ signalement segnalazione zgłoszenia обращени+ 报修+",
    "reported date": "melddatum qmdat",
    "booked": "buchung+ gebucht boeking+ comptabilisation contabilizacion budat",
    "opened": "ouverture apertura abertura",
    "received": "eingang+ eingegangen ontvangst+ recepcion rcv rcvd recd 受付+",
    "closed": "abgeschlossen abschluss+ erledigt geschlossen afgehandeld gesloten cloture fermeture cierre chiusura "
    "fechamento",
    "failure": "ausfall+ panne defaillance averia falla fallo falha guasto storing awarii arıza отказ+ 故障+",
    "failure date": "ausvn",
    "failed": "ausgefallen defekt+ defaillant",
    "failures": "ausfälle ausfaelle pannes defaillances averias fallas fallos falhas guasti storingen",
    "fault": "fehler+",
    "event": "ereignis+ evenement evento",
    "return": "retoure+ rückgabe+ retour devolucion devolucao reso 退货+ 返品+",
    "returns": "retouren retours devoluciones devolucoes resi",
    "repair": "reparatur+ reparatie+ reparation reparacion reparo riparazione intervento naprawy ремонт+ 维修+ 修理+",
    "cost": "kosten+ kostnad+ cout couts coste costo custo costs koszt maliyet стоимость 费用+ 費+",
    "cost centre": "kostenstelle+",
    "amount": "betrag+ bedrag belopp montant importe importo сумма 金额+ 金額+",
    "currency": "währung devise moneda moeda valuta waers",
    "total": "gesamt+ totale totaal",
    "labour": "lohn+ oeuvre obra manodopera",
    "parts": "ersatzteil+ piezas repuestos ricambi pecas",
    # When, and how many.
    "date": "datum+ fecha dt tarih tarihi дата 日期+ 日+",
    "year": "jahr+ jaar annee año rok год",
    "month": "monat+ mois mes mese maand månad miesiąc месяц 月份+ 年月+",
    "week": "woche kalenderwoche semaine semana settimana",
    "quarter": "quartal trimestre kwartaal",
    "years": "jahre jahren",
    "months": "monate monaten betriebsmonate einsatzmonate",
    "days": "betriebstage einsatztage 天数+ 日数+",
    "service": "servicio servizio servico",
    "quantity": "menge+ quantite cantidad quantita quantidade ilość adet количество 数量+ 台数+",
    "count": "anzahl+ aantal antal",
    "units": "stück stückzahl einheiten unites unidades unita pezzi stuks",
}
# These are English too, or say too little, so they count only beside a word of the glossary.
_BESIDE_OTHERS = {"data": "date", "pieces": "parts", "fin": "end", "ende": "end"}
_PARTICLES = vocabulary("de d du des la le el en del di da do am der im main mano")


def _spelt(word: str) -> str:
    return "".join(words_of(word))


_ENGLISH = {_spelt(word): english for english, words in _GLOSSARY.items() for word in words.split()}
_STEMS = [_spelt(word) for words in _GLOSSARY.values() for word in words.split() if word.endswith("+")]
_STEM = re.compile(f"({'|'.join(sorted(_STEMS, key=len, reverse=True))})")
# What is this short joins two stems, or inflects one.
_LONGEST_JOINT = 2


def in_english(words: list[str]) -> list[str]:
    parts = [part for word in words for part in _parts(word)]
    if not any(part in _ENGLISH for part in parts):
        return words
    kept = (_ENGLISH.get(part) or _BESIDE_OTHERS.get(part, part) for part in parts if part not in _PARTICLES)
    return " ".join(kept).split()


def _parts(word: str) -> list[str]:
    parts = [word] if word in _ENGLISH else _STEM.split(word)
    if len(parts) > 1 and parts[-1].endswith("nr"):
        parts[-1] = "nummer"
    return [part for part in parts if len(parts) == 1 or part in _ENGLISH or len(part) > _LONGEST_JOINT]
