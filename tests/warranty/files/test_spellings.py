"""The same records, as other firms head and mark them."""

import pytest

from tests.warranty.files.reading_support import INF, codes, read, refused, rows

AS_OF = {"as_of": "2025-03-31"}
UNITS = "serial,sold\nA,2025-01-10\nB,2025-01-20\nC,2025-02-05\n"
SALES = "month,units\n2025-01,400\n2025-02,350\n2025-03,500\n"
CHART = "Month,Shipped,2025-03,2025-04,2025-05\n2025-03,1000,4,6,8\n2025-04,800,,2,7\n2025-05,600,,,5\n"


def cohorts(answer):
    return [(cohort.shipped, cohort.returns) for cohort in answer.data.cohorts]


def triangle(header, labels):
    body = ("610,2,3,6", "730,3,5,", "880,4,,")
    return "\n".join([header, *map(",".join, zip(labels.split(","), body, strict=True))])


@pytest.mark.parametrize(
    ("header", "labels", "unit", "length", "as_of"),
    [
        ("Month,Sold,Same month,1 month later,2 months later", "2025-01,2025-02,2025-03", "months", 1, "2025-03-31"),
        ("Mes,Vendidos,Mes 0,Mes 1,Mes 2", "ene-25,feb-25,mar-25", "months", 1, "2025-03-31"),
        ("Jahr,Verkauft,Jahr 1,Jahr 2,Jahr 3", "2022,2023,2024", "years", 1, "2024-12-31"),
        (
            "Trimestre,Ventes,Trimestre 1,Trimestre 2,Trimestre 3",
            "T1 2025,T2 2025,T3 2025",
            "quarters",
            1,
            "2025-09-30",
        ),
        ("Quarter,Sold,Q1,Q2,Q3", "2024 Q3,2024 Q4,2025 Q1", "quarters", 1, "2025-03-31"),
        ("Quarter,Sold,Months 1-3,Months 4-6,Months 7-9", "2024 Q3,2024 Q4,2025 Q1", "months", 3, "2025-03-31"),
        ("Year,Sold,0-12 months,12-24 months,24-36 months", "2022,2023,2024", "months", 12, "2024-12-31"),
    ],
)
def test_the_names_of_ages(header, labels, unit, length, as_of):
    answer = read(triangle(header, labels))
    assert cohorts(answer) == [(610, [2, 3, 6]), (730, [3, 5]), (880, [4])]
    assert (answer.time_unit, answer.data.period_length, answer.as_of, codes(answer)) == (unit, length, as_of, [])


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Quarter,Sold,M1,M2,M3,M4\n2024-Q3,900,1,2,3,2\n2024-Q4,800,2,,,", "months"),
        ("Year,Sold,Q1,Q2,Q3,Q4\n2023,900,1,2,3,2\n2024,800,2,,,", "quarters"),
        ("Half,Sold,2024-04,2024-05,2024-06,2024-07\nH1,900,1,2,3,2\nH2,800,,,,2", "months"),
    ],
)
def test_cohorts_that_are_longer_than_the_columns(text, unit):
    answer = read(text)
    assert (cohorts(answer), answer.time_unit) == ([(900, [1, 2, 3, 2]), (800, [2])], unit)


@pytest.mark.parametrize("periods", ["M,M+1,M+2", "Month 1,Month 2,Later", "Month 1,Month 2,Mnth 3"])
def test_a_column_that_may_be_a_period_is_not_left_out_in_silence(periods):
    assert codes(read(triangle(f"Month,Sold,{periods}", "2025-01,2025-02,2025-03"))) == ["check_reading"]


def test_a_first_age_that_is_cut_short():
    long = "origin,months,units,claims\n2022,7,300,12\n2022,19,300,19\n2023,7,200,9"
    assert rows(long) == {(0, 7): 21, (7, 19): 19, (7, INF): 191, (19, INF): 269}
    chart = triangle("Quarter,Sold,2,5,8", "2024Q1,2024Q2,2024Q3")
    assert rows(chart) == {(0, 2): 9, (2, 5): 8, (5, 8): 6, (2, INF): 876, (5, INF): 722, (8, INF): 599}


def test_a_footnote_that_passes_for_a_day():
    text = "cohort,age,units,claims\nJan 2025 (1),1,900,2\nJan 2025,2,900,5\nFeb 2025,1,750,3"
    assert cohorts(read(text)) == [(900, [2, 5]), (750, [3])]


def test_a_charts_last_period_counts_as_far_as_it_has_passed():
    text = "Month,Shipped,2025-03,2025-04\n2025-03,1000,4,3\n2025-04,800,,2"
    assert cohorts(read(text, as_of="2025-04-15")) == [(500, [2, 3]), (500, [2]), (400, [2]), (400, [])]
    for day in ("2025-04-01", "2025-04-29"):
        assert cohorts(read(text, as_of=day)) == [(1000, [4, 3]), (800, [2])]


def test_a_chart_that_runs_past_as_of_is_cut_in_proportion():
    ledger = read(CHART, as_of="2025-04-15").ledger
    assert ([sale.units for sale in ledger.sales], [claim.count for claim in ledger.claims]) == ([1000, 400], [4, 3, 1])


