import pytest

from warranty.advice.close_draft import draft_close
from warranty.advice.close_schema import CloseQuestion
from warranty.schema.close_request import CloseRequest
from warranty.schema.explain import InputError
from warranty.text.doors import as_flag

SALES = [{"product": name, "sold": "2025-01", "units": 400} for name in ("Mini", "Maxi", "Midi")]
CLAIMS = [{"product": "Mini", "sold": "2025-01", "failed": "2025-03", "count": 2, "cost": 160}]


def drafted(sales=SALES, claims=CLAIMS, reading=(), **figures):
    reading = {"ledger": {"sales": sales, "claims": claims}, "as_of": "2025-12-31", "layout": "any", **dict(reading)}
    asked = CloseQuestion.model_validate({"reading": reading, **figures})
    return draft_close(asked.reading, asked, asked.prices)


def by_name(draft, field):
    return {product.name: getattr(product, field) for product in draft.request.products}


def test_the_cover_is_all_that_is_needed_and_the_other_figures_pass_through():
    draft = drafted(today=24, inflation=0.03, reporting_lag=1.5, track_record=True, sources=[{"name": "sales.csv"}])
    request = draft.request
    assert by_name(draft, "cover") == {"Maxi": 24, "Midi": 24, "Mini": 24}
    assert (request.inflation, request.reporting_lag.mean, request.track_record) == (0.03, 1.5, True)
    assert (request.as_of, request.sources[0].name, request.findings) == ("2025-12-31", "sales.csv", [])
    assert CloseRequest.model_validate_json(draft.request_json()) == request


def test_a_products_own_row_outranks_the_figures_whatever_its_letter_case_or_unit():
    prices = [{"product": "MINI", "price": 90, "unit_cost": 120, "today": 3, "today_unit": "Yrs"}]
    draft = drafted(today=24, unit_cost=50, prices=prices)
    assert by_name(draft, "cover") == {"Maxi": 24, "Midi": 24, "Mini": 36}
    assert by_name(draft, "unit_cost") == {"Maxi": 50, "Midi": 50, "Mini": 120}
    assert by_name(draft, "price") == {"Maxi": None, "Midi": None, "Mini": 90}


def test_no_fault_of_the_price_list_drops_a_product_and_each_is_a_doubt():
    prices = [
        {"product": "Mini", "price": 60, "today": 12},
        {"product": "Maxi", "error": "Its price is 'soon'."},
        *({"product": "Midi", "price": price, "today": 36} for price in (100, 200)),
        {"product": "Micro", "price": 10},
        {"product": "All prices are net"},
    ]
    draft = drafted(prices=prices)
    assert by_name(draft, "cover") == {"Maxi": 12, "Midi": 12, "Mini": 12}
    begun = ["The price list's row for 'Maxi'", "The price list's 2 rows for 'Midi'", "The prices list 'Micro', of"]
    begun += ["Nothing gives the warranty of 'Maxi', 'Midi', so it is taken to be 12", "A claim on 'Mini' costs more"]
    for start, warning, finding in zip(begun, draft.warnings, draft.request.findings, strict=True):
        assert warning.message.startswith(start)
        assert finding.message == warning.plain


def test_only_a_products_own_claim_cost_outranks_its_claims():
    draft = drafted(today=24, claim_cost=70, prices=[{"product": "Mini", "claim_cost": 90}])
    assert by_name(draft, "claim_cost") == {"Maxi": 70, "Midi": 70, "Mini": 90}
    assert by_name(draft, "scale_to_claim_cost") == {"Maxi": False, "Midi": False, "Mini": True}
    assert by_name(drafted(SALES[:1], today=24, claim_cost=70), "scale_to_claim_cost") == {"Mini": True}


def test_a_claim_cost_that_has_nothing_to_stand_in_for_is_a_doubt():
    [doubt] = drafted(today=24, claim_cost=70).warnings
    assert doubt.message.startswith("Every claim on 'Mini' has its own cost")
    assert not drafted(claims=[*CLAIMS, CLAIMS[0] | {"cost": None}], today=24, claim_cost=70).warnings


def test_the_latest_sales_give_the_cover_where_nothing_else_does():
    sales = [{"sold": sold, "units": 400, "cover": cover} for sold, cover in (("2025-Q2", 36), ("2025-01", 24))]
    draft = drafted(sales, [CLAIMS[0] | {"product": None}], {"product": "Mini"})
    assert by_name(draft, "cover") == {"Mini": 36}
    assert [finding.code for finding in draft.request.findings] == ["assumed"]


def test_years_that_were_typed_as_months_are_a_doubt():
    claims = [*CLAIMS, CLAIMS[0] | {"failed": "2025-11", "count": 4}]
    [warning] = drafted(claims=claims, today=2).warnings
    assert "Of the 6 claims on 'Mini', 4 came after" in warning.message
    assert drafted(claims=claims, today=24).warnings == []
    assert drafted([sale | {"cover": 24} for sale in SALES], claims, today=2).warnings == []


def test_the_readers_doubts_and_notes_are_kept_but_not_those_about_life_data():
    codes = ("repeat_claims", "check_reading", "after_as_of")
    warnings = [{"code": code, "message": "Give as_of.", "plain": code} for code in codes]
    findings = drafted(reading={"warnings": warnings, "notes": ["Read {3} rows."]}, today=24).request.findings
    assert [(f.code, f.message) for f in findings] == [
        ("check_reading",) * 2,
        ("assumed", "after_as_of"),
        ("assumed", "Read {3} rows."),
    ]


@pytest.mark.parametrize(
    ("question", "pointer", "words"),
    [
        ({"today": None}, "/today", "'Maxi', 'Midi', 'Mini' is. Give --today, in months"),
        ({"reading": {"ledger": None}}, "/reading", "no such dates"),
        ({"reading": {"as_of": None}}, "/reading/as_of", "with --as-of"),
        ({"prices": [{"product": "Mini", "today": 9000, "today_unit": "km"}]}, "/prices", "9,000 km"),
        ({"prices": [{"product": "Mini", "price": 1e20}]}, "/prices", "row for 'Mini' cannot be used"),
        ({"prices": [{"product": "Maxi", "currency": "USD"}], "currency": "EUR"}, "/prices", "'Maxi' is in 'USD'"),
        ({"claims": [CLAIMS[0] | {"product": "Mono"}]}, "/reading/ledger/claims/0/product", "'Mono'"),
        ({"reporting_lag": 90}, "/reporting_lag", "--reporting-lag is in months"),
    ],
)
def test_a_refusal_points_at_its_cause_and_can_be_worded_as_flags(question, pointer, words):
    with pytest.raises(InputError) as refused:
        drafted(**{"today": 24} | question)
    assert [error.pointer for error in refused.value.errors] == [pointer]
    assert words in refused.value.words(as_flag)
