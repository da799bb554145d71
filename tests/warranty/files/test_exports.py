"""Exports as ERP systems, workshops and textbooks write them."""

from datetime import date

import pytest

from tests.warranty.files.reading_support import (
    INF,
    answers,
    codes,
    notes,
    pointers,
    read,
    refused,
    rows,
    rows_in,
    workbook,
)

AS_OF = {"as_of": "2025-12-31"}
# Serial, product, made, sold. Then number, serial, claimed, closed, cost.
UNITS = [(70_001 + 7 * n, "AB"[n % 2] + "X", date(2024, 11, 20), date(2025, 1, 14 + n)) for n in range(4)]
CLAIMS = [
    ("W1", 70_001, date(2025, 8, 2), date(2025, 8, 19), 80),
    ("W2", 70_008, date(2025, 9, 22), date(2025, 9, 30), 120),
]
LIVES = {(200, 200): 1, (250, 250): 1, (349, INF): 1, (348, INF): 1}
SALES = "serial,sold\nA1,2025-01-14\nA2,2025-01-14\n"
MONTHLY = "month,units sold\n2025-11,100\n2025-12,80\n"
DATED_CLAIMS = "sold,claim date\n2025-11-05,2025-12-01\n"


def text(header, lines):
    return "\n".join([header, *(";".join(map(str, line)) for line in lines)])


@pytest.mark.parametrize(
    ("sales", "claims"),
    [
        ("Serial/Lot Number;Item;Built;Handover", "Case No;Serial/Lot Number;Date Created;Date Closed;Cost"),
        ("Serial No.;Item No.;Build Date;Posting Date Sold", "No.;Serial No.;Order Date;Finishing Date;Cost Amount"),
        ("SERNR;MATNR;PROD_DT;FKDAT", "QMNUM;SERNR;QMDAT;CLOSE_DT;CLM_AMT"),
        ("Gerätenummer;Artikelnummer;Fertigungsdatum;Auslieferung", "Vorgang;Gerätenummer;Eingang;Erledigt am;Kosten"),
        (
            "N° de série;Modèle;Date de fabrication;Date de mise en service",
            "N° SAV;N° de série;Date de la panne;Date de clôture;Montant",
        ),
        (
            "Nº de serie;Modelo;Fecha de fabricación;Fecha de entrega",
            "Nº incidencia;Nº de serie;Fecha de avería;Fecha de cierre;Importe",
        ),
        ("Matricola;Codice articolo;Data produzione;Data vendita", "Pratica;Matricola;Data guasto;Data chiusura;Costo"),
        ("Serienummer;Artikel;Productiedatum;Verkoopdatum", "Klachtnummer;Serienummer;Melddatum;Afgehandeld;Kosten"),
        ("序列号;型号;生产日期;销售日期", "工单号;序列号;报修日期;Closed;维修费用"),
    ],
)
def test_sales_and_claims_under_other_headers(sales, claims):
    sheets = {"Sheet1": [claims.split(";"), *CLAIMS], "Sheet2": [sales.split(";"), *UNITS]}
    for answer in (read(text(sales, UNITS), text(claims, CLAIMS), **AS_OF), read(workbook(**sheets), **AS_OF)):
        assert rows_in(answer.data) == LIVES
        assert (answer.products, answer.mean_claim_cost, codes(answer)) == (["AX", "BX"], 100, ["products_pooled"])


def test_a_date_just_before_the_claims_is_not_passed_over():
    claims = "serial,Visit,Received\nA1,2025-08-02,2025-08-12\n"
    assert pointers(SALES, claims, **AS_OF) == {"/claim_date_column"}
    assert (200, 200) in rows(SALES, claims.replace("2025-08-02,2025-08-12", "2025-01-20,2025-08-02"), **AS_OF)
    assert "check_reading" in codes(read(SALES, "serial,closed\nA1,2025-08-12\n", **AS_OF))


def test_long_numbers_under_one_unknown_header_are_the_key_with_a_doubt():
    answer = read("Tunnus,sold\n70001,2025-01-14\n70008,2025-01-14\n", "Tunnus,claim date\n70001,2025-08-02\n", **AS_OF)
    assert (rows_in(answer.data), codes(answer)) == ({(200, 200): 1, (351, INF): 1}, ["check_reading"])


def test_the_lines_of_a_claim_are_one_claim():
    claims = "claim no,serial,claim date,part,amount\nC1,A1,2025-08-02,pump,\nC1,A1,2025-08-02,seal,60\n"
    answer = read(SALES, claims + "C1,A2,2025-08-02,pump,40\n" * 2, **AS_OF)
    assert (answer.failed_units, answer.claims_per_failed_unit, answer.mean_claim_cost) == (2, 1, 50)
    claims = "claim no,sold,claim date,amount\nC1,2025-11-05,2025-12-01,50\nC1,2025-11-05,2025-12-01,10\n"
    answer = read(MONTHLY, claims, **AS_OF)
    assert (answer.failed_units, answer.mean_claim_cost, codes(answer)) == (1, 60, ["check_reading"])
    assert read(MONTHLY, claims, returns_column="none", **AS_OF).failed_units == 2


