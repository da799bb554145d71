import csv
import io
import json
import subprocess
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from tests.closes import AWKWARD, FINDINGS, SOURCE, full_close, least_close, with_many_products
from warranty.report.close import close_table, read_statement, write_close_table
from warranty.schema.explain import InputError
from warranty.text.wording import printable

# As the first release with closes wrote it. Never change it.
FIRST_STATEMENT = (
    "warranty-statement:56735a2837a0280d:1:eyJ2ZXJzaW9uIjoxLCJhc19vZiI6IjIwMjUtMTItMzEiLCJjdXJyZW5jeSI6IkVVUiIsIm91"
    "dGxvb2siOnsiZXhwZWN0ZWQiOlsyLjVdLCJsb3ciOlswXSwiaGlnaCI6WzZdLCJjb3N0IjpbMjAwLjBdfSwiZmFtaWxpZXMiOltdLCJwcm9kdW"
    "N0cyI6W3sibmFtZSI6Ik1pbmkiLCJjb3ZlciI6MjQuMCwicHJvdmlzaW9uIjoxMjM0LjU2LCJwYXlvdXRfcGVyX3VuaXQiOjMuMiwidW5pdHMi"
    "OjQwMCwiY2xhaW1zIjoyLCJwYWlkIjoxNjAuMCwib3V0bG9vayI6eyJleHBlY3RlZCI6WzIuNV0sImxvdyI6WzBdLCJoaWdoIjpbNl0sImNvc3"
    "QiOlsyMDAuMF19fV19;"
)


def opened(close):
    return openpyxl.load_workbook(io.BytesIO(write_close_table(*close, "xlsx")))


def saved(workbook):
    workbook.save(content := io.BytesIO())
    return content.getvalue()


def lines(sheet):
    header, *rest = sheet.values
    titles = [title.partition(" (")[0] for title in header]
    return [dict(zip(titles, line, strict=True)) for line in rest if any(line)]


def exact(amount):
    return Decimal(str(amount))


def test_the_table_has_the_results_own_figures_and_its_total_says_what_it_leaves_out():
    request, result = full_close()
    table = close_table(request, result)
    for row, part in zip([*table.rows, table.total], [*result.products, result.total], strict=True):
        assert (row.provision, row.provision_high) == (part.provision.cost, part.provision.high)
        assert (row.paid, row.paid_since, row.claims) == (part.paid, part.roll_forward.paid, part.claims)
        assert row.provision_claims == part.provision.claims
    assert table.total.expected_low == result.total.roll_forward.expected.low
    assert [row.accrual_rate is None for row in table.rows] == [False, True, False]
    assert "leaves out later sales" in table.total.remarks
    assert "(1 so far, for 50.00" in table.total.remarks
    assert [FINDINGS[1]["message"] in (row.remarks or "") for row in table.rows] == [True, False, False]
    assert FINDINGS[0]["message"] in table.total.remarks
    assert (table.words.doubts[0].text, table.words.terms[-1].value) == (FINDINGS[0]["message"], SOURCE["name"])


def test_the_csv_stands_alone_and_runs_no_name():
    request, result = full_close()
    rows = list(csv.DictReader(io.StringIO(write_close_table(request, result, "csv").decode("utf-8-sig"))))
    assert [row["Product"] for row in rows] == ["'=1+1", AWKWARD[1], printable(AWKWARD[2]), "Total"]
    assert {row["Balance date"] for row in rows} == {request.as_of}
    assert float(rows[-1]["Provision (€</style>)"]) == result.total.provision.cost


def test_the_workbook_adds_up_to_the_cent_down_and_across():
    workbook = opened(full_close())
    *products, total = lines(workbook["Roll-forward"])
    for row in (*products, total):
        opening, issued, booked, change, closing = map(exact, list(row.values())[1:])
        assert opening + issued - booked + change == closing
    *owed, all_owed = lines(workbook["Provision"])
    assert sum(exact(row["Provision"]) for row in owed) == exact(all_owed["Provision"])
    assert all_owed["Provision"] == total["Closing provision"] == workbook["Summary"]["B2"].value


def test_the_ledger_is_reconciled_to_what_was_counted():
    request, _ = close = full_close()
    ledger, after_cover, later, counted = lines(opened(close)["Reconciliation"])
    assert ledger["Cost"] == pytest.approx(sum(claim.cost for claim in request.claims))
    assert [(row["Claims"], row["Cost"]) for row in (after_cover, later)] == [(-1, -50), (-1, -50)]
    assert (counted["Claims"], counted["Units"]) == (ledger["Claims"] - 2, sum(sale.units for sale in request.sales))