@pytest.mark.parametrize(
    "claims",
    [
        "month sold,MIS,claims\n2025-01,1,2\n2025-01,3,1\n2025-02,2,3",
        "Verkaufsmonat,Betriebsmonate,Anzahl\n2025-01,0,2\n2025-01,2,1\n2025-02,1,3",
        "month sold,0,1,2\n2025-01,2,0,1\n2025-02,0,3,",
        "month sold,Month 1,Month 2,Month 3\n2025-01,2,0,1\n2025-02,0,3,0",
    ],
)
def test_months_in_service_from_0_or_1(claims):
    assert cohorts(read(SALES, claims, **AS_OF)) == [(400, [2, 0, 1]), (350, [0, 3]), (500, [0])]


def test_many_claims_in_month_1_and_none_in_month_0():
    assert cohorts(read(SALES, "month sold,MIS,claims\n2025-01,1,12", **AS_OF))[0] == (400, [12, 0, 0])
    assert cohorts(read(SALES, "month sold,MIS,claims\n2025-01,1,2", **AS_OF))[0] == (400, [0, 2, 0])


@pytest.mark.parametrize(
    "fates",
    [
        "Decision,Accepted,Not covered",
        "Status,Not rejected,Closed - rejected",
        "Disposition,Partially rejected,Claim rejected",
        "Statut,Accepté,Refusé",
        "Accepted,Y,N",
    ],
)
def test_the_ways_to_reject_a_claim(fates):
    claims = "serial,claim date,{},cost\nA,2025-02-01,{},100\nB,2025-03-01,{},300".format(*fates.split(","))
    assert refused(UNITS, claims, **AS_OF).errors[0].pointer == "/rejected_claims"
    assert read(UNITS, claims, rejected_claims="omit", **AS_OF).mean_claim_cost == 100


def test_credit_notes_may_outnumber_the_claims():
    claims = "serial,claim date,cost\nA,2025-02-01,100\nA,2025-02-10,-30\nA,2025-02-20,-40"
    answer = read(UNITS, claims, **AS_OF)
    assert (answer.data.failures, answer.mean_claim_cost) == ([22], 30)


def test_a_reversal_with_no_minus_is_doubted():
    claims = "serial,claim date,type,cost\nA,2025-02-01,Claim,100\nB,2025-02-10,Credit note,{}"
    assert [codes(read(UNITS, claims.format(cost), **AS_OF)) for cost in (40, -40)] == [["check_reading"], []]
    sales, claims = "month,type,qty\n2025-01,Sale,400\n2025-02,Return,20", "sold,claim date\n2025-01-10,2025-02-01"
    assert codes(read(sales, claims, **AS_OF)) == ["check_reading"]


@pytest.mark.parametrize("header", ["processed", "invoice date"])
def test_other_names_of_the_booking(header):
    claims = f"serial,repair date,{header}\nA,2025-02-01,2025-02-09\nB,2025-03-20,2025-04-02"
    assert [(c.failed, c.booked) for c in read(UNITS, claims, **AS_OF).ledger.claims] == [("2025-02-01", "2025-02-09")]


@pytest.mark.parametrize(
    "files",
    [
        ("serial,sold\nA,05/01/2025\nB,10/01/2025", "serial,claim date\nA,15/02/2025"),
        ("serial,sold\nA,05.01.2025\nB,10.01.2025", "serial,claim date\nA,2025-02-15"),
        ("Seriennummer;Datum;Ereignis\nA;05.01.2025;Verkauf\nA;15.02.2025;Reparatur\nB;10.01.2025;Verkauf",),
    ],
)
def test_units_sold_early_in_january(files):
    assert rows(*files, **AS_OF) == {(41, 41): 1, (80, INF): 1}


def test_survivors_with_a_count_of_0_where_no_unit_repeats():
    text = "serial,days,count,event\nP1,410,1,Replacement\nP2,870,0,End\nP3,555,1,Replacement"
    assert rows(text, failed_value="Replacement") == {(410, 410): 1, (555, 555): 1, (870, INF): 1}


def test_naming_the_day_of_an_event_does_not_drop_its_kind():
    text = "serial,sold,date,event\nA,2025-01-01,2025-02-01,repair\nB,2025-01-10,2025-02-20,end"
    assert refused(text, status_column="date").errors[0].pointer == "/failed_value"
    assert rows(text, status_column="date", failed_value="repair") == {(31, 31): 1, (41, INF): 1}


def test_a_truncation_of_1_is_an_age_and_a_flag_is_doubted():
    assert rows("lower,upper,count,truncation\n2,6,14,1\n12,,60,1") == {(2, 6, 1): 14, (12, INF, 1): 60}
    assert codes(read("hours,status,truncated\n5,Failed,1\n9,Running,0")) == ["check_reading"]


def test_local_signs_of_currency():
    claims = "serial,claim date,cost\nA,2025-02-01,250 Kč\nB,2025-02-01,{}"
    assert [read(UNITS, claims.format(cost), **AS_OF).mean_claim_cost for cost in ("350 Kč", "9 €")] == [300, None]


def test_a_column_of_credits_is_doubted():
    assert codes(read(UNITS, "serial,claim date,cost,credit\nA,2025-02-01,100,20", **AS_OF)) == ["check_reading"]


def test_days_of_return_that_are_all_errors_are_bad_cells():
    text = "serial,sold,returned\nA,2025-01-10,#VALUE!\nB,2025-01-10,"
    assert refused(text, **AS_OF).errors[0].pointer == "/rows/2/returned"