def test_a_quantity_of_parts_is_no_number_of_units():
    claims = "sold,claim date,part,qty\n2025-11-05,2025-12-01,bolt,8\n"
    answer = read(MONTHLY, claims, **AS_OF)
    assert (answer.failed_units, codes(answer)) == (1, ["check_reading"])
    assert read(MONTHLY, claims, returns_column="qty", **AS_OF).failed_units == 8


def test_claims_with_a_column_for_each_period():
    answer = read(MONTHLY, "Ship month,2025-11,2025-12\n2025-11,1,2\n2025-12,0,3\n", **AS_OF)
    assert [cohort.returns for cohort in answer.data.cohorts] == [[1, 2], [3]]


@pytest.mark.parametrize("header", ["units sold (thousands)", "Shipments ('000)", "cumulative units sold", "YTD units"])
def test_sales_that_are_not_each_periods_units(header):
    sales = MONTHLY.replace("units sold", header)
    assert header in refused(sales, DATED_CLAIMS, **AS_OF).detail
    assert read(sales, DATED_CLAIMS, count_column=header, **AS_OF).units == 180


@pytest.mark.parametrize(
    "sales",
    [
        "month,installed base\n2025-10,100\n2025-11,180\n2025-12,250\n",
        "fiscal year,fiscal month,units\n2025,11,100\n2025,12,80\n",
    ],
)
def test_sales_that_may_not_be_the_calendar_months_own(sales):
    assert codes(read(sales, DATED_CLAIMS, **AS_OF)) == ["check_reading"]


@pytest.mark.parametrize("other", ["Forecast units", "Units produced", "Sales ($)"])
def test_the_units_sold_among_other_figures(other):
    assert read(f"month,{other},units\n2025-11,7,100\n", DATED_CLAIMS, **AS_OF).units == 100


@pytest.mark.parametrize(
    ("header", "first", "second", "mean"),
    [
        ("parts cost,labour cost,handling cost", "100,80,10", "10,0,0", 100),
        ("parts cost,labour cost,claim amount", "100,80,190", "10,0,10", 100),
        ("Parts,Labour", "110,80", "10,0", 100),
        ("amount,currency", "100,EUR", "16000,JPY", None),
        ("amount", "€100", "¥16000", None),
        ("amount", "€100", "EUR 100", 100),
    ],
)
def test_the_whole_cost_in_one_currency(header, first, second, mean):
    claims = f"serial,claim date,{header}\nA1,2025-08-02,{first}\nA2,2025-08-02,{second}\n"
    answer = read(SALES + "A3,2025-01-14\n", claims, **AS_OF)
    assert (answer.mean_claim_cost, codes(answer)) == (mean, ["check_reading"] * (mean is None))


@pytest.mark.parametrize("none", ["0000-00-00", "00.00.0000", "9999-12-31", "1900-01-01 00:00:00"])
def test_a_databases_date_for_no_date(none):
    table = f"serial,sold,returned\nA1,2025-01-14,2025-08-02\nA2,2025-01-14,{none}\n"
    assert rows(table, **AS_OF) == {(200, 200): 1, (351, INF): 1}
    assert "as empty: in the file, rows 3" in notes(table, **AS_OF)


def test_dates_that_have_lost_their_format():
    table = "First seen,Last seen,Failed\n45671,45871,1.00E+00\n45671,46022,0.00E+00\n"
    assert rows(table) == {(200, 200): 1, (351, INF): 1}
    assert codes(read("from,to\n45671,45871\n45680,\n")) == ["check_reading"]


def test_a_day_of_sale_and_the_days_to_failure():
    table = "Purchase date,Days to failure\n2025-01-14,200\n2025-01-14,\n"
    assert rows(table, **AS_OF) == {(200, 200): 1, (351, INF): 1}
    assert pointers(table) == {"/as_of"}


def test_the_end_of_cover_raises_no_doubt():
    sales = "serial,start_date,end_date\nA1,2025-01-14,2027-01-14\nA2,2025-01-14,2027-01-14\n"
    assert not codes(read(sales, "serial,claim date\nA1,2025-08-02\n", **AS_OF))


@pytest.mark.parametrize(
    "header",
    ["Job Card No,Serial,Installed,Visit", "Case Number,Serial,Installed,Date Opened", "Nr,Serial,Kaufdatum,Gemeldet"],
)
def test_a_workshops_list_is_claims_alone(header):
    lines = [f"J{n},A{n},2025-01-14,2025-08-0{n}" for n in range(1, 6)]
    assert refused("\n".join([header, *lines]), **AS_OF).code == "survivors_missing"