def test_the_workbook_has_every_source_doubt_and_alert_and_no_formula():
    request, result = close = full_close()
    cells = [cell for sheet in opened(close) for row in sheet.rows for cell in row]
    text = "\n".join(str(cell.value) for cell in cells)
    said = [*(each["message"] for each in FINDINGS), *result.basis.assumed, result.alerts[0].message]
    said += [warning.plain for warning in result.warnings]
    assert [
        part for part in (request.as_of, SOURCE["name"], SOURCE["sha256"], *said) if printable(part) not in text
    ] == []
    assert "f" not in {cell.data_type for cell in cells}


def test_priced_products_have_their_offers_and_one_sold_below_cost_keeps_its_provision():
    _, result = close = full_close()
    workbook, offer = opened(close), result.products[0].offer
    priced, below_cost = lines(workbook["Offers"])
    longer = next(each for each in offer.usual_lengths if each.length > 12)
    assert (priced["Next longer"], priced["Best offer: free for"]) == (longer.length, offer.optimum.w1)
    assert priced["Break-even rise in sales"] == pytest.approx(longer.break_even_lift)
    assert len(lines(workbook["Usual lengths"])) == len(offer.usual_lengths)
    assert below_cost["Best offer: free for"] is None
    assert "price" in below_cost["Remarks on the offer"]
    assert lines(workbook["Provision"])[2]["Provision"] > 0
    assert {"Input": "Offers: step", "Value": "6 months"} in lines(workbook["Inputs"])


def test_a_sheet_that_does_not_apply_is_left_out():
    names = set(opened(least_close()).sheetnames)
    assert {"Summary", "Provision", "Statement"} <= names
    assert not names & {"Roll-forward", "Alerts", "Track record", "Families", "Source files"}


def test_the_statement_comes_back_from_the_workbook_and_from_every_form_of_json():
    request, result = full_close()
    written = result.model_dump(mode="json", exclude_none=True)
    forms = [json.dumps(form).encode() for form in (written, {"id": "a", "result": written}, written["statement"])]
    forms += [write_close_table(request, result, "xlsx"), json.dumps(written).encode("utf-16")]
    assert [read_statement(form) for form in forms] == [result.statement] * 5


def test_the_first_form_of_the_statement_is_still_read():
    workbook = openpyxl.Workbook()
    workbook.active["A2"] = FIRST_STATEMENT
    [product] = read_statement(saved(workbook)).products
    assert (product.name, product.provision, product.outlook.high) == ("Mini", 1234.56, [6])


def test_a_long_statement_survives_sorting_but_no_edit():
    _, result = close = with_many_products(*full_close(), 40)
    workbook = opened(close)
    sheet = workbook["Statement"]
    sheet.title, sheet["A2"], sheet["A3"] = "Kept", sheet["A3"].value, sheet["A2"].value
    workbook["Provision"]["G2"] = 1
    assert read_statement(saved(workbook)) == result.statement
    piece = sheet["A2"].value
    for changed in (None, piece[:100] + piece[100:].swapcase()):
        sheet["A2"] = changed
        with pytest.raises(InputError, match="was changed"):
            read_statement(saved(workbook))


def test_what_is_no_close_is_refused_with_the_cure():
    request, result = least_close()
    workbook = write_close_table(request, result, "xlsx")
    with zipfile.ZipFile(damaged := io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", '<?xml version="1.0" encoding="UTF-6"?><workbook/>')
    others = [b"", b"[]", b"{}", b'{"result": null}', request.model_dump_json().encode(), workbook[:500]]
    for content in (*others, damaged.getvalue(), write_close_table(request, result, "csv"), saved(openpyxl.Workbook())):
        with pytest.raises(InputError, match="the JSON or the workbook of an earlier close"):
            read_statement(content)
    assert sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(workbook)).infolist()) > 9_000
    with pytest.raises(InputError, match="unpacks to over"):
        read_statement(workbook, 9_000)


@pytest.mark.system
def test_libreoffice_opens_the_workbook_and_its_copy_still_holds_the_statement(tmp_path):
    request, result = with_many_products(*full_close(), 40)
    (tmp_path / "close.xlsx").write_bytes(write_close_table(request, result, "xlsx"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", "close.xlsx"]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    assert read_statement((tmp_path / "saved/close.xlsx").read_bytes()) == result.statement