@pytest.mark.parametrize(
    "header",
    [
        "Liefermonat;Ausfallmonat;Liefermenge;Ausfälle;R/1000",
        "Mois de vente;Mois de retour;Quantité vendue;Retours;Taux",
        "Sale month;Report month;Units;Warranty cases;IPTV",
    ],
)
def test_a_long_table_under_other_headers(header):
    lines = [("2025-11", "2025-11", 90, 0, 0), ("2025-11", "2025-12", 90, 2, 22), ("2025-12", "2025-12", 80, 1, 12)]
    assert [cohort.returns for cohort in read(text(header, lines)).data.cohorts] == [[0, 2], [1]]


def test_a_long_table_whose_claims_have_an_unknown_header():
    table = "Sale month,Age,Units,Hits\n2025-11,1,90,0\n2025-11,2,90,2\n2025-12,1,80,1\n2025-12,2,80,3\n"
    assert pointers(table) == {"/returns_column"}
    assert read(table, returns_column="Hits").failed_units == 6


def test_columns_set_apart_by_spaces():
    assert rows("time  status count\n120   F      1\n300   S      12\n") == {(120, 120): 1, (300, INF): 12}
    assert rows("failure time\n1 200\n2 300,5\n950\n") == {(1200, 1200): 1, (2300.5, 2300.5): 1, (950, 950): 1}


@pytest.mark.parametrize(
    "header", ["car_type", "Inverter Model", "Part Family", "component_code", "Material", "Artikelnr"]
)
def test_other_names_of_the_product(header):
    assert read(f"{header},hours,failed\nAX,10,1\nBX,20,0\nAX,30,0\n").products == ["AX", "BX"]


def test_a_units_number_of_claims_is_no_status_and_no_count():
    header = "vin,purchase_date,n_fails,fail_date\n"
    claims = header + "".join(f"{vin},2025-01-14,{n},2025-08-02\n" for vin, n in ((1, 2), (1, 2), (2, 1), (3, 1)))
    assert refused(claims, **AS_OF).code == "survivors_missing"
    events = "vin,n_fails,days,status\n1,1,200,F\n1,1,351,C\n2,0,351,C\n"
    assert (rows(events), codes(read(events))) == ({(200, 200): 1, (351, INF): 1}, [])


def test_claims_whose_dates_have_unknown_headers():
    claims = "POP date,Job date\n2025-11-05,2025-12-01\n"
    assert pointers(MONTHLY, claims, **AS_OF) == {"/claim_date_column", "/claim_start_column"}
    assert [rows_in(answer.data)[1, 2] for answer in answers(MONTHLY, claims, **AS_OF)] == [1]


def test_an_id_that_repeats_in_the_claims_is_the_units():
    claims = "id,sold,claim date\n7,2025-11-05,2025-11-20\n7,2025-11-05,2025-12-01\n8,2025-11-05,2025-12-01\n"
    answer = read(MONTHLY, claims, **AS_OF)
    assert (answer.failed_units, codes(answer)) == (2, ["repeat_claims"])


def test_a_chart_whose_shipments_are_a_running_total():
    assert "running total" in refused("Month,Cumulative shipped,Feb,Mar\nJan,10,1,1\nFeb,20,,1\n").detail


def test_a_symbol_is_one_word():
    answer = read("pH,Leistung kW,futime,failed\n6.5,11,120,1\n7.1,15,300,0\n")
    assert (rows_in(answer.data), answer.time_unit) == ({(120, 120): 1, (300, INF): 1}, None)


def test_a_row_of_measures_is_no_charts_header():
    assert rows("coated,kw,rpm,time,failed\nno,70,21,1814,1\nyes,56,12,2018,0\n") == {(1814, 1814): 1, (2018, INF): 1}


def test_entry_beside_an_exit_or_a_follow_up():
    assert rows("entry,exit,failed\n3,10,1\n5,9,0\n") == {(10, 10, 3): 1, (9, INF, 5): 1}
    assert codes(read("entry_age,followup_years,failed\n3,10,1\n5,9,0\n")) == ["check_reading"]


def test_a_log_of_readings_is_no_list_of_failures():
    table = "unit,cycle\n" + "".join(f"{unit},{cycle}\n" for unit in (1, 2) for cycle in range(1, 8 + unit))
    assert "log of readings" in refused(table).detail


@pytest.mark.parametrize(
    "header", ["last_ok,found_failed", "inspection_from,inspection_to", "Last good (h),Found failed (h)"]
)
def test_the_bounds_of_an_inspection(header):
    assert rows(f"item,{header}\na,100,200\nb,300,\nc,0,100\n") == {(100, 200): 1, (300, INF): 1, (0, 100): 1}


def test_a_flag_headed_found_failed_is_no_bound():
    assert rows("hours,found failed\n100,1\n300,0\n", failed_value="1") == {(100, 100): 1, (300, INF): 1}
